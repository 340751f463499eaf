//! An antichain of maximal vectors. Each public set is a newtype over it.
//!
//! The newtype checks dimensions, except for the two methods that say that they do.

use std::borrow::Cow;

use bumpalo::Bump;

use super::index::{Change, Examples, Owner};
use super::indexed::{Held, Store};
use super::policy::{Facts, Method, Policy};
use super::short::{MOST_SHORT, NoLevel, ShortColumns};
use crate::internal::{Rows, assert_dim, with_mirrored, with_scratch};
use crate::kernels::{Answer, Mirror, Side};
use crate::{Coord, precompiled, precompiled_in_debug};

/// A set that is made at once with fewer vectors than this is plain rows, and no policy is asked. Many
/// algorithms make such sets by the million, and use each only once.
pub(super) const ASKED_FROM: usize = 8;

/// A downward-closed set, in the leanest layout that serves the method that its policy chose.
///
/// Each method that may change that method takes the policy, so that a set need not store it.
#[derive(Clone, Debug)]
pub struct Set<T>(pub(super) Layout<T>);

/// The policy is asked again when the size reaches the number.
#[derive(Clone, Debug)]
pub(super) enum Layout<T> {
    /// [`Method::Rows`]: one allocation, and no dead slots.
    Rows(Rows<T>, u32),
    /// [`Method::Columns`], for short vectors.
    Columns(ShortColumns<T>),
    /// Rows with an index.
    Store(Box<Store<T>>),
}

/// A maximal element: a row of the set, or a copy if the set has no rows.
#[derive(Clone, Copy, Debug)]
pub enum Element<'a, T> {
    /// A row.
    Row(&'a [T]),
    /// The first so many of these coordinates.
    Copied([T; MOST_SHORT], usize),
}

impl<T> AsRef<[T]> for Element<'_, T> {
    #[inline]
    fn as_ref(&self) -> &[T] {
        match self {
            Self::Row(row) => row,
            Self::Copied(coords, dim) => &coords[..*dim],
        }
    }
}

impl<T: Coord> Set<T> {
    /// The empty set, which allocates nothing.
    #[inline]
    pub fn new(dim: usize) -> Self {
        Self::plain(Rows::new(dim))
    }

    /// A set that asks its policy at its next change. A few rows of bytes are so quick that their set
    /// need not ask yet.
    #[inline]
    pub(super) fn plain(rows: Rows<T>) -> Self {
        let until = if size_of::<T>() == 1 { ASKED_FROM } else { 0 };
        Self(Layout::Rows(rows, until as u32))
    }

    /// The set whose maximal elements are exactly `rows`.
    #[inline]
    pub fn from_antichain(rows: Rows<T>, policy: Policy<T>, change: Change) -> Self {
        let mut set = Self::plain(rows);
        if set.len() >= ASKED_FROM {
            set.renew(policy, change);
        }
        set
    }

    /// The number of coordinates.
    #[inline]
    pub fn dim(&self) -> usize {
        match &self.0 {
            Layout::Rows(rows, _) => rows.dim(),
            Layout::Columns(columns) => columns.dim(),
            Layout::Store(store) => store.slots.dim(),
        }
    }

