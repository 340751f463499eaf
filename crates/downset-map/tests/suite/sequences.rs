//! Seeded sequences of every operation, which take a map up through its forms and down again.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::model::{Keeps, Key, Pair, Subject, sets, sparse_vectors, vectors};

const ALL_KINDS: [Keeps; 3] = [None, Some(true), Some(false)];

/// Draws a key. It is told the number of the step, so that keys can drift.
type Draw<'a> = &'a dyn Fn(&mut Rng, u32) -> Key;

/// A fresh key, or one that is comparable with a stored one, or an extreme.
fn probe(pair: &Pair, draw: Draw<'_>, rng: &mut Rng, step: u32) -> Key {
    let mut key = draw(rng, step);
    let near = rng
        .choice(&pair.ids)
        .and_then(|id| pair.model.range(id..).next());
    let stored = near.map_or(vec![], |(_, entry)| entry.0.clone());
    match rng.u32(..8) {
        0 => key = stored,
        1 | 2 => key = stored.into_iter().filter(|_| rng.u32(..4) > 0).collect(),
        3 | 4 => {
            key.extend(stored);
            (0..rng.u32(..3).pow(4)).for_each(|_| key.extend(draw(rng, step)));
            key.sort_unstable();
            key = Vec::from_iter(BTreeMap::from_iter(key));
        }
        5 => key.truncate(rng.usize(..3)),
        _ => {}
    }
    key
}

fn run(make: &dyn Fn(Keeps) -> Box<dyn Subject>, kinds: &[Keeps], peak: usize, draw: Draw<'_>) {
    for &keeps in kinds {
        let rng = &mut Rng::with_seed(peak as u64);
        let (mut pair, mut step) = (Pair::new(make(keeps), keeps), 0);
        for (round, target) in [20, 3, 60, peak, peak, peak / 3, 10, 100, 0]
            .into_iter()
            .enumerate()
        {
            // Most steps only move towards the target, and then churn there.
            let steps = 2 * pair.model.len().max(target) + 100;
            for _ in 0..steps {
                step += 1;
                if pair.model.len() < target {
                    pair.insert(draw(rng, step), step);
                } else if let Some(&from) = rng.choice(&pair.ids) {
                    let mut live = pair.model.range(from..).chain(&pair.model);
                    pair.remove(live.next().map_or(from, |(&id, _)| id));
                }
                if rng.usize(..steps) < 60 {
                    let key = probe(&pair, draw, rng, step);
                    pair.query(&key, true);
                    pair.query(&key, false);
                    if let Some(&id) = rng.choice(&pair.ids) {
                        pair.remove(id);
                    }
                }
            }
            assert!(target < peak || keeps.is_some() || pair.model.len() + 2 >= peak);
            pair.compare();
            match round % 3 {
                0 => pair.retain(|value| value % 5 != 0),
                _ => pair.map.copy(round % 3 == 1),
            }
            for above in [true, false] {
                let key = probe(&pair, draw, rng, step);
                if round != 3 {
                    pair.insert(probe(&pair, draw, rng, step), 0);
                    pair.remove_side(&key, above);
                }
            }
            pair.map.increment();
            pair.model.values_mut().for_each(|entry| entry.1 += 1);
            if round == 6 {
                pair.map.clear();
                pair.model.clear();
            }
            pair.compare();
        }
    }
}

fn key(counts: impl IntoIterator<Item = u64>) -> Key {
    (0..).zip(counts).filter(|pair| pair.1 > 0).collect()
}

/// Vectors near a plane, most of them incomparable, with coordinates up to `top`.
fn near_plane(dim: usize, top: u64) -> impl Fn(&mut Rng, u32) -> Key {
    move |rng, _| {
        let mut v = Vec::new();
        while v.len() < dim {
            let x = rng.u64(..=top);
            v.extend([x, (top - x).saturating_sub(rng.u64(..2) * (top / 3000 + 1))]);
        }
        key(v.into_iter().take(dim))
    }
}

#[test]
fn short_vectors_of_each_width() {
    for dim in [0, 1, 3, 8, 13, 16, 17, 32, 33] {
        run(
            &|keeps| vectors::<u8>(dim, keeps),
            &ALL_KINDS,
            150,
            &near_plane(dim, 255),
        );
    }
    for dim in [3, 8, 11] {
        run(
            &|keeps| vectors::<u16>(dim, keeps),
            &ALL_KINDS,
            150,
            &near_plane(dim, 65_535),
        );
    }
    for dim in [2, 3, 4, 7, 9] {
        run(
            &|keeps| vectors::<u32>(dim, keeps),
            &ALL_KINDS,
            150,
            &near_plane(dim, u32::MAX.into()),
        );
    }
    for dim in [1, 2, 3, 4, 5] {
        run(
            &|keeps| vectors::<u64>(dim, keeps),
            &ALL_KINDS,
            150,
            &near_plane(dim, u64::MAX),
        );
    }
}

