//! The operations of `downset-pareto`, on tables of `f64` whose columns are all minimised.

use downset_pareto::{Direction, Points, Repeats};

use super::{MapJob, MapOperation};
use crate::cell::Meter;

pub(super) fn library(job: &MapJob, meter: Meter<'_>) -> Vec<u32> {
    let values: Vec<_> = job.left.coords().iter().map(|&x| f64::from(x)).collect();
    let directions = vec![Direction::Minimise; job.left.dim()];
    let points = Points::by_rows(&values, &directions);
    let (mut mask, mut ranks) = (Vec::new(), Vec::new());
    meter(&mut || match job.operation {
        MapOperation::Ranks => ranks = points.ranks().expect("no value is NaN"),
        _ => mask = points.nondominated(Repeats::All).expect("no value is NaN"),
    });
    match job.operation {
        MapOperation::Ranks => ranks,
        _ => mask.into_iter().map(u32::from).collect(),
    }
}

/// Compares pairs of rows.
pub(super) fn textbook(job: &MapJob, meter: Meter<'_>) -> Vec<u32> {
    let dominates = |a: &[u32], b: &[u32]| a.iter().zip(b).all(|(x, y)| x <= y) && a != b;
    let (rows, mut answers) = (&job.left, vec![0; job.left.len()]);
    meter(&mut || {
        if job.operation == MapOperation::Nondominated {
            for (answer, row) in answers.iter_mut().zip(rows.iter()) {
                *answer = u32::from(!rows.iter().any(|other| dominates(other, row)));
            }
            return;
        }
        // In lexicographic order, a row comes after all that dominate it.
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_unstable_by_key(|&i| rows.row(i));
        for (place, &i) in order.iter().enumerate() {
            for &j in &order[..place] {
                if dominates(rows.row(j), rows.row(i)) {
                    answers[i] = answers[i].max(answers[j] + 1);
                }
            }
        }
    });
    answers
}
