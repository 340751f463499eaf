//! The dual simplex method, for many programs that differ in their right-hand side only.
//!
//! A program is: minimise `sum x` subject to `x >= 0` and `supply + effects * x >= demand`. A new
//! demand leaves the last basis dual feasible, so a solution often takes a few pivots. General
//! solvers offer neither that restart nor the ray that proves infeasibility.
//!
//! The leaving variable is that of the steepest edge (Forrest and Goldfarb, "Steepest-edge simplex
//! algorithms for linear programming", 1992).

use super::work;

/// A value is negative, and a pivot usable, only beyond this. It is the customary tolerance.
const TOLERANCE: f64 = 1e-7;
/// Smaller entries of the inverse are rounding errors.
const NOISE: f64 = 1e-11;
/// The most entries of the inverse that are stored: 256 MiB.
const MAX_ENTRIES: usize = 1 << 25;
/// Rounding errors add up, so the basis starts afresh after this many pivots.
const RESTART_PIVOTS: usize = 200_000;

/// The pivots of one call. A hard program must not keep the caller from its other work.
const PIVOTS_PER_CALL: usize = 32;

/// A program is given up after a call for each row and this many more: it is then likely cycling.
const EXTRA_CALLS: usize = 30;
/// Costs differ by up to this, to break the ties that would let the method stall.
const PERTURBATION: f64 = 1.0 / 1024.0;

/// A sparse row or column.
pub(super) type Entries = Vec<(usize, f64)>;

pub(super) enum Solution {
    /// With the least value of `sum x`.
    Feasible(f64),
    /// With row weights that no effect increases, and under which the demand exceeds the supply.
    Infeasible(Entries),
    /// Solving for the same demand again will go on from here.
    Unfinished,
    /// It ran out of pivots or of memory.
    Unknown,
}

/// The equations are `slack - effects * x = supply - demand`. The slack of row `i` is variable `i`,
/// and the factor of effect `j` is variable `rows + j`.
#[derive(Debug, Default)]
pub(super) struct Simplex {
    supply: Vec<f64>,
    columns: Vec<Entries>,
    rows: Vec<Entries>,
    /// The variable at each position of the basis.
    basis: Vec<usize>,
    /// For each variable of the basis, its position.
    position: Vec<Option<usize>>,
    /// The columns of the inverse of the basis. That of a basic slack is a unit vector, left empty.
    inverse: Vec<Vec<f64>>,
    /// The rows whose slack is not basic.
    tight: Vec<usize>,
    /// The squared length of each row of the inverse.
    norms: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The values of the basic variables for no demand, and for the current one.
    base_values: Vec<f64>,
    values: Vec<f64>,
    /// The pivot row, and the variables at which it may not be zero.
    pivot_row: Vec<f64>,
    touched: Vec<usize>,
    /// The pivots since the last restart, and the unfinished calls of the current program.
    pivots: usize,
    unfinished_calls: usize,
    /// An estimate of the time spent so far.
    pub work: u64,
}

impl Simplex {
    pub fn new(supply: Vec<f64>, effects: &[Entries]) -> Self {
        let slacks = (0..supply.len()).map(|row| vec![(row, 1.0)]);
        let negated = |effect: &Entries| effect.iter().map(|&(row, x)| (row, -x)).collect();
        let columns: Vec<Entries> = slacks.chain(effects.iter().map(negated)).collect();
        let mut rows = vec![Entries::new(); supply.len()];
        for (variable, column) in columns.iter().enumerate() {
            for &(row, x) in column {
                rows[row].push((variable, x));
            }
        }
        let mut simplex = Simplex {
            supply,
            pivot_row: vec![0.0; columns.len()],
            columns,
            rows,
            ..Simplex::default()
        };
        simplex.restart();
        simplex
    }

    /// Returns to the basis of slacks.
    pub fn restart(&mut self) {
        let rows = self.rows.len();
        let variables = 0..self.columns.len();
        let cost = |j: usize| 1.0 + (j as f64 * std::f64::consts::SQRT_2).fract() * PERTURBATION;
        self.basis = (0..rows).collect();
        self.position = variables.clone().map(|j| (j < rows).then_some(j)).collect();
        self.reduced_costs = variables
            .map(|j| if j < rows { 0.0 } else { cost(j) })
            .collect();
        self.inverse = vec![Vec::new(); rows];
        self.tight.clear();
        self.norms = vec![1.0; rows];
        self.base_values.clone_from(&self.supply);
        self.pivots = 0;
    }

    /// What one more unit of demand in `row` adds to the last optimum, at least.
    pub fn price(&self, row: usize) -> f64 {
        self.reduced_costs[row]
    }

