//! The front of the points so far, with a value for each.

mod codec;
mod key;
mod point;
mod query;
mod rejected;
#[cfg(feature = "serde")]
mod stored;

use std::fmt;
use std::ops::{Index, IndexMut};

use downset_core::DimensionError;
use downset_map::{AntichainMap, Dominated};

use crate::{Direction, Error, Id, Value};
use codec::{Codec, NanAt};
pub(crate) use key::Idle;
use key::Key;
pub use point::{Iter, Point};
pub use query::Query;
pub use rejected::{Reason, Rejected};

/// The points that no other beats, each with a value and an [`Id`]. Of equal points the first stays.
///
/// It is an `AntichainMap` for floats and signed numbers, with a direction for each column. Points
/// are stored at the width of `T`, and compared exactly: `-0.0` equals `0.0`, and the infinities are
/// ordinary values. NaN is an error that changes nothing. Queries do not allocate once the thread is
/// warm.
///
/// ```
/// use downset_pareto::Direction::{Maximise, Minimise};
/// use downset_pareto::{ParetoMap, Reason};
///
/// // Trials by cost and quality.
/// let mut front = ParetoMap::new(&[Minimise, Maximise]);
/// let small = front.insert(&[10.0, 0.7], "small")?;
/// front.insert(&[20.0, 0.9], "large")?;
/// assert_eq!(front.insert(&[12.0, 0.6], "poor").unwrap_err().reason, Reason::Beaten(small));
/// assert_eq!(front.insert(&[10.0, 0.7], "twin").unwrap_err().reason, Reason::Equal(small));
///
/// let mut evicted = Vec::new();
/// let best = front.insert_with(&[15.0, 0.9], "best", |_, name| evicted.push(name))?;
/// assert_eq!(evicted, ["large"]);
/// assert_eq!(front.point(best).unwrap(), [15.0, 0.9]);
/// # Ok::<(), downset_pareto::Rejected<&str>>(())
/// ```
///
/// # Panics
/// On a point of another dimension, except in [`try_insert`](Self::try_insert). The map is then
/// unchanged.
#[derive(Clone)]
pub struct ParetoMap<T: Value, V> {
    keys: AntichainMap<T::Key, V>,
    codec: Codec<T::Key>,
}

impl<T: Value, V> ParetoMap<T, V> {
    /// An empty front, for points with one column for each of `directions`.
    #[track_caller]
    pub fn new(directions: &[Direction]) -> Self {
        let (keys, codec) = (
            AntichainMap::minimal(directions.len()),
            Codec::new(directions),
        );
        Self { keys, codec }
    }

    /// The number of columns.
    #[inline]
    pub fn dim(&self) -> usize {
        self.codec.dim()
    }

    /// The direction of each column.
    pub fn directions(&self) -> impl ExactSizeIterator<Item = Direction> + Clone {
        self.codec.directions()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there is no entry.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Adds an entry, and drops those that it beats.
    ///
    /// # Errors
    /// If an entry beats or equals `point`, or if it holds a NaN. The map is then unchanged.
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, point: &[T], value: V) -> Result<Id, Rejected<V>> {
        self.insert_with(point, value, |_, _| {})
    }

    /// Adds an entry, and gives each one that it beats to `evicted`.
    ///
    /// # Errors
    /// If an entry beats or equals `point`, or if it holds a NaN. The map is then unchanged.
    #[inline]
    #[track_caller]
    pub fn insert_with(
        &mut self,
        point: &[T],
        value: V,
        evicted: impl FnMut(Id, V),
    ) -> Result<Id, Rejected<V>> {
        let key = match self.codec.key(point) {
            Ok(key) => key,
            Err(NanAt(column)) => {
                let reason = Reason::NotANumber { column };
                return Err(Rejected { reason, value });
            }
        };
        let key = &*key;
        let outcome = self.keys.insert_with(key, value, evicted);
        // In an antichain, an entry with the same key is the only one that can reject it.
        outcome.map_err(|Dominated { by, value }| {
            let reason = match self.has_key(by, key) {
                true => Reason::Equal(by),
                false => Reason::Beaten(by),
            };
            Rejected { reason, value }
        })
    }

