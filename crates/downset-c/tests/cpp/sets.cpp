#include <array>
#include <set>

#include "support.hpp"

namespace {

using std::uint8_t;

// The elements of the closure of `vectors`, by their definition.
template <bool Upward, class T>
std::set<std::vector<T>> extremes(const std::vector<std::vector<T>>& vectors) {
    std::set<std::vector<T>> result;
    for (const auto& v : vectors) {
        const auto covers = [&v](const std::vector<T>& w) {
            return v != w && (Upward ? is_below(w, v) : is_below(v, w));
        };
        if (std::none_of(vectors.begin(), vectors.end(), covers)) result.insert(v);
    }
    return result;
}

template <class T, bool Upward>
bool is_closure(const downset::ClosedSet<T, Upward>& set,
                const std::vector<std::vector<T>>& vectors) {
    std::set<std::vector<T>> listed;
    for (auto v : set) listed.insert(v.to_vector());
    return listed.size() == set.size() && listed == extremes<Upward>(vectors);
}

template <class T, bool Upward>
void test_against_model(std::size_t dim) {
    using Set = downset::ClosedSet<T, Upward>;
    std::mt19937 random(7);
    std::vector<std::vector<T>> a, b, both;
    Set x(dim);
    for (int i = 0; i < 20; ++i) {
        const auto before = extremes<Upward>(a);
        a.push_back(random_vector<T>(random, dim));
        b.push_back(random_vector<T>(random, dim));
        const bool is_new = extremes<Upward>(a) != before;
        CHECK(x.contains(a.back()) == !is_new && x.insert(a.back()) == is_new && is_closure(x, a));
    }
    const Set y(dim, b);
    for (const auto& v : a) {
        for (auto w : b) {
            for (std::size_t i = 0; i < dim; ++i) {
                w[i] = Upward ? std::max(v[i], w[i]) : std::min(v[i], w[i]);
            }
            both.push_back(w);
        }
    }
    CHECK(is_closure(x & y, both) && (x & y) <= x && (x | y) >= y && ~~x == x);

    const auto rest = ~x;
    const std::vector<bool> inside = x.contains_each(b);
    for (std::size_t i = 0; i < b.size(); ++i) {
        CHECK(inside[i] == x.contains(b[i]) && inside[i] != rest.contains(b[i]));
    }
    x |= y;
    a.insert(a.end(), b.begin(), b.end());
    CHECK(is_closure(x, a) && is_closure(y, b));
}

void test_arguments_and_elements() {
    downset::Downset<uint8_t> safe(2);
    const uint8_t plain[] = {1, 3, 0, 4};
    CHECK(safe.empty() && safe.begin() == safe.end() && safe.dim() == 2);
    CHECK(safe.insert({3, 1}) && !safe.insert({0, 0}) && safe.insert({plain, 2}));
    CHECK(safe.contains(std::vector<uint8_t>{2, 1}));
    CHECK(!safe.contains(std::array<uint8_t, 2>{2, 2}));
    CHECK(safe == downset::Downset<uint8_t>(2, {{1, 3}, {1, 1}, {3, 1}}));
    CHECK(safe != downset::Downset<uint8_t>(2, {{1, 3}}) && safe != downset::Downset<uint8_t>(3));
    CHECK(safe.contains_each({plain, 2, 2}) == std::vector{true, false});
    CHECK(downset::Downset<uint8_t>(2, safe) == safe && !safe.insert(*safe.begin()));

    // Views outlive their iterators, and follow the elements through a move.
    static_assert(std::is_same_v<decltype((*safe.begin())[0]), const uint8_t&>);
    const std::vector<downset::View<uint8_t>> views(safe.begin(), safe.end());
    const auto moved = std::move(safe);
    CHECK(views.size() == 2 && views[0][0] + views[1][0] == 4 && views[0] != views[1]);
    CHECK(views[0] == *moved.begin() && moved.begin()->size() == 2);

    downset::Upset<uint8_t> point(0);
    CHECK(!point.contains({}) && point.insert({}) && point.size() == 1 && point.begin()->empty());
}

void test_values() {
    using Set = downset::Upset<std::uint64_t>;
    static_assert(std::is_nothrow_move_constructible_v<Set>);
    static_assert(std::is_nothrow_move_assignable_v<Set>);
    std::vector<Set> sets(3, Set(2, {{3, 1}, {1, 3}}));
    CHECK(sets[0].insert({2, 2}) && sets[0].size() == 3 && sets[1].size() == 2);

    sets[1] = std::move(sets[0]);
    CHECK(sets[1].size() == 3 && sets[0].empty() && sets[0].insert({9, 9}));
    sets[2] = Set(5);
    CHECK(sets[2].dim() == 5);

    Set& set = sets[1];
    const Set& same = sets[1];
    set = same;
    set |= same;
    set &= same;
    CHECK(set.size() == 3 && !set.union_with(same) && set.intersect_with(sets[0]));
    set.clear();
    CHECK(set.empty());
}

void test_images() {
    using Set = downset::Downset<uint8_t>;
    const Set set(2, {{3, 1}, {1, 3}});
    CHECK(set.image(1, [](auto v, auto out) { out[0] = v[1]; }) == Set(1, {{3}}));
    const auto step_back = [](downset::View<uint8_t> v, downset::Span<uint8_t> out) {
        out[0] = static_cast<uint8_t>(v[0] - 2);
        out[1] = v[1];
        return v[0] >= 2;
    };
    CHECK(set.image(2, step_back) == Set(2, {{1, 1}}));

    int calls = 0;
    const auto fail = [&calls](auto, auto) {
        ++calls;
        throw std::logic_error("mine");
    };
    THROWS(std::logic_error, "mine", set.image(2, fail));
    CHECK(calls == 1 && set.size() == 2);
}

void test_refusals() {
    using Set = downset::Downset<uint8_t>;
    Set set(2, {{3, 1}});
    const char* const dimensions = "expected dimension 2, found dimension 3";
    THROWS(std::invalid_argument, dimensions, set.insert({9, 9, 9}));
    THROWS(std::invalid_argument, dimensions, set.contains({1, 1, 1}));
    THROWS(std::invalid_argument, dimensions, set.contains_each({{1, 1, 1}}));
    THROWS(std::invalid_argument, dimensions, set |= Set(3));
    THROWS(std::invalid_argument, dimensions, set & Set(3));
    THROWS(std::invalid_argument, dimensions, set <= Set(3));
    THROWS(std::invalid_argument, dimensions, Set(2, {{1, 1, 1}}));
    THROWS(std::invalid_argument, "vector 1 has dimension 3", Set(2, {{1, 1}, {1, 1, 1}}));
    THROWS(std::length_error, "the limit", Set(DOWNSET_MAX_DIM + 1));
    CHECK(set == Set(2, {{3, 1}}));
}

}  // namespace

void test_sets() {
    test_against_model<uint8_t, false>(2);
    test_against_model<std::uint16_t, true>(3);
    test_against_model<std::uint32_t, false>(4);
    test_against_model<std::uint64_t, true>(5);
    test_arguments_and_elements();
    test_values();
    test_images();
    test_refusals();
}
