//! Numbers as unsigned keys in the same order.

use std::cell::RefCell;

use downset_core::Coord;

/// Which end of a column is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Less is better.
    Minimise,
    /// More is better.
    Maximise,
}

impl Direction {
    /// The key of `value`, which is smaller for a better value. NaN has none.
    ///
    /// ```
    /// use downset_pareto::Direction::{Maximise, Minimise};
    ///
    /// assert!(Minimise.key(-2.5) < Minimise.key(1.0));
    /// assert!(Maximise.key(-2.5) > Maximise.key(1.0));
    /// assert_eq!(Maximise.value::<i32>(Maximise.key(-7).unwrap()), -7);
    /// ```
    #[inline]
    pub fn key<T: Value>(self, value: T) -> Option<T::Key> {
        (!value.is_nan()).then(|| self.orient(value.ascending()))
    }

    /// The value that has `key`. Zero comes back as `0.0`, also if it was `-0.0`.
    #[inline]
    pub fn value<T: Value>(self, key: T::Key) -> T {
        T::from_ascending(self.orient(key))
    }

    #[inline]
    fn orient<K: Coord>(self, key: K) -> K {
        match self {
            Self::Minimise => key,
            Self::Maximise => key.complement(),
        }
    }
}

/// The [keys](Direction::key) of a point. One point dominates another exactly if its key is below
/// the other's, so the keys fit any set or map of vectors. For a front with a value for each point,
/// [`ParetoMap`](crate::ParetoMap) does this conversion without allocating.
///
/// ```
/// use downset_pareto::Direction::{Maximise, Minimise};
///
/// let good = downset_pareto::key(&[-1.5, 0.9], &[Minimise, Maximise])?;
/// let poor = downset_pareto::key(&[2.0, 0.1], &[Minimise, Maximise])?;
/// assert!(good[0] < poor[0] && good[1] < poor[1]);
/// # Ok::<(), downset_pareto::Error>(())
/// ```
///
/// # Errors
/// If a value is NaN, which is reported in row 0, or if there is not one direction for each value.
pub fn key<T: Value>(point: &[T], directions: &[Direction]) -> Result<Vec<T::Key>, crate::Error> {
    let (values, columns) = (point.len(), directions.len());
    if values != columns {
        return Err(crate::Error::Shape { values, columns });
    }
    let key = |column: usize| {
        let key = directions[column].key(point[column]);
        key.ok_or(crate::Error::NotANumber { row: 0, column })
    };
    (0..columns).map(key).collect()
}

/// `f32`, `f64`, or an integer of up to 64 bits. The trait is sealed.
pub trait Value: Copy + Send + Sync + sealed::Ordered<Self::Key> {
    /// The unsigned integer of the same width; `u64` for `usize` and `isize`.
    type Key: Coord;
}

mod sealed {
    pub trait Ordered<K>: Sized {
        /// The name of the type, such as `f32`.
        const NAME: &'static str;
        /// `values` themselves, if each is its own ascending key.
        #[inline]
        fn as_keys(_values: &[Self]) -> Option<&[K]> {
            None
        }
        fn is_nan(&self) -> bool {
            false
        }
        /// The thread's spare vectors for long keys. A static cannot be generic, so each type has one.
        fn idle_keys() -> &'static crate::map::Idle<K>;
        fn ascending(self) -> K;
        fn from_ascending(key: K) -> Self;
        /// Fills `out` with the keys of every `stride`th value, and tells whether one was NaN.
        /// It is not generic, so that it is compiled here and not in each user's crate.
        fn load(
            values: &[Self],
            stride: usize,
            direction: super::Direction,
            out: &mut [u64],
        ) -> bool;
    }
}

#[inline(always)]
fn load<T: Value>(values: &[T], stride: usize, direction: Direction, out: &mut [u64]) -> bool {
    let flip = direction.orient(0u64);
    let mut nan = false;
    for (index, out) in out.iter_mut().enumerate() {
        let value = values[index * stride];
        nan |= value.is_nan();
        *out = value.ascending().to_u64() ^ flip;
    }
    nan
}

macro_rules! value {
    ($type:ty, $key:ty, { $($methods:item)* }) => {
        impl Value for $type {
            type Key = $key;
        }

        impl sealed::Ordered<$key> for $type {
            const NAME: &'static str = stringify!($type);

            $(#[inline] $methods)*

            #[inline]
            fn idle_keys() -> &'static crate::map::Idle<$key> {
                thread_local!(static IDLE: RefCell<Vec<Vec<$key>>> = const { RefCell::new(Vec::new()) });
                &IDLE
            }

            #[inline(never)]
            fn load(values: &[Self], stride: usize, direction: Direction, out: &mut [u64]) -> bool {
                load(values, stride, direction, out)
            }
        }
    };
}

macro_rules! integers {
    ($($type:ty => $key:ty),*) => {$(
        value!($type, $key, {
            fn ascending(self) -> $key {
                (self as $key).wrapping_sub(Self::MIN as $key)
            }
            fn from_ascending(key: $key) -> Self {
                key.wrapping_add(Self::MIN as $key) as Self
            }
        });
    )*};
}

integers!(i8 => u8, i16 => u16, i32 => u32, i64 => u64, isize => u64, usize => u64);

macro_rules! coordinates {
    ($($type:ty),*) => {$(
        value!($type, $type, {
            fn as_keys(values: &[Self]) -> Option<&[Self]> {
                Some(values)
            }
            fn ascending(self) -> Self {
                self
            }
            fn from_ascending(key: Self) -> Self {
                key
            }
        });
    )*};
}

coordinates!(u8, u16, u32, u64);

macro_rules! floats {
    ($($type:ty => $key:ty),*) => {$(
        // The magnitude counts up or down from the middle of the range, where both zeros meet.
        value!($type, $key, {
            fn is_nan(&self) -> bool {
                <$type>::is_nan(*self)
            }
            fn ascending(self) -> $key {
                let (middle, bits) = (<$key>::MAX / 2 + 1, self.to_bits());
                std::hint::select_unpredictable(bits < middle, bits | middle, bits.wrapping_neg())
            }
            fn from_ascending(key: $key) -> Self {
                let middle = <$key>::MAX / 2 + 1;
                Self::from_bits(if key < middle { key.wrapping_neg() } else { key - middle })
            }
        });
    )*};
}

floats!(f32 => u32, f64 => u64);
