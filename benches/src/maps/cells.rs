//! Running the maps' operations, on `downset-map` or on anything that stands in for it.

use std::hint::black_box;

use anyhow::{Result, ensure};
use downset::{AntichainMap, Coord, DominanceMap, Id, SparseMap, SubsetMap};

use super::{MapJob, MapOperation, pareto, victim};
use crate::cell::{Cell, Meter};
use crate::workloads::{Answer, Job, Rows};

/// Runs a job once, and gives its answers.
pub(super) type Runner = fn(&MapJob, Meter<'_>) -> Vec<u32>;

/// A coordinate of a sparse vector that is not zero: its index and its value.
pub(super) type Pair = (u32, u32);

/// Keys with the numbers 0, 1, ... A key is a slice of `P`.
pub(super) trait Ranges<P = u32> {
    fn new(keys: &[&[P]]) -> Self;
    fn replace(&mut self, number: usize, key: &[P]);
    /// The wrapping sums of one more than the numbers of the keys above `low`, and below `high`.
    fn sums(&self, low: &[P], high: &[P]) -> [u32; 2];
}

/// A minimal antichain with values. As in a label-setting search, its keys are arrays.
pub(super) trait Bag<const D: usize> {
    fn new() -> Self;
    /// 0 if the key is rejected, and otherwise one more than the number of keys that it evicts.
    fn offer(&mut self, key: &[u32; D], value: u32) -> u32;
}

fn churn<R: Ranges>(job: &MapJob, meter: Meter<'_>) -> Vec<u32> {
    fn keys(rows: &Rows<u32>, sets: bool) -> Vec<&[u32]> {
        let len = |row: &[u32]| row.partition_point(|x| Some(x) < row.last()) + 1;
        rows.iter()
            .map(|row| if sets { &row[..len(row)] } else { row })
            .collect()
    }
    let sets = job.operation == MapOperation::ChurnSets;
    run_steps::<_, R>(&keys(&job.left, sets), &keys(&job.right, sets), meter)
}

fn churn_sparse<R: Ranges<Pair>>(job: &MapJob, meter: Meter<'_>) -> Vec<u32> {
    fn pairs(row: &[u32]) -> Vec<Pair> {
        let all = (0..).zip(row.iter().copied());
        all.filter(|&(_, value)| value > 0).collect()
    }
    let keys: Vec<_> = job.left.iter().chain(job.right.iter()).map(pairs).collect();
    let keys: Vec<_> = keys.iter().map(Vec::as_slice).collect();
    let (first, steps) = keys.split_at(job.left.len());
    run_steps::<_, R>(first, steps, meter)
}

fn run_steps<P, R: Ranges<P>>(keys: &[&[P]], steps: &[&[P]], meter: Meter<'_>) -> Vec<u32> {
    let (mut ranges, mut answers) = (R::new(keys), Vec::with_capacity(steps.len()));
    meter(&mut || {
        for (step, [key, low, high]) in steps.as_chunks().0.iter().enumerate() {
            ranges.replace(victim(step, keys.len()), key);
            answers.extend(ranges.sums(low, high));
        }
    });
    answers
}

fn offer<B: Bag<D>, const D: usize>(job: &MapJob, meter: Meter<'_>) -> Vec<u32> {
    let count = job
        .right
        .coords()
        .iter()
        .max()
        .map_or(0, |&last| last as usize + 1);
    let (mut bags, mut answers) = (Vec::new(), vec![u32::MAX; job.left.len()]);
    meter(&mut || {
        bags.resize_with(count, B::new);
        let offers = job
            .left
            .coords()
            .as_chunks()
            .0
            .iter()
            .zip(job.right.coords());
        for ((key, &bag), answer) in offers.zip(&mut answers) {
            *answer = bags[bag as usize].offer(key, bag);
        }
    });
    answers
}

macro_rules! ranges {
    ($map:ty, $part:ty, $new:expr) => {
        impl Ranges<$part> for ($map, Vec<Id>) {
            fn new(keys: &[&[$part]]) -> Self {
                let mut map: $map = $new(keys[0].len());
                let ids = keys
                    .iter()
                    .zip(1..)
                    .map(|(key, value)| map.insert(key, value))
                    .collect();
                (map, ids)
            }

            fn replace(&mut self, number: usize, key: &[$part]) {
                let value = self.0.remove(self.1[number]).expect("the id is live");
                self.1[number] = self.0.insert(key, value);
            }

            fn sums(&self, low: &[$part], high: &[$part]) -> [u32; 2] {
                let add = |sum: u32, id| sum.wrapping_add(self.0[id]);
                [
                    self.0.above(low).fold(0, add),
                    self.0.below(high).fold(0, add),
                ]
            }
        }
    };
}

ranges!(DominanceMap<u32, u32>, u32, DominanceMap::new);
ranges!(SubsetMap<u32>, u32, |_| SubsetMap::new());
ranges!(SparseMap<u32, u32>, Pair, |_| SparseMap::new());

impl<const D: usize> Bag<D> for AntichainMap<u32, u32> {
    fn new() -> Self {
        Self::minimal(D)
    }

    #[inline]
    fn offer(&mut self, key: &[u32; D], value: u32) -> u32 {
        let mut evicted = 0;
        let outcome = self.insert_with(key, value, |_, _| evicted += 1);
        u32::from(outcome.is_ok()) + evicted
    }
}

/// How the library runs a job, and how the textbook does; `None` for a dimension that no family has.
pub(super) fn runners(job: &MapJob) -> Option<[Runner; 2]> {
    fn churns<const D: usize>() -> [Runner; 2] {
        [
            churn::<(DominanceMap<u32, u32>, Vec<Id>)>,
            churn::<Vec<[u32; D]>>,
        ]
    }
    fn offers<const D: usize>() -> [Runner; 2] {
        [
            offer::<AntichainMap<u32, u32>, D>,
            offer::<Vec<([u32; D], u32)>, D>,
        ]
    }
    Some(match (job.operation, job.left.dim()) {
        (MapOperation::ChurnSets, _) => {
            [churn::<(SubsetMap<u32>, Vec<Id>)>, churn::<Vec<Vec<u32>>>]
        }
        (MapOperation::ChurnSparse, _) => [
            churn_sparse::<(SparseMap<u32, u32>, Vec<Id>)>,
            churn_sparse::<Vec<Vec<Pair>>>,
        ],
        (MapOperation::Nondominated | MapOperation::Ranks, _) => {
            [pareto::library, pareto::textbook]
        }
        (MapOperation::Churn, 4) => churns::<4>(),
        (MapOperation::Churn, 8) => churns::<8>(),
        (MapOperation::Churn, 32) => churns::<32>(),
        (MapOperation::Offer, 2) => offers::<2>(),
        (MapOperation::Offer, 3) => offers::<3>(),
        (MapOperation::Offer, 4) => offers::<4>(),
        (MapOperation::Offer, 8) => offers::<8>(),
        (MapOperation::Offer, 16) => offers::<16>(),
        _ => return None,
    })
}

pub(super) struct MapCell<'a>(pub &'a MapJob, pub Runner);

