//! The memory of narrow columns: writing vectors into lanes, and reading them back.

use std::cell::Cell;

use super::levels::{Scale, are_in_range, truncated};
use super::query::Column;
use crate::Coord;
use crate::kernels::{Side, SlotList};

/// Up to this many blocks, the columns grow by one block at a time, to keep small sets small.
const SNUG_BLOCKS: usize = 4;

pub(super) type Find<T> = unsafe fn(&Columns<T>, &[T], Mirror, &[T]) -> Answer;
pub(super) type Accept<T> = unsafe fn(&mut Columns<T>, &[T], Mirror, Option<&mut Stored<'_, T>>);

/// Vectors of one dimension at the positions `0..len`.
///
/// The quick queries look for a vector on one side, the *better* one. If that is the side below, all
/// values are stored as `MAX - x`, so the kernels only ever look above.
#[derive(Clone, Debug)]
pub struct Columns<T> {
    /// Whole blocks, of which short vectors have at least two. Lanes that hold no vector hold the [`filler`].
    pub(super) columns: Box<[Column]>,
    /// The kernels for this dimension and this CPU, so that a query needs no dispatch.
    pub(super) kernels: (Find<T>, Accept<T>),
    pub(super) scale: Scale<T>,
    pub(super) len: u32,
    pub(super) dim: u16,
    /// Whether values are stored as `MAX - x`.
    pub(super) mirror: Mirror,
}

/// Whether a vector is given as itself, or as `MAX - v`. An upset asks in the second way, which spares it
/// a copy of each query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i8)]
pub enum Mirror {
    /// As itself.
    No = 0,
    /// As `MAX - v`.
    Yes = -1,
}

impl Mirror {
    /// The way in which the vectors on `side` come to lie above.
    #[inline]
    pub(super) fn of(side: Side) -> Self {
        match side {
            Side::Above => Self::No,
            Side::Below => Self::Yes,
        }
    }

    /// The value that `x` stands for.
    #[inline]
    pub fn apply<T: Coord>(self, x: T) -> T {
        truncated(x.to_u64() ^ self.flip::<T>())
    }

    /// Both in turn.
    #[inline]
    pub(super) fn then(self, other: Self) -> Self {
        if self == other { Self::No } else { Self::Yes }
    }

    /// What to XOR a value with.
    #[inline]
    pub(super) fn flip<T: Coord>(self) -> u64 {
        self as i64 as u64 & T::MAX.to_u64()
    }
}

/// What a kernel says about the better side of a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// No stored vector is there.
    Nobody,
    /// The vector at this position is.
    At(u32),
    /// The kernel cannot tell, since the vector has a value outside the range of the levels.
    Unsure,
}

/// The rows that columns are an index of, and what an insertion does with those that it beats.
#[derive(Debug)]
pub struct Stored<'a, T> {
    /// The coordinates of the row of each position.
    pub rows: &'a [T],
    /// How a beaten vector leaves the columns.
    pub removal: Removal,
    /// Gets the position of each, in falling order. It may get erased positions too.
    pub beaten: &'a mut SlotList,
}

/// How a vector leaves the columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Removal {
    /// The last one takes its position.
    Swap,
    /// Its position stays unused. A query may still give that position, though it rarely does.
    Erase,
}

/// The byte that fills the unused lanes of a coordinate's column. A vector of alternating extremes is
/// rarely above or below a query.
#[inline]
fn filler(coordinate: usize) -> u8 {
    0u8.wrapping_sub(coordinate as u8 & 1)
}

impl<T: Coord> Columns<T> {
    /// The most coordinates that vectors may have.
    pub const MOST_DIM: usize = 256;

    const BYTES: usize = size_of::<T::Level>();
    const LANES: usize = size_of::<Column>() / Self::BYTES;

    /// The number of positions.
    #[inline]
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// The number of coordinates.
    #[inline]
    pub fn dim(&self) -> usize {
        self.dim.into()
    }

    /// The side on which [`find`](Self::find) looks.
    #[inline]
    pub fn better(&self) -> Side {
        match self.mirror {
            Mirror::No => Side::Above,
            Mirror::Yes => Side::Below,
        }
    }

    /// Whether the levels stand for one value each, so that [`read`](Self::read) gives the vectors back.
    pub fn is_exact(&self) -> bool {
        self.scale.is_exact()
    }

    /// What stored values are XORed with.
    #[inline]
    pub(super) fn flip(&self) -> u64 {
        self.mirror.flip::<T>()
    }

    // The methods that take `dim` are inlined into kernels in which it is a constant.

    /// The block of a position, and where its lane starts in each column.
    #[inline(always)]
    fn place(position: usize, dim: usize) -> (usize, usize) {
        (
            position / Self::LANES * dim,
            position % Self::LANES * Self::BYTES,
        )
    }

    /// Appends a vector of these levels.
    #[inline(always)]
    pub(super) fn push_levels(&mut self, levels: &[T::Level]) {
        let (first, offset) = Self::place(self.len(), levels.len());
        if first >= self.columns.len() || 4 * (first + 2 * levels.len()) < self.columns.len() {
            self.refit();
        }
        let block = &mut self.columns[first..first + levels.len()];
        for (column, level) in block.iter_mut().zip(levels) {
            write(&mut column[offset..], *level);
        }
        self.len += 1;
    }