    /// [`insert`](Self::insert) without the panic.
    ///
    /// # Errors
    /// If `point` has another dimension.
    pub fn try_insert(
        &mut self,
        point: &[T],
        value: V,
    ) -> Result<Result<Id, Rejected<V>>, DimensionError> {
        DimensionError::check(self.dim(), point.len()).map(|()| self.insert(point, value))
    }

    /// An entry that beats or equals `point`: one that would reject it.
    ///
    /// # Errors
    /// If `point` holds a NaN, which is reported in row 0.
    #[inline(always)]
    #[track_caller]
    pub fn dominator(&self, point: &[T]) -> Result<Option<Id>, Error> {
        // With a call of its own, a point that is its own key never passes through a `Key`.
        Ok(match self.codec.as_key(point) {
            Some(key) => self.keys.dominator(key),
            None => self.keys.dominator(&self.key(point)?),
        })
    }

    /// The entry whose point equals `point`.
    ///
    /// # Errors
    /// If `point` holds a NaN.
    #[inline]
    #[track_caller]
    pub fn id_of(&self, point: &[T]) -> Result<Option<Id>, Error> {
        Ok(self.keys.id_of(&self.key(point)?))
    }

    /// Prepares `point` for range queries, which yield each entry's id, point and value.
    ///
    /// ```
    /// use downset_pareto::Direction::{Maximise, Minimise};
    ///
    /// let mut front = downset_pareto::ParetoMap::new(&[Minimise, Maximise]);
    /// front.insert(&[10, -7], "small").unwrap();
    /// front.insert(&[20, 9], "large").unwrap();
    /// // Whatever costs at most 15, and gains at least -10.
    /// for (_, point, name) in front.query(&[15, -10])?.dominators() {
    ///     assert_eq!((point.to_vec(), *name), (vec![10, -7], "small"));
    /// }
    /// assert_eq!(front.query(&[10, 9])?.dominated().count(), 2);
    /// # Ok::<(), downset_pareto::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `point` holds a NaN.
    #[inline(always)]
    #[track_caller]
    pub fn query<'p>(&self, point: &'p [T]) -> Result<Query<'_, 'p, T, V>, Error> {
        let key = self.key(point)?;
        Ok(Query { map: self, key })
    }

    /// The value of an entry, or `None` if it is gone.
    #[inline]
    pub fn get(&self, id: Id) -> Option<&V> {
        self.keys.get(id)
    }

    /// The value of an entry, to change it.
    #[inline]
    pub fn get_mut(&mut self, id: Id) -> Option<&mut V> {
        self.keys.get_mut(id)
    }

    /// The point of an entry, or `None` if it is gone.
    #[inline]
    pub fn point(&self, id: Id) -> Option<Point<'_, T>> {
        let codec = &self.codec;
        self.keys.key(id).map(|key| Point { key, codec })
    }

    /// Removes an entry and gives its value, or `None` if it is gone already. The entries that it
    /// evicted do not come back.
    pub fn remove(&mut self, id: Id) -> Option<V> {
        self.keys.remove(id)
    }

    /// Removes the entries that beat or equal `point`, and gives each to `removed`.
    ///
    /// # Errors
    /// If `point` holds a NaN.
    #[track_caller]
    pub fn remove_dominators(
        &mut self,
        point: &[T],
        removed: impl FnMut(Id, V),
    ) -> Result<(), Error> {
        self.keys.remove_below(&self.key(point)?, removed);
        Ok(())
    }

    /// Removes the entries that `point` beats or equals, and gives each to `removed`.
    ///
    /// # Errors
    /// If `point` holds a NaN.
    #[track_caller]
    pub fn remove_dominated(
        &mut self,
        point: &[T],
        removed: impl FnMut(Id, V),
    ) -> Result<(), Error> {
        self.keys.remove_above(&self.key(point)?, removed);
        Ok(())
    }

    /// Keeps the entries that pass `keep`, which sees each once, oldest first.
    pub fn retain(&mut self, mut keep: impl FnMut(Id, Point<'_, T>, &mut V) -> bool) {
        let Self { keys, codec } = self;
        keys.retain(|id, key, value| keep(id, Point { key, codec }, value));
    }

    /// Removes all entries. Their ids are not given out again.
    pub fn clear(&mut self) {
        self.keys.clear();
    }

    /// Each entry's id, point and value, oldest first.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T, V> {
        let (entries, codec) = (self.keys.iter(), &self.codec);
        Iter { entries, codec }
    }

    /// As [`iter`](Self::iter), to change the values.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Id, Point<'_, T>, &mut V)> {
        let (entries, codec) = (self.keys.iter_mut(), &self.codec);
        entries.map(move |(id, key, value)| (id, Point { key, codec }, value))
    }

    /// The ids, in rising order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator {
        self.keys.ids()
    }

    /// The points, oldest first.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = Point<'_, T>> + ExactSizeIterator {
        self.iter().map(|entry| entry.1)
    }

    /// The values, oldest first.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &V> + ExactSizeIterator {
        self.keys.values()
    }

    /// The values, oldest first, to change them.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.keys.values_mut()
    }

    /// The values, oldest first.
    pub fn into_values(self) -> impl DoubleEndedIterator<Item = V> + ExactSizeIterator {
        self.keys.into_values()
    }

    /// The bytes that the map holds on the heap, without what its values hold there.
    pub fn heap_bytes(&self) -> usize {
        self.keys.heap_bytes() + self.codec.heap_bytes()
    }

    #[inline(always)]
    #[track_caller]
    fn key<'p>(&self, point: &'p [T]) -> Result<Key<'p, T::Key>, Error> {
        let key = self.codec.key(point);
        key.map_err(|NanAt(column)| Error::NotANumber { row: 0, column })
    }

    /// It compares in line: `==` on slices would call `memcmp`, though one column mostly decides.
    #[inline(always)]
    fn has_key(&self, id: Id, key: &[T::Key]) -> bool {
        let is_equal = |stored: &[T::Key]| stored.iter().zip(key).all(|(a, b)| a == b);
        self.keys.key(id).is_some_and(is_equal)
    }
}

