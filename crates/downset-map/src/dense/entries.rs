//! The layouts of a map of vectors.

use downset_core::Coord;
use downset_core::internal::assert_dim;
use downset_core::kernels::Side;
use downset_core::store::{Owner, Store};

use super::tiny::Tiny;
use crate::keyed::Keyed;
use crate::query::{Appetite, Found};
use crate::{Dominated, Id};

type Full<T, V> = Keyed<Store<T>, V>;

/// A map starts tiny, and stays so while it has few entries with short keys.
#[derive(Clone)]
pub(crate) enum Entries<T, V> {
    /// Keys of up to 16 bytes.
    Tiny(Tiny<T, V, 2>),
    /// Keys of up to 32 bytes. With longer ones, it is empty.
    TinyWide(Tiny<T, V, 4>),
    Full(Box<Full<T, V>>),
}

/// Evaluates `$body` on whichever layout the map has.
macro_rules! either {
    ($entries:expr, $layout:ident => $body:expr) => {
        match $entries {
            Entries::Tiny($layout) => $body,
            Entries::TinyWide($layout) => $body,
            Entries::Full($layout) => $body,
        }
    };
}

impl<T: Coord, V> Entries<T, V> {
    /// No entries, and `next` as the first id.
    #[inline]
    pub(crate) fn new(dim: usize, next: u64) -> Self {
        match (u32::try_from(dim), u32::try_from(next)) {
            (Ok(short), Ok(next)) if dim <= 16 / size_of::<T>() => {
                Self::Tiny(Tiny::new(short, next))
            }
            (Ok(dim), Ok(next)) => Self::TinyWide(Tiny::new(dim, next)),
            _ => Self::Full(Box::new(Keyed::new(
                Store::new(dim, Owner::Map(Side::Above)),
                next,
            ))),
        }
    }

    #[inline]
    pub(crate) fn dim(&self) -> usize {
        match self {
            Self::Tiny(tiny) => tiny.dim(),
            Self::TinyWide(tiny) => tiny.dim(),
            Self::Full(full) => full.keys.slots().dim(),
        }
    }

    pub(crate) fn next_id(&self) -> u64 {
        match self {
            Self::Tiny(tiny) => tiny.next.into(),
            Self::TinyWide(tiny) => tiny.next.into(),
            Self::Full(full) => full.ledger.next_id(),
        }
    }

    /// Leaves out the ids before `next`.
    #[cfg(feature = "serde")]
    pub(crate) fn skip_to(&mut self, next: u64) {
        match (&mut *self, u32::try_from(next)) {
            (Self::Tiny(tiny), Ok(next)) => tiny.next = next,
            (Self::TinyWide(tiny), Ok(next)) => tiny.next = next,
            _ => self.full(Side::Above).ledger.skip_to(next),
        }
    }

    /// Makes ids quick to find again, after some were skipped.
    #[cfg(feature = "serde")]
    pub(crate) fn make_directory(&mut self) {
        if let Self::Full(full) = self {
            full.ledger.make_directory();
        }
    }

