//! Feature vectors stored by column, in blocks of 32.

use super::vec_bytes;
use crate::kernels::{Column, LANES};
use crate::{Coord, precompiled};

/// The storage that a [`Probe`](crate::kernels::Probe) filters.
#[derive(Clone, Debug)]
pub struct Blocks<T> {
    width: usize,
    columns: Vec<Column<T>>,
}

impl<T: Coord> Blocks<T> {
    /// Zeros for at least `len` vectors of `width` features.
    #[inline]
    pub fn zeroed(width: usize, len: usize) -> Self {
        precompiled!(|width: usize, len: usize| -> Blocks<T> {
            let mut columns = Vec::with_capacity(len.div_ceil(LANES) * width);
            grow(&mut columns, len.div_ceil(LANES) * width);
            Blocks { width, columns }
        })(width, len)
    }

    /// The blocks from `block` on.
    #[inline]
    pub fn from(&self, block: usize) -> &[Column<T>] {
        &self.columns[block * self.width..]
    }

    /// Writes the vector at `index`, and adds blocks if it lies past the end.
    #[inline]
    pub fn set(&mut self, index: usize, features: &[T]) {
        let (start, columns) = (index / LANES * self.width, &mut self.columns);
        if columns.len() < start + self.width {
            grow(columns, start + self.width);
        }
        for (column, &x) in columns[start..].iter_mut().zip(features) {
            column.0[index % LANES] = x;
        }
    }

    /// Overwrites the vector at `to` with the one at `from`.
    #[inline]
    pub fn copy(&mut self, from: usize, to: usize) {
        for j in 0..self.width {
            let x = self.columns[from / LANES * self.width + j].0[from % LANES];
            self.columns[to / LANES * self.width + j].0[to % LANES] = x;
        }
    }

    /// The vector at `index`.
    pub fn get(&self, index: usize) -> Vec<T> {
        let block = &self.from(index / LANES)[..self.width];
        block.iter().map(|column| column.0[index % LANES]).collect()
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        vec_bytes(&self.columns)
    }
}

#[inline(never)]
fn grow<T: Coord>(columns: &mut Vec<Column<T>>, len: usize) {
    columns.resize(len, Column([T::ZERO; LANES]));
}