#[test]
fn vectors_in_bitmaps_of_several_spans() {
    run(
        &|keeps| vectors::<u8>(12, keeps),
        &[None],
        3000,
        &|rng, _| key((0..12).map(|_| rng.u64(..4))),
    );
    run(
        &|keeps| vectors::<u8>(10, keeps),
        &ALL_KINDS[1..],
        1100,
        &near_plane(10, 9),
    );
}

#[test]
fn vectors_in_trees() {
    run(
        &|keeps| vectors::<u32>(2, keeps),
        &ALL_KINDS[1..],
        2300,
        &near_plane(2, 60_000),
    );
    run(
        &|keeps| vectors::<u32>(2, keeps),
        &[None],
        5000,
        &|rng, _| key([rng.u64(..50), rng.u64(..9000)]),
    );
    run(
        &|keeps| vectors::<u16>(3, keeps),
        &[None],
        9000,
        &near_plane(3, 60_000),
    );
}

#[test]
fn vectors_in_lookup_tables_and_signatures() {
    for (dim, top) in [(12, 14), (20, 16), (40, 9), (70, 3)] {
        run(
            &|keeps| vectors::<u8>(dim, keeps),
            &ALL_KINDS,
            300,
            &near_plane(dim, top),
        );
    }
    run(
        &|keeps| vectors::<u32>(10, keeps),
        &ALL_KINDS,
        600,
        &near_plane(10, 14),
    );
}

#[test]
fn vectors_that_drift_out_of_a_narrow_lane() {
    for (dim, start) in [(2, 0), (3, 60_000), (10, u64::from(u32::MAX) - 900_000)] {
        let draw = |rng: &mut Rng, step| {
            let value =
                |_| (start + 300 * u64::from(step) + rng.u64(..20_000)).min(u32::MAX.into());
            key((0..dim).map(value))
        };
        run(&|keeps| vectors::<u32>(dim, keeps), &ALL_KINDS, 200, &draw);
    }
}

#[test]
fn vectors_that_drift() {
    let draw = |rng: &mut Rng, step| key((0..5).map(|_| u64::from(step) + rng.u64(..2000)));
    run(&|keeps| vectors::<u32>(5, keeps), &ALL_KINDS, 1000, &draw);
}

#[test]
fn long_vectors_through_a_projection() {
    run(
        &|keeps| vectors::<u8>(300, keeps),
        &ALL_KINDS,
        120,
        &near_plane(300, 3),
    );
    run(
        &|keeps| vectors::<u8>(1100, keeps),
        &ALL_KINDS,
        120,
        &|rng, _| sparse(4, || (rng.u32(..30) * 37, rng.u64(1..4))),
    );
}

fn sparse(len: usize, mut pair: impl FnMut() -> (u32, u64)) -> Key {
    Vec::from_iter((0..len).map(|_| pair()).collect::<BTreeMap<_, _>>())
}

#[test]
fn sets_of_a_dense_universe_at_either_end_of_the_range() {
    for (first, universe, members) in [(0, 24, 14), (u32::MAX - 99, 100, 50), (1000, 200, 9)] {
        run(&sets, &ALL_KINDS, 600, &|rng, _| {
            sparse(members, || (first + rng.u32(..universe), 1))
        });
    }
}

#[test]
fn sets_with_frequent_and_rare_members() {
    let member = |rng: &mut Rng| (rng.u32(..) >> rng.u32(20..32)).wrapping_mul(0x9E37_79B1);
    run(&sets, &[None], 2000, &|rng, _| {
        sparse(rng.usize(..7), || (member(rng), 1))
    });
    run(&sets, &ALL_KINDS[1..], 600, &|rng, _| {
        sparse(rng.usize(5..9), || (member(rng), 1))
    });
}

#[test]
fn sets_whose_universe_drifts() {
    run(&sets, &ALL_KINDS, 600, &|rng, step| {
        sparse(8, || (step / 20 + rng.u32(..40), 1))
    });
}

#[test]
fn sparse_vectors_with_small_and_huge_counts() {
    let count = |rng: &mut Rng| match rng.u32(..10) {
        0 => (rng.u64(..) >> rng.u32(..64)).max(1),
        1..4 => rng.u64(1..8),
        _ => 1,
    };
    for (universe, members) in [(6, 8), (40, 5), (5000, 3), (20, 30)] {
        run(&sparse_vectors, &ALL_KINDS, 400, &|rng, _| {
            sparse(members, || (rng.u32(..universe), count(rng)))
        });
    }
    run(&sparse_vectors, &ALL_KINDS, 200, &|rng, _| {
        sparse(12, || (rng.u32(..24), 1 + u64::from(rng.u32(..30) == 0)))
    });
}
