//! A starting basis for long programs: each place with its cheapest producer.
//!
//! From the basis of slacks, a chain of `n` places takes `n` pivots, each as costly as the part of
//! the chain behind it. Dijkstra's algorithm finds that basis in one pass, and it is triangular.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Matrix, PERTURBATION, cost};

/// Prices can grow exponentially along a chain. Beyond this they would drown the costs.
const MAX_PRICE: f64 = 1e9;

struct Crash<'a> {
    matrix: &'a Matrix,
    reduced_costs: Vec<f64>,
    is_priced: Vec<bool>,
    /// For each variable, how many of the rows that it takes from have no price yet.
    missing: Vec<usize>,
    /// The effects that miss none, by the bits of their reduced costs, which sort as those do.
    ready: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Crash<'_> {
    fn set_price(&mut self, row: usize, price: f64) {
        self.is_priced[row] = true;
        for &(variable, x) in &self.matrix.rows[row] {
            self.reduced_costs[variable] += price * x;
            if x > 0.0 {
                self.supply_one(variable);
            }
        }
    }

    fn supply_one(&mut self, variable: usize) {
        self.missing[variable] -= 1;
        if self.missing[variable] == 0 {
            let cost = self.reduced_costs[variable].max(PERTURBATION);
            self.ready.push(Reverse((cost.to_bits(), variable)));
        }
    }
}

/// A basis, and the reduced cost of each variable.
///
/// Where a reduced cost would be negative, the cost is raised instead. Solutions may then be longer
/// than need be, but whether there is one does not depend on the costs.
pub(super) fn basis(matrix: &Matrix, supply: &[f64]) -> (Vec<usize>, Vec<f64>) {
    let (rows, variables) = (matrix.rows.len(), matrix.columns.len());
    let inputs = |variable: usize| {
        matrix.columns[variable]
            .iter()
            .filter(|e| e.1 > 0.0)
            .count()
    };
    let mut crash = Crash {
        matrix,
        reduced_costs: matrix.costs(),
        is_priced: vec![false; rows],
        missing: (0..variables)
            .map(|variable| inputs(variable) + 1)
            .collect(),
        ready: BinaryHeap::new(),
    };
    (rows..variables).for_each(|effect| crash.supply_one(effect));
    for row in (0..rows).filter(|&row| supply[row] > 0.0) {
        crash.set_price(row, 0.0);
    }
    let mut basis: Vec<_> = (0..rows).collect();
    while let Some(Reverse((_, effect))) = crash.ready.pop() {
        // Its first new product bears the whole cost. The others keep their slacks.
        let mut unpaid = Some(crash.reduced_costs[effect].max(0.0)).filter(|&x| x < MAX_PRICE);
        for &(row, x) in &matrix.columns[effect] {
            if !crash.is_priced[row] {
                let price = unpaid.take().map(|cost| cost / -x);
                basis[row] = if price.is_some() { effect } else { row };
                crash.set_price(row, price.unwrap_or(0.0));
            }
        }
    }
    let mut reduced_costs = crash.reduced_costs;
    for (effect, reduced) in reduced_costs.iter_mut().enumerate().skip(rows) {
        // What is left at least is the perturbation, which breaks ties.
        *reduced = reduced.max(cost(effect) - 1.0);
    }
    basis
        .iter()
        .for_each(|&variable| reduced_costs[variable] = 0.0);
    (basis, reduced_costs)
}
