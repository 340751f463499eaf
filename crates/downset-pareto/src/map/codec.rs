//! Points as the keys of an `AntichainMap`, and back.

use downset_core::Coord;
use downset_core::backend::assert_dim;

use super::key::{Key, MEDIUM, SHORT, Scratch};
use crate::{Direction, Value};

/// The column of the first NaN in a point.
pub(super) struct NanAt(pub(super) usize);

/// A key holds each value as an unsigned integer in the same order, with all bits flipped in the
/// maximised columns, so that less is better. These are the keys of [`Direction::key`].
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Codec<K> {
    /// The bits to flip in each column, for up to `SHORT` columns.
    short: [K; SHORT],
    /// The same for more columns, and else empty.
    long: Box<[K]>,
    dim: u32,
    flips_nothing: bool,
}

impl<K: Coord> Codec<K> {
    #[track_caller]
    pub(super) fn new(directions: &[Direction]) -> Self {
        let flipped = |direction: &Direction| *direction == Direction::Maximise;
        let flip = |direction| if flipped(direction) { K::MAX } else { K::ZERO };
        let long = directions.iter().filter(|_| directions.len() > SHORT);
        Self {
            short: std::array::from_fn(|column| directions.get(column).map_or(K::ZERO, flip)),
            long: long.map(flip).collect(),
            dim: u32::try_from(directions.len()).expect("a point has at most 2^32 - 1 columns"),
            flips_nothing: !directions.iter().any(flipped),
        }
    }

    #[inline(always)]
    pub(super) fn dim(&self) -> usize {
        self.dim as usize
    }

    #[inline]
    fn flips(&self) -> &[K] {
        self.short.get(..self.dim()).unwrap_or(&self.long)
    }

    pub(super) fn directions(&self) -> impl ExactSizeIterator<Item = Direction> + Clone {
        let direction = |&flip| match flip != K::ZERO {
            true => Direction::Maximise,
            false => Direction::Minimise,
        };
        self.flips().iter().map(direction)
    }

    /// The value that `key` stands for in `column`.
    #[inline]
    pub(super) fn value<T: Value<Key = K>>(&self, column: usize, key: K) -> T {
        T::from_ascending(xor(key, self.flips()[column]))
    }

    /// Whether some value has `key` in `column`.
    #[cfg(feature = "serde")]
    pub(super) fn is_key<T: Value<Key = K>>(&self, column: usize, key: K) -> bool {
        let value: T = self.value(column, key);
        !value.is_nan() && xor(value.ascending(), self.flips()[column]) == key
    }

    /// `point` itself, if it needs no conversion: its values are unsigned, and all are minimised.
    #[inline(always)]
    pub(super) fn as_key<'p, T: Value<Key = K>>(&self, point: &'p [T]) -> Option<&'p [K]> {
        T::as_keys(point).filter(|_| self.flips_nothing)
    }

    /// The key of `point`. It panics on a wrong dimension.
    ///
    /// It branches on the length of `point`, which callers mostly know, so that one arm is left.
    #[inline(always)]
    #[track_caller]
    pub(super) fn key<'p, T: Value<Key = K>>(&self, point: &'p [T]) -> Result<Key<'p, K>, NanAt> {
        let dim = point.len();
        assert_dim(self.dim(), dim);
        // Without an early exit, this is one comparison for several columns.
        if point.iter().fold(false, |nan, x| nan | x.is_nan()) {
            return Err(first_nan(point));
        }
        Ok(match self.as_key(point) {
            Some(key) => Key::Borrowed(key),
            _ if dim == 0 => Key::Borrowed(&[]),
            _ if dim <= SHORT => {
                // The last value is repeated, so that all lanes of a register get the same work.
                let key =
                    |column: usize| xor(point[column.min(dim - 1)].ascending(), self.short[column]);
                Key::Short(std::array::from_fn(key), dim)
            }
            _ if dim <= MEDIUM => {
                let mut key = [K::ZERO; MEDIUM];
                self.fill(point, &mut key);
                Key::Medium(key, dim)
            }
            _ => {
                let mut scratch = Scratch::take(T::idle_keys());
                scratch.key.resize(dim, K::ZERO);
                self.fill(point, &mut scratch.key);
                Key::Long(scratch)
            }
        })
    }

    #[inline(always)]
    fn fill<T: Value<Key = K>>(&self, point: &[T], key: &mut [K]) {
        let flips = &self.long[..point.len()];
        for ((key, x), &flip) in key.iter_mut().zip(point).zip(flips) {
            *key = xor(x.ascending(), flip);
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.long)
    }
}

/// `Coord` has no `^`. The widening and the narrowing compile to nothing.
#[inline(always)]
fn xor<K: Coord>(a: K, b: K) -> K {
    K::saturating_from_u64(a.to_u64() ^ b.to_u64())
}

#[cold]
fn first_nan<T: Value>(point: &[T]) -> NanAt {
    NanAt(point.iter().take_while(|x| !x.is_nan()).count())
}
