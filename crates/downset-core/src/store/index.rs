//! The trait for an index.

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::internal::{Batch, Rows, Slots, sample};
use crate::kernels::{Side, SlotList};
use crate::{Coord, precompiled};

/// Where a search goes on, in the terms of its index. A search starts at 0.
pub type Bookmark = u64;

/// Takes a slot that a search has found, and the bookmark after it. Returns `true` to stop the search.
pub type Visit<'a> = &'a mut dyn FnMut(usize, Bookmark) -> bool;

/// A structure that finds the slots above or below a vector.
///
/// # Contract
///
/// A [`Store`](super::Store) owns the slots and their index, and is the only caller.
///
/// - Each call gets the same slots, and vectors of their dimension. Live slots may hold comparable or
///   equal vectors, as those of a `DominanceMap` do.
/// - Answers are exact. An index that only filters checks the rows that pass, and none gives a dead
///   slot.
/// - The store reports each change before it asks again: appended slots by [`extend`](Self::extend),
///   and a removal by [`kill`](Self::kill) or [`swap_remove`](Self::swap_remove).
/// - An index stays right whatever it is given. If the vectors no longer suit it, it may only become
///   slow. It then plans itself anew, or says that it [`is_stale`](Self::is_stale).
/// - Queries allocate nothing, and nothing depends on a clock or on the number of threads.
///
/// To add an index, implement this trait, call `index_type!` in its crate, and add a line to
/// the policy in `downset-adaptive`.
pub trait Index<T>: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Indexes at least one row. For a set, it may first put them in another order.
    fn new(rows: &mut Rows<T>, plan: &Plan<'_, T>) -> Self
    where
        Self: Sized;

    /// Reduces a batch to its maximal vectors, if the index has a quicker way than taking them in
    /// order of their sums. The others may stay as dead slots.
    fn reduce(_batch: Batch<'_, T>) -> Option<(Slots<T>, Self)>
    where
        Self: Sized,
    {
        None
    }

    /// Visits each live slot on `side` of `v` once, in any order. The search starts `from` a bookmark
    /// that the same search gave, with no change in between.
    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>);

    /// Any live slot on `side` of `v`.
    fn find(&self, slots: &Slots<T>, v: &[T], side: Side) -> Option<usize> {
        let mut found = None;
        self.search(slots, v, side, 0, &mut |slot, _| {
            found = Some(slot);
            true
        });
        found
    }

    /// Whether a live slot is at or above `v`.
    fn covers(&self, slots: &Slots<T>, v: &[T]) -> bool {
        self.find(slots, v, Side::Above).is_some()
    }

    /// The two queries of an insertion into an antichain. Gives a live slot on `side` of `v`, or else
    /// lists those on the other side in `beaten`. An index may learn from how the queries went.
    fn challenge(
        &mut self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        let winner = self.find(slots, v, side);
        if winner.is_none() {
            self.search(slots, v, side.opposite(), 0, &mut |slot, _| {
                beaten.push(slot);
                false
            });
        }
        winner
    }

    /// Takes in the slots that were appended since it last saw them. Those are live.
    fn extend(&mut self, slots: &Slots<T>);

    /// Notes that a slot has died.
    fn kill(&mut self, _slot: usize) {}

    /// Removes a slot by moving the last one into its place, if it can. No slot is dead then. The
    /// store does the same to the rows afterwards.
    fn swap_remove(&mut self, _slot: usize) -> bool {
        false
    }

    /// Puts `v` in the place of the live `slot`, which is below it, if it can. The store overwrites
    /// the row afterwards.
    fn raise(&mut self, _slots: &Slots<T>, _slot: usize, _v: &[T]) -> bool {
        false
    }

    /// Readies the index for queries, since a batch has ended and no vectors are about to come.
    fn settle(&mut self, _slots: &Slots<T>) {}

    /// Whether enough has changed to pay for asking the policy and indexing anew.
    fn is_stale(&self, _slots: &Slots<T>) -> bool {
        false
    }

    /// Panics unless the index agrees with the slots. It is for tests.
    fn check_invariants(&self, slots: &Slots<T>);

    /// The bytes that it holds on the heap.
    fn heap_bytes(&self) -> usize;
}

/// What an index is made for, beside the rows that are there.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a, T> {
    /// How many vectors it should expect to hold.
    pub len: usize,
    /// Some of the vectors that are about to be offered, if they are known.
    pub coming: &'a [&'a [T]],
    /// What has led to the new index.
    pub change: Change,
    /// Who has the store.
    pub owner: Owner,
}

/// What has just changed a set or a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// One vector came or went. More are likely to.
    Single,
    /// Many vectors were added to those that it had.
    Union,
    /// It is the result of an intersection, which is often used only briefly.
    Intersection,
    /// It was made from a batch.
    Batch,
}

/// Who has a store, which decides whether its slots may move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// A set. The order of the slots is free, and the live ones are an antichain of maximal vectors.
    Set,
    /// A map, which mostly looks on this side of a vector. The slots stay in the order in which they
    /// came, and keep their numbers until a renewal.
    Map(Side),
}

impl Owner {
    /// The side on which the better vectors lie.
    #[inline]
    pub fn better(self) -> Side {
        match self {
            Self::Set => Side::Above,
            Self::Map(side) => side,
        }
    }
}

impl<'a, T: Coord> Plan<'a, T> {
    /// At most `most` vectors that are like those that the index will hold.
    #[inline]
    pub fn examples(&self, rows: &'a Rows<T>, most: usize) -> Vec<&'a [T]> {
        let examples = match self.coming {
            [] => Examples::Rows(rows),
            coming => Examples::Slices(coming),
        };
        precompiled!(
            for<'b> |examples: Examples<'b, T>, most: usize| -> Vec<&'b [T]> {
                examples.sample(most).collect()
            }
        )(examples, most)
    }
}

/// Vectors to look at, wherever they are stored.
#[derive(Clone, Copy, Debug)]
pub enum Examples<'a, T> {
    /// The rows of an arena.
    Rows(&'a Rows<T>),
    /// Separate slices.
    Slices(&'a [&'a [T]]),
}

impl<'a, T: Coord> Examples<'a, T> {
    /// At most `most` of them, evenly spaced.
    #[inline]
    pub fn sample(self, most: usize) -> impl ExactSizeIterator<Item = &'a [T]> + Clone {
        let len = match self {
            Self::Rows(rows) => rows.len(),
            Self::Slices(slices) => slices.len(),
        };
        sample(len, most).map(move |i| match self {
            Self::Rows(rows) => rows.get(i),
            Self::Slices(slices) => slices[i],
        })
    }
}
