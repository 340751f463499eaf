// Downset for C++17, over the C library of downset.h.
//
//     downset::Downset<std::uint8_t> safe(2);
//     safe.insert({3, 1});
//     safe.contains({2, 1});  // true
//
// A vector is below another if it is at most as large in every coordinate. "Above" and "below"
// include equal vectors. A coordinate is a std::uint8_t, uint16_t, uint32_t or uint64_t.
//
// Sets and maps are values: a copy is independent, and one that was moved from is empty. As with
// the standard containers, many threads may call `const` methods at once, and any other method
// needs the container to itself. Iterators, views and references stay valid until the container is
// next changed, or offered an entry. They follow its contents through a move or a swap.
//
// A wrong dimension or NaN throws std::invalid_argument, and a dimension above DOWNSET_MAX_DIM
// std::length_error. The container is then unchanged. Running out of memory inside the library
// aborts the process.
#ifndef DOWNSET_HPP
#define DOWNSET_HPP

#include "downset/map.hpp"
#include "downset/pareto.hpp"
#include "downset/set.hpp"

#endif
