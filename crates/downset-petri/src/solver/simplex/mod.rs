//! The dual simplex method, for many programs that differ in their right-hand side only.
//!
//! A program is: minimise `sum x` subject to `x >= 0` and `supply + effects * x >= demand`. A new
//! demand leaves the last basis dual feasible, so a solution often takes a few pivots. A
//! program without a solution gives a ray that proves this.
//!
//! The leaving variable is that of the steepest edge (Forrest and Goldfarb, "Steepest-edge simplex
//! algorithms for linear programming", 1992). A pivot costs what the entries that it changes do.

mod crash;
mod factor;
mod inverse;
mod scatter;

use super::work;
use inverse::Inverse;
use scatter::{NOISE, Scatter};

/// A value is negative, and a pivot usable, only beyond this. It is the customary tolerance.
const TOLERANCE: f64 = 1e-7;
/// A larger demand cannot be added to the values and taken off again within the tolerance.
const LARGE_DEMAND: f64 = 1e5;
/// Rounding errors must not bring the squared length of a row near zero.
const LEAST_NORM: f64 = 1e-4;
/// Rounding errors add up, so the basis starts afresh after this many pivots.
const RESTART_PIVOTS: usize = 200_000;
/// Factoring takes about as long as reading this many entries for each row.
const FACTORING_PER_ROW: usize = 32;

/// The pivots of one call. A hard program must not keep the caller from its other work.
const PIVOTS_PER_CALL: usize = 32;

/// A program that has had this many calls is long, and starts over from the [`crash`] basis.
const CALLS_BEFORE_CRASH: usize = 8;
/// A program is given up after a call for each row and this many more: it is then likely cycling.
const EXTRA_CALLS: usize = 30;
/// Costs differ by up to this, to break the ties that would let the method stall.
const PERTURBATION: f64 = 1.0 / 1024.0;

/// A sparse row or column.
pub(super) type Entries = Vec<(usize, f64)>;

pub(super) enum Solution {
    /// With the value of `sum x`, which is the least unless the crash basis has raised a cost.
    Feasible(f64),
    /// With row weights that no effect increases, and under which the demand exceeds the supply.
    Infeasible(Entries),
    /// Solving for the same demand again will go on from here.
    Unfinished,
    /// It ran out of pivots or of precision.
    Unknown,
}

/// The equations are `slack - effects * x = supply - demand`. The slack of row `i` is variable `i`,
/// and the factor of effect `j` is variable `rows + j`.
#[derive(Default)]
struct Matrix {
    columns: Vec<Entries>,
    rows: Vec<Entries>,
}

impl Matrix {
    fn costs(&self) -> Vec<f64> {
        let cost = |j| if j < self.rows.len() { 0.0 } else { cost(j) };
        (0..self.columns.len()).map(cost).collect()
    }
}

fn cost(effect: usize) -> f64 {
    1.0 + (effect as f64 * std::f64::consts::SQRT_2).fract() * PERTURBATION
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// Its position in the basis, if it is there.
    position: Option<usize>,
    value: f64,
    /// The squared length of its row of the inverse.
    norm: f64,
    /// Whether it is in `negative`.
    is_listed: bool,
}

