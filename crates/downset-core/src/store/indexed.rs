//! Slots with their index. All changes to either go through here.

use std::fmt;
use std::marker::PhantomData;

use super::changes::AnyIndex;
use super::columns::refill;
use super::index::{Bookmark, Change, Examples, Index, Owner, Plan, Visit};
use super::policy::{Choice, Facts, Method, Policy};
use crate::internal::{Batch, Rows, Slots, parallel};
use crate::kernels::{Answer, Columns, Mirror, Removal, Side, SlotList, Stored};
use crate::{Coord, precompiled, precompiled_in_debug};

/// Fewer vectors than this are inserted one by one: they would not pay for a bulk update of the index.
const BULK_FROM: usize = 8;

/// The policy is asked again when a store has shrunk by this factor. That is far enough from where it
/// was last asked that a set near a threshold does not change its index at every step.
pub(super) const SHRINKAGE: usize = 4;

/// Rows and columns are compacted once this many slots are dead, and a third of all. A scan pays for
/// dead slots in full, and compacting them is cheap. An index waits until half are dead.
const LEAST_DEAD: usize = 8;

/// A set or map that is cleared keeps its memory if that is at most this much.
pub(super) const KEPT_BYTES: usize = 4096;

/// A [`Method`], with its data.
pub(super) enum Held<T> {
    Rows(NoIndex<T>),
    Columns(Columns<T>),
    Index(&'static str, Box<dyn AnyIndex<T>>),
}

impl<T: Coord> Held<T> {
    #[inline]
    fn get(&self) -> &dyn AnyIndex<T> {
        match self {
            Self::Rows(index) => index,
            Self::Columns(index) => index,
            Self::Index(_, index) => &**index,
        }
    }

    #[inline]
    fn get_mut(&mut self) -> &mut dyn AnyIndex<T> {
        match self {
            Self::Rows(index) => index,
            Self::Columns(index) => index,
            Self::Index(_, index) => &mut **index,
        }
    }
}

/// Vectors in slots, behind the index that a policy has chosen.
///
/// A change never renews the index by itself, since a map must compact its values at the same time.
/// After each change the owner asks whether a renewal [`is_due`](Self::is_due).
// The fields that a query reads come first, to share a cache line.
#[derive(Clone)]
#[repr(C)]
pub struct Store<T> {
    pub(super) index: Held<T>,
    pub(super) slots: Slots<T>,
    /// The policy is asked again when the number of live slots leaves this range.
    stays: std::ops::Range<u32>,
    /// The size that the policy named.
    pub(super) until: u32,
    owner: Owner,
}

impl<T: Coord> Store<T> {
    /// A store without vectors, which allocates nothing.
    #[inline]
    pub fn new(dim: usize, owner: Owner) -> Self {
        Self::unindexed(Rows::new(dim), owner)
    }

    /// A store whose renewal is due as soon as it has a vector.
    #[inline]
    pub(super) fn unindexed(rows: Rows<T>, owner: Owner) -> Self {
        Self::from_parts(rows.into(), Held::Rows(NoIndex(PhantomData)), 1, owner)
    }

    #[inline]
    pub(super) fn from_parts(slots: Slots<T>, index: Held<T>, until: u32, owner: Owner) -> Self {
        let stays = range_around(slots.len(), until);
        Self {
            index,
            slots,
            stays,
            until,
            owner,
        }
    }

    /// The slots.
    #[inline]
    pub fn slots(&self) -> &Slots<T> {
        &self.slots
    }

    /// The name of its [`Method`].
    pub fn method(&self) -> &'static str {
        match self.index {
            Held::Rows(_) => Method::<T>::Rows.name(),
            Held::Columns(_) => Method::<T>::Columns.name(),
            Held::Index(name, _) => name,
        }
    }

    /// Any live slot on `side` of `v`. It is always inlined, as the query of a set is.
    #[inline(always)]
    pub fn find(&self, v: &[T], side: Side) -> Option<usize> {
        if let Held::Index(_, index) = &self.index {
            return index.find(&self.slots, v, side);
        }
        match self.ask_columns(v, side, Mirror::No) {
            Answer::Nobody => None,
            Answer::At(slot) => Some(slot as usize),
            Answer::Unsure => {
                precompiled!(|store: &Store<T>, v: &[T], side: Side| -> Option<usize> {
                    store.index.get().find(&store.slots, v, side)
                })(self, v, side)
            }
        }
    }

