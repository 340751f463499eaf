//! What all maps offer alike.

use std::fmt;
use std::ops::Range;

use crate::Id;

/// The entries of a map, oldest first: each with its id, its key and its value.
#[must_use = "iterators are lazy"]
pub struct Iter<'a, M> {
    pub(crate) map: &'a M,
    pub(crate) slots: Range<usize>,
    pub(crate) left: usize,
}

impl<M> Clone for Iter<'_, M> {
    fn clone(&self) -> Self {
        Self {
            slots: self.slots.clone(),
            ..*self
        }
    }
}

impl<M> fmt::Debug for Iter<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter")
            .field("left", &self.left)
            .finish_non_exhaustive()
    }
}

/// The entries of a map that was consumed, oldest first: each with its id, its key and its value.
#[derive(Clone, Debug)]
pub struct IntoIter<K, V>(pub(crate) std::vec::IntoIter<(Id, K, V)>);

impl<K, V> Iterator for IntoIter<K, V> {
    type Item = (Id, K, V);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> DoubleEndedIterator for IntoIter<K, V> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back()
    }
}

impl<K, V> ExactSizeIterator for IntoIter<K, V> {}

impl<K, V> std::iter::FusedIterator for IntoIter<K, V> {}

/// The methods and traits of `$map`, which has a field `entries` and the methods `check` (of a key
/// that is given), `shape` (what equal maps agree in besides their entries) and `insert`.
///
/// A key is given as `&[$part]`, lent as `$key` for the lifetime `$a`, and owned as `$owned`.
macro_rules! map_methods {
    (impl[$($generics:tt)*] $map:ty, $part:ty, for<$a:lifetime> $key:ty, $owned:ty) => {
        impl<$($generics)*> $map {
            /// The number of entries.
            #[inline]
            pub fn len(&self) -> usize {
                self.entries.len()
            }

            /// Whether there is no entry.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// The value of an entry, or `None` if it is gone.
            #[inline]
            pub fn get(&self, id: $crate::Id) -> Option<&V> {
                self.entries.get(id)
            }

            /// The value of an entry, to change it.
            #[inline]
            pub fn get_mut(&mut self, id: $crate::Id) -> Option<&mut V> {
                self.entries.get_mut(id)
            }

            /// The key of an entry, or `None` if it is gone.
            #[inline]
            pub fn key<$a>(&$a self, id: $crate::Id) -> Option<$key> {
                self.entries.key(id)
            }

            /// Removes an entry and gives its value, or `None` if it is gone already.
            pub fn remove(&mut self, id: $crate::Id) -> Option<V> {
                self.entries.remove(id)
            }

            /// The entries whose keys are at or above `key`. It is lazy: taking only the first
            /// stops the search there.
            #[inline]
            #[track_caller]
            pub fn above(&self, key: &[$part]) -> impl Iterator<Item = $crate::Id> + Clone {
                self.matches(key, Side::Above).map(|slot| self.entries.id(slot))
            }

            /// The entries whose keys are at or below `key`, as lazily as [`above`](Self::above).
            #[inline]
            #[track_caller]
            pub fn below(&self, key: &[$part]) -> impl Iterator<Item = $crate::Id> + Clone {
                self.matches(key, Side::Below).map(|slot| self.entries.id(slot))
            }

            /// As [`above`](Self::above), with the id, the key and the value of each entry. That is
            /// quicker than looking them up by id.
            #[inline]
            #[track_caller]
            pub fn entries_above<$a>(
                &$a self,
                key: &[$part],
            ) -> impl Iterator<Item = ($crate::Id, $key, &$a V)> + Clone {
                self.matches(key, Side::Above).filter_map(|slot| self.entries.entry(slot))
            }

            /// As [`below`](Self::below), with the id, the key and the value of each entry.
            #[inline]
            #[track_caller]
            pub fn entries_below<$a>(
                &$a self,
                key: &[$part],
            ) -> impl Iterator<Item = ($crate::Id, $key, &$a V)> + Clone {
                self.matches(key, Side::Below).filter_map(|slot| self.entries.entry(slot))
            }

            #[inline]
            #[track_caller]
            fn matches(&self, key: &[$part], side: Side) -> impl Iterator<Item = usize> + Clone {
                self.check(key);
                let mut found = $crate::query::Found::new();
                $crate::query::Matches(move |appetite| self.entries.next_match(key, side, &mut found, appetite))
            }

            /// Removes the entries whose keys are at or above `key`, and gives each to `removed`.
            #[track_caller]
            pub fn remove_above(&mut self, key: &[$part], removed: impl FnMut($crate::Id, V)) {
                self.check(key);
                self.entries.remove_all(key, Side::Above, removed);
            }

            /// Removes the entries whose keys are at or below `key`, and gives each to `removed`.
            #[track_caller]
            pub fn remove_below(&mut self, key: &[$part], removed: impl FnMut($crate::Id, V)) {
                self.check(key);
                self.entries.remove_all(key, Side::Below, removed);
            }

            /// Keeps the entries that pass `keep`, which sees each once, oldest first. If it
            /// panics, those that it has not judged stay.
            pub fn retain(&mut self, keep: impl for<$a> FnMut($crate::Id, $key, &mut V) -> bool) {
                self.entries.retain(keep);
            }

            /// Removes all entries. Their ids are not given out again.
            pub fn clear(&mut self) {
                self.entries.clear();
            }

            /// Each entry's id, key and value, oldest first.
            #[inline]
            pub fn iter(&self) -> $crate::Iter<'_, Self> {
                $crate::Iter { map: self, slots: 0..self.entries.slots(), left: self.len() }
            }

            /// As [`iter`](Self::iter), to change the values.
            pub fn iter_mut<$a>(&$a mut self) -> impl Iterator<Item = ($crate::Id, $key, &$a mut V)> {
                self.entries.iter_mut()
            }

            /// The ids, in rising order.
            pub fn ids(&self) -> impl DoubleEndedIterator<Item = $crate::Id> + ExactSizeIterator {
                self.iter().map(|entry| entry.0)
            }

            /// The keys, oldest first.
            pub fn keys<$a>(&$a self) -> impl DoubleEndedIterator<Item = $key> + ExactSizeIterator {
                self.iter().map(|entry| entry.1)
            }

            /// The values, oldest first.
            pub fn values(&self) -> impl DoubleEndedIterator<Item = &V> + ExactSizeIterator {
                self.iter().map(|entry| entry.2)
            }

            /// The values, oldest first, to change them.
            pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
                self.iter_mut().map(|entry| entry.2)
            }

            /// The values, oldest first.
            pub fn into_values(self) -> impl DoubleEndedIterator<Item = V> + ExactSizeIterator {
                self.entries.into_values().into_iter()
            }

            /// The bytes that the map holds on the heap, without what its values hold there.
            pub fn heap_bytes(&self) -> usize {
                self.entries.heap_bytes()
            }
        }

        impl<$a, $($generics)*> Iterator for $crate::Iter<$a, $map> {
            type Item = ($crate::Id, $key, &$a V);

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                self.left = self.left.checked_sub(1)?;
                self.slots.find_map(|slot| self.map.entries.entry(slot))
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.left, Some(self.left))
            }
        }

        impl<$($generics)*> DoubleEndedIterator for $crate::Iter<'_, $map> {
            #[inline]
            fn next_back(&mut self) -> Option<Self::Item> {
                self.left = self.left.checked_sub(1)?;
                (&mut self.slots).rev().find_map(|slot| self.map.entries.entry(slot))
            }
        }

        impl<$($generics)*> ExactSizeIterator for $crate::Iter<'_, $map> {}

        impl<$($generics)*> std::iter::FusedIterator for $crate::Iter<'_, $map> {}

        impl<$a, $($generics)*> IntoIterator for &$a $map {
            type Item = ($crate::Id, $key, &$a V);
            type IntoIter = $crate::Iter<$a, $map>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<$($generics)*> IntoIterator for $map {
            type Item = ($crate::Id, $owned, V);
            type IntoIter = $crate::IntoIter<$owned, V>;

            fn into_iter(self) -> Self::IntoIter {
                let keys: Vec<_> = self.iter().map(|(id, key, _)| (id, <$owned>::from(key))).collect();
                let entries = keys.into_iter().zip(self.into_values());
                let entries: Vec<_> = entries.map(|((id, key), value)| (id, key, value)).collect();
                $crate::IntoIter(entries.into_iter())
            }
        }

        /// Inserts each key with its value.
        impl<$($generics)*, K: AsRef<[$part]>> Extend<(K, V)> for $map {
            #[track_caller]
            fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
                for (key, value) in entries {
                    let _ = self.insert(key.as_ref(), value);
                }
            }
        }

        /// Panics if the entry is gone.
        impl<$($generics)*> std::ops::Index<$crate::Id> for $map {
            type Output = V;

            #[inline]
            #[track_caller]
            fn index(&self, id: $crate::Id) -> &V {
                self.get(id).expect("the map has no entry with this id")
            }
        }

        /// Panics if the entry is gone.
        impl<$($generics)*> std::ops::IndexMut<$crate::Id> for $map {
            #[inline]
            #[track_caller]
            fn index_mut(&mut self, id: $crate::Id) -> &mut V {
                self.get_mut(id).expect("the map has no entry with this id")
            }
        }

        /// Equal maps have the same entries under the same ids.
        impl<$($generics)*> PartialEq for $map where V: PartialEq {
            fn eq(&self, other: &Self) -> bool {
                self.shape() == other.shape() && self.iter().eq(other)
            }
        }

        impl<$($generics)*> Eq for $map where V: Eq {}

        /// A large map is cut short.
        impl<$($generics)*> std::fmt::Debug for $map where V: std::fmt::Debug {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                const SHOWN: usize = 16;
                let mut map = f.debug_map();
                map.entries(self.iter().take(SHOWN).map(|(id, key, value)| (id, (key, value))));
                if self.len() > SHOWN { map.finish_non_exhaustive() } else { map.finish() }
            }
        }
    };
}

