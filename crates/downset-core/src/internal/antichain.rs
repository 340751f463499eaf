//! The operations of a short list without an index, on rows that are an antichain.
//!
//! Short rows stay in registers throughout, since a call would cost more than a comparison. That makes
//! a small real antichain 1.3 times faster to fill.

use std::cmp::Ordering;

use fearless_simd::Simd;

use super::{Rows, with_scratch};
use crate::kernels::rows::ABOVE;
use crate::kernels::short::{self, Held, with_class};
use crate::kernels::{self, Side, baseline, bits};
use crate::{Coord, precompiled};

/// The most rows, and the most meets, for which an intersection in place beats the general one. It
/// halves the time of the parity solver's trace.
const IN_PLACE_ROWS: usize = 16;
const IN_PLACE_MEETS: usize = 64;

/// Up to this many short rows are compared one at a time. Beyond that, comparing four at once is a
/// fifth faster.
const BY_FOURS_ABOVE: usize = 6;

/// Whether sets of these sizes are for [`Rows::intersect_in_place`].
#[inline]
pub fn fits_in_place(a: usize, b: usize) -> bool {
    a <= IN_PLACE_ROWS && b <= IN_PLACE_ROWS && a * b <= IN_PLACE_MEETS
}

impl<T: Coord> Rows<T> {
    /// Adds `v` to rows that are an antichain and keeps them one, in a single pass: a vector that
    /// is above one row is below none. Returns whether it was added.
    #[inline]
    pub fn insert_maximal(&mut self, v: &[T]) -> bool {
        precompiled!(|rows: &mut Rows<T>, v: &[T]| -> bool {
            if rows.len > BY_FOURS_ABOVE {
                return rows.insert_maximal_from(0, v);
            }
            with_class!(
                size_of_val(v),
                CLASS => rows.insert_short::<CLASS, false>(0, v),
                else rows.insert_long(0, v)
            )
        })(self, v)
    }

    /// [`insert_maximal`](Self::insert_maximal), among the rows from `start` on.
    #[inline]
    pub fn insert_maximal_from(&mut self, start: usize, v: &[T]) -> bool {
        precompiled!(|rows: &mut Rows<T>, start: usize, v: &[T]| -> bool {
            with_class!(
                size_of_val(v),
                CLASS => rows.insert_short::<CLASS, true>(start, v),
                else rows.insert_long(start, v)
            )
        })(self, start, v)
    }

    #[inline(never)]
    fn insert_short<const CLASS: usize, const BY_FOURS: bool>(
        &mut self,
        start: usize,
        v: &[T],
    ) -> bool {
        let v = &v[..short::dim_of::<T, CLASS>(v.len())];
        let (held, dim) = (Held::<_, T, CLASS>::load(baseline(), v), v.len());
        let Some(evicted) = held.evict::<BY_FOURS>(&mut self.data[start * dim..], dim) else {
            return false;
        };
        self.len = self.len + 1 - evicted;
        self.data.truncate(self.data.len() - evicted * dim);
        kernels::append(&mut self.data, v);
        true
    }

    #[inline(never)]
    fn insert_long(&mut self, start: usize, v: &[T]) -> bool {
        match self.find_comparable(start, v) {
            Some((_, Ordering::Greater | Ordering::Equal)) => return false,
            Some((first, Ordering::Less)) => {
                self.get_mut(first).copy_from_slice(v);
                let mut start = first + 1;
                while let Some(index) = self.find(start, v, Side::Below) {
                    self.swap_remove(index);
                    start = index;
                }
            }
            None => self.push_inline(v),
        }
        true
    }

    /// [`insert_maximal`](Self::insert_maximal) for each row of `other`. Returns whether one was added.
    /// Doing so in one call makes the union of tiny sets a fifth faster.
    #[inline]
    pub fn insert_each(&mut self, other: &Self) -> bool {
        precompiled!(|rows: &mut Rows<T>, other: &Rows<T>| -> bool {
            if rows.len + other.len <= IN_PLACE_ROWS {
                with_class!(
                    rows.dim() * size_of::<T>(),
                    CLASS => return rows.insert_each_short::<CLASS>(&other.data),
                    else ()
                );
            }
            (other.iter()).fold(false, |added, v| rows.insert_maximal(v) | added)
        })(self, other)
    }

    #[inline(never)]
    fn insert_each_short<const CLASS: usize>(&mut self, mut others: &[T]) -> bool {
        let (dim, mut added) = (short::dim_of::<T, CLASS>(self.dim()), false);
        while let Some((v, rest)) = others.split_at_checked(dim) {
            added |= self.offer(Held::<_, T, CLASS>::load(baseline(), v), v);
            others = rest;
        }
        added
    }