    /// Whether a live slot is at or above `v`. It is always inlined, as the query of a set is.
    #[inline(always)]
    pub(super) fn covers(&self, v: &[T]) -> bool {
        match &self.index {
            Held::Index(_, index) => index.covers(&self.slots, v),
            _ => precompiled!(|store: &Store<T>, v: &[T]| -> bool {
                store.find(v, Side::Above).is_some()
            })(self, v),
        }
    }

    /// See [`Index::search`].
    #[inline]
    pub fn search(&self, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        precompiled!(
            |store: &Store<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>| {
                store.index.get().search(&store.slots, v, side, from, visit)
            }
        )(self, v, side, from, visit);
    }

    /// Appends `v`, whatever other vectors there are.
    #[inline]
    pub fn push(&mut self, v: &[T]) {
        precompiled!(|store: &mut Store<T>, v: &[T]| {
            store.slots.push_by_call(v);
            store.index.get_mut().extend(&store.slots);
        })(self, v);
    }

    /// Appends the vectors of `batch` at `indices`.
    pub(super) fn append(&mut self, batch: &Batch<'_, T>, indices: &[u32]) {
        self.slots.reserve(indices.len());
        batch.for_each(indices, |_, v| self.slots.push_by_call(v));
        self.index.get_mut().extend(&self.slots);
    }

    /// For live slots that are an antichain: gives one on `side` of `v`. If there is none, it kills
    /// those on the other side, lists them in `beaten`, and appends `v`. The list may also have slots
    /// that were dead before.
    #[inline]
    pub fn offer(&mut self, v: &[T], side: Side, beaten: &mut SlotList) -> Option<usize> {
        match self.ask_columns(v, side, Mirror::No) {
            Answer::At(slot) => Some(slot as usize),
            Answer::Nobody => {
                precompiled!(|store: &mut Store<T>, v: &[T], beaten: &mut SlotList| {
                    store.accept_in_columns(v, Removal::Erase, beaten);
                })(self, v, beaten);
                None
            }
            Answer::Unsure => precompiled!(|store: &mut Store<T>,
                                            v: &[T],
                                            side: Side,
                                            beaten: &mut SlotList|
             -> Option<usize> {
                store
                    .index
                    .get_mut()
                    .offer(&mut store.slots, v, side, beaten)
            })(self, v, side, beaten),
        }
    }

    /// Looks for a live slot on `side` of `v` with one kernel, if the store has columns that can tell.
    /// Going through [`Index`] would take twice as long on a small front.
    #[inline]
    pub(super) fn ask_columns(&self, v: &[T], side: Side, mirror: Mirror) -> Answer {
        precompiled_in_debug!(
            |store: &Store<T>, v: &[T], side: Side, mirror: Mirror| -> Answer {
                match &store.index {
                    Held::Columns(columns) if side == columns.better() => {
                        match columns.find(v, mirror, store.slots.rows().coords()) {
                            Answer::At(slot) if !store.slots.is_live(slot as usize) => {
                                Answer::Unsure
                            }
                            answer => answer,
                        }
                    }
                    _ => Answer::Unsure,
                }
            }
        )(self, v, side, mirror)
    }

    /// Inserts `v` into an antichain, after [`ask_columns`](Self::ask_columns) has found nobody.
    #[inline(always)]
    fn accept_in_columns(&mut self, v: &[T], removal: Removal, beaten: &mut SlotList) {
        let (Held::Columns(columns), slots) = (&mut self.index, &mut self.slots) else {
            unreachable!("the columns have answered")
        };
        let rows = slots.rows().coords();
        columns.accept(
            v,
            Mirror::No,
            Some(&mut Stored {
                rows,
                removal,
                beaten,
            }),
        );
        for slot in beaten.as_slice().iter().map(|&slot| slot as usize) {
            match removal {
                Removal::Swap => slots.swap_remove(slot),
                Removal::Erase if slots.is_live(slot) => slots.kill(slot),
                Removal::Erase => {}
            }
        }
        slots.push(v);
    }

