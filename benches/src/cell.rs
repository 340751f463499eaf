//! One backend on one workload.

use std::hint::black_box;
use std::marker::PhantomData;

use crate::workloads::{Answer, Job, Operation, Rows};
use anyhow::{Result, ensure};
use downset::{Coord, Downset, Upset};

/// Is given the measured part of a run, and must call it once.
pub type Meter<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// A benchmark. Making the operands and dropping the results is not measured.
pub trait Cell: Sync {
    /// Runs once and checks the answer. Returns the heap bytes of the resulting set, if any.
    ///
    /// # Errors
    /// If the answer is wrong.
    fn check(&self, meter: Meter<'_>) -> Result<Option<usize>>;

    /// Runs `rounds` times within one measurement, each time on operands of its own.
    fn repeat(&self, rounds: usize, meter: Meter<'_>);

    /// How many rounds to measure together: enough to hide the clock's cost, yet within the cache.
    fn batch(&self) -> usize {
        1
    }
}

pub(crate) struct JobCell<'a, D: Downset>(pub &'a Job<D::Coord>, pub PhantomData<D>);

/// Makes a set do any work that it has put off.
#[inline]
fn force<D: Downset>(set: D, probe: &[D::Coord]) -> D {
    black_box((set.contains(probe), set.len()));
    set
}

/// A function of its own, so that the compiler knows that writing an answer leaves the set alone.
fn ask<D: Downset>(set: &D, queries: &[&[D::Coord]], answers: &mut [bool]) {
    for (answer, v) in answers.iter_mut().zip(queries) {
        *answer = set.contains(v);
    }
    black_box(answers);
}

impl<D: Downset> JobCell<'_, D> {
    /// Returns the sets as the operation leaves them, and the answers to any queries.
    fn run(&self, rounds: usize, meter: Meter<'_>) -> (Vec<D>, Vec<bool>) {
        let Job {
            operation,
            left,
            right,
            ..
        } = self.0;
        let build = |rows: &Rows<D::Coord>| D::from_vectors(rows.dim(), black_box(rows).iter());
        // Built anew and not cloned, so that no round profits from an index of an earlier one.
        let operands = |rows| {
            (0..rounds)
                .map(|_| force(build(rows), rows.row(0)))
                .collect::<Vec<_>>()
        };
        let probe = if right.is_empty() {
            left.row(0)
        } else {
            right.row(0)
        };
        let queries = self.0.queries();
        let mut answers = vec![false; queries.len()];
        let mut sets = match operation {
            Operation::Build | Operation::Insert | Operation::Complement => {
                Vec::with_capacity(rounds)
            }
            _ => operands(left),
        };
        match operation {
            Operation::Build => {
                meter(&mut || sets.extend((0..rounds).map(|_| force(build(left), probe))))
            }
            Operation::Insert => meter(&mut || {
                for _ in 0..rounds {
                    let mut set = D::new(left.dim());
                    for v in black_box(left).iter() {
                        set.insert(v);
                    }
                    sets.push(force(set, probe));
                }
            }),
            Operation::Complement => {
                let upset = Upset::<D>::from_vectors(left.dim(), left.iter());
                let complement = |_| force(black_box(&upset).complement(), probe);
                meter(&mut || sets.extend((0..rounds).map(complement)));
            }
            Operation::Pass => meter(&mut || {
                for rows in [left, right].repeat(rounds) {
                    black_box(
                        black_box(rows.coords())
                            .iter()
                            .copied()
                            .fold(probe[0], Ord::max),
                    );
                }
            }),
            Operation::Contains => {
                meter(&mut || {
                    sets.iter().for_each(|set| ask(set, &queries, &mut answers));
                });
            }
            Operation::Batch => {
                meter(&mut || {
                    sets.iter()
                        .for_each(|set| answers = black_box(set.contains_each(&queries)))
                });
            }
            Operation::Union => {
                let others = operands(right);
                meter(&mut || {
                    for (set, other) in sets.iter_mut().zip(&others) {
                        black_box((set.union_with(other), set.contains(probe), set.len()));
                    }
                });
            }
            Operation::Intersect => {
                let others = operands(right);
                meter(&mut || {
                    for (set, other) in sets.iter_mut().zip(&others) {
                        black_box((set.intersect_with(other), set.len()));
                        ask(set, &queries, &mut answers);
                    }
                });
            }
        }
        (sets, answers)
    }
}

/// Checks the answers to a job's queries, and the length and the vectors that `result` gives.
fn verify<T: Coord>(
    job: &Job<T>,
    answers: &[bool],
    result: &dyn Fn() -> (usize, Rows<T>),
) -> Result<()> {
    let members = match &job.answer {
        Answer::Members(members) => members.clone(),
        Answer::Maxima(maxima) => {
            let (len, rows) = result();
            ensure!(
                len == maxima.len(),
                "{len} maximal elements, not {}",
                maxima.len()
            );
            ensure!(rows.is_permutation_of(maxima), "other maximal elements");
            // An operand is an antichain, so a vector of it that an intersection has is maximal.
            let mut sorted: Vec<_> = maxima.iter().collect();
            sorted.sort_unstable();
            let is_maximal = |v| sorted.binary_search(&v).is_ok();
            job.queries().into_iter().map(is_maximal).collect()
        }
    };
    ensure!(answers == members, "a query got the wrong answer");
    Ok(())
}

impl<D: Downset> Cell for JobCell<'_, D> {
    fn check(&self, meter: Meter<'_>) -> Result<Option<usize>> {
        let (sets, answers) = self.run(1, meter);
        let set = &sets[0];
        let bytes = set.heap_bytes();
        let maxima = || (set.len(), Rows::collect(set.dim(), set.iter()));
        verify(self.0, &answers, &maxima)?;
        Ok(Some(bytes))
    }

    fn repeat(&self, rounds: usize, meter: Meter<'_>) {
        self.run(rounds, meter);
    }

    fn batch(&self) -> usize {
        self.0.batch()
    }
}
