//! Range queries.

use std::fmt;

use super::key::Key;
use crate::{Id, ParetoMap, Point, Value};

/// A point that [`ParetoMap::query`] has checked and converted, to find the entries on either side.
///
/// The iterators borrow it. They are lazy, so taking only the first entry stops the search there.
/// Their order is unspecified, but the same in every run.
#[must_use = "a query finds nothing until one of its methods is called"]
pub struct Query<'a, 'p, T: Value, V> {
    pub(super) map: &'a ParetoMap<T, V>,
    pub(super) key: Key<'p, T::Key>,
}

impl<'a, T: Value, V> Query<'a, '_, T, V> {
    /// The id, point and value of each entry that beats or equals the point.
    #[inline]
    pub fn dominators(&self) -> impl Iterator<Item = (Id, Point<'a, T>, &'a V)> + Clone {
        self.entries(self.map.keys.entries_below(&self.key))
    }

    /// The id, point and value of each entry that the point beats or equals.
    #[inline]
    pub fn dominated(&self) -> impl Iterator<Item = (Id, Point<'a, T>, &'a V)> + Clone {
        self.entries(self.map.keys.entries_above(&self.key))
    }

    #[inline]
    fn entries(
        &self,
        entries: impl Iterator<Item = (Id, &'a [T::Key], &'a V)> + Clone,
    ) -> impl Iterator<Item = (Id, Point<'a, T>, &'a V)> + Clone {
        let codec = &self.map.codec;
        entries.map(move |(id, key, value)| (id, Point { key, codec }, value))
    }
}

impl<T: Value + fmt::Debug, V> fmt::Debug for Query<'_, '_, T, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, codec) = (&*self.key, &self.map.codec);
        f.debug_tuple("Query")
            .field(&Point::<T> { key, codec })
            .finish()
    }
}
