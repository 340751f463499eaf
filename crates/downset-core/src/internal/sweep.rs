//! The front of rows with two or three columns, in `O(n log n)`, by the sweep of Kung, Luccio and
//! Preparata (*On Finding the Maxima of a Set of Vectors*, JACM 1975). The sets and `downset-pareto`
//! share it.
//!
//! A column is a list of keys, of which less is better. The rows are visited in lexicographic order.
//! Only an earlier row can then dominate a later one, and the first column needs no further look.

use super::order::sort_by_columns;
use super::{Batch, Rows};
use crate::Coord;

/// The maximal vectors of a batch in up to three dimensions.
pub(crate) fn maximal<T: Coord>(batch: Batch<'_, T>) -> Rows<T> {
    let mut columns = vec![vec![0; batch.len()]; batch.dim().max(2)];
    for (i, keys) in columns[..batch.dim()].iter_mut().enumerate() {
        batch.map_into(keys, |index| index, |v| v[i].complement().to_u64());
    }
    batch.copy(&front(&columns))
}

/// The numbers of the rows that no other dominates. Of equal rows, it has only the first.
#[inline(never)]
fn front(columns: &[Vec<u64>]) -> Vec<u32> {
    let (y, mut items) = (&columns[1], Vec::from_iter(0..columns[0].len() as u64));
    sort_by_columns(&mut items, 0..columns.len(), &|row, i| columns[i][row]);
    let mut rows = Vec::from_iter(items.iter().map(|&item| item as u32));
    let dominated = columns.get(2).map(|z| {
        items.splice(.., 0..rows.len() as u64);
        sort_by_columns(&mut items, 0..1, &|index, _| y[rows[index] as usize]);
        in_space(&items, z, &rows)
    });
    let mut dominated = dominated.unwrap_or_else(|| in_plane(y, &rows)).into_iter();
    rows.retain(|_| dominated.next() == Some(0));
    rows
}

/// For each of `rows`, 1 if an earlier one is at least as good in `y`, and otherwise 0.
pub fn in_plane(y: &[u64], rows: &[u32]) -> Vec<u32> {
    let mut least = u64::MAX;
    let mark = |(index, &row): (usize, &u32)| {
        let dominated = (index > 0) & (least <= y[row as usize]);
        least = least.min(y[row as usize]);
        u32::from(dominated)
    };
    rows.iter().enumerate().map(mark).collect()
}

/// For each of `rows`, 1 if an earlier one is at least as good in `y` and `z`, and otherwise 0. The low
/// halves of `by_y` are the indices into `rows`, stably sorted by `y`.
///
/// The rows so far that are best in `y` and `z` form a staircase, whose steps fall in `z` as they rise
/// in `y`. The *place* of a step is its row's position in `by_y`, counted from 1. The steps are a
/// linked list, with its head at place 0.
pub fn in_space(by_y: &[u64], z: &[u64], rows: &[u32]) -> Vec<u32> {
    // This holds each row's place, until its mark replaces that.
    let mut marks = vec![0; rows.len()];
    for (place, &item) in by_y.iter().enumerate() {
        marks[item as u32 as usize] = place as u32 + 1;
    }
    let z: Vec<u64> = rows.iter().map(|&row| z[row as usize]).collect();
    let mut places = Places::new(rows.len());
    // Each step has its `z`, and the place of the next step, or 0 if it is the last.
    let mut steps = vec![(0u64, 0usize); rows.len() + 1];
    for (mark, z) in marks.iter_mut().zip(z) {
        let place = *mark as usize;
        let before = places.before(place);
        let (height, mut next) = steps[before];
        *mark = u32::from(before != 0 && height <= z);
        if *mark == 0 {
            while next != 0 && steps[next].0 >= z {
                places.set(next, false);
                next = steps[next].1;
            }
            steps[before].1 = place;
            steps[place] = (z, next);
            places.set(place, true);
        }
    }
    marks
}

/// A set of places that always holds 0, and finds the member before a given place in a few steps.
///
/// It is a tree of bits. Bit `first + p` says whether the place `p` is a member, and a bit `i` below
/// `first` says whether word `i` has any bit set.
struct Places {
    words: Vec<u64>,
    first: usize,
}

impl Places {
    fn new(largest: usize) -> Self {
        let first = (largest + 1).next_power_of_two();
        let words = vec![0; (first + largest) / 64 + 1];
        let mut places = Self { words, first };
        places.set(0, true);
        places
    }

    #[inline]
    fn set(&mut self, place: usize, mut value: bool) {
        let mut bit = self.first + place;
        while bit > 0 {
            let word = &mut self.words[bit / 64];
            *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
            (bit, value) = (bit / 64, value || *word != 0);
        }
    }

    /// The largest member below `place`, which must not be 0.
    #[inline]
    fn before(&self, place: usize) -> usize {
        let lower = |bit: usize| self.words[bit / 64] & ((1 << (bit % 64)) - 1);
        let mut bit = self.first + place;
        while lower(bit) == 0 {
            bit /= 64;
        }
        bit = bit / 64 * 64 + lower(bit).ilog2() as usize;
        while bit < self.first {
            bit = bit * 64 + self.words[bit].ilog2() as usize;
        }
        bit - self.first
    }
}
