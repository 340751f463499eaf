// The tests of downset.hpp. Those in C cover the library's answers; these cover what C++ adds.
#include <array>
#include <cmath>
#include <thread>

#include "support.hpp"

namespace {

void test_fronts() {
    using downset::Direction;
    const std::vector<std::array<double, 2>> trials = {{10, 0.7}, {12, 0.6}, {10, 0.7}, {20, 0.9}};
    const std::vector<Direction> directions = {Direction::minimise, Direction::maximise};
    CHECK(downset::nondominated(trials, directions) == std::vector{true, false, false, true});
    CHECK(downset::nondominated(trials, directions, downset::Repeats::all) ==
          std::vector{true, false, true, true});
    CHECK(downset::nondominated(trials) == std::vector{true, true, false, false});

    const double flat[] = {1, 4, 2, 5, 3, 1, 3, 5};
    CHECK(downset::ranks({flat, 4, 2}) == std::vector<std::uint32_t>{0, 1, 0, 2});
    CHECK(downset::ranks({{1}, {2}}, {Direction::maximise}) == std::vector<std::uint32_t>{1, 0});
    CHECK(downset::ranks(std::vector<std::vector<double>>(), directions).empty());

    THROWS(std::invalid_argument, "row 1, column 0", downset::ranks({{1, 2}, {NAN, 1}}));
    THROWS(std::invalid_argument, "vector 1 has dimension 1", downset::ranks({{1, 2}, {3}}));
    THROWS(std::invalid_argument, "expected dimension 2, found dimension 3",
           downset::nondominated({{1, 2, 3}}, directions));
}

// The threads race to make the first listing, and each has its own last error.
void test_threads() {
    downset::Upset<std::uint16_t> set(2);
    auto map = downset::AntichainMap<std::uint16_t, std::string>::minimal(2);
    for (std::uint16_t i = 0; i <= 500; ++i) {
        const std::array<std::uint16_t, 2> v = {i, static_cast<std::uint16_t>(500 - i)};
        set.insert(v);
        map.insert(v, std::to_string(i));
    }
    const auto read = [&set = std::as_const(set), &map = std::as_const(map)](std::size_t dim) {
        CHECK(std::distance(set.begin(), set.end()) == 501);
        for (auto v : set) CHECK(set.contains(v) && map.dominator(v));
        for (auto entry : map) CHECK(entry.value == std::to_string(entry.key[0]));
        const std::string found = "found dimension " + std::to_string(dim);
        const std::vector<std::uint16_t> wrong(dim);
        for (int i = 0; i < 200; ++i) {
            THROWS(std::invalid_argument, found.c_str(), set.contains(wrong));
        }
    };
    std::vector<std::thread> threads;
    for (std::size_t dim = 3; dim < 7; ++dim) threads.emplace_back(read, dim);
    for (std::thread& thread : threads) thread.join();
}

}  // namespace

int main() {
    test_sets();
    test_maps();
    test_fronts();
    test_threads();
}
