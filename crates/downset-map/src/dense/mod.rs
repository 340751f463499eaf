//! The maps whose keys are vectors of one dimension.

mod entries;
mod keys;
mod tiny;

use downset_core::internal::assert_dim;
use downset_core::kernels::Side;
use downset_core::{Coord, DimensionError, Downset, Upset, Vector};

use crate::methods::{antichain_methods, dominance_methods, map_methods};
use crate::{Dominated, Id};
use entries::Entries;

/// Any vectors, comparable and equal ones too, each with a value.
///
/// ```
/// use downset_map::DominanceMap;
///
/// let mut nodes = DominanceMap::<u8, char>::new(2);
/// let a = nodes.insert(&[3, 1], 'a');
/// let b = nodes.insert(&[4, 4], 'b');
/// assert_eq!(nodes.above(&[2, 1]).count(), 2);
/// assert_eq!(nodes.below(&[3, 3]).next(), Some(a));
///
/// nodes.remove_above(&[0, 2], |id, name| assert_eq!((id, name), (b, 'b')));
/// assert_eq!((nodes.remove(a), nodes.remove(b)), (Some('a'), None));
/// ```
///
/// # Panics
/// On a vector of another dimension, except in the `try_` methods. The map is then unchanged.
#[derive(Clone)]
pub struct DominanceMap<T, V> {
    pub(crate) entries: Entries<T, V>,
}

/// Only the vectors that no other beats, each with a value. Of equal vectors the first stays.
///
/// An entry that was evicted does not come back when the one that beat it is removed: for that, use
/// a [`DominanceMap`]. The [crate] page has an example.
///
/// # Panics
/// On a vector of another dimension, except in the `try_` methods. The map is then unchanged.
#[derive(Clone)]
pub struct AntichainMap<T, V> {
    pub(crate) entries: Entries<T, V>,
    side: Side,
}

impl<T: Coord, V> DominanceMap<T, V> {
    /// An empty map for vectors of `dim` coordinates.
    #[inline]
    pub fn new(dim: usize) -> Self {
        Self {
            entries: Entries::new(dim, 0),
        }
    }

    /// Adds an entry, whatever others there are.
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, v: &[T], value: V) -> Id {
        self.check(v);
        self.entries.insert(v, value)
    }

    /// [`insert`](Self::insert) without the panic.
    ///
    /// # Errors
    /// If `v` has another dimension.
    pub fn try_insert(&mut self, v: &[T], value: V) -> Result<Id, DimensionError> {
        DimensionError::check(self.dim(), v.len()).map(|()| self.insert(v, value))
    }

    fn shape(&self) -> usize {
        self.dim()
    }
}

impl<T: Coord, V> AntichainMap<T, V> {
    /// An empty antichain in which greater vectors beat smaller ones.
    #[inline]
    pub fn maximal(dim: usize) -> Self {
        Self {
            entries: Entries::new(dim, 0),
            side: Side::Above,
        }
    }

    /// An empty antichain in which smaller vectors beat greater ones.
    #[inline]
    pub fn minimal(dim: usize) -> Self {
        Self {
            entries: Entries::new(dim, 0),
            side: Side::Below,
        }
    }

    /// [`insert`](Self::insert) without the panic.
    ///
    /// # Errors
    /// If `v` has another dimension.
    pub fn try_insert(
        &mut self,
        v: &[T],
        value: V,
    ) -> Result<Result<Id, Dominated<V>>, DimensionError> {
        DimensionError::check(self.dim(), v.len()).map(|()| self.insert(v, value))
    }

    fn shape(&self) -> (usize, Side) {
        (self.dim(), self.side)
    }
}

macro_rules! vector_methods {
    ($map:ident) => {
        map_methods!(impl[T: Coord, V] $map<T, V>, T, for<'a> &'a [T], Vector<T>);

        impl<T: Coord, V> $map<T, V> {
            /// The number of coordinates of each key.
            #[inline]
            pub fn dim(&self) -> usize {
                self.entries.dim()
            }

            /// [`above`](Self::above) without the panic.
            ///
            /// # Errors
            /// If `v` has another dimension.
            pub fn try_above(&self, v: &[T]) -> Result<impl Iterator<Item = Id> + Clone, DimensionError> {
                DimensionError::check(self.dim(), v.len()).map(|()| self.above(v))
            }

            /// [`below`](Self::below) without the panic.
            ///
            /// # Errors
            /// If `v` has another dimension.
            pub fn try_below(&self, v: &[T]) -> Result<impl Iterator<Item = Id> + Clone, DimensionError> {
                DimensionError::check(self.dim(), v.len()).map(|()| self.below(v))
            }

            /// The downward closure of the keys.
            pub fn to_downset<D: Downset<Coord = T>>(&self) -> D {
                D::from_vectors(self.dim(), self.keys())
            }

            /// The upward closure of the keys.
            pub fn to_upset<D: Downset<Coord = T>>(&self) -> Upset<D> {
                Upset::from_vectors(self.dim(), self.keys())
            }

            #[inline(always)]
            #[track_caller]
            fn check(&self, v: &[T]) {
                assert_dim(self.dim(), v.len());
            }
        }
    };
}

vector_methods!(DominanceMap);
vector_methods!(AntichainMap);
dominance_methods!(impl[T: Coord, V] DominanceMap<T, V>, T);
antichain_methods!(impl[T: Coord, V] AntichainMap<T, V>, T);
