//! Stored points, as the map lends them.

use std::fmt;
use std::iter::FusedIterator;

use downset_map::AntichainMap;

use super::codec::Codec;
use crate::{Id, Value};

/// The point of an entry of a [`ParetoMap`](crate::ParetoMap).
///
/// The map stores keys, so this is no slice: it converts each value as it is read. Values come back
/// exactly, except that `-0.0` comes back as `0.0`. It can be compared with an array or a slice.
#[derive(Clone, Copy)]
pub struct Point<'a, T: Value> {
    pub(super) key: &'a [T::Key],
    pub(super) codec: &'a Codec<T::Key>,
}

impl<'a, T: Value> Point<'a, T> {
    /// The value in `column`, or `None` past the last.
    #[inline]
    pub fn get(self, column: usize) -> Option<T> {
        Some(self.codec.value(column, *self.key.get(column)?))
    }

    /// The value in each column.
    #[inline]
    pub fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'a, T> {
        let keys = self.key.iter().enumerate();
        keys.map(move |(column, &key)| self.codec.value(column, key))
    }

    /// The values, in a new vector.
    pub fn to_vec(self) -> Vec<T> {
        self.iter().collect()
    }
}

impl<T: Value + PartialEq> PartialEq for Point<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Value + PartialEq> PartialEq<[T]> for Point<'_, T> {
    fn eq(&self, other: &[T]) -> bool {
        self.iter().eq(other.iter().copied())
    }
}

impl<T: Value + PartialEq, const N: usize> PartialEq<[T; N]> for Point<'_, T> {
    fn eq(&self, other: &[T; N]) -> bool {
        *self == other[..]
    }
}

impl<T: Value + fmt::Debug> fmt::Debug for Point<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The entries of a [`ParetoMap`](crate::ParetoMap), oldest first: each with its id, its point and
/// its value.
#[must_use = "iterators are lazy"]
pub struct Iter<'a, T: Value, V> {
    pub(super) entries: downset_map::Iter<'a, AntichainMap<T::Key, V>>,
    pub(super) codec: &'a Codec<T::Key>,
}

impl<'a, T: Value, V> Iterator for Iter<'a, T, V> {
    type Item = (Id, Point<'a, T>, &'a V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let ((id, key, value), codec) = (self.entries.next()?, self.codec);
        Some((id, Point { key, codec }, value))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }
}

impl<T: Value, V> DoubleEndedIterator for Iter<'_, T, V> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let ((id, key, value), codec) = (self.entries.next_back()?, self.codec);
        Some((id, Point { key, codec }, value))
    }
}

impl<T: Value, V> ExactSizeIterator for Iter<'_, T, V> {}

impl<T: Value, V> FusedIterator for Iter<'_, T, V> {}

impl<T: Value, V> Clone for Iter<'_, T, V> {
    fn clone(&self) -> Self {
        let (entries, codec) = (self.entries.clone(), self.codec);
        Self { entries, codec }
    }
}

impl<T: Value, V> fmt::Debug for Iter<'_, T, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}
