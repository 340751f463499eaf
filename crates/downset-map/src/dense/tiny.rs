//! A few short vectors, each beside its id and its value, in one allocation.
//!
//! A store takes four allocations. Where a program has very many maps of a few entries, it mostly waits
//! for memory, and this layout makes it twice as fast.

use std::marker::PhantomData;

use downset_core::internal::vec_bytes;
use downset_core::kernels::fearless_simd::{prelude::*, u64x2};
use downset_core::kernels::{self, Side, short::coordinates};
use downset_core::store::Bookmark;
use downset_core::{Coord, precompiled_in_debug};

use crate::keyed::Finish;
use crate::{Dominated, Id};

/// A vector, padded with zeros to `N` words: one or two registers of any CPU.
type Key<const N: usize> = [u64; N];

#[derive(Clone)]
struct Entry<V, const N: usize> {
    key: Key<N>,
    id: u32,
    value: V,
}

impl<V, const N: usize> Entry<V, N> {
    #[inline]
    fn id(&self) -> Id {
        Id(self.id.into())
    }

    #[inline(always)]
    fn lies<T: Coord>(&self, side: Side, key: Key<N>) -> bool {
        let [above, below] = compare::<T, N>(self.key, key);
        match side {
            Side::Above => above,
            Side::Below => below,
        }
    }
}

/// The entries are in the order of their ids. With vectors that do not fit a [`Key`], it is empty.
#[derive(Clone)]
pub(crate) struct Tiny<T, V, const N: usize> {
    entries: Vec<Entry<V, N>>,
    pub(super) next: u32,
    dim: u32,
    coord: PhantomData<T>,
}

impl<T: Coord, V, const N: usize> Tiny<T, V, N> {
    /// Beyond this many entries, the columns of a store are faster. Longer keys have more columns
    /// to wait for.
    const MOST_ENTRIES: usize = if N == 2 { 12 } else { 32 };

