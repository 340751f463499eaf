//! Times `ParetoMap` beside an `AntichainMap` that is given the same points as finished keys.
//!
//! Run it with `cargo bench -p downset-pareto --bench map_ratio`. The two take turns, and the round
//! with the median ratio counts.

use std::hint::black_box;
use std::time::Instant;

use downset_map::AntichainMap;
use downset_pareto::Direction::{Maximise, Minimise};
use downset_pareto::{Direction, Id, ParetoMap, Value};
use fastrand::Rng;

const QUERIES: usize = 4096;
const ROUNDS: usize = 41;

/// Points on a plane, so that they form a front. `shift` makes them worse in each column.
fn draw<const D: usize>(rng: &mut Rng, directions: &[Direction; D], shift: f64) -> [f64; D] {
    let shares: [f64; D] = std::array::from_fn(|_| rng.f64());
    let total: f64 = shares.iter().sum();
    std::array::from_fn(|column| {
        let cost = 1e5 * (1.0 + shares[column] / total + shift);
        match directions[column] {
            Minimise => cost,
            Maximise => 1e6 - cost,
        }
    })
}

/// The nanoseconds that `ask` takes for one of `points`, and the sum of its answers.
#[inline(never)]
fn time<P>(points: &[P], mut ask: impl FnMut(&P) -> usize) -> (f64, usize) {
    let start = Instant::now();
    let mut sum = 0;
    for point in black_box(points) {
        sum += ask(point);
    }
    (
        1e9 * start.elapsed().as_secs_f64() / points.len() as f64,
        sum,
    )
}

fn race(mut ours: impl FnMut() -> (f64, usize), mut plain: impl FnMut() -> (f64, usize)) -> String {
    let round = |_| {
        let (ours, plain) = (ours(), plain());
        assert_eq!(ours.1, plain.1, "the answers differ");
        (plain.0, ours.0 / plain.0)
    };
    let mut rounds: Vec<_> = (0..ROUNDS).map(round).collect();
    rounds.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (nanoseconds, ratio) = rounds[ROUNDS / 2];
    format!("{nanoseconds:.1}\t{ratio:.2}")
}

fn cells<T: Value, const D: usize>(name: &str, second: Direction, cast: fn(f64) -> T) {
    let mut directions = [Minimise; D];
    directions[1] = second;
    let key = |point: &[T; D]| -> [T::Key; D] {
        std::array::from_fn(|column| directions[column].key(point[column]).unwrap())
    };
    for size in [8, 40, 500] {
        let rng = &mut Rng::with_seed(1);
        let (mut ours, mut plain) = (ParetoMap::new(&directions), AntichainMap::minimal(D));
        for value in 0..size {
            let point = draw(rng, &directions, 0.0).map(cast);
            ours.insert(&point, value).ok();
            plain.insert(&key(&point), value).ok();
        }
        let shifts: Vec<_> = (0..QUERIES).map(|_| 0.2 * rng.f64() - 0.05).collect();
        let points = shifts
            .iter()
            .map(|&shift| draw(rng, &directions, shift).map(cast));
        let points: Vec<_> = points.collect();
        let keys: Vec<_> = points.iter().map(key).collect();

        let dominator = race(
            || time(&points, |p| ours.dominator(p).unwrap().is_some().into()),
            || time(&keys, |k| plain.dominator(k).is_some().into()),
        );
        // Both sides read the point and the value of each result.
        let range = race(
            || time(&points, |p| read(ours.query(p).unwrap().dominators())),
            || {
                time(&keys, |k| {
                    read(
                        plain
                            .below(k)
                            .map(|id| (id, plain.key(id).unwrap(), &plain[id])),
                    )
                })
            },
        );
        println!("{name}\t{D}\t{size}\t{dominator}\t{range}");
    }
}

#[inline]
fn read<'a, P>(entries: impl Iterator<Item = (Id, P, &'a usize)>) -> usize {
    let mut sum = 0;
    for (_, point, value) in entries {
        black_box(point);
        sum += value;
    }
    sum
}

fn main() {
    println!("The nanoseconds of AntichainMap, and how many times as long ParetoMap takes");
    println!("type\tcolumns\tentries\tdominator\t\trange query");
    cells::<u32, 3>("u32", Minimise, |x| x as u32);
    cells::<i32, 3>("i32", Maximise, |x| x as i32);
    cells::<f32, 3>("f32", Maximise, |x| x as f32);
    cells::<f64, 2>("f64", Maximise, |x| x);
    cells::<f64, 3>("f64", Maximise, |x| x);
    cells::<f64, 8>("f64", Maximise, |x| x);
}
