//! Sort-filter-skyline (Chomicki, Godfrey, Gryz and Liang, *Skyline with Presorting*, ICDE 2003).
//!
//! A batch is sorted by falling coordinate sum, so that no vector dominates an earlier one. One pass
//! then compares each vector with the *window* of the maximal vectors found so far.

use hashbrown::hash_table::Entry;

use super::{Batch, batch::zeros, order, parallel, with_scratch};
use crate::{Coord, precompiled};

/// From this many vectors of one rank on, hashing them beats comparing them with each other.
const LARGE_TIE: usize = 48;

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

    /// Takes the vectors of `batch` at `indices`, which are covered neither by what it has taken
    /// nor by each other.
    fn take(&mut self, batch: &Batch<'_, T>, indices: &[u32], ranks: &[u128]) {
        self.offer(batch, indices, ranks, self.taken());
    }
}

impl<T: Coord> Batch<'_, T> {
    /// Offers every vector to `window`, none after one that is strictly below it.
    #[inline]
    pub fn sort_filter_skyline(&self, window: &mut dyn Window<T>) {
        precompiled!(|batch: &Batch<'_, T>, window: &mut dyn Window<T>| {
            with_scratch(|bump| {
                let (order, ranks) = order::falling(batch, bump);
                let mut filter = Filter {
                    batch,
                    ranks,
                    window,
                    chunk: LEAST_CHUNK,
                };
                parallel::enter(order.len(), &mut || filter.run(order));
            });
        })(self, window);
    }
}

struct Filter<'a, T> {
    batch: &'a Batch<'a, T>,
    ranks: &'a [u128],
    window: &'a mut dyn Window<T>,
    chunk: usize,
}

impl<T: Coord> Filter<'_, T> {
    fn run(&mut self, order: &[u32]) {
        let ranks = self.ranks;
        let (mut start, mut end) = (0, 0);
        for tie in order.chunk_by(|&a, &b| ranks[a as usize] == ranks[b as usize]) {
            if tie.len() >= LARGE_TIE {
                self.offer(&order[start..end]);
                // Vectors of one rank cover each other only if they are equal.
                let mut left = self.uncovered(tie);
                drop_copies(self.batch, &mut left);
                self.window.take(self.batch, &left, ranks);
                start = end + tie.len();
            }
            end += tie.len();
        }
        self.offer(&order[start..]);
    }

    /// Offers vectors to the window. With threads, a chunk of them is first tested in parallel against
    /// the window as it is. One thread must then compare the survivors with each other, so the length
    /// of the chunks is adjusted to keep the survivors few.
    fn offer(&mut self, mut order: &[u32]) {
        while parallel::is_worth_sharing(order.len()) {
            let chunk;
            (chunk, order) = order.split_at(self.chunk.min(order.len()));
            let left = self.uncovered(chunk);
            let checked = self.window.taken();
            self.window.offer(self.batch, &left, self.ranks, checked);
            self.chunk = match left.len() * WINDOW_PER_SURVIVOR <= self.window.taken() {
                true => (2 * self.chunk).min(MOST_CHUNK),
                false => (self.chunk / 2).max(LEAST_CHUNK),
            };
        }
        if !order.is_empty() {
            self.window.offer(self.batch, order, self.ranks, 0);
        }
    }

    fn uncovered(&self, indices: &[u32]) -> Vec<u32> {
        if self.window.taken() == 0 {
            return indices.to_vec();
        }
        let mut covered = vec![false; indices.len()];
        let index = |i: usize| indices[i] as usize;
        self.batch
            .map_into(&mut covered, index, |v| self.window.covers(v));
        without(indices, &covered)
    }
}

#[inline(never)]
fn without(indices: &[u32], dropped: &[bool]) -> Vec<u32> {
    let (mut left, mut dropped) = (indices.to_vec(), dropped.iter());
    left.retain(|_| dropped.next() == Some(&false));
    left
}

/// Keeps the first of each set of indices whose vectors are equal.
fn drop_copies<T: Coord>(batch: &Batch<'_, T>, indices: &mut Vec<u32>) {
    with_scratch(|bump| {
        let hashes = zeros(indices.len(), bump);
        batch.map_into(hashes, |i| indices[i] as usize, |v| downset_hash::hash(v));
        let (ours, theirs) = (batch.buffer(bump), batch.buffer(bump));
        dedup(indices, hashes, &mut |a, b| {
            batch.get(a as usize, ours) == batch.get(b as usize, theirs)
        });
    });
}

/// The part of [`drop_copies`] that does not depend on the coordinate type.
#[inline(never)]
fn dedup(indices: &mut Vec<u32>, hashes: &mut [u64], equal: &mut dyn FnMut(u32, u32) -> bool) {
    let mut seen = hashbrown::HashTable::with_capacity(indices.len());
    let mut kept = 0;
    // The table holds positions among the kept indices, which are moved up as it fills.
    for i in 0..indices.len() {
        let (index, hash) = (indices[i], hashes[i]);
        let same = |&at: &u32| hashes[at as usize] == hash && equal(indices[at as usize], index);
        if let Entry::Vacant(entry) = seen.entry(hash, same, |&at| hashes[at as usize]) {
            entry.insert(kept as u32);
            (indices[kept], hashes[kept]) = (index, hash);
            kept += 1;
        }
    }
    indices.truncate(kept);
}