    #[inline(always)]
    fn remove_in(&mut self, dim: usize, position: usize, removal: Removal) {
        // Erasing moves a lane onto itself, so that both kinds of removal are one loop.
        self.len -= u32::from(removal == Removal::Swap);
        let last = if removal == Removal::Swap {
            self.len()
        } else {
            position
        };
        let ((from, old), (to, new)) = (Self::place(last, dim), Self::place(position, dim));
        let columns = Cell::from_mut(self.columns.as_flattened_mut()).as_slice_of_cells();
        let columns = columns.as_chunks::<{ size_of::<Column>() }>().0;
        let (from, to) = (&columns[from..from + dim], &columns[to..to + dim]);
        for j in 0..dim {
            let (source, target) = (&from[j][old..][..Self::BYTES], &to[j][new..][..Self::BYTES]);
            let level = [source[0].get(), source[Self::BYTES - 1].get()];
            (target.iter().zip(level)).for_each(|(byte, level)| byte.set(level));
            source.iter().for_each(|byte| byte.set(filler(j)));
        }
    }

    /// Removes a beaten vector. A scan goes downwards, so the last vector, which may take its place, is
    /// never one that it has yet to look at.
    #[inline(always)]
    pub(super) fn evict(
        &mut self,
        dim: usize,
        position: usize,
        stored: &mut Option<&mut Stored<'_, T>>,
    ) {
        let removal = stored.as_mut().map_or(Removal::Swap, |stored| {
            stored.beaten.push(position);
            stored.removal
        });
        self.remove_in(dim, position, removal);
    }

    /// Removes the vector at `position`.
    pub fn remove(&mut self, position: usize, removal: Removal) {
        self.remove_in(self.dim(), position, removal);
    }

    /// Writes the vector at `position` to `out`. The columns must be exact.
    #[inline]
    pub fn read(&self, position: usize, out: &mut [T]) {
        let (first, offset) = Self::place(position, self.dim());
        let block = &self.columns[first..][..self.dim()];
        for (j, (column, out)) in block.iter().zip(out).enumerate() {
            let level = read::<T::Level>(&column[offset..]).to_u64();
            *out = truncated(self.scale.step(j).value(level) ^ self.flip());
        }
    }

    /// Appends the vectors whose coordinates are `rows`. Returns whether they have levels; if not, the
    /// columns are of no more use.
    #[must_use]
    pub fn extend(&mut self, rows: &[T], count: usize) -> bool {
        let (dim, flip, end) = (self.dim(), self.flip(), self.len() + count);
        if let (1, 0, Some(levels)) = (count, flip, T::as_levels(rows)) {
            self.push_levels(levels);
            return true;
        }
        self.reserve(end);
        let (mut rows, mut all) = (rows, 0);
        while self.len() < end {
            let (first, offset) = Self::place(self.len(), dim);
            let lanes = (end - self.len()).min(Self::LANES - self.len() % Self::LANES);
            for (j, column) in self.columns[first..][..dim].iter_mut().enumerate() {
                let step = self.scale.step(j);
                let column = &mut column[offset..][..lanes * Self::BYTES];
                for (lane, bytes) in column.chunks_exact_mut(Self::BYTES).enumerate() {
                    let level = step.level(rows[lane * dim + j].to_u64() ^ flip);
                    write::<T::Level>(bytes, truncated(level));
                    all |= level;
                }
            }
            (rows, self.len) = (&rows[lanes * dim..], self.len + lanes as u32);
        }
        are_in_range(all)
    }

    /// Removes all vectors, and keeps the scale and the memory.
    pub fn clear(&mut self) {
        let (dim, blocks) = (self.dim(), self.len().div_ceil(Self::LANES));
        for block in 0..blocks {
            for (j, column) in self.columns[block * dim..][..dim].iter_mut().enumerate() {
                *column = [filler(j); _];
            }
        }
        self.len = 0;
    }

    /// Gives memory back if most of it is unused.
    #[inline]
    pub fn trim(&mut self) {
        let blocks = self.len() / Self::LANES + 1;
        if 4 * blocks * self.dim() < self.columns.len() {
            let dim = self.dim();
            resize(&mut self.columns, dim, 2 * blocks);
        }
    }

    /// Makes room for one more vector, or gives back what evictions have left unused.
    #[cold]
    fn refit(&mut self) {
        self.reserve(self.len() + 1);
        self.trim();
    }

    /// Makes room for `len` vectors.
    #[inline]
    pub(super) fn reserve(&mut self, len: usize) {
        let (dim, blocks) = (self.dim(), len.div_ceil(Self::LANES));
        if blocks * dim > self.columns.len() {
            grow(&mut self.columns, dim, blocks);
        }
    }

    /// Whether both have the same lanes.
    pub fn has_the_lanes_of(&self, other: &Self) -> bool {
        (self.len, &self.columns) == (other.len, &other.columns)
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.columns) + self.scale.heap_bytes()
    }
}

#[inline]
fn read<L: Coord>(lane: &[u8]) -> L {
    truncated(match size_of::<L>() {
        1 => lane[0].into(),
        _ => u16::from_ne_bytes([lane[0], lane[1]]).into(),
    })
}

#[inline]
fn write<L: Coord>(lane: &mut [u8], level: L) {
    match size_of::<L>() {
        1 => lane[0] = level.to_u64() as u8,
        _ => lane[..2].copy_from_slice(&(level.to_u64() as u16).to_ne_bytes()),
    }
}

#[cold]
#[inline(never)]
fn grow(columns: &mut Box<[Column]>, dim: usize, blocks: usize) {
    match columns.len() / dim {
        ..SNUG_BLOCKS => resize(columns, dim, blocks),
        before => resize(columns, dim, blocks.max(before * 3 / 2)),
    }
}

#[cold]
#[inline(never)]
fn resize(columns: &mut Box<[Column]>, dim: usize, blocks: usize) {
    let mut resized = std::mem::take(columns).into_vec();
    resized.truncate(blocks * dim);
    resized.reserve_exact(blocks * dim - resized.len());
    while resized.len() < blocks * dim {
        resized.extend((0..dim).map(|j| [filler(j); _]));
    }
    *columns = resized.into();
}