    /// The number of maximal elements.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Layout::Rows(rows, _) => rows.len(),
            Layout::Columns(columns) => columns.len(),
            Layout::Store(store) => store.slots.len(),
        }
    }

    /// Whether there is no vector.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of the [`Method`] by which it is searched.
    pub fn method(&self) -> &'static str {
        match &self.0 {
            Layout::Rows(..) => Method::<T>::Rows.name(),
            Layout::Columns(..) => Method::<T>::Columns.name(),
            Layout::Store(store) => store.method(),
        }
    }

    /// The element in `slot`, or else in the next live one. Moves `slot` past it.
    #[inline]
    fn element(&self, slot: &mut usize) -> Element<'_, T> {
        precompiled_in_debug!(
            for<'a> |set: &'a Set<T>, slot: &mut usize| -> Element<'a, T> {
                *slot += 1;
                match &set.0 {
                    Layout::Rows(rows, _) => Element::Row(rows.get(*slot - 1)),
                    Layout::Columns(columns) => {
                        let mut coords = [T::ZERO; _];
                        columns.read(*slot - 1, &mut coords);
                        Element::Copied(coords, columns.dim())
                    }
                    Layout::Store(store) => {
                        while !store.slots.is_live(*slot - 1) {
                            *slot += 1;
                        }
                        Element::Row(store.slots.rows().get(*slot - 1))
                    }
                }
            }
        )(self, slot)
    }

    /// The maximal elements.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Element<'_, T>> {
        let mut slot = 0;
        (0..self.len()).map(move |_| self.element(&mut slot))
    }

    /// The maximal elements as slices, which are copied to `bump` if the set has no rows.
    pub(super) fn listed<'a>(&'a self, bump: &'a Bump) -> &'a mut [&'a [T]] {
        match &self.0 {
            Layout::Rows(rows, _) => bump.alloc_slice_fill_iter(rows.iter()),
            Layout::Store(store) => bump.alloc_slice_fill_iter(store.slots.live()),
            Layout::Columns(columns) => {
                let coords = bump.alloc_slice_fill_copy(columns.len() * columns.dim(), T::ZERO);
                let rows = coords.chunks_exact_mut(columns.dim()).enumerate();
                bump.alloc_slice_fill_iter(rows.map(|(position, row)| {
                    columns.read(position, row);
                    &*row
                }))
            }
        }
    }

    /// The maximal elements as an arena. A copy has room for one more.
    pub fn to_rows(&self) -> Cow<'_, Rows<T>> {
        if let Layout::Rows(rows, _) = &self.0 {
            return Cow::Borrowed(rows);
        }
        let mut rows = Rows::with_capacity(self.dim(), self.len() + 1);
        self.iter().for_each(|v| rows.push(v.as_ref()));
        Cow::Owned(rows)
    }

    /// Takes the maximal elements out, and leaves the set empty.
    pub(super) fn take_rows(&mut self) -> Rows<T> {
        match std::mem::replace(self, Self::new(self.dim())) {
            Self(Layout::Rows(rows, _)) => rows,
            Self(Layout::Store(store)) => store.slots.into_rows(),
            columns => columns.to_rows().into_owned(),
        }
    }

    /// Whether some element is at or above `v`. It checks the dimension, since each layout has it in
    /// another place.
    ///
    /// It is always inlined: a call would double the time of a query of a tiny set.
    #[inline(always)]
    #[track_caller]
    pub fn contains(&self, v: &[T], mirror: Mirror) -> bool {
        match (&self.0, mirror) {
            (Layout::Columns(columns), _) => {
                assert_dim(columns.dim(), v.len());
                match columns.find(v, mirror) {
                    Answer::Nobody => return false,
                    Answer::At(_) => return true,
                    Answer::Unsure => {}
                }
            }
            // Sets of wider values have columns early, and leaving these out keeps this function small
            // enough for the caller's own wrapper to be inlined.
            (Layout::Rows(rows, _), Mirror::No) if size_of::<T>() == 1 => {
                assert_dim(rows.dim(), v.len());
                return rows.covers(v);
            }
            (Layout::Store(store), Mirror::No) if size_of::<T>() == 1 => {
                assert_dim(store.slots.dim(), v.len());
                return store.covers(v);
            }
            _ => assert_dim(self.dim(), v.len()),
        }
        precompiled!(|set: &Set<T>, v: &[T], mirror: Mirror| -> bool {
            match &set.0 {
                Layout::Rows(rows, _) if rows.is_empty() => return false,
                Layout::Store(store) => match store.ask_columns(v, Side::Above, mirror) {
                    Answer::Unsure => {}
                    answer => return answer != Answer::Nobody,
                },
                _ => {}
            }
            match mirror {
                Mirror::No => set.slot_above(v).is_some(),
                Mirror::Yes => with_mirrored(v, |v| set.slot_above(v).is_some()),
            }
        })(self, v, mirror)
    }

    /// The slot of an element at or above `v`.
    #[inline]
    pub(super) fn slot_above(&self, v: &[T]) -> Option<usize> {
        precompiled!(|set: &Set<T>, v: &[T]| -> Option<usize> {
            match &set.0 {
                Layout::Rows(rows, _) => rows.find(0, v, Side::Above),
                Layout::Store(store) => store.find(v, Side::Above),
                Layout::Columns(columns) => columns.position_above(v),
            }
        })(self, v)
    }

    /// A maximal element at or above `v`.
    #[inline]
    pub fn dominator(&self, v: &[T]) -> Option<Element<'_, T>> {
        let slot = &mut self.slot_above(v)?;
        match &self.0 {
            Layout::Rows(rows, _) => Some(Element::Row(rows.get(*slot))),
            Layout::Store(store) => Some(Element::Row(store.slots.rows().get(*slot))),
            Layout::Columns(_) => Some(self.element(slot)),
        }
    }

    /// Adds `v`, and removes what it dominates. Returns whether it was added. It checks the dimension.
    ///
    /// It is always inlined, as [`contains`](Self::contains) is.
    #[inline(always)]
    #[track_caller]
    pub fn insert(&mut self, v: &[T], mirror: Mirror, policy: Policy<T>) -> bool {
        match (&mut self.0, mirror) {
            (Layout::Columns(columns), _) => {
                assert_dim(columns.dim(), v.len());
                match columns.find(v, mirror) {
                    Answer::At(_) => return false,
                    Answer::Nobody if !columns.is_due(1) => {
                        columns.accept(v, mirror);
                        return true;
                    }
                    _ => {}
                }
            }
            (Layout::Rows(rows, until), Mirror::No)
                if size_of::<T>() == 1 && rows.len() + 1 < *until as usize =>
            {
                assert_dim(rows.dim(), v.len());
                return rows.insert_maximal(v);
            }
            _ => assert_dim(self.dim(), v.len()),
        }
        precompiled!(
            |set: &mut Set<T>, v: &[T], mirror: Mirror, policy: Policy<T>| -> bool {
                if set.is_empty() && set.start_columns(v, mirror, policy) {
                    return true;
                }
                match mirror {
                    Mirror::No => set.insert_any(v, policy, Change::Single),
                    Mirror::Yes => with_mirrored(v, |v| set.insert_any(v, policy, Change::Single)),
                }
            }
        )(self, v, mirror, policy)
    }

    /// Gives a set that never had a vector the columns of its first one, if the policy wants columns at
    /// once. Returns whether it did. Going through rows would double the time of a front of five.
    #[inline]
    fn start_columns(&mut self, v: &[T], mirror: Mirror, policy: Policy<T>) -> bool {
        if !matches!(&self.0, Layout::Rows(rows, 0) if rows.is_empty()) || v.len() > MOST_SHORT {
            return false;
        }
        let stored = &mut [T::ZERO; MOST_SHORT][..v.len()];
        for (stored, &x) in stored.iter_mut().zip(v) {
            *stored = mirror.apply(x);
        }
        let choice = policy(&Facts {
            dim: v.len(),
            len: 1,
            change: Change::Single,
            examples: Examples::Slices(&[stored]),
        });
        match choice.method {
            Method::Columns => {
                self.0 = Layout::Columns(ShortColumns::of_one(stored, choice.until));
                return true;
            }
            Method::Rows => self.0 = Layout::Rows(Rows::new(v.len()), choice.until),
            Method::Index(_) => {}
        }
        false
    }

    /// [`insert`](Self::insert), in any layout and with a renewal if that is due.
    #[inline(never)]
    pub(super) fn insert_any(&mut self, v: &[T], policy: Policy<T>, change: Change) -> bool {
        let added = match &mut self.0 {
            Layout::Rows(rows, _) => rows.insert_maximal(v),
            Layout::Store(store) => store.insert_maximal(v),
            Layout::Columns(columns) => match columns.insert(v) {
                Ok(added) => added,
                Err(NoLevel) => {
                    let mut rows = self.take_rows();
                    rows.insert_maximal(v);
                    *self = Self::plain(rows);
                    true
                }
            },
        };
        if added && self.is_due(change) {
            self.renew(policy, change);
        }
        added
    }

    #[inline]
    pub(super) fn is_due(&self, change: Change) -> bool {
        match &self.0 {
            Layout::Rows(rows, _) if change != Change::Single && rows.len() < ASKED_FROM => false,
            Layout::Rows(rows, until) => rows.len() >= *until as usize,
            Layout::Columns(columns) => columns.is_due(0),
            Layout::Store(store) => store.is_due(),
        }
    }

    /// Asks the policy, and takes the layout that serves its choice.
    #[inline]
    pub(super) fn renew(&mut self, policy: Policy<T>, change: Change) {
        precompiled!(|set: &mut Set<T>, policy: Policy<T>, change: Change| {
            if let Layout::Store(store) = &mut set.0 {
                store.ask(policy, change);
                return set.slim_down();
            }
            let mut store = Store::unindexed(set.take_rows(), Owner::Set);
            store.ask(policy, change);
            *set = Set::of_store(store);
        })(self, policy, change);
    }

    /// Leaves a store for a leaner layout, if one serves its method.
    pub(super) fn slim_down(&mut self) {
        if matches!(&self.0, Layout::Store(store) if !matches!(store.index, Held::Index(..)))
            && let Layout::Store(store) = std::mem::replace(self, Self::new(0)).0
        {
            *self = Self::of_store(*store);
        }
    }

    fn of_store(store: Store<T>) -> Self {
        let until = store.until;
        Self(match store.index {
            Held::Rows(_) => Layout::Rows(store.slots.into_rows(), until),
            Held::Columns(columns) if columns.dim() <= MOST_SHORT => {
                Layout::Columns(ShortColumns::new(columns, store.slots.into_rows(), until))
            }
            _ => Layout::Store(Box::new(store)),
        })
    }

    /// Inserts the elements of `other`. Returns whether the set changed.
    pub(super) fn insert_all(&mut self, other: &Self, policy: Policy<T>) -> bool {
        if other.is_empty() {
            return false;
        }
        with_scratch(|bump| {
            let (mut rest, mut changed) = (&*other.listed(bump), false);
            while let Some((v, later)) = rest.split_first() {
                if let Layout::Store(store) = &mut self.0 {
                    changed |= store.insert_antichain(rest);
                    break;
                }
                changed |= self.insert_any(v, policy, Change::Union);
                rest = later;
            }
            if self.is_due(Change::Union) {
                self.renew(policy, Change::Union);
            }
            changed
        })
    }

    /// Empties the set. Plain rows and small columns keep their memory.
    #[inline]
    pub fn clear(&mut self) {
        let is_cleared = match &mut self.0 {
            Layout::Rows(rows, _) => return rows.truncate(0),
            Layout::Columns(columns) => columns.clear_if_small(),
            Layout::Store(_) => false,
        };
        if !is_cleared {
            *self = Self::new(self.dim());
        }
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Layout::Rows(rows, _) => rows.heap_bytes(),
            Layout::Columns(columns) => columns.heap_bytes(),
            Layout::Store(store) => size_of::<Store<T>>() + store.heap_bytes(),
        }
    }

    /// Panics unless the index agrees with the vectors. It is for tests.
    pub fn check_invariants(&self) {
        if let Layout::Store(store) = &self.0 {
            assert!(!store.is_due(), "a renewal was missed");
            store.check_invariants();
        }
    }
}

impl<T: Clone> Set<T> {
    /// A copy, with the one of a tiny set inlined.
    #[inline]
    pub fn copied(&self) -> Self {
        #[inline(never)]
        fn by_call<T: Clone>(set: &Set<T>) -> Set<T> {
            set.clone()
        }
        match &self.0 {
            Layout::Rows(rows, until) => Self(Layout::Rows(rows.clone(), *until)),
            _ => by_call(self),
        }
    }

    /// Becomes a copy of `source`. Plain rows keep their memory.
    #[inline]
    pub fn copy_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Layout::Rows(rows, until), Layout::Rows(theirs, their_until)) => {
                rows.clone_from(theirs);
                *until = *their_until;
            }
            _ => *self = source.copied(),
        }
    }
}
