//! Factoring a basis afresh, in an order that keeps the factors sparse.
//!
//! A column that has no entry in the rows of earlier pivots is its own factor. So a triangular
//! basis fills nothing in. The columns that spoil that order, the *spikes*, are solved for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::inverse::Inverse;
use super::{Matrix, TOLERANCE};

/// A variable, the row that it pivots on, and its entry there.
type Pivot = (usize, usize, f64);

/// The part of the basis that has no pivot yet. Basic slacks pivot on their own rows.
struct Rest<'a> {
    matrix: &'a Matrix,
    has_row: Vec<bool>,
    has_column: Vec<bool>,
}

impl Rest<'_> {
    fn column(&self, variable: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.matrix.columns[variable].iter().copied();
        entries.filter(|entry| self.has_row[entry.0])
    }

    fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.matrix.rows[row].iter().copied();
        entries.filter(|entry| self.has_column[entry.0])
    }

    /// Takes out the columns with one entry left, and their rows. They can come last, in reverse.
    fn peel_columns(&mut self, variables: &[usize]) -> Vec<Pivot> {
        let mut counts = vec![0; self.has_column.len()];
        let (mut single, mut pivots) = (Vec::new(), Vec::new());
        for &variable in variables {
            counts[variable] = self.column(variable).count();
            single.extend((counts[variable] == 1).then_some(variable));
        }
        while let Some(variable) = single.pop() {
            let Some((row, x)) = self.column(variable).next() else {
                continue;
            };
            (self.has_row[row], self.has_column[variable]) = (false, false);
            pivots.push((variable, row, x));
            for (other, _) in self.row(row) {
                counts[other] -= 1;
                single.extend((counts[other] == 1).then_some(other));
            }
        }
        pivots
    }

    /// Pivots on a shortest row again and again. Its other columns become the spikes.
    fn peel_rows(&mut self) -> (Vec<Pivot>, Vec<usize>) {
        let mut counts = vec![0; self.has_row.len()];
        let mut shortest = BinaryHeap::new();
        for row in (0..counts.len()).filter(|&row| self.has_row[row]) {
            counts[row] = self.row(row).count() as u64;
            shortest.push(Reverse((counts[row], row)));
        }
        let (mut pivots, mut spikes) = (Vec::new(), Vec::new());
        while let Some(Reverse((count, row))) = shortest.pop() {
            if count != counts[row] {
                continue;
            }
            let entries: Vec<_> = self.row(row).collect();
            let Some((chosen, x)) = largest(entries.iter().copied()) else {
                continue;
            };
            self.has_row[row] = false;
            pivots.push((chosen, row, x));
            for (variable, _) in entries {
                self.has_column[variable] = false;
                spikes.extend((variable != chosen).then_some(variable));
                for (other, _) in self.column(variable) {
                    counts[other] -= 1;
                    shortest.push(Reverse((counts[other], other)));
                }
            }
        }
        (pivots, spikes)
    }
}

fn largest(entries: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    entries.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

/// Makes `inverse` that of the variables in `basis`, which it reorders. Fails if they are singular.
pub(super) fn factor(matrix: &Matrix, basis: &mut [usize], inverse: &mut Inverse) -> Option<()> {
    let mut rest = Rest {
        matrix,
        has_row: vec![true; matrix.rows.len()],
        has_column: vec![false; matrix.columns.len()],
    };
    let mut effects = Vec::new();
    for position in 0..basis.len() {
        match std::mem::replace(&mut basis[position], position) {
            slack if slack < basis.len() => rest.has_row[slack] = false,
            effect => {
                rest.has_column[effect] = true;
                effects.push(effect);
            }
        }
    }
    let last = rest.peel_columns(&effects);
    let (first, spikes) = rest.peel_rows();

    inverse.clear();
    for (variable, row, x) in first {
        inverse.replace(row, x, &matrix.columns[variable]);
        basis[row] = variable;
    }
    for variable in spikes {
        let column = inverse.solve(&matrix.columns[variable]);
        let free = column.iter().copied().filter(|entry| rest.has_row[entry.0]);
        let (row, x) = largest(free).filter(|entry| entry.1.abs() > TOLERANCE)?;
        rest.has_row[row] = false;
        inverse.replace(row, x, &column);
        basis[row] = variable;
    }
    for &(variable, row, x) in last.iter().rev() {
        inverse.replace(row, x, &matrix.columns[variable]);
        basis[row] = variable;
    }
    inverse.settle();
    (!rest.has_row.contains(&true)).then_some(())
}
