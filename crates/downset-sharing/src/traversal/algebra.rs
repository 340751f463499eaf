//! Union and intersection of graphs, put together from the traversals.

use downset_core::Coord;

use crate::store::{Link, Store};
use crate::traversal::apply;
use crate::traversal::exact::{maximal, subtract};

/// Up to this many meets are all formed, without a look for paths that need none.
const UNFILTERED_MEETS: u64 = 16;

/// The maximal paths among those of two antichains. A path of both is kept once.
pub fn exact_union<T: Coord>(store: &mut Store<T>, a: Link, b: Link) -> Link {
    // A path that is only equalled need not be removed: merging keeps one copy.
    let mut survivors = |paths, upper| match store.is_too_light(upper, paths) {
        true => Some(paths),
        false => subtract(store, paths, upper),
    };
    let Some(new) = survivors(b, a) else { return a };
    survivors(a, new).map_or(new, |old| apply::merge(store, old, new))
}

/// The maximal paths among the meets of those of two antichains.
pub fn exact_intersection<T: Coord>(store: &mut Store<T>, a: Link, b: Link) -> Link {
    let paths = intersection(store, a, b);
    maximal(store, paths)
}

/// Paths that dominate exactly what both `a` and `b` do.
///
/// A path that the other side contains is above all its own meets, so it is kept and takes part
/// in none. Finding those paths is only sure to be cheap in graphs that share little.
pub fn intersection<T: Coord>(store: &mut Store<T>, a: Link, b: Link) -> Link {
    let meets = store.paths(a).saturating_mul(store.paths(b));
    if meets <= UNFILTERED_MEETS || !store.is_listable(a) || !store.is_listable(b) {
        return apply::intersection(store, a, b);
    }
    let Some(only_a) = subtract(store, a, b) else {
        return a;
    };
    let Some(only_b) = subtract(store, b, a) else {
        return b;
    };
    let mut paths = apply::intersection(store, only_a, only_b);
    for (all, only) in [(a, only_a), (b, only_b)] {
        if let Some(contained) = subtract(store, all, only) {
            paths = apply::union(store, paths, contained);
        }
    }
    paths
}