    pub fn solve(&mut self, demand: &[(usize, f64)]) -> Solution {
        let unfinished_calls = std::mem::take(&mut self.unfinished_calls);
        if self.pivots > RESTART_PIVOTS && unfinished_calls == 0 {
            self.restart();
        }
        let mut values = self.base_values.clone();
        self.add_in_basis(&mut values, -1.0, demand);
        self.values = values;
        self.work += (self.rows.len() * (2 + demand.len())) as u64 / work::DENSE_ENTRIES_PER_UNIT;
        for _ in 0..PIVOTS_PER_CALL {
            let Some(leaving) = self.leaving() else {
                let basic = self.basis.iter().zip(&self.values);
                let factors = basic.filter(|(variable, _)| **variable >= self.rows.len());
                return Solution::Feasible(factors.map(|(_, value)| value).sum());
            };
            let weights = self.inverse_row(leaving);
            let Some(entering) = self.entering(&weights) else {
                return Solution::Infeasible(weights);
            };
            self.pivot(leaving, entering, &weights);
        }
        if unfinished_calls > EXTRA_CALLS + self.rows.len()
            || self.tight.len() * self.rows.len() > MAX_ENTRIES
        {
            self.restart();
            return Solution::Unknown;
        }
        self.unfinished_calls = unfinished_calls + 1;
        Solution::Unfinished
    }

    /// Adds `factor * inverse * column` to `sum`.
    fn add_in_basis(&self, sum: &mut [f64], factor: f64, column: &[(usize, f64)]) {
        for &(row, x) in column {
            match self.position[row] {
                Some(position) => sum[position] += factor * x,
                None => {
                    for (sum, entry) in sum.iter_mut().zip(&self.inverse[row]) {
                        *sum += factor * x * entry;
                    }
                }
            }
        }
    }

    /// The position of the negative variable with the steepest edge.
    fn leaving(&self) -> Option<usize> {
        let mut found = (None, 0.0);
        for (position, (&value, &norm)) in self.values.iter().zip(&self.norms).enumerate() {
            if value < -TOLERANCE && value * value > found.1 * norm {
                found = (Some(position), value * value / norm.max(NOISE));
            }
        }
        found.0
    }

    fn inverse_row(&self, position: usize) -> Entries {
        let stored = self
            .tight
            .iter()
            .map(|&row| (row, self.inverse[row][position]));
        let variable = self.basis[position];
        let unit = (variable < self.rows.len()).then_some((variable, 1.0));
        stored.filter(|entry| entry.1 != 0.0).chain(unit).collect()
    }

    /// Computes the pivot row from that of the inverse, and picks the variable that enters.
    fn entering(&mut self, weights: &[(usize, f64)]) -> Option<usize> {
        for variable in self.touched.drain(..) {
            self.pivot_row[variable] = 0.0;
        }
        for &(row, weight) in weights {
            for &(variable, x) in &self.rows[row] {
                if self.pivot_row[variable] == 0.0 {
                    self.touched.push(variable);
                }
                self.pivot_row[variable] += weight * x;
            }
            self.work += work::UPDATE * self.rows[row].len() as u64;
        }
        let mut found = (None, f64::INFINITY);
        for &variable in &self.touched {
            let (cost, slope) = (self.reduced_costs[variable], -self.pivot_row[variable]);
            // The small addition prefers a large pivot among equal ratios.
            if slope > TOLERANCE
                && cost + NOISE < found.1 * slope
                && self.position[variable].is_none()
            {
                found = (Some(variable), (cost + NOISE) / slope);
            }
        }
        found.0
    }

    /// Exchanges the variable at `position`, whose row of the inverse is `weights`.
    fn pivot(&mut self, position: usize, entering: usize, weights: &[(usize, f64)]) {
        let rows = self.rows.len();
        let pivot = self.pivot_row[entering];
        let ratio = self.reduced_costs[entering] / pivot;
        for variable in self.touched.drain(..) {
            let change = ratio * std::mem::take(&mut self.pivot_row[variable]);
            self.reduced_costs[variable] = (self.reduced_costs[variable] - change).max(0.0);
        }

        let mut column = vec![0.0; rows];
        self.add_in_basis(&mut column, 1.0, &self.columns[entering]);
        let is_entry = |entry: &(usize, f64)| entry.1.abs() > NOISE;
        let column: Entries = column.into_iter().enumerate().filter(is_entry).collect();

        let leaving = std::mem::replace(&mut self.basis[position], entering);
        self.position[leaving] = None;
        self.position[entering] = Some(position);
        if leaving < rows {
            self.inverse[leaving] = vec![0.0; rows];
            self.inverse[leaving][position] = 1.0;
            self.tight.push(leaving);
        }

        self.work += work::SCAN * rows as u64 + work::UPDATE * self.tight.len() as u64;
        let mut eliminate = |vector: &mut [f64], mut norms: Option<&mut [f64]>| {
            if vector[position] == 0.0 {
                return;
            }
            let factor = vector[position] / pivot;
            for &(at, x) in &column {
                let new = if at == position {
                    factor
                } else {
                    vector[at] - factor * x
                };
                let new = if new.abs() > NOISE { new } else { 0.0 };
                if let Some(norms) = &mut norms {
                    norms[at] += new * new - vector[at] * vector[at];
                }
                vector[at] = new;
            }
            self.work += work::SCAN * column.len() as u64;
        };
        eliminate(&mut self.values, None);
        eliminate(&mut self.base_values, None);
        for &(row, _) in weights {
            eliminate(&mut self.inverse[row], Some(&mut self.norms));
        }
        if entering < rows {
            self.inverse[entering] = Vec::new();
            self.tight.retain(|&row| row != entering);
        }
        self.pivots += 1;
    }
}