    /// Removes the vector of a live slot. All slots keep their numbers.
    #[inline]
    pub fn kill(&mut self, slot: usize) {
        precompiled!(|store: &mut Store<T>, slot: usize| {
            store.slots.kill(slot);
            store.index.get_mut().kill(slot);
        })(self, slot);
    }

    /// Adds `v` to a set, and removes what it dominates. Returns whether it was added.
    #[inline]
    pub(super) fn insert_maximal(&mut self, v: &[T]) -> bool {
        match self.ask_columns(v, Side::Above, Mirror::No) {
            Answer::At(_) => false,
            Answer::Nobody => {
                self.accept_in_columns(v, Removal::Swap, &mut SlotList::default());
                true
            }
            Answer::Unsure => self.index.get_mut().insert_maximal(&mut self.slots, v),
        }
    }

    /// Adds pairwise incomparable vectors to a set. Returns whether it changed.
    ///
    /// They need no comparison with each other, so they are all appended at the end.
    pub(super) fn insert_antichain(&mut self, antichain: &[&[T]]) -> bool {
        if antichain.len() < BULK_FROM || !matches!(self.index, Held::Index(..)) {
            return (antichain.iter()).fold(false, |changed, v| self.insert_maximal(v) | changed);
        }
        // Threads sort out the vectors that are covered and those that beat nothing. That leaves few.
        let glance = |v: &&[T]| match self.index.get().find(&self.slots, v, Side::Above) {
            Some(_) => Outlook::Covered,
            None if self.index.get().find(&self.slots, v, Side::Below).is_none() => Outlook::Apart,
            None => Outlook::Open,
        };
        let outlooks = match parallel::is_worth_sharing(antichain.len()) {
            true => parallel::map(antichain, glance),
            false => Vec::new(),
        };
        let mut new = Vec::with_capacity(antichain.len());
        for (i, v) in antichain.iter().enumerate() {
            let mut beaten = SlotList::default();
            let is_new = match outlooks.get(i).copied().unwrap_or_default() {
                Outlook::Covered => false,
                Outlook::Apart => true,
                Outlook::Open => (self.index.get_mut())
                    .challenge(&self.slots, v, Side::Above, &mut beaten)
                    .is_none(),
            };
            if is_new {
                if !beaten.as_slice().is_empty() {
                    self.index.get_mut().evict(&mut self.slots, beaten.sorted());
                }
                new.push(i as u32);
            }
        }
        self.append(&Batch::of_rows(self.slots.dim(), antichain), &new);
        !new.is_empty()
    }

    pub(super) fn settle(&mut self) {
        self.index.get_mut().settle(&self.slots);
    }

    /// Removes all vectors if it can keep a little memory for the next ones. Returns whether it did.
    #[inline]
    pub fn clear_if_small(&mut self) -> bool {
        precompiled!(|store: &mut Store<T>| -> bool {
            let is_small = store.slots.heap_bytes() <= KEPT_BYTES;
            let Held::Columns(columns) = &mut store.index else {
                return false;
            };
            if is_small {
                columns.clear();
                store.slots.clear();
                store.stays.start = 0;
            }
            is_small
        })(self)
    }

    /// Whether the owner should call [`renew`](Self::renew).
    #[inline]
    pub fn is_due(&self) -> bool {
        !self.stays.contains(&(self.slots.len() as u32)) || self.is_worn()
    }

    /// Whether the index should be made anew, even if the policy chooses the same.
    #[inline]
    pub(super) fn is_worn(&self) -> bool {
        let (dead, live) = (self.slots.dead_count(), self.slots.len());
        match &self.index {
            Held::Index(_, index) => dead > live || index.is_stale(&self.slots),
            // Compacting a little early is better than growing.
            _ if self.slots.rows().is_full() => dead >= LEAST_DEAD / 2 && 6 * dead > live,
            _ => dead >= LEAST_DEAD && 2 * dead > live,
        }
    }

    /// Drops the dead slots, asks the policy, and gives the store the index that it names. The slots
    /// of a map keep their order.
    #[inline]
    pub fn renew(&mut self, policy: Policy<T>) {
        precompiled!(|store: &mut Store<T>, policy: Policy<T>| {
            store.ask(policy, Change::Single)
        })(self, policy);
    }