    #[inline]
    fn full(&mut self, better: Side) -> &mut Full<T, V> {
        match self {
            Self::Tiny(tiny) => *self = Self::Full(grown_up(tiny, better)),
            Self::TinyWide(tiny) => *self = Self::Full(grown_up(tiny, better)),
            Self::Full(_) => {}
        }
        match self {
            Self::Full(full) => full,
            _ => unreachable!("it has just grown up"),
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, v: &[T], value: V) -> Id {
        match self {
            Self::Tiny(tiny) if tiny.takes(v) => tiny.insert(v, value),
            Self::TinyWide(tiny) if tiny.takes(v) => tiny.insert(v, value),
            _ => self.full(Side::Above).insert(v, value),
        }
    }

    #[inline]
    #[track_caller]
    pub(crate) fn offer(
        &mut self,
        v: &[T],
        side: Side,
        value: V,
        evicted: impl FnMut(Id, V),
    ) -> Result<Id, Dominated<V>> {
        assert_dim(self.dim(), v.len());
        match self {
            Self::Tiny(tiny) if tiny.takes(v) => tiny.offer(v, side, value, evicted),
            Self::TinyWide(tiny) if tiny.takes(v) => tiny.offer(v, side, value, evicted),
            _ => self.full(side).offer(v, side, value, evicted),
        }
    }

    pub(crate) fn clear(&mut self) {
        match self {
            Self::Tiny(tiny) => tiny.clear(),
            Self::TinyWide(tiny) => tiny.clear(),
            Self::Full(full) => match full.keys.clear_if_small() {
                true => full.ledger.clear(),
                false => *self = Self::new(self.dim(), self.next_id()),
            },
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        either!(self, layout => layout.len())
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        either!(self, layout => layout.slots())
    }

    #[inline]
    pub(crate) fn entry(&self, slot: usize) -> Option<(Id, &[T], &V)> {
        either!(self, layout => layout.entry(slot))
    }

    #[inline]
    pub(crate) fn id(&self, slot: usize) -> Id {
        either!(self, layout => layout.id(slot))
    }

    #[inline]
    pub(crate) fn get(&self, id: Id) -> Option<&V> {
        either!(self, layout => layout.get(id))
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: Id) -> Option<&mut V> {
        either!(self, layout => layout.get_mut(id))
    }

    #[inline]
    pub(crate) fn key(&self, id: Id) -> Option<&[T]> {
        either!(self, layout => layout.key(id))
    }

    #[inline]
    pub(crate) fn lies(&self, slot: usize, side: Side, v: &[T]) -> bool {
        either!(self, layout => layout.lies(slot, side, v))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Id, &[T], &mut V)> {
        let (tiny, wide, full) = match self {
            Self::Tiny(tiny) => (Some(tiny.iter_mut()), None, None),
            Self::TinyWide(tiny) => (None, Some(tiny.iter_mut()), None),
            Self::Full(full) => (None, None, Some(full.iter_mut())),
        };
        (tiny.into_iter().flatten())
            .chain(wide.into_iter().flatten())
            .chain(full.into_iter().flatten())
    }

    pub(crate) fn into_values(self) -> Vec<V> {
        either!(self, layout => layout.into_values())
    }

    pub(crate) fn remove(&mut self, id: Id) -> Option<V> {
        either!(self, layout => layout.remove(id))
    }

    pub(crate) fn remove_all(&mut self, v: &[T], side: Side, removed: impl FnMut(Id, V)) {
        either!(self, layout => layout.remove_all(v, side, removed));
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(Id, &[T], &mut V) -> bool) {
        either!(self, layout => layout.retain(keep));
    }

    #[inline]
    pub(crate) fn find(&self, v: &[T], side: Side) -> Option<(usize, Id)> {
        either!(self, layout => layout.find(v, side))
    }

    #[inline]
    pub(crate) fn next_match(
        &self,
        v: &[T],
        side: Side,
        found: &mut Found,
        appetite: Appetite,
    ) -> Option<usize> {
        match self {
            Self::Tiny(tiny) => tiny.next_match(v, side, &mut found.bookmark),
            Self::TinyWide(tiny) => tiny.next_match(v, side, &mut found.bookmark),
            Self::Full(full) => full.next_match(v, side, found, appetite),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        match self {
            Self::Tiny(tiny) => tiny.heap_bytes(),
            Self::TinyWide(tiny) => tiny.heap_bytes(),
            Self::Full(full) => size_of::<Full<T, V>>() + full.heap_bytes(),
        }
    }
}

/// Moves the entries of `tiny` into a store, which gets its index at its next change.
#[cold]
fn grown_up<T: Coord, V, const N: usize>(
    tiny: &mut Tiny<T, V, N>,
    better: Side,
) -> Box<Full<T, V>> {
    let mut full = Box::new(Keyed::new(Store::new(tiny.dim(), Owner::Map(better)), 0));
    tiny.drain(&mut |id, v, value| {
        full.keys.push(v);
        full.ledger.skip_to(id.0);
        full.ledger.push(value);
    });
    full.ledger.skip_to(tiny.next.into());
    full
}