impl<'a, T: Value, V> IntoIterator for &'a ParetoMap<T, V> {
    type Item = (Id, Point<'a, T>, &'a V);
    type IntoIter = Iter<'a, T, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Each entry's id, point and value, oldest first.
impl<T: Value, V> IntoIterator for ParetoMap<T, V> {
    type Item = (Id, Vec<T>, V);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        let Self { keys, codec } = self;
        let codec = &codec;
        let entries = keys.into_iter();
        let entries =
            entries.map(|(id, key, value)| (id, Point { key: &key, codec }.to_vec(), value));
        Vec::from_iter(entries).into_iter()
    }
}

/// Panics if the entry is gone.
impl<T: Value, V> Index<Id> for ParetoMap<T, V> {
    type Output = V;

    #[inline]
    #[track_caller]
    fn index(&self, id: Id) -> &V {
        &self.keys[id]
    }
}

/// Panics if the entry is gone.
impl<T: Value, V> IndexMut<Id> for ParetoMap<T, V> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, id: Id) -> &mut V {
        &mut self.keys[id]
    }
}

/// Equal maps have the same directions, and the same entries under the same ids.
impl<T: Value, V: PartialEq> PartialEq for ParetoMap<T, V> {
    fn eq(&self, other: &Self) -> bool {
        self.codec == other.codec && self.keys == other.keys
    }
}

impl<T: Value, V: Eq> Eq for ParetoMap<T, V> {}

/// A large map is cut short.
impl<T: Value + fmt::Debug, V: fmt::Debug> fmt::Debug for ParetoMap<T, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 16;
        let shown = self.iter().take(SHOWN);
        let mut map = f.debug_map();
        map.entries(shown.map(|(id, point, value)| (id, (point, value))));
        match self.len() > SHOWN {
            true => map.finish_non_exhaustive(),
            false => map.finish(),
        }
    }
}
