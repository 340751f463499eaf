// Fronts and ranks of a table of double. Include <downset.hpp> instead.
//
// A row dominates another if it is at least as good in every column and better in one. Values are
// compared exactly: -0.0 equals 0.0, the infinities are ordinary values, and NaN is refused.
#ifndef DOWNSET_PARETO_HPP
#define DOWNSET_PARETO_HPP

#include "status.hpp"
#include "view.hpp"

namespace downset {

// Whether less or more is better in a column.
enum class Direction : bool { minimise = false, maximise = true };

// Which of several equal rows on the front count as on it.
enum class Repeats { first, all };

namespace detail {

// The `maximise` argument of the C functions.
inline const bool* maximise(const Rows<double>& table, View<Direction> directions) {
    if (directions.empty()) return nullptr;
    check_dim(directions.size(), table);
    return reinterpret_cast<const bool*>(directions.data());
}

}  // namespace detail

// For each row, whether no other dominates it. Without `directions`, less is better in all columns.
inline std::vector<bool> nondominated(const Rows<double>& table, View<Direction> directions = {},
                                      Repeats repeats = Repeats::first) {
    const bool* maximise = detail::maximise(table, directions);
    return detail::flags(table.size(), [&](bool* out) {
        detail::check(downset_nondominated(table.data(), table.size(), table.dim(0), maximise,
                                           repeats == Repeats::all, out));
    });
}

// For each row, the number of its front: 0 if no row dominates it, and else one more than the
// highest rank of those that do.
inline std::vector<std::uint32_t> ranks(const Rows<double>& table,
                                        View<Direction> directions = {}) {
    const bool* maximise = detail::maximise(table, directions);
    std::vector<std::uint32_t> out(table.size());
    detail::check(downset_ranks(table.data(), table.size(), table.dim(0), maximise, out.data()));
    return out;
}

}  // namespace downset

#endif