impl Cell for MapCell<'_> {
    fn check(&self, meter: Meter<'_>) -> Result<Option<usize>> {
        ensure!(
            self.1(self.0, meter) == self.0.expected,
            "a step got the wrong answer"
        );
        Ok(None)
    }

    fn repeat(&self, rounds: usize, meter: Meter<'_>) {
        assert_eq!(rounds, 1, "that is its batch");
        black_box(self.1(self.0, meter));
    }
}

/// The operation `insert` of the sets, on an antichain with `()` for values.
pub(crate) struct InsertCell<'a, T>(pub &'a Job<T>);

impl<T: Coord> InsertCell<'_, T> {
    fn run(&self, rounds: usize, meter: Meter<'_>) -> Vec<AntichainMap<T, ()>> {
        let (input, mut maps) = (&self.0.left, Vec::with_capacity(rounds));
        meter(&mut || {
            for _ in 0..rounds {
                let mut map = AntichainMap::maximal(input.dim());
                for v in black_box(input).iter() {
                    let _ = map.insert(v, ());
                }
                black_box((map.dominator(input.row(0)), map.len()));
                maps.push(map);
            }
        });
        maps
    }
}

impl<T: Coord> Cell for InsertCell<'_, T> {
    fn check(&self, meter: Meter<'_>) -> Result<Option<usize>> {
        let map = &self.run(1, meter)[0];
        let keys = Rows::collect(map.dim(), map.keys());
        ensure!(
            matches!(&self.0.answer, Answer::Maxima(maxima) if keys.is_permutation_of(maxima)),
            "other maximal elements"
        );
        Ok(Some(map.heap_bytes()))
    }

    fn repeat(&self, rounds: usize, meter: Meter<'_>) {
        self.run(rounds, meter);
    }

    fn batch(&self) -> usize {
        self.0.batch()
    }
}
