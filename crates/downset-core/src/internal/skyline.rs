//! Sort-filter-skyline (Chomicki, Godfrey, Gryz and Liang, *Skyline with Presorting*, ICDE 2003).
//!
//! A batch is sorted by falling coordinate sum, so that no vector dominates an earlier one. One pass
//! then compares each vector with the *window* of the maximal vectors found so far.

use super::{Batch, order, parallel, unmarked, with_scratch};
use crate::{Coord, precompiled};

/// The least and the greatest number of vectors that threads test against the window at once.
const LEAST_CHUNK: usize = 4 * parallel::GRAIN;
const MOST_CHUNK: usize = 1 << 16;

/// The chunks grow as long as the window holds this many vectors for each one of a chunk that it does
/// not cover.
const WINDOW_PER_SURVIVOR: usize = 16;

/// An antichain under construction. No vector that it is offered is strictly above an earlier one,
/// so it never has to give one up.
pub trait Window<T: Coord>: Send + Sync {
    /// How many vectors it has taken. The argument `checked` of `offer` is an earlier value of this.
    fn taken(&self) -> usize;

    /// Whether one of the vectors taken is at or above `v`.
    fn covers(&self, v: &[T]) -> bool;

    /// Takes each vector of `batch` at `indices` that is not covered by then. The first `checked`
    /// vectors taken are known not to cover any.
    ///
    /// The `ranks` never rise from one vector to the next, and a vector strictly above another has a
    /// higher one. Except for long vectors, the rank is the sum.
    fn offer(&mut self, batch: &Batch<'_, T>, indices: &[u32], ranks: &[u128], checked: usize);
}

impl<T: Coord> Batch<'_, T> {
    /// Offers every vector to `window`, none after one that is strictly below it.
    #[inline]
    pub fn sort_filter_skyline(&self, window: &mut dyn Window<T>) {
        precompiled!(|batch: &Batch<'_, T>, window: &mut dyn Window<T>| {
            with_scratch(|bump| {
                let (order, ranks) = order::falling(batch, bump);
                parallel::enter(order.len(), &mut || filter(batch, order, ranks, window));
            });
        })(self, window);
    }
}

/// Offers the vectors at `order` to the window.
///
/// With threads, a chunk of them is first tested in parallel against the window as it is. One thread
/// must then compare the survivors with each other, so the length of the chunks is adjusted to keep the
/// survivors few.
fn filter<T: Coord>(
    batch: &Batch<'_, T>,
    mut order: &[u32],
    ranks: &[u128],
    window: &mut dyn Window<T>,
) {
    let mut len = LEAST_CHUNK;
    while parallel::is_worth_sharing(order.len()) {
        let chunk;
        (chunk, order) = order.split_at(len.min(order.len()));
        let (mut covered, checked) = (vec![false; chunk.len()], window.taken());
        if checked > 0 {
            batch.map_into(&mut covered, |i| chunk[i] as usize, |v| window.covers(v));
        }
        let mut survivors = unmarked(chunk.len(), &covered);
        survivors.iter_mut().for_each(|i| *i = chunk[*i as usize]);
        window.offer(batch, &survivors, ranks, checked);
        len = match survivors.len() * WINDOW_PER_SURVIVOR <= window.taken() {
            true => (2 * len).min(MOST_CHUNK),
            false => (len / 2).max(LEAST_CHUNK),
        };
    }
    if !order.is_empty() {
        window.offer(batch, order, ranks, 0);
    }
}
