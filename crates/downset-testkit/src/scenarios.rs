//! The checks that need no more of a set than [`Set`] offers. Each panics on a failure.

use std::panic::{AssertUnwindSafe, catch_unwind};

use downset_core::Downset;
use fastrand::Rng;

use crate::erased::{Row, Set, Type};
use crate::generate::{Cloud, Script, Step};
use crate::pair::Pair;
use crate::sorted;

/// Every operation on every pair of downsets of `{0,1,2}^2` and of `{0,1}^3`.
pub(crate) fn exhaustive_on_tiny_domains(of: Type) {
    for (dim, base, downsets) in [(1, 4u8, 5), (2, 3, 20), (3, 2, 20)] {
        let digits = |n: u8| (0..dim).map(|i| (n / base.pow(i) % base).into()).collect();
        let points: Vec<Row> = (0..base.pow(dim)).map(digits).collect();
        let mut all: Vec<Pair> = Vec::new();
        for subset in 0..1u32 << points.len() {
            let chosen = points
                .iter()
                .enumerate()
                .filter(|(i, _)| subset >> i & 1 == 1);
            let chosen: Vec<_> = chosen.map(|(_, v)| v.clone()).collect();
            let pair = Pair::new(of, dim as usize, &chosen);
            if all.iter().all(|seen| seen.model != pair.model) {
                all.push(pair);
            }
        }
        assert_eq!(all.len(), downsets);
        for a in &all {
            a.query(&points);
            points.chunks(1).for_each(|v| a.clone().insert(v));
            for b in &all {
                a.compare(b);
                a.clone().union(b);
                a.clone().intersect(b);
            }
        }
    }
}

/// Downsets form a distributive lattice, ordered by inclusion.
pub(crate) fn lattice_laws(of: Type, script: &Script) {
    let set = |step| of.build(script.dim, &script.vectors(step, of.largest()));
    let (a, b, c) = (&set(0), &set(1), &set(2));
    let or = |x: &Set, y: &Set| of.union_all(script.dim, &[x, y]);
    let and = |x: &Set, y: &Set| of.intersect_all(&[x, y]).expect("there are two sets");
    assert_eq!((&or(a, a), &and(a, a)), (a, a), "idempotence");
    assert_eq!(
        (or(a, b), and(a, b)),
        (or(b, a), and(b, a)),
        "commutativity"
    );
    assert_eq!(or(&or(a, b), c), or(a, &or(b, c)), "associativity");
    assert_eq!(and(&and(a, b), c), and(a, &and(b, c)), "associativity");
    assert_eq!(
        (&or(a, &and(a, b)), &and(a, &or(a, b))),
        (a, a),
        "absorption"
    );
    assert_eq!(
        and(a, &or(b, c)),
        or(&and(a, b), &and(a, c)),
        "distributivity"
    );
    assert_eq!(a.is_subset(b), or(a, b) == *b, "inclusion");
    assert!(and(a, b).is_subset(a) && a.is_subset(&or(a, b)), "bounds");
    assert_eq!(of.intersect_all(&[]), None);
}

/// Random sequences of operations, with ties, duplicates and values at the ends of the range.
pub(crate) fn random_scripts(of: Type, script: &Script) {
    let mut pair = Pair::new(of, script.dim, &[]);
    for (index, (step, _)) in script.steps.iter().enumerate() {
        let vectors = script.vectors(index, of.largest());
        let other = Pair::new(of, script.dim, &vectors);
        pair.compare(&other);
        match step {
            Step::Insert => pair.insert(&vectors),
            Step::Union => pair.union(&other),
            Step::Intersect => pair.intersect(&other),
            Step::Query => pair.query(&[vectors, sorted(&pair.model)].concat()),
            Step::Image => pair.image(),
            Step::Clear => {
                pair.set.clear();
                pair.model.clear();
                pair.check();
            }
        }
        pair.set.check_invariants();
    }
}

const fn layer(dim: usize, top: u64, stretch: bool) -> Cloud {
    Cloud::Layer { dim, top, stretch }
}

/// Sets of hundreds of vectors, of every shape that an index treats differently.
pub(crate) fn large_sets(of: Type) {
    let rng = &mut Rng::with_seed(3);
    for (cloud, count) in [
        (layer(2, 255, true), 400),
        (layer(3, 120, false), 1500),
        (layer(5, 200, true), 1200),
        (layer(12, 3, false), 1200),
        (layer(40, 12, true), 200),
        (layer(300, 12, false), 150),
        (Cloud::Sparse(60), 700),
        (Cloud::Sparse(300), 150),
        (Cloud::Full(300), 150),
        (Cloud::Late(280), 150),
        (Cloud::Sparse(600), 100),
    ] {
        let dim = cloud.dim();
        let vectors = cloud.rows(rng, of.largest(), count);
        let mut pair = Pair::new(of, dim, &[&vectors[..], &vectors[..count / 4]].concat());
        pair.query(&vectors[..50]);
        pair.query(&cloud.rows(rng, of.largest(), 50));
        pair.insert(&cloud.rows(rng, of.largest(), count / 4));
        pair.set.check_invariants();

        let overlapping = [
            &vectors[count * 3 / 4..],
            &cloud.rows(rng, of.largest(), count / 4),
        ]
        .concat();
        let other = Pair::new(of, dim, &overlapping);
        pair.compare(&other);
        Pair::new(of, dim, &cloud.rows(rng, of.largest(), 3)).union(&pair);
        pair.union(&other);
        pair.compare(&other);
        pair.clone().union(&other);

        // Joins evict many vectors at a time, until few are left.
        let mut join = vectors[0].clone();
        for (round, v) in vectors.iter().step_by(count / 12).enumerate() {
            join.iter_mut().zip(v).for_each(|(x, &y)| *x = y.max(*x));
            pair.insert(&[join.clone()]);
            if round == 2 {
                pair.set.check_invariants();
            }
            pair.query(&cloud.rows(rng, of.largest(), 5));
        }
        pair.insert(&cloud.rows(rng, of.largest(), 40));
    }
}