    pub(super) fn ask(&mut self, policy: Policy<T>, change: Change) {
        let choice = policy(&Facts {
            dim: self.slots.dim(),
            len: self.slots.len(),
            change,
            examples: Examples::Rows(self.slots.rows()),
        });
        self.adopt(choice, self.slots.len(), &[], change);
    }

    /// Takes the chosen index, planned for `len` vectors that are like its own and the `coming` ones.
    pub(super) fn adopt(&mut self, choice: Choice<T>, len: usize, coming: &[&[T]], change: Change) {
        let is_same = choice.method.name() == self.method();
        let has_shrunk = self.slots.len() < self.stays.start as usize;
        (self.stays, self.until) = (range_around(self.slots.len(), choice.until), choice.until);
        // A map counts on the dead slots being gone.
        let must_compact = self.owner != Owner::Set && self.slots.dead_count() > 0;
        if is_same && !(has_shrunk || must_compact || self.is_worn()) {
            return;
        }
        let rows = self.slots.compact();
        if has_shrunk {
            rows.shrink_to(2 * rows.len());
        }
        let plan = Plan {
            len,
            coming,
            change,
            owner: self.owner,
        };
        match (choice.method, &mut self.index) {
            (Method::Columns, Held::Columns(columns)) => refill(columns, rows),
            (method, index) => {
                // The old index goes first, so that the two never take memory together.
                *index = Held::Rows(NoIndex(PhantomData));
                match method {
                    _ if rows.is_empty() => (self.stays.end, self.until) = (1, 1),
                    Method::Rows => {}
                    Method::Columns => *index = Held::Columns(Index::new(rows, &plan)),
                    Method::Index(new) => *index = Held::Index(new.name, (new.new)(rows, &plan)),
                }
            }
        }
    }

    /// Panics unless the index agrees with the slots. It is for tests.
    #[inline]
    pub fn check_invariants(&self) {
        precompiled!(|store: &Store<T>| {
            store.slots.check_invariants();
            store.index.get().check_invariants(&store.slots);
        })(self);
    }

    /// The bytes held on the heap.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        precompiled!(|store: &Store<T>| -> usize {
            let boxed = match &store.index {
                Held::Index(_, index) => size_of_val(&**index),
                _ => 0,
            };
            store.slots.heap_bytes() + boxed + store.index.get().heap_bytes()
        })(self)
    }
}

/// The sizes within which a store of `len` vectors need not ask its policy. It asks now and then as it
/// grows, whatever the policy said, so that it notices when it has shrunk from its largest size.
#[inline]
fn range_around(len: usize, until: u32) -> std::ops::Range<u32> {
    let grown = u32::try_from(len.max(64).saturating_mul(SHRINKAGE));
    (len / SHRINKAGE) as u32..until.min(grown.unwrap_or(u32::MAX))
}

/// What is known of a vector before it is inserted.
#[derive(Clone, Copy, Default)]
enum Outlook {
    /// A slot is at or above it.
    Covered,
    /// It is comparable with no slot.
    Apart,
    /// It has to be compared with the slots.
    #[default]
    Open,
}

impl<T: Clone> Clone for Held<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Rows(_) => Self::Rows(NoIndex(PhantomData)),
            Self::Columns(columns) => Self::Columns(columns.clone()),
            Self::Index(name, index) => Self::Index(name, index.boxed_clone()),
        }
    }
}

impl<T> fmt::Debug for Store<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").finish_non_exhaustive()
    }
}

/// Scans the rows.
#[derive(Clone)]
pub(super) struct NoIndex<T>(PhantomData<T>);

impl<T: Coord> Index<T> for NoIndex<T> {
    fn new(_: &mut Rows<T>, _: &Plan<'_, T>) -> Self {
        Self(PhantomData)
    }

    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        slots.scan(from as usize, v, side, |slot| {
            visit(slot, slot as Bookmark + 1)
        });
    }

    fn challenge(
        &mut self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        slots.challenge(0, v, side, beaten)
    }

    fn extend(&mut self, _: &Slots<T>) {}

    fn swap_remove(&mut self, _: usize) -> bool {
        true
    }

    fn check_invariants(&self, _: &Slots<T>) {}

    fn heap_bytes(&self) -> usize {
        0
    }
}
