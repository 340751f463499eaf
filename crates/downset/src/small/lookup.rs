//! Short vectors whose columns hold few values, behind a table from value to vectors.

use downset_core::internal::{Live, Rows, Slots, with_scratch};
use downset_core::kernels::fearless_simd::{prelude::*, u8x16};
use downset_core::{Coord, kernels, precompiled};

use super::masks::{Levels, MOST_DIM, MOST_SLOTS, Masks, TOP};

/// Fewer vectors than this are inserted one by one: they would not pay for a pass over the lines.
const BULK_FROM: usize = 8;

/// A table that replaces a full one has at least this many free slots, which pay for it.
const SPARE_SLOTS: usize = 32;

/// Every stored value is at most [`TOP`] above its column's base, and that is its level.
#[derive(Clone)]
pub(crate) struct Lookup<T> {
    slots: Slots<T>,
    masks: Masks,
    base: [T; MOST_DIM],
}

impl<T: Coord> Lookup<T> {
    pub(crate) const DIMS: std::ops::RangeInclusive<usize> = 4..=MOST_DIM;

    /// The most vectors to start with.
    pub(crate) const MOST_LEN: usize = MOST_SLOTS - SPARE_SLOTS;

    /// Indexes an antichain, or gives it back if it and the `coming` vectors hold too many values.
    #[inline]
    pub(crate) fn new(rows: Rows<T>, coming: &[&[T]]) -> Result<Box<Self>, Rows<T>> {
        Self::index(rows, coming, false)
    }

    /// Keeps the maximal ones of any rows. With all of them indexed from the start, that takes no sort.
    #[inline]
    pub(crate) fn reduce(rows: Rows<T>) -> Option<Box<Self>> {
        Self::index(rows, &[], true).ok()
    }

    #[inline(never)]
    fn index(rows: Rows<T>, coming: &[&[T]], reduce: bool) -> Result<Box<Self>, Rows<T>> {
        let most = rows.coords().iter().fold(T::ZERO, |most, &x| most.max(x));
        let zeros = (coming.is_empty() && most <= TOP.into()).then_some([T::ZERO; _]);
        let Some(base) = zeros.or_else(|| base_for(rows.live(), coming)) else {
            return Err(rows);
        };
        let mut masks = Masks::new(rows.dim(), rows.len());
        let mut slots = Slots::from(rows);
        with_scratch(|bump| {
            let vectors = bump.alloc_slice_fill_copy(slots.rows().len(), Levels::ZERO);
            for (v, levels) in slots.rows().iter().zip(&mut *vectors) {
                measure_inline(v, &base, levels);
            }
            masks.extend(vectors);
            if reduce {
                masks.keep_maximal(vectors, &mut |slot| slots.kill(slot));
            }
        });
        Ok(Box::new(Self { slots, masks, base }))
    }

    /// Whether `rows` hold few enough values.
    #[inline]
    pub(crate) fn takes(rows: Live<'_, T>) -> bool {
        base_for(rows, &[]).is_some()
    }

    /// Whether so many slots are dead that their removals have paid for starting anew.
    #[inline]
    pub(crate) fn is_stale(&self) -> bool {
        self.slots.rows().len() > 2 * self.rows().len() + BULK_FROM
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> Live<'_, T> {
        self.slots.live()
    }

    #[inline]
    pub(crate) fn into_antichain(self) -> Rows<T> {
        self.slots.into_rows()
    }

    #[inline(always)]
    pub(crate) fn contains(&self, v: &[T]) -> bool {
        precompiled!(|set: &Lookup<T>, v: &[T]| -> bool {
            let mut levels = Levels::ZERO;
            measure_inline(v, &set.base, &mut levels);
            set.masks.covers(&levels)
        })(self, v)
    }