/// The further methods of an antichain `$map`, whose field `side` says where the better keys lie.
/// Its `entries` check the keys that they are offered.
macro_rules! antichain_methods {
    (impl[$($generics:tt)*] $map:ty, $part:ty) => {
        impl<$($generics)*> $map {
            /// Whether greater keys beat smaller ones, and not the other way round.
            pub fn is_maximal(&self) -> bool {
                self.side == Side::Above
            }

            /// An entry that beats or equals `key`: one that would reject it.
            #[inline]
            #[track_caller]
            pub fn dominator(&self, key: &[$part]) -> Option<$crate::Id> {
                self.check(key);
                self.entries.find(key, self.side).map(|(_, id)| id)
            }

            /// The entry whose key is exactly `key`. It costs what [`dominator`](Self::dominator) does.
            #[track_caller]
            pub fn id_of(&self, key: &[$part]) -> Option<$crate::Id> {
                self.check(key);
                // In an antichain, an entry is the only one that beats or equals its key.
                let (slot, id) = self.entries.find(key, self.side)?;
                self.entries.lies(slot, self.side.opposite(), key).then_some(id)
            }

            /// Adds an entry, and drops those that it beats.
            ///
            /// # Errors
            /// If an entry beats or equals `key`. The map is then unchanged.
            #[inline]
            #[track_caller]
            pub fn insert(&mut self, key: &[$part], value: V) -> Result<$crate::Id, $crate::Dominated<V>> {
                self.insert_with(key, value, |_, _| {})
            }

            /// Adds an entry, and gives each one that it beats to `evicted`.
            ///
            /// # Errors
            /// If an entry beats or equals `key`. The map is then unchanged.
            #[inline]
            #[track_caller]
            pub fn insert_with(
                &mut self,
                key: &[$part],
                value: V,
                evicted: impl FnMut($crate::Id, V),
            ) -> Result<$crate::Id, $crate::Dominated<V>> {
                self.entries.offer(key, self.side, value, evicted)
            }
        }
    };
}

/// The further methods of a `$map` that keeps any keys.
macro_rules! dominance_methods {
    (impl[$($generics:tt)*] $map:ty, $part:ty) => {
        impl<$($generics)*> $map {
            /// The oldest entry whose key is exactly `key`. It looks at all entries
            /// [`above`](Self::above) that key.
            #[track_caller]
            pub fn id_of(&self, key: &[$part]) -> Option<$crate::Id> {
                let above = self.matches(key, Side::Above);
                let equal = above.filter(|&slot| self.entries.lies(slot, Side::Below, key));
                equal.min().map(|slot| self.entries.id(slot))
            }
        }
    };
}

pub(crate) use {antichain_methods, dominance_methods, map_methods};
