// Routes with several costs: every journey between two places that no other beats in minutes,
// cents and metres on foot, with its legs.
//
// The search is label-setting. A label is a journey from the start to some place. Each place keeps
// the labels that no other beats there, in an antichain map from their costs to their numbers.
#include <downset.hpp>

#include <array>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <queue>
#include <string>
#include <vector>

namespace {

using Costs = std::array<std::uint32_t, 3>;

// A connection that runs both ways.
struct Link {
    std::string a, b, means;
    Costs costs;
};

struct Label {
    Costs costs;
    std::string place;
    // How it got here, and the label that it extends. The start has no link.
    const Link* link;
    std::size_t parent;
    // A better label came to the same place before this one was extended.
    bool beaten;
};

struct Journey {
    Costs costs;
    std::string legs;
};

// Labels are never deleted, so the way back through their parents is always there.
std::string legs_of(const std::vector<Label>& labels, std::size_t last) {
    std::string legs;
    for (; labels[last].link; last = labels[last].parent) {
        legs.insert(0, " -" + labels[last].link->means + "-> " + labels[last].place);
    }
    return labels[last].place + legs;
}

std::vector<Journey> best_journeys(const std::vector<Link>& links, const std::string& start,
                                   const std::string& goal) {
    using Front = downset::AntichainMap<std::uint32_t, std::size_t>;
    std::map<std::string, Front> fronts;
    const auto front_at = [&fronts](const std::string& place) -> Front& {
        return fronts.try_emplace(place, Front::minimal(Costs().size())).first->second;
    };

    // In lexicographic order of costs, no label can be beaten by one that is taken later.
    using Queued = std::pair<Costs, std::size_t>;
    std::priority_queue<Queued, std::vector<Queued>, std::greater<>> open;
    std::vector<Label> labels;
    const auto offer = [&](const Label& label) {
        // Costs only grow, so a label that a whole journey beats leads to nothing better.
        if (front_at(goal).dominator(label.costs)) return;
        const auto drop = [&labels](downset::Id, std::size_t old) { labels[old].beaten = true; };
        if (front_at(label.place).insert(label.costs, labels.size(), drop)) {
            open.emplace(label.costs, labels.size());
            labels.push_back(label);
        }
    };

    offer({Costs{}, start, nullptr, 0, false});
    std::vector<Journey> journeys;
    while (!open.empty()) {
        const std::size_t number = open.top().second;
        open.pop();
        const Label label = labels[number];
        if (label.beaten) continue;
        if (label.place == goal) {
            journeys.push_back({label.costs, legs_of(labels, number)});
            continue;
        }
        for (const Link& link : links) {
            if (link.a != label.place && link.b != label.place) continue;
            Costs costs = label.costs;
            for (std::size_t i = 0; i < costs.size(); ++i) costs[i] += link.costs[i];
            offer({costs, link.a == label.place ? link.b : link.a, &link, number, false});
        }
    }
    return journeys;
}

}  // namespace

int main() {
    const std::vector<Link> links = {
        {"Home", "Market", "walk", {12, 0, 900}},
        {"Home", "Market", "bus", {7, 150, 100}},
        {"Home", "Station", "walk", {25, 0, 2000}},
        {"Home", "Harbour", "taxi", {22, 2400, 0}},
        {"Home", "Park", "bus", {30, 400, 300}},
        {"Market", "Station", "tram", {6, 180, 50}},
        {"Market", "Park", "walk", {15, 0, 1200}},
        {"Station", "Harbour", "train", {11, 420, 200}},
        {"Station", "Park", "bus", {14, 150, 100}},
        {"Park", "Harbour", "ferry", {28, 250, 150}},
        {"Park", "Harbour", "walk", {45, 0, 3600}},
    };
    for (const Journey& journey : best_journeys(links, "Home", "Harbour")) {
        const auto [minutes, cents, metres] = journey.costs;
        std::cout << minutes << " min, " << cents << " cents, " << metres << " m: " << journey.legs
                  << '\n';
    }
}