#[derive(Default)]
pub(super) struct Simplex {
    matrix: Matrix,
    supply: Vec<f64>,
    demand: Entries,
    /// The variable at each position of the basis.
    basis: Vec<usize>,
    inverse: Inverse,
    variables: Vec<Variable>,
    reduced_costs: Vec<f64>,
    /// The variables whose value may be negative.
    negative: Vec<usize>,
    /// `sum x`.
    total: f64,
    /// Scratch, with room for each variable.
    scatter: Scatter,
    /// The pivots since the last restart, and whether the crash basis was taken since.
    pivots: usize,
    has_crashed: bool,
    /// The unfinished calls of the current program.
    unfinished_calls: usize,
    work: u64,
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
            inverse: Inverse::new(rows.len()),
            scatter: Scatter::new(columns.len()),
            matrix: Matrix { columns, rows },
            supply,
            ..Simplex::default()
        };
        simplex.restart();
        simplex
    }

    /// An estimate of the time spent so far.
    pub fn work(&self) -> u64 {
        self.work + self.inverse.work
    }

    /// Returns to the basis of slacks.
    pub fn restart(&mut self) {
        self.start_from((0..self.supply.len()).collect(), self.matrix.costs());
        (self.pivots, self.has_crashed) = (0, false);
    }

    fn start_from(&mut self, basis: Vec<usize>, reduced_costs: Vec<f64>) {
        (self.basis, self.reduced_costs) = (basis, reduced_costs);
        let unit = Variable {
            norm: 1.0,
            ..Variable::default()
        };
        self.variables = vec![unit; self.matrix.columns.len()];
        self.negative.clear();
        self.refactor();
    }

    /// Computes the inverse and the values afresh.
    fn refactor(&mut self) {
        self.work += work::SCAN * (FACTORING_PER_ROW * self.basis.len()) as u64 / 4;
        if factor::factor(&self.matrix, &mut self.basis, &mut self.inverse).is_none() {
            // The basis of slacks is never singular.
            return self.restart();
        }
        for (position, &variable) in self.basis.iter().enumerate() {
            self.variables[variable].position = Some(position);
        }
        self.compute_values();
    }

    fn compute_values(&mut self) {
        for &variable in &self.basis {
            self.variables[variable].value = 0.0;
        }
        self.total = 0.0;
        self.work += work::UPDATE * self.basis.len() as u64;
        let supply = self.supply.iter().copied().enumerate();
        let supply: Entries = supply.filter(|entry| entry.1 != 0.0).collect();
        self.add_surplus(supply);
    }

    /// Adds `more - demand` to the right-hand side.
    fn add_surplus(&mut self, mut more: Entries) {
        more.extend(self.demand.iter().map(|&(row, x)| (row, -x)));
        for (position, x) in self.inverse.solve(&more) {
            self.add_value(self.basis[position], x);
        }
    }

    #[inline]
    fn add_value(&mut self, index: usize, x: f64) {
        let variable = &mut self.variables[index];
        variable.value += x;
        if variable.value < -TOLERANCE && !std::mem::replace(&mut variable.is_listed, true) {
            self.negative.push(index);
        }
        if index >= self.basis.len() {
            self.total += x;
        }
    }

    /// What one more unit of demand in `row` adds to the last optimum, at least.
    pub fn price(&self, row: usize) -> f64 {
        self.reduced_costs[row]
    }

    pub fn solve(&mut self, demand: Entries) -> Solution {
        let old = std::mem::replace(&mut self.demand, demand);
        let calls = std::mem::take(&mut self.unfinished_calls);
        if calls == 0 && self.pivots > RESTART_PIVOTS {
            self.restart();
        } else if calls == CALLS_BEFORE_CRASH && !self.has_crashed {
            let (basis, reduced_costs) = crash::basis(&self.matrix, &self.supply);
            self.start_from(basis, reduced_costs);
            self.has_crashed = true;
        } else if old.iter().chain(&self.demand).any(|e| e.1 > LARGE_DEMAND) {
            self.compute_values();
        } else {
            self.add_surplus(old);
        }
        let solution = match self.pivot_a_while() {
            Solution::Unfinished if calls > EXTRA_CALLS + self.basis.len() => Solution::Unknown,
            solution => solution,
        };
        match solution {
            Solution::Unfinished => self.unfinished_calls = calls + 1,
            Solution::Unknown => self.restart(),
            _ => {}
        }
        solution
    }

    fn pivot_a_while(&mut self) -> Solution {
        for _ in 0..PIVOTS_PER_CALL {
            if self.inverse.overhead > FACTORING_PER_ROW * self.basis.len() {
                self.refactor();
            }
            let Some(position) = self.leaving() else {
                return Solution::Feasible(self.total);
            };
            let weights = self.inverse.row(position);
            let row = self.pivot_row(&weights);
            let Some((entering, pivot)) = self.entering(&row) else {
                return Solution::Infeasible(weights);
            };
            let column = self.inverse.solve(&self.matrix.columns[entering]);
            // The row and the column both hold the pivot, so their difference shows the error.
            let agrees = |&(at, x): &(usize, f64)| at == position && (x / pivot - 1.0).abs() < 1e-4;
            if !column.iter().any(agrees) {
                return Solution::Unknown;
            }
            let ratio = self.reduced_costs[entering] / pivot;
            for (variable, x) in row {
                self.reduced_costs[variable] = (self.reduced_costs[variable] - ratio * x).max(0.0);
            }
            self.exchange(position, entering, pivot, &weights, &column);
        }
        Solution::Unfinished
    }

    /// The position of the negative variable with the steepest edge.
    fn leaving(&mut self) -> Option<usize> {
        self.work += work::SCAN * self.negative.len() as u64;
        let mut found = (None, 0.0);
        self.negative.retain(|&index| {
            let variable = &mut self.variables[index];
            let Variable { value, norm, .. } = *variable;
            variable.is_listed = value < -TOLERANCE;
            if variable.is_listed && value * value > found.1 * norm {
                found = (variable.position, value * value / norm);
            }
            variable.is_listed
        });
        found.0
    }

    /// The sum of the rows of the matrix under `weights`.
    fn pivot_row(&mut self, weights: &[(usize, f64)]) -> Entries {
        for &(row, weight) in weights {
            for &(variable, x) in &self.matrix.rows[row] {
                self.scatter.add(variable, weight * x);
            }
            self.work += work::UPDATE * self.matrix.rows[row].len() as u64;
        }
        self.scatter.take()
    }

    /// The entry of the pivot row whose variable enters.
    fn entering(&self, row: &[(usize, f64)]) -> Option<(usize, f64)> {
        let mut found = (None, f64::INFINITY);
        for &(variable, x) in row {
            // The small addition prefers a large pivot among equal ratios.
            let (cost, slope) = (self.reduced_costs[variable] + NOISE, -x);
            if slope > TOLERANCE
                && cost < found.1 * slope
                && self.variables[variable].position.is_none()
            {
                found = (Some((variable, x)), cost / slope);
            }
        }
        found.0
    }

    /// Exchanges the variable at `position`, whose row of the inverse is `weights`, for `entering`,
    /// which is `column` in the old basis.
    fn exchange(
        &mut self,
        position: usize,
        entering: usize,
        pivot: f64,
        weights: &[(usize, f64)],
        column: &[(usize, f64)],
    ) {
        let leaving = self.basis[position];
        let value = self.variables[leaving].value;
        let norm: f64 = weights.iter().map(|entry| entry.1 * entry.1).sum();
        // The products of the leaving row of the inverse with the others.
        for (at, x) in self.inverse.solve(weights) {
            self.scatter.add(at, x);
        }
        for &(at, x) in column.iter().filter(|entry| entry.0 != position) {
            let (variable, share) = (self.basis[at], x / pivot);
            let other = &mut self.variables[variable].norm;
            *other = (*other + share * (share * norm - 2.0 * self.scatter.get(at))).max(LEAST_NORM);
            self.add_value(variable, -share * value);
        }
        self.scatter.take();

        self.add_value(leaving, -value);
        self.add_value(entering, value / pivot);
        self.variables[leaving].position = None;
        self.variables[entering].position = Some(position);
        self.variables[entering].norm = (norm / (pivot * pivot)).max(LEAST_NORM);
        self.basis[position] = entering;
        self.inverse.replace(position, pivot, column);
        self.work += work::MARKING + work::UPDATE * column.len() as u64;
        self.pivots += 1;
    }
}