    #[inline]
    pub(super) fn new(dim: u32, next: u32) -> Self {
        Self {
            entries: Vec::new(),
            next,
            dim,
            coord: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn dim(&self) -> usize {
        self.dim as usize
    }

    /// Whether there is room for `v`.
    #[inline(always)]
    pub(super) fn takes(&self, v: &[T]) -> bool {
        size_of_val(v) <= size_of::<Key<N>>()
            && self.len() < Self::MOST_ENTRIES
            && self.next < u32::MAX
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn slots(&self) -> usize {
        self.len()
    }

    #[inline]
    pub(super) fn entry(&self, slot: usize) -> Option<(Id, &[T], &V)> {
        let entry = self.entries.get(slot)?;
        Some((
            entry.id(),
            &coordinates(&entry.key)[..self.dim()],
            &entry.value,
        ))
    }

    #[inline]
    fn slot_of(&self, id: Id) -> Option<usize> {
        self.entries.binary_search_by_key(&id, Entry::id).ok()
    }

    #[inline]
    pub(super) fn get(&self, id: Id) -> Option<&V> {
        Some(&self.entries[self.slot_of(id)?].value)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: Id) -> Option<&mut V> {
        self.slot_of(id).map(|slot| &mut self.entries[slot].value)
    }

    #[inline]
    pub(super) fn key(&self, id: Id) -> Option<&[T]> {
        Some(self.entry(self.slot_of(id)?)?.1)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (Id, &[T], &mut V)> {
        let dim = self.dim();
        (self.entries.iter_mut()).map(move |e| (e.id(), &coordinates(&e.key)[..dim], &mut e.value))
    }

    pub(super) fn into_values(self) -> Vec<V> {
        self.entries.into_iter().map(|entry| entry.value).collect()
    }

    /// Gives all entries to `take`, oldest first.
    pub(super) fn drain(&mut self, take: &mut dyn FnMut(Id, &[T], V)) {
        for entry in std::mem::take(&mut self.entries) {
            take(
                entry.id(),
                &coordinates(&entry.key)[..self.dim()],
                entry.value,
            );
        }
    }

    #[inline(always)]
    fn push(&mut self, key: Key<N>, value: V) -> Id {
        let id = self.next;
        self.next += 1;
        self.entries.push(Entry { key, id, value });
        Id(id.into())
    }

    #[inline]
    pub(super) fn insert(&mut self, v: &[T], value: V) -> Id {
        self.push(pack(v), value)
    }

    /// One pass decides, since a vector that beats one entry of an antichain is beaten by none.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        v: &[T],
        side: Side,
        value: V,
        mut evicted: impl FnMut(Id, V),
    ) -> Result<Id, Dominated<V>> {
        let key = pack(v);
        let comparable = |entry: &Entry<V, N>| {
            let [above, below] = compare::<T, N>(entry.key, key);
            above | below
        };
        let Some(first) = self.entries.iter().position(comparable) else {
            return Ok(self.push(key, value));
        };
        if self.entries[first].lies::<T>(side, key) {
            return Err(Dominated {
                by: self.entries[first].id(),
                value,
            });
        }
        let oldest = self.entries.remove(first);
        let (others, side) = (first..self.len(), side.opposite());
        let id = self.push(key, value);
        let mut beaten = Finish(self.entries.extract_if(others, |e| e.lies::<T>(side, key)));
        evicted(oldest.id(), oldest.value);
        for entry in &mut beaten.0 {
            evicted(entry.id(), entry.value);
        }
        Ok(id)
    }

    pub(super) fn remove(&mut self, id: Id) -> Option<V> {
        Some(self.entries.remove(self.slot_of(id)?).value)
    }

    pub(super) fn remove_all(&mut self, v: &[T], side: Side, mut removed: impl FnMut(Id, V)) {
        let key = pack(v);
        let mut leaving = Finish(self.entries.extract_if(.., |e| e.lies::<T>(side, key)));
        for entry in &mut leaving.0 {
            removed(entry.id(), entry.value);
        }
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(Id, &[T], &mut V) -> bool) {
        let dim = self.dim();
        (self.entries).retain_mut(|e| keep(e.id(), &coordinates(&e.key)[..dim], &mut e.value));
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }

    #[inline]
    pub(super) fn id(&self, slot: usize) -> Id {
        self.entries[slot].id()
    }

    #[inline]
    pub(super) fn lies(&self, slot: usize, side: Side, v: &[T]) -> bool {
        self.entries[slot].lies::<T>(side, pack(v))
    }

    /// It is not inlined, which keeps a query of a larger map small enough to be.
    #[inline(never)]
    pub(super) fn find(&self, v: &[T], side: Side) -> Option<(usize, Id)> {
        let (key, mut entries) = (pack(v), self.entries.iter().enumerate().rev());
        let (slot, entry) = match side {
            Side::Above => entries.find(|(_, e)| e.lies::<T>(Side::Above, key)),
            Side::Below => entries.find(|(_, e)| e.lies::<T>(Side::Below, key)),
        }?;
        Some((slot, entry.id()))
    }

    #[inline]
    pub(super) fn next_match(&self, v: &[T], side: Side, from: &mut Bookmark) -> Option<usize> {
        let key = pack(v);
        let slot = (*from as usize..self.len()).find(|&i| self.entries[i].lies::<T>(side, key))?;
        *from = slot as Bookmark + 1;
        Some(slot)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.entries)
    }
}

/// The words that hold `v` in memory. They are put together in registers: a load from a padded copy
/// would have to wait for the stores.
#[inline(always)]
fn pack<T: Coord, const N: usize>(v: &[T]) -> Key<N> {
    let word = precompiled_in_debug!(|v: &[T], index: usize| -> u64 {
        let lanes = 8 / size_of::<T>();
        let shift = |lane: usize| match cfg!(target_endian = "little") {
            true => lane as u32 * T::BITS,
            false => (lanes - 1 - lane) as u32 * T::BITS,
        };
        let join =
            |part: &[T]| (0..part.len()).fold(0, |word, i| word | part[i].to_u64() << shift(i));
        let rest = v.get(index * lanes..).unwrap_or(&[]);
        match rest.get(..lanes) {
            Some(whole) => join(whole),
            None => join(rest),
        }
    });
    std::array::from_fn(|index| word(v, index))
}

/// Whether `a` is at or above `b`, and whether it is at or below, without a branch.
#[inline(always)]
fn compare<T: Coord, const N: usize>(a: Key<N>, b: Key<N>) -> [bool; 2] {
    let mut all = [true; 2];
    for i in (0..N).step_by(2) {
        let [above, below] = compare_register::<T>([a[i], a[i + 1]], [b[i], b[i + 1]]);
        all = [all[0] & above, all[1] & below];
    }
    all
}

#[inline(always)]
fn compare_register<T: Coord>(a: Key<2>, b: Key<2>) -> [bool; 2] {
    precompiled_in_debug!(|a: Key<2>, b: Key<2>| -> [bool; 2] {
        // Not every CPU compares lanes of 64 bits.
        match T::BITS {
            64 => [
                (a[0] >= b[0]) & (a[1] >= b[1]),
                (a[0] <= b[0]) & (a[1] <= b[1]),
            ],
            _ => compare_lanes::<_, T>(kernels::baseline(), a, b),
        }
    })(a, b)
}

#[inline(always)]
fn compare_lanes<S: Simd, T: Coord>(simd: S, a: Key<2>, b: Key<2>) -> [bool; 2] {
    let a: T::V128<S> = u64x2::simd_from(simd, a).bitcast();
    let b: T::V128<S> = u64x2::simd_from(simd, b).bitcast();
    [a.simd_ge(b).all_true(), a.simd_le(b).all_true()]
}
