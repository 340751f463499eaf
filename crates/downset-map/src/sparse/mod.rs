//! The maps whose keys are finite sets or sparse vectors. A set is a sparse vector whose counts are
//! all 1, so both share one arena and one index.

mod arena;
mod index;
mod key;
mod keys;
mod lines;

use downset_core::Coord;
use downset_core::kernels::Side;

use crate::Id;
use crate::keyed::Keyed;
use crate::methods::{antichain_methods, dominance_methods, map_methods};
pub use arena::Members;
use keys::SparseKeys;

/// Any finite sets, ordered by inclusion, each with a value. Members are any `u32`.
///
/// A set is given in any order, with repeats or not; rising order is quickest. Time and memory follow
/// the members, not the universe, and members that lie close together take a bit each.
///
/// ```
/// use downset_map::SubsetMap;
///
/// let mut cores = SubsetMap::new();
/// let small = cores.insert(&[7, 4_000_000_000], "small");
/// let large = cores.insert(&[9, 1, 7], "large");
/// assert!(cores.subsets(&[4_000_000_000, 1, 7]).eq([small]));
/// assert!(cores.supersets(&[1, 9]).eq([large]));
/// assert!(cores.key(large).unwrap().eq([1, 7, 9]));
/// ```
#[derive(Clone)]
pub struct SubsetMap<V> {
    pub(crate) entries: Keyed<SparseKeys<u32>, V>,
}

/// Only the maximal or the minimal sets under inclusion, each with a value. Of equal sets the first
/// stays. Keys are as in a [`SubsetMap`].
///
/// ```
/// use downset_map::SubsetAntichainMap;
///
/// let mut reached = SubsetAntichainMap::minimal();
/// reached.insert(&[1, 2, 3], "ab").unwrap();
/// let smaller = reached.insert(&[3, 1], "b").unwrap();
/// assert_eq!(reached.len(), 1);
/// assert_eq!(reached.insert(&[1, 3, 5], "ba").unwrap_err().by, smaller);
/// ```
#[derive(Clone)]
pub struct SubsetAntichainMap<V> {
    pub(crate) entries: Keyed<SparseKeys<u32>, V>,
    side: Side,
}

/// Any sparse vectors, each with a value. A key lists pairs `(index, count)`, and is 0 elsewhere.
///
/// The pairs come in any order. A count may be 0, and of an index that repeats the largest count
/// holds. The index tells small counts apart best: for vectors with few zeros and counts in the
/// hundreds, a [`DominanceMap`](crate::DominanceMap) is faster.
///
/// ```
/// use downset_map::SparseMap;
///
/// let mut markings = SparseMap::<u8, char>::new();
/// let a = markings.insert(&[(70_000, 2), (5, 1)], 'a');
/// assert!(markings.above(&[(70_000, 2)]).eq([a]));
/// assert_eq!(markings.below(&[(5, 9), (70_000, 1)]).next(), None);
/// ```
#[derive(Clone)]
pub struct SparseMap<T, V> {
    pub(crate) entries: Keyed<SparseKeys<(u32, T)>, V>,
}

/// Only the maximal or the minimal sparse vectors, each with a value. Of equal vectors the first
/// stays. Keys are as in a [`SparseMap`].
#[derive(Clone)]
pub struct SparseAntichainMap<T, V> {
    pub(crate) entries: Keyed<SparseKeys<(u32, T)>, V>,
    side: Side,
}

macro_rules! sparse_maps {
    (impl[$($generics:tt)*] $map:ty, $antichain:ty, $part:ty) => {
        map_methods!(impl[$($generics)*] $map, $part, for<'a> Members<'a, $part>, Vec<$part>);
        map_methods!(impl[$($generics)*] $antichain, $part, for<'a> Members<'a, $part>, Vec<$part>);
        dominance_methods!(impl[$($generics)*] $map, $part);
        antichain_methods!(impl[$($generics)*] $antichain, $part);

        impl<$($generics)*> $map {
            /// An empty map.
            #[inline]
            pub fn new() -> Self {
                Self { entries: Keyed::new(SparseKeys::new(), 0) }
            }

            /// Adds an entry, whatever others there are.
            #[inline]
            pub fn insert(&mut self, key: &[$part], value: V) -> Id {
                self.entries.insert(key, value)
            }

            #[inline]
            fn check(&self, _: &[$part]) {}

            fn shape(&self) -> Option<Side> {
                None
            }
        }

        impl<$($generics)*> Default for $map {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$($generics)*, K: AsRef<[$part]>> FromIterator<(K, V)> for $map {
            fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
                let mut map = Self::new();
                map.extend(entries);
                map
            }
        }

        impl<$($generics)*> $antichain {
            /// An empty antichain in which greater keys beat smaller ones.
            #[inline]
            pub fn maximal() -> Self {
                Self { entries: Keyed::new(SparseKeys::new(), 0), side: Side::Above }
            }

            /// An empty antichain in which smaller keys beat greater ones.
            #[inline]
            pub fn minimal() -> Self {
                Self { entries: Keyed::new(SparseKeys::new(), 0), side: Side::Below }
            }

            #[inline]
            fn check(&self, _: &[$part]) {}

            fn shape(&self) -> Side {
                self.side
            }
        }
    };
}

sparse_maps!(impl[V] SubsetMap<V>, SubsetAntichainMap<V>, u32);
sparse_maps!(impl[T: Coord, V] SparseMap<T, V>, SparseAntichainMap<T, V>, (u32, T));

macro_rules! set_names {
    ($($map:ident),*) => {$(
        impl<V> $map<V> {
            /// The entries whose keys include `set`: [`above`](Self::above), in the words of sets.
            #[inline]
            pub fn supersets(&self, set: &[u32]) -> impl Iterator<Item = Id> + Clone {
                self.above(set)
            }

            /// The entries whose keys `set` includes: [`below`](Self::below), in the words of sets.
            #[inline]
            pub fn subsets(&self, set: &[u32]) -> impl Iterator<Item = Id> + Clone {
                self.below(set)
            }

            /// [`remove_above`](Self::remove_above), in the words of sets.
            pub fn remove_supersets(&mut self, set: &[u32], removed: impl FnMut(Id, V)) {
                self.remove_above(set, removed);
            }

            /// [`remove_below`](Self::remove_below), in the words of sets.
            pub fn remove_subsets(&mut self, set: &[u32], removed: impl FnMut(Id, V)) {
                self.remove_below(set, removed);
            }
        }
    )*};
}

set_names!(SubsetMap, SubsetAntichainMap);