    /// Inserts `v`, unless a row is at or above it. `row` may be any slice of the right length: it is
    /// appended to make room, and then overwritten with `v`.
    #[inline(always)]
    fn offer<S: Simd, const CLASS: usize>(&mut self, v: Held<S, T, CLASS>, row: &[T]) -> bool {
        let Some(evicted) = v.evict::<false>(&mut self.data, row.len()) else {
            return false;
        };
        let end = self.data.len() - evicted * row.len();
        self.data.truncate(end);
        kernels::append(&mut self.data, row);
        v.store(&mut self.data[end..][..row.len()]);
        self.len = self.len + 1 - evicted;
        true
    }

    /// Reduces a few rows to an antichain. Their size must be one that [`short::is_held`]. Against
    /// inserting them one by one, it saves a tenth of the parity solver's trace.
    #[inline]
    pub fn keep_maximal(&mut self) {
        precompiled!(|rows: &mut Rows<T>| {
            with_class!(rows.dim() * size_of::<T>(), CLASS => rows.keep_maximal_short::<CLASS>(), else unreachable!("they are held"))
        })(self);
    }

    #[inline(never)]
    fn keep_maximal_short<const CLASS: usize>(&mut self) {
        let dim = short::dim_of::<T, CLASS>(self.dim());
        let (coords, mut kept, mut next) = (&mut self.data[..], 0, 0);
        while let Some(row) = coords.get(next..).and_then(|rest| rest.get(..dim)) {
            let v = Held::<_, T, CLASS>::load(baseline(), row);
            next += dim;
            if let Some(evicted) = v.evict::<false>(&mut coords[..kept * dim], dim) {
                kept -= evicted;
                v.store(&mut coords[kept * dim..][..dim]);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    /// Intersects two antichains that [`fits_in_place`] allows. Returns whether `self` changed.
    #[inline]
    pub fn intersect_in_place(&mut self, other: &Self) -> bool {
        precompiled!(|rows: &mut Rows<T>, other: &Rows<T>| -> bool {
            with_class!(
                rows.dim() * size_of::<T>(),
                CLASS => rows.intersect_short::<_, CLASS>(baseline(), other),
                else rows.intersect_long(other)
            )
        })(self, other)
    }

    /// The intersection for rows that do not fit in registers. A row that the other side contains stays
    /// as it is, and only the remaining rows are paired.
    #[inline(never)]
    fn intersect_long(&mut self, other: &Self) -> bool {
        let outside = contained(self, other) ^ ((1 << self.len()) - 1);
        if outside == 0 {
            return false;
        }
        let (inside, all) = (contained(other, self), (1 << other.len()) - 1);
        if inside == all {
            self.clone_from(other);
            return true;
        }
        with_scratch(|bump| {
            let meet = bump.alloc_slice_fill_copy(self.dim(), T::ZERO);
            let mut removed = [&[][..]; IN_PLACE_ROWS];
            for (slot, index) in removed.iter_mut().zip(bits(outside)) {
                *slot = bump.alloc_slice_copy(self.get(index));
            }
            self.retain(|index| outside >> index & 1 == 0);
            for index in bits(inside) {
                self.insert_long(0, other.get(index));
            }
            for left in &removed[..outside.count_ones() as usize] {
                for index in bits(all & !inside) {
                    kernels::meet(left, other.get(index), meet);
                    self.insert_long(0, meet);
                }
            }
        });
        true
    }

    #[inline(never)]
    fn intersect_short<S: Simd, const CLASS: usize>(&mut self, simd: S, other: &Self) -> bool {
        let (dim, mut kept, mut count) = (short::dim_of::<T, CLASS>(self.dim()), 0, 0);
        let mut removed = [Held::<S, T, CLASS>::zero(simd); IN_PLACE_ROWS];
        for index in 0..self.len {
            let row = Held::load(simd, &self.data[index * dim..][..dim]);
            if row.scan::<ABOVE>(&other.data, dim).is_none() {
                removed[count % IN_PLACE_ROWS] = row;
                count += 1;
                continue;
            }
            if count > 0 {
                row.store(&mut self.data[kept * dim..][..dim]);
            }
            kept += 1;
        }
        if count == 0 {
            return false;
        }
        self.truncate(kept);
        let (removed, mut others) = (&removed[..count], &other.data[..]);
        while let Some((row, rest)) = others.split_at_checked(dim) {
            let (right, mut lefts) = (Held::load(simd, row), removed);
            if right.scan::<ABOVE>(&self.data, dim).is_some() {
                lefts = &[];
            } else if let Some(above) = lefts.iter().position(|&left| right.is_below(left)) {
                lefts = &lefts[above..=above];
            }
            for left in lefts {
                self.offer(left.meet(right), row);
            }
            others = rest;
        }
        true
    }
}

/// A bit for each of `rows` that is below one of `other`.
#[inline]
fn contained<T: Coord>(rows: &Rows<T>, other: &Rows<T>) -> u32 {
    let mut mask = 0;
    for (index, v) in rows.iter().enumerate() {
        mask |= u32::from(other.find(0, v, Side::Above).is_some()) << index;
    }
    mask
}
