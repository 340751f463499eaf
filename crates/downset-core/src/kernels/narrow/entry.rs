//! The queries on narrow columns, compiled for each instruction set and each small dimension.

use fearless_simd::{Level, Simd};

use super::columns::{Accept, Answer, Columns, Find, Mirror, Stored};
use super::levels::{Fit, Scale, truncated};
use super::query::{Column, Hits, MOST_TESTED_IN_FULL, Query};
use super::unrolled::MOST_UNROLLED;
use crate::kernels::{Side, baseline};
use crate::{Coord, dispatch};

/// Makes the general kernels of an instruction set.
macro_rules! kernels {
    ($module:ident, $simd:expr $(, #[$features:meta])?) => {
        mod $module {
            use super::*;

            $(#[$features])?
            pub(super) fn find<T: Coord>(
                columns: &Columns<T>,
                v: &[T],
                mirror: Mirror,
                rows: &[T],
            ) -> Answer {
                match Measured::new($simd, columns, v, mirror, &mut Room::new()) {
                    Some(measured) => measured.find(columns, rows),
                    None => Answer::Unsure,
                }
            }

            $(#[$features])?
            pub(super) fn accept<T: Coord>(
                columns: &mut Columns<T>,
                v: &[T],
                mirror: Mirror,
                stored: Option<&mut Stored<'_, T>>,
            ) {
                let room = &mut Room::new();
                let measured = Measured::new($simd, columns, v, mirror, room);
                measured.expect(HAS_LEVELS).accept(columns, stored);
            }

        }
    };
}

const HAS_LEVELS: &str = "`find` has found the vector within the range of the levels";

kernels!(plain, baseline());
#[cfg(test)]
kernels!(portable, fearless_simd::Fallback::new());
#[cfg(target_arch = "x86_64")]
kernels!(
    avx2,
    fearless_simd::Avx2::assume_supported(),
    #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
);
#[cfg(target_arch = "x86_64")]
mod avx2_unrolled {
    use super::super::unrolled::Unrolled;
    use super::*;

    #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
    pub(super) fn find<T: Coord, const DIM: usize, const SEPARATE: bool>(
        columns: &Columns<T>,
        v: &[T],
        mirror: Mirror,
        rows: &[T],
    ) -> Answer {
        let simd = fearless_simd::Avx2::assume_supported();
        let vector = Unrolled::<_, T, DIM, SEPARATE>::new(simd, columns, v, mirror);
        match vector {
            Some(vector) => vector.find(columns, rows),
            None => Answer::Unsure,
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
    pub(super) fn accept<T: Coord, const DIM: usize, const SEPARATE: bool>(
        columns: &mut Columns<T>,
        v: &[T],
        mirror: Mirror,
        stored: Option<&mut Stored<'_, T>>,
    ) {
        let simd = fearless_simd::Avx2::assume_supported();
        let vector = Unrolled::<_, T, DIM, SEPARATE>::new(simd, columns, v, mirror);
        vector.expect(HAS_LEVELS).accept(columns, stored);
    }
}

/// A column fills a register of AVX2, so a CPU with AVX-512 runs those kernels too.
#[allow(unused_variables, reason = "most targets have one set of kernels")]
fn kernels_for<T: Coord>(level: Level, dim: usize, scale: &Scale<T>) -> (Find<T>, Accept<T>) {
    #[cfg(target_arch = "x86_64")]
    if level.as_avx2().is_some() {
        macro_rules! by_dimension {
            ($separate:literal: $($dim:literal)*) => {
                match dim {
                    $($dim => (
                        avx2_unrolled::find::<T, $dim, $separate>,
                        avx2_unrolled::accept::<T, $dim, $separate>,
                    ),)*
                    _ => (avx2::find, avx2::accept),
                }
            };
        }
        if const { size_of::<T>() > 2 } && scale.base().is_none() {
            return by_dimension!(true: 2 3 4 5 6 7 8);
        }
        if const { size_of::<T>() <= 4 } {
            return by_dimension!(false: 2 3 4 5 6 7 8);
        }
    }
    #[cfg(test)]
    if level.is_fallback() {
        return (portable::find, portable::accept);
    }
    (plain::find, plain::accept)
}

impl<T: Coord> Columns<T> {
    /// No vectors, and levels for those between two `corners`. Coordinates of one or two bytes always
    /// have levels.
    ///
    /// # Panics
    /// If the dimension is 0 or above [`Self::MOST_DIM`].
    pub fn new(level: Level, better: Side, corners: [&[T]; 2]) -> Self {
        let dim = corners[0].len();
        assert!((1..=Self::MOST_DIM).contains(&dim), "no columns for {dim}");
        let mirror = Mirror::of(better);
        let scale = Scale::between(corners, mirror.flip::<T>());
        let mut columns = Self {
            columns: Box::default(),
            kernels: kernels_for(level, dim, &scale),
            scale,
            len: 0,
            dim: dim as u16,
            mirror,
        };
        if dim <= MOST_UNROLLED {
            columns.reserve(2 * size_of::<Column>() / size_of::<T::Level>());
        }
        columns
    }

    /// Looks for a vector on the better side of `v`. Where levels do not decide, it checks the `rows`,
    /// which are not needed if the columns are exact and have at most 48 coordinates.
    #[allow(unsafe_code)]
    #[inline]
    pub fn find(&self, v: &[T], mirror: Mirror, rows: &[T]) -> Answer {
        // SAFETY: the function is unsafe only for its instruction set, and `new` takes the kernels for
        // AVX2 only against a `Level` that proves that the CPU has it.
        unsafe { (self.kernels.0)(self, v, mirror, rows) }
    }

    /// Removes the vectors that `v` beats, and appends it. [`find`](Self::find) must just have found
    /// nobody. Without `stored`, the last vector takes the position of each that leaves.
    #[allow(unsafe_code)]
    #[inline]
    pub fn accept(&mut self, v: &[T], mirror: Mirror, stored: Option<&mut Stored<'_, T>>) {
        // SAFETY: as in `find`.
        unsafe { (self.kernels.1)(self, v, mirror, stored) }
    }

    /// Calls `visit` with each position before `end` that may be on `side` of any `v`, from the last to
    /// the first, until it returns `true`. It is also told whether the position is certainly there.
    #[inline(never)]
    pub fn search(
        &self,
        level: Level,
        (v, side): (&[T], Side),
        mut end: usize,
        visit: &mut dyn FnMut(usize, bool) -> bool,
    ) {
        let mut room = Room::<T>::new();
        let levels = room.of(v.len());
        let fit = self.scale.measure(v, self.flip(), levels);
        if fit == Fit::Outside {
            for (j, (level, x)) in levels.iter_mut().zip(v).enumerate() {
                *level = truncated(self.scale.step(j).nearest_level(x.to_u64() ^ self.flip()));
            }
        }
        let is_certain = fit == Fit::Exact && v.len() <= MOST_TESTED_IN_FULL;
        while end > 0 {
            let Hits { start, mut lanes } =
                scan(level, &self.columns, end, levels, side == self.better());
            while let Some(lane) = lanes.checked_ilog2() {
                if visit(start + lane as usize, is_certain) {
                    return;
                }
                lanes ^= 1 << lane;
            }
            end = start;
        }
    }
}

#[inline(never)]
fn scan<L: Coord>(level: Level, columns: &[Column], len: usize, levels: &[L], above: bool) -> Hits {
    dispatch!(level, simd => match above {
        true => Query { simd, levels }.scan::<true>(columns, len),
        false => Query { simd, levels }.scan::<false>(columns, len),
    })
}

/// Room for the levels of a vector. Only the part that is needed gets cleared.
struct Room<T: Coord> {
    short: Option<[T::Level; 32]>,
    long: Option<[T::Level; Columns::<u8>::MOST_DIM]>,
}

impl<T: Coord> Room<T> {
    #[inline]
    fn new() -> Self {
        Self {
            short: None,
            long: None,
        }
    }

    #[inline]
    fn of(&mut self, dim: usize) -> &mut [T::Level] {
        match dim {
            ..=32 => &mut self.short.insert([Coord::ZERO; _])[..dim],
            _ => &mut self.long.insert([Coord::ZERO; _])[..dim],
        }
    }
}

/// A vector with its levels. Its methods are inlined into the kernels of each instruction set.
struct Measured<'a, S, T: Coord> {
    query: Query<'a, S, T::Level>,
    v: &'a [T],
    mirror: Mirror,
    /// Whether a vector that passes the columns needs no check.
    is_certain: bool,
}

impl<'a, S: Simd, T: Coord> Measured<'a, S, T> {
    /// Gives nothing if `v` is outside the range of the levels.
    #[inline(always)]
    fn new(
        simd: S,
        columns: &Columns<T>,
        v: &'a [T],
        mirror: Mirror,
        room: &'a mut Room<T>,
    ) -> Option<Self> {
        let flip = columns.flip() ^ mirror.flip::<T>();
        let (levels, fit) = match T::as_levels(v) {
            Some(own) if flip == 0 => (own, Fit::Exact),
            _ => {
                let levels = room.of(v.len());
                let fit = columns.scale.measure(v, flip, levels);
                (&*levels, fit)
            }
        };
        (fit != Fit::Outside).then_some(Self {
            query: Query { simd, levels },
            v,
            mirror,
            is_certain: fit == Fit::Exact && v.len() <= MOST_TESTED_IN_FULL,
        })
    }

    /// Whether a vector that has passed the columns is on `side`.
    #[inline(always)]
    fn confirms(&self, rows: &[T], position: usize, side: Side) -> bool {
        self.is_certain || check(&rows[position * self.v.len()..], self.v, self.mirror, side)
    }

    #[inline(always)]
    fn find(&self, columns: &Columns<T>, rows: &[T]) -> Answer {
        let mut end = columns.len();
        loop {
            let Hits { start, mut lanes } = self.query.scan::<true>(&columns.columns, end);
            while let Some(lane) = lanes.checked_ilog2() {
                if self.confirms(rows, start + lane as usize, columns.better()) {
                    return Answer::At(start as u32 + lane);
                }
                lanes ^= 1 << lane;
            }
            if start == 0 {
                return Answer::Nobody;
            }
            end = start;
        }
    }

    #[inline(always)]
    fn accept(&self, columns: &mut Columns<T>, mut stored: Option<&mut Stored<'_, T>>) {
        let rows = stored.as_ref().map_or(&[][..], |stored| stored.rows);
        let mut end = columns.len();
        while end > 0 {
            let Hits { start, mut lanes } = self.query.scan::<false>(&columns.columns, end);
            while let Some(lane) = lanes.checked_ilog2() {
                lanes ^= 1 << lane;
                if self.confirms(rows, start + lane as usize, columns.better().opposite()) {
                    columns.evict(self.v.len(), start + lane as usize, &mut stored);
                }
            }
            end = start;
        }
        columns.push_levels(self.query.levels);
    }
}

/// Whether the row at the start of `rows` is on `side` of `v`.
#[inline(never)]
fn check<T: Coord>(rows: &[T], v: &[T], mirror: Mirror, side: Side) -> bool {
    let row = &rows[..v.len()];
    if mirror == Mirror::No && v.len() > MOST_UNROLLED {
        return side.holds(row, v);
    }
    let (of_row, of_query) = (
        Mirror::of(side).flip::<T>(),
        Mirror::of(side).then(mirror).flip::<T>(),
    );
    let reaches = |(x, y): (&T, &T)| x.to_u64() ^ of_row >= y.to_u64() ^ of_query;
    row.iter()
        .zip(v)
        .fold(true, |all, pair| all & reaches(pair))
}
