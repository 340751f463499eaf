//! An index for a few hundred vectors of small values. It is a building block, and offers users nothing.
//!
//! For each coordinate and each value up to 15, a *line* has one bit for each vector that reaches the
//! value. These are range-encoded bitmaps (Chan and Ioannidis, SIGMOD 1998). A line is one
//! register, so a query takes one load and one AND for each coordinate, and needs no set-up.
//!
//! Larger values share the last line. Once there is one, the vectors that pass are checked in full.
//!
//! On the antichains of LTL games with a few hundred vectors, queries are two to three times faster
//! than on columns.

#![forbid(unsafe_code)]

mod lines;

use downset_core::Coord;
use downset_core::internal::{Batch, Rows, Slots, with_scratch};
use downset_core::kernels::Side;
use downset_core::store::{Bookmark, Facts, Index, Plan, SlotList, Visit};

use lines::{Challenge, MOST_DIM, MOST_SLOTS, TOP, Table, first_word};

downset_core::index_type!(Lookup, "lookup");

/// New vectors are scanned as rows until they are this many, and then pay for a pass over the lines.
const TAIL: usize = 16;

/// Whether the table can hold vectors of this dimension, and a sample shows only small values.
#[doc(hidden)]
#[inline]
pub fn suits<T: Coord>(set: &Facts<'_, T>) -> bool {
    (4..=MOST_DIM).contains(&set.dim) && set.examples.sample(4).all(are_small)
}

#[inline]
fn are_small<T: Coord>(coords: &[T]) -> bool {
    coords.iter().fold(T::ZERO, |most, &x| most.max(x)) <= TOP.into()
}

/// The level of a value.
#[inline]
fn level<T: Coord>(x: T) -> u8 {
    x.min(TOP.into()).to_u64() as u8
}

#[derive(Clone)]
struct Lookup<T> {
    /// The first slots. The others are the *tail*, and are scanned as rows: the newest few, and all
    /// those for which the table has no room.
    table: Table,
    /// Whether no value in the table is above [`TOP`].
    is_exact: bool,
    coord: std::marker::PhantomData<T>,
}

impl<T: Coord> Lookup<T> {
    fn with_room(dim: usize, room: usize) -> Self {
        Self {
            table: Table::new(dim, room),
            is_exact: true,
            coord: std::marker::PhantomData,
        }
    }

    /// Moves as much of the tail into the table as fits. It then calls `then` with those vectors, in
    /// the form that [`Table::extend`] takes.
    #[inline(never)]
    fn absorb(&mut self, rows: &Rows<T>, then: &mut dyn FnMut(&mut Self, &[u8])) {
        let (dim, end) = (rows.dim(), rows.len().min(MOST_SLOTS));
        let tail = &rows.coords()[self.table.len() * dim..end * dim];
        self.is_exact &= are_small(tail);
        with_scratch(|bump| {
            let words = bump.alloc_slice_fill_copy(tail.len(), 0);
            for (word, &x) in words.iter_mut().zip(tail) {
                *word = first_word(level(x));
            }
            self.table.extend(words, dim);
            then(self, words);
        });
    }

    /// `v` itself, if its coordinates can serve as levels without a conversion. That needs bytes, an
    /// exact table and a search above.
    #[inline]
    fn own_levels<'a>(&self, v: &'a [T], side: Side) -> Option<&'a [u8]> {
        T::as_u8(v).filter(|_| side == Side::Above && self.is_exact)
    }

    /// Calls `accept` with each live slot of the table on `side` of `v`, in order, until it returns
    /// `true`. Returns that slot.
    #[inline]
    fn in_table(
        &self,
        slots: &Slots<T>,
        (v, side): (&[T], Side),
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> Option<usize> {
        let is_small = are_small(v);
        if let Some(own) = T::as_u8(v).filter(|_| is_small && self.is_exact) {
            return self.table.list(own, side, accept);
        }
        let levels = &mut [0; MOST_DIM][..v.len()];
        (levels.iter_mut().zip(v)).for_each(|(out, &x)| *out = level(x));
        self.table.list(levels, side, &mut |slot| {
            (is_small && self.is_exact || side.holds(slots.rows().get(slot), v)) && accept(slot)
        })
    }
}