    #[inline]
    pub(crate) fn dominator(&self, v: &[T]) -> Option<&[T]> {
        precompiled!(for<'a> |set: &'a Lookup<T>, v: &[T]| -> Option<&'a [T]> {
            let mut levels = Levels::ZERO;
            measure(v, &set.base, &mut levels);
            Some(set.slots.rows().get(set.masks.first_above(&levels)?))
        })(self, v)
    }

    /// Returns whether the set changed, or nothing if `v` is new but has no slot or no level.
    #[inline(never)]
    pub(crate) fn insert(&mut self, v: &[T]) -> Option<bool> {
        let (Self { slots, masks, base }, mut levels) = (self, Levels::ZERO);
        if !measure_inline(v, base, &mut levels) || !masks.reserve(slots.rows().len() + 1) {
            return masks.first_above(&levels).map(|_| false);
        }
        let added = masks.make_way(&levels, true, &mut |slot| slots.kill(slot));
        if added {
            slots.push(v);
        }
        Some(added)
    }

    /// Adds pairwise incomparable vectors, until one of which [`insert`](Self::insert) would give
    /// nothing. Returns how many it has dealt with, and whether the set changed.
    #[inline]
    pub(crate) fn insert_antichain(&mut self, antichain: &[&[T]]) -> (usize, bool) {
        let before = self.slots.rows().len();
        let done = match antichain.len() {
            ..BULK_FROM => antichain.iter().map_while(|v| self.insert(v)).count(),
            _ => self.insert_in_bulk(antichain),
        };
        (done, self.slots.rows().len() > before)
    }

    #[inline]
    fn insert_in_bulk(&mut self, antichain: &[&[T]]) -> usize {
        let Self { slots, masks, base } = self;
        let room = MOST_SLOTS - slots.rows().len();
        with_scratch(|bump| {
            let new = bump.alloc_slice_fill_copy(room.min(antichain.len()) + 1, Levels::ZERO);
            let (mut count, mut done) = (0, 0);
            for v in antichain {
                if !measure(v, base, &mut new[count]) || !masks.reserve(slots.rows().len() + 1) {
                    if masks.first_above(&new[count]).is_none() {
                        break;
                    }
                } else if masks.make_way(&new[count], false, &mut |slot| slots.kill(slot)) {
                    slots.push(v);
                    count += 1;
                }
                done += 1;
            }
            if count > 0 {
                masks.extend(&new[..count]);
            }
            done
        })
    }

    pub(crate) fn check_invariants(&self) {
        self.slots.check_invariants();
        let mut vectors = Vec::new();
        for (slot, v) in self.slots.rows().iter().enumerate() {
            let mut levels = Levels::ZERO;
            for ((x, base), out) in v.iter().zip(self.base).zip(&mut levels.0) {
                let level = x.checked_sub(base).filter(|&level| level <= TOP.into());
                *out = level.expect("a value has a level").to_u64() as u8 * Levels::UNIT;
            }
            vectors.push((levels, self.slots.is_live(slot)));
        }
        self.masks.check_invariants(&vectors);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes() + self.masks.heap_bytes()
    }
}

/// A base that gives all the values a level, with the spare levels on both sides.
#[inline(never)]
fn base_for<T: Coord>(rows: Live<'_, T>, coming: &[&[T]]) -> Option<[T; MOST_DIM]> {
    let (mut base, top) = ([T::ZERO; MOST_DIM], T::from(TOP));
    let (mut low, mut high) = ([T::MAX; MOST_DIM], [T::ZERO; MOST_DIM]);
    let (low, high) = (&mut low[..rows.dim()], &mut high[..rows.dim()]);
    rows.for_each(|v| kernels::enclose(v, low, high));
    coming.iter().for_each(|v| kernels::enclose(v, low, high));
    for ((base, low), high) in base.iter_mut().zip(low).zip(high) {
        let spare = top.checked_sub(high.saturating_sub(*low))?.to_u64() as u8;
        *base = low.saturating_sub((spare / 2).into());
    }
    Some(base)
}

#[inline(never)]
fn measure<T: Coord>(v: &[T], base: &[T; MOST_DIM], levels: &mut Levels) -> bool {
    measure_inline(v, base, levels)
}

/// Writes the levels of `v`, clamped as a query's may be. Returns whether it can be stored with them.
#[inline(always)]
fn measure_inline<T: Coord>(v: &[T], base: &[T; MOST_DIM], levels: &mut Levels) -> bool {
    if let (Some(v), Some(base)) = (T::as_u8(v), T::as_u8(base)) {
        return match v.len() {
            16.. => measure_bytes::<16>(v, base, levels),
            8.. => measure_bytes::<8>(v, base, levels),
            _ => measure_bytes::<4>(v, base, levels),
        };
    }
    let mut fits = true;
    for ((&x, &base), out) in v.iter().zip(base).zip(&mut levels.0) {
        let rise = x.saturating_sub(base);
        fits &= (x >= base) & (rise <= TOP.into());
        *out = rise.min((TOP + 1).into()).to_u64() as u8 * Levels::UNIT;
    }
    fits
}

/// Takes `N` coordinates at a time. The last piece overlaps the one before.
#[inline(always)]
fn measure_bytes<const N: usize>(v: &[u8], base: &[u8], levels: &mut Levels) -> bool {
    let simd = kernels::baseline();
    let load = |bytes: &[u8], at: usize| {
        let mut padded = [0; 16];
        *padded.first_chunk_mut::<N>().expect("N is small") =
            *bytes[at..].first_chunk().expect("within the row");
        u8x16::simd_from(simd, padded)
    };
    let (mut outside, mut at, last) = (u8x16::splat(simd, 0), 0, v.len().min(MOST_DIM) - N);
    loop {
        let (x, base) = (load(v, at), load(base, at));
        let rise = x.saturating_sub(base);
        outside |= base.saturating_sub(x) | rise.saturating_sub(TOP);
        let offsets: [u8; 16] = (rise.min(TOP + 1) << Levels::UNIT.ilog2()).into();
        *levels.0[at..]
            .first_chunk_mut::<N>()
            .expect("within the row") = *offsets.first_chunk().expect("N is small");
        if at == last {
            return outside.simd_eq(0).all_true();
        }
        at = last.min(at + N);
    }
}
