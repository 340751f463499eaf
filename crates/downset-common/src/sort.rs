//! Sorting that is compiled once, for lists that are not sorted in an inner loop.
//!
//! The standard sort is compiled anew for each type and closure, at over 10 KB of code a time.
//! These functions sort any type by any comparison, whereas the sets and the fronts sort only integers.

use std::cmp::Ordering;

/// As [`slice::sort_by_key`], so equal items keep their order.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// As [`slice::sort_by`].
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        return;
    }
    let swaps = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

/// The swaps that sort a list: for each place from the first on, the place to swap it with.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|&a, &b| compare(a, b));
    for place in 0..len {
        // If the wanted item began at an earlier place, a swap has moved it. Follow it to where it is now.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}

/// `numbers` in increasing order, and each once.
pub fn distinct(mut numbers: Vec<usize>) -> Vec<usize> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