impl<T: Coord> Index<T> for Lookup<T> {
    fn new(rows: &mut Rows<T>, _: &Plan<'_, T>) -> Self {
        let mut lookup = Self::with_room(rows.dim(), rows.len());
        lookup.absorb(rows, &mut |_, _| ());
        lookup
    }

    /// Puts the whole batch in the table, and then asks it about each vector. That needs no sort, and
    /// builds a real antichain twice as fast. Of equal vectors, the last stays.
    fn reduce(batch: Batch<'_, T>) -> Option<(Slots<T>, Self)> {
        let rows = (batch.len() <= MOST_SLOTS).then(|| batch.copy_all())?;
        let mut lookup = Self::with_room(rows.dim(), rows.len());
        let mut dead = [0; MOST_SLOTS / 64];
        lookup.absorb(&rows, &mut |lookup, vectors| {
            if lookup.is_exact {
                lookup.table.keep_maximal(vectors, rows.dim(), &mut dead);
            }
        });
        (lookup.is_exact).then(|| (Slots::with_dead(rows, &dead), lookup))
    }

    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let start = from as usize;
        let mut visit = |slot| slot >= start && visit(slot, slot as Bookmark + 1);
        if self.in_table(slots, (v, side), &mut visit).is_none() {
            slots.scan(start.max(self.table.len()), v, side, visit);
        }
    }

    #[inline(never)]
    fn find(&self, slots: &Slots<T>, v: &[T], side: Side) -> Option<usize> {
        let in_table = match self.own_levels(v, side) {
            Some(levels) => self.table.first_above(levels),
            None => self.in_table(slots, (v, side), &mut |_| true),
        };
        in_table.or_else(|| slots.scan(self.table.len(), v, side, |_| true))
    }

    fn covers(&self, slots: &Slots<T>, v: &[T]) -> bool {
        match self.own_levels(v, Side::Above) {
            Some(levels) if self.table.len() == slots.rows().len() => self.table.covers(levels),
            _ => self.find(slots, v, Side::Above).is_some(),
        }
    }

    fn challenge(
        &mut self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        let quick = self
            .own_levels(v, side)
            .map(|levels| self.table.challenge(levels, beaten));
        match quick {
            Some(Challenge::Lost(slot)) => return Some(slot),
            Some(Challenge::Won) => {}
            Some(Challenge::Undecided) | None => {
                if let winner @ Some(_) = self.in_table(slots, (v, side), &mut |_| true) {
                    return winner;
                }
                self.in_table(slots, (v, side.opposite()), &mut |slot| {
                    beaten.push(slot);
                    false
                });
            }
        }
        slots.challenge(self.table.len(), v, side, beaten)
    }

    fn extend(&mut self, slots: &Slots<T>) {
        if slots.rows().len() - self.table.len() >= TAIL {
            self.settle(slots);
        }
    }

    fn kill(&mut self, slot: usize) {
        if slot < self.table.len() {
            self.table.kill(slot);
        }
    }

    fn settle(&mut self, slots: &Slots<T>) {
        let tail = self.table.len()..slots.rows().len().min(MOST_SLOTS);
        if !tail.is_empty() {
            self.absorb(slots.rows(), &mut |_, _| ());
            (tail.filter(|&slot| !slots.is_live(slot))).for_each(|slot| self.table.kill(slot));
        }
    }

    /// A full table has dead slots to drop, or else its set has outgrown it.
    fn is_stale(&self, slots: &Slots<T>) -> bool {
        slots.rows().len() >= MOST_SLOTS + TAIL
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        let rows = slots.rows().iter().enumerate().take(self.table.len());
        let vectors = rows.map(|(slot, v)| {
            assert!(!self.is_exact || are_small(v));
            (v.iter().map(|&x| level(x)).collect(), slots.is_live(slot))
        });
        self.table.check_invariants(&Vec::from_iter(vectors));
    }

    fn heap_bytes(&self) -> usize {
        self.table.heap_bytes()
    }
}