/// Intersections with thousands of meets, which are reduced in pieces.
pub(crate) fn large_intersections(of: Type) {
    let rng = &mut Rng::with_seed(4);
    for (cloud, left, right) in [
        (layer(2, 255, true), 200, 200),
        (layer(3, 250, false), 160, 120),
        (layer(6, 5, true), 110, 110),
        (layer(3, 100, false), 800, 2),
        (layer(100, 6, false), 14, 14),
        (Cloud::Sparse(40), 100, 100),
        (Cloud::Late(270), 25, 25),
    ] {
        let vectors = cloud.rows(rng, of.largest(), left + right);
        let a = Pair::new(of, cloud.dim(), &vectors[..left]);
        let b = Pair::new(of, cloud.dim(), &vectors[left - right / 8..]);
        let mut both = a.clone();
        both.intersect(&b);
        both.set.check_invariants();
        both.query(&vectors[..left.min(50)]);
        assert!(!both.set.clone().intersect_with(&a.set));
        assert_eq!(of.intersect_all(&[&b.set, &a.set]), Some(both.set));
    }
}

/// Values leave the range, and coordinates the constancy, that an index was planned for.
pub(crate) fn drifting_inserts(of: Type) {
    let rng = &mut Rng::with_seed(5);
    let mut pair = Pair::new(of, 8, &[]);
    for round in 0..12u8 {
        let shifted = |mut v: Row| {
            let lift = u64::from(round * 9);
            v.iter_mut().for_each(|x| *x += lift);
            v.resize(8, lift);
            v.rotate_right(usize::from(round / 3));
            v
        };
        let vectors = layer(4, 30, false).rows(rng, of.largest(), 190);
        let vectors: Vec<_> = vectors.into_iter().map(shifted).collect();
        pair.insert(&vectors[..150]);
        pair.query(&vectors[130..]);
        pair.set.check_invariants();
    }
}

/// Dimension 0 has two downsets: the empty one, and the one of the empty vector.
pub(crate) fn dimension_zero(of: Type) {
    let sets = [0, 1, 100].map(|copies| Pair::new(of, 0, &vec![Vec::new(); copies]));
    assert_eq!(sets.each_ref().map(|pair| pair.set.len()), [0, 1, 1]);
    for a in &sets {
        a.query(&[Vec::new()]);
        a.clone().insert(&[Vec::new()]);
        for b in &sets {
            a.compare(b);
            a.clone().union(b);
            a.clone().intersect(b);
        }
    }
}

/// A wrong dimension panics with both dimensions, or is an error, and changes nothing.
pub(crate) fn wrong_dimensions(of: Type) {
    let (good, bad) = (vec![1; 3], vec![of.largest(); 7]);
    let mixed = [good.clone(), bad.clone()];
    for vectors in [&[], &mixed[..1]] {
        let before = of.build(3, vectors);
        let (mut set, other) = (before.clone(), of.build(7, &mixed[1..]));
        let calls: [&dyn Fn(&mut Set) -> bool; 10] = [
            &|set| set.contains(&bad),
            &|set| set.strictly_dominates(&bad),
            &|set| set.witness(&bad).is_some(),
            &|set| set.is_subset(&other),
            &|set| set.insert(&bad),
            &|set| set.union_with(&other),
            &|set| set.intersect_with(&other),
            &|set| set.union_with(&of.empty(7)),
            &|_| of.build(3, &mixed).is_empty(),
            &|_| of.build(3, &vec![bad.clone(); 100]).is_empty(),
        ];
        for (index, call) in calls.iter().enumerate() {
            let panic = catch_unwind(AssertUnwindSafe(|| call(&mut set))).expect_err("a panic");
            let message = panic.downcast_ref::<String>().expect("a formatted message");
            assert!(
                message.contains('3') && message.contains('7'),
                "call {index}: {message}"
            );
        }
        for result in [
            set.try_contains(&bad),
            set.try_is_subset(&other),
            set.try_insert(&bad),
            set.try_union_with(&other),
            set.try_intersect_with(&other),
            of.try_build(3, &mixed).map(|set| set.is_empty()),
        ] {
            let error = result.expect_err("an error");
            assert_eq!((error.expected(), error.found()), (3, 7));
        }
        assert_eq!(set, before);
        assert_eq!(set.try_insert(&good), Ok(vectors.is_empty()));
    }
    assert_ne!(of.empty(3), of.empty(7));
}

/// Nothing recurses as deep as the dimension.
pub(crate) fn deep_dimension_on_a_small_stack(of: Type) {
    const DIM: usize = 100_000;
    let work = move || {
        let rng = &mut Rng::with_seed(7);
        let mut vectors = Cloud::Late(DIM).rows(rng, of.largest(), 3);
        vectors.extend(layer(DIM, 3, false).rows(rng, of.largest(), 3));
        vectors.swap(1, 4);
        let (a, b) = (
            Pair::new(of, DIM, &vectors[..3]),
            Pair::new(of, DIM, &vectors[2..5]),
        );
        a.query(&vectors);
        a.compare(&b);
        a.clone().union(&b);
        a.clone().intersect(&b);
        a.clone().insert(&vectors[5..]);
        let width = of.largest().count_ones() as usize / 8;
        assert!(b.set.heap_bytes() >= DIM * width / 2);
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.expect("a thread").join().expect("no panic");
}
