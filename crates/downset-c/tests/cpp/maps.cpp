#include <array>
#include <map>
#include <memory>

#include "support.hpp"

namespace {

using downset::Id;
using Key = std::uint32_t;

// A value that counts its instances, and can be made to throw when it is copied.
class Counted {
  public:
    static inline int alive = 0;
    static inline int copies_allowed = std::numeric_limits<int>::max();

    explicit Counted(int number) : number_(number) { ++alive; }
    Counted(const Counted& other) : number_(other.number_) {
        if (copies_allowed-- <= 0) throw std::logic_error("no copy");
        ++alive;
    }
    Counted& operator=(const Counted&) = delete;
    ~Counted() { --alive; }

    explicit operator int() const { return number_; }

  private:
    int number_;
};

template <class T, class V>
void test_against_model(std::size_t dim, bool maximal) {
    using Map = downset::AntichainMap<T, V>;
    using Model = std::map<Id, std::pair<std::vector<T>, int>>;
    const auto beats = [maximal](const std::vector<T>& a, const std::vector<T>& b) {
        return maximal ? is_below(b, a) : is_below(a, b);
    };
    std::mt19937 random(11);
    Map map = maximal ? Map::maximal(dim) : Map::minimal(dim);
    Model model;
    for (int step = 0; step < 300; ++step) {
        const std::vector<T> v = random_vector<T>(random, dim);
        std::vector<Id> better, worse;
        for (const auto& [id, entry] : model) {
            if (beats(entry.first, v)) better.push_back(id);
            if (beats(v, entry.first)) worse.push_back(id);
        }
        std::vector<Id> found = maximal ? map.above(v) : map.below(v);
        std::sort(found.begin(), found.end());
        CHECK(found == better && map.dominator(v).has_value() == !better.empty());

        std::vector<Id> evicted;
        const downset::Insertion insertion = map.insert(v, V(step), [&](Id id, V&& value) {
            CHECK(static_cast<int>(value) == model.at(id).second && !map.find(id));
            evicted.push_back(id);
        });
        std::sort(evicted.begin(), evicted.end());
        if (better.empty()) {
            CHECK(insertion && evicted == worse);
            for (Id id : worse) model.erase(id);
            model[insertion.id] = {v, step};
        } else {
            CHECK(!insertion && evicted.empty() && beats(model.at(insertion.id).first, v));
        }
        if (step % 7 == 0) {
            const Id oldest = model.begin()->first;
            CHECK(static_cast<int>(map.remove(oldest).value()) == model.at(oldest).second);
            CHECK(!map.remove(oldest));
            model.erase(oldest);
        }

        Model listed;
        for (auto [id, key, value] : map) listed[id] = {key.to_vector(), static_cast<int>(value)};
        CHECK(listed == model && map.size() == model.size());
        CHECK(!std::is_same_v<V, Counted> || Counted::alive == static_cast<int>(map.size()));
    }
}

void test_strings() {
    using Map = downset::AntichainMap<Key, std::string>;
    auto front = Map::minimal(2);
    const Id bus = front.insert({50, 200}, "bus").id;
    const bool kept = front.insert({20, 1500}, "taxi");
    CHECK(kept && front.at(bus) == "bus" && front.key(bus) == std::array<Key, 2>{50, 200});

    // A value that is rejected or refused stays with the caller.
    std::vector<std::string> names = {"a tram with a name that is kept on the heap"};
    CHECK(front.insert({60, 250}, std::move(names[0])).id == bus);
    THROWS(std::invalid_argument, "found dimension 1", front.insert({1}, std::move(names[0])));
    downset::DominanceMap<Key, std::string> any(2);
    THROWS(std::invalid_argument, "found dimension 1", any.insert({1}, std::move(names[0])));
    CHECK(!names[0].empty());

    // A copy has values of its own, and a map that was moved from is empty and of the same kind.
    std::vector<Map> maps(2, front);
    for (auto entry : maps[0]) entry.value += "!";
    CHECK(maps[0].at(bus) == "bus!" && maps[1].at(bus) == "bus");
    maps[1] = std::move(maps[0]);
    CHECK(maps[1].at(bus) == "bus!" && maps[0].empty() && !maps[0].is_maximal());
    maps[1] = Map::maximal(1);
    CHECK(maps[1].is_maximal() && maps[1].insert({1}, "one") && maps[1].insert({2}, "two"));

    // The new value may be a copy of one that it evicts.
    CHECK(front.insert({45, 0}, front.at(bus)) && front.size() == 2 && !front.find(bus));
    CHECK(std::next(front.begin())->value == "bus");
    THROWS(std::out_of_range, "no entry", front.at(bus));
    THROWS(std::out_of_range, "no entry", front.key(bus));
}

void test_values_that_only_move() {
    using Map = downset::DominanceMap<std::uint8_t, std::unique_ptr<int>>;
    std::vector<Map> maps;
    maps.emplace_back(2);
    const Id first = maps[0].insert({3, 1}, std::make_unique<int>(1));
    maps[0].insert({3, 1}, std::make_unique<int>(2));
    maps[0].insert({4, 4}, std::make_unique<int>(4));
    maps.emplace_back(2);
    Map& map = maps[0];

    int sum = 0, visits = 0;
    map.above({2, 1}, [&sum](auto entry) { sum += *entry.value; });
    map.below({9, 9}, [&visits](auto) { return ++visits < 2; });
    CHECK(sum == 7 && visits == 2 && *map.remove(first).value() == 1);

    std::unique_ptr<int> taken;
    map.remove_above({0, 2}, [&taken](Id, auto&& value) { taken = std::move(value); });
    CHECK(taken && *taken == 4 && map.size() == 1);
    map.remove_below({9, 9});
    CHECK(map.empty() && map.begin() == map.end());
}

// A small value lies in the map's own memory, and may be the key of the next insertion.
void test_arguments_from_the_map_itself() {
    downset::DominanceMap<Key, std::array<Key, 2>> chain(2);
    Id last = chain.insert({0, 0}, {1, 1});
    for (Key i = 1; i < 200; ++i) {
        last = chain.insert(chain.at(last), {i + 1, i + 1});
        CHECK(chain.key(last) == std::array<Key, 2>{i, i});
    }
    chain.at(last) = {99, 99};
    chain.remove_above(chain.at(last));
    CHECK(chain.size() == 99);

    // A long key takes another way through the library.
    downset::DominanceMap<std::uint8_t, bool> wide(1000);
    const std::vector<std::uint8_t> key(1000, 7);
    last = wide.insert(key, true);
    for (int i = 0; i < 40; ++i) last = wide.insert(wide.key(last), false);
    CHECK(wide.key(last) == key && !wide.at(last) && wide.above(key).size() == 41);
}

void test_exceptions() {
    auto map = downset::AntichainMap<Key, Counted>::maximal(2);
    const auto fill = [&map] {
        map.clear();
        for (Key i = 0; i <= 5; ++i) map.insert({i, 5 - i}, Counted(1));
        CHECK(Counted::alive == 6);
    };
    int calls = 0;
    const auto fail = [&calls](auto&&...) {
        ++calls;
        throw std::logic_error("mine");
    };

    fill();
    THROWS(std::logic_error, "mine", map.insert({3, 5}, Counted(2), fail));
    CHECK(calls == 1 && map.size() == 3 && Counted::alive == 3 && map.dominator({3, 5}));
    fill();
    THROWS(std::logic_error, "mine", map.remove_above({2, 0}, fail));
    CHECK(calls == 2 && map.size() == 2 && Counted::alive == 2);
    fill();
    THROWS(std::logic_error, "mine", map.below({9, 9}, fail));
    CHECK(calls == 3 && map.size() == 6);

    Counted::copies_allowed = 3;
    auto other = decltype(map)::minimal(1);
    THROWS(std::logic_error, "no copy", other = map);
    THROWS(std::logic_error, "no copy", map.insert({9, 9}, Counted(3)));
    CHECK(other.dim() == 1 && map.size() == 6 && Counted::alive == 6);
    Counted::copies_allowed = std::numeric_limits<int>::max();

    // The callback runs after the change, so it may make another.
    map.insert({5, 1}, Counted(4), [&map](Id, const Counted&) { map.insert({9, 9}, Counted(5)); });
    CHECK(map.size() == 1 && Counted::alive == 1 && static_cast<int>(map.begin()->value) == 5);
}

}  // namespace

void test_maps() {
    test_against_model<std::uint16_t, int>(3, false);
    test_against_model<std::uint64_t, Counted>(5, true);
    test_strings();
    test_values_that_only_move();
    test_arguments_from_the_map_itself();
    test_exceptions();
    CHECK(Counted::alive == 0);
}
