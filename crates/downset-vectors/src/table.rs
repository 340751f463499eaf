//! The vectors of a file, stored at the narrowest width that fits.

use downset_core::{Coord, with_narrowest};

/// The vectors of a file, in the file's order, duplicates included.
#[derive(Clone, Debug)]
pub struct Table {
    dim: usize,
    len: usize,
    max: u64,
    cells: Cells,
}

#[derive(Clone, Debug)]
enum Cells {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    U64(Vec<u64>),
}

macro_rules! with_cells {
    ($cells:expr, $name:ident => $body:expr) => {
        match $cells {
            Cells::U8($name) => $body,
            Cells::U16($name) => $body,
            Cells::U32($name) => $body,
            Cells::U64($name) => $body,
        }
    };
}

impl Table {
    pub(crate) fn new() -> Self {
        Self {
            dim: 0,
            len: 0,
            max: 0,
            cells: Cells::U8(Vec::new()),
        }
    }

    /// The numbers in each vector, or 0 if there is no vector.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no vector.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The largest number, or 0 if there is no vector.
    pub fn max(&self) -> u64 {
        self.max
    }

    /// A copy of all numbers, vector after vector, or `None` if one is too large for `T`.
    pub fn coords<T: Coord>(&self) -> Option<Vec<T>> {
        T::from_u64(self.max).map(|_| self.convert())
    }

    pub(crate) fn first_column(&self) -> Vec<u64> {
        with_cells!(&self.cells, cells => {
            cells.iter().step_by(self.dim).map(|cell| cell.to_u64()).collect()
        })
    }

    fn convert<T: Coord>(&self) -> Vec<T> {
        with_cells!(&self.cells, cells => {
            cells.iter().map(|cell| T::saturating_from_u64(cell.to_u64())).collect()
        })
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &[u64]) {
        let max = row.iter().copied().fold(0, u64::max);
        if max > self.max {
            self.raise_max(max);
        }
        with_cells!(&mut self.cells, cells => append(cells, row));
        self.dim = row.len();
        self.len += 1;
    }

    fn raise_max(&mut self, max: u64) {
        let bits = |value| with_narrowest!(value, T => T::BITS);
        if bits(max) > bits(self.max) {
            self.cells = match bits(max) {
                16 => Cells::U16(self.convert()),
                32 => Cells::U32(self.convert()),
                _ => Cells::U64(self.convert()),
            };
        }
        self.max = max;
    }
}

fn append<T: Coord>(cells: &mut Vec<T>, row: &[u64]) {
    cells.extend(row.iter().map(|&value| T::saturating_from_u64(value)));
}
