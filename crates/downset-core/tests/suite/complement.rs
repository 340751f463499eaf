//! The complement and the minimal hitting sets, against their definitions.

use downset_core::{Coord, Downset, Upset, minimal_hitting_sets};
use downset_list::ListDownset;
use fastrand::Rng;

type Set<T = u8> = ListDownset<T>;

fn sorted<T: Coord>(vectors: impl Iterator<Item = impl AsRef<[T]>>) -> Vec<Vec<T>> {
    let mut rows: Vec<_> = vectors.map(|v| v.as_ref().to_vec()).collect();
    rows.sort();
    rows
}

/// The minimal vectors outside the closure of `rows`, by a look at every point of `0..=top + 1`.
fn brute_force(dim: usize, top: u8, rows: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let side = usize::from(top) + 2;
    let strides: Vec<_> = (0..dim).map(|axis| side.pow(axis as u32)).collect();
    let mut inside = vec![false; side.pow(dim as u32)];
    for row in rows {
        let place = |(&x, stride): (&u8, &usize)| usize::from(x).min(side - 1) * stride;
        inside[row.iter().zip(&strides).map(place).sum::<usize>()] = true;
    }
    let below = |at: usize| {
        let steps = strides
            .iter()
            .filter(move |&s| !(at / s).is_multiple_of(side));
        steps.map(move |stride| at - stride)
    };
    for at in (0..inside.len()).rev() {
        if inside[at] {
            below(at).for_each(|lower| inside[lower] = true);
        }
    }
    let minimal = (0..inside.len()).filter(|&at| !inside[at] && below(at).all(|at| inside[at]));
    sorted(minimal.map(|at| Vec::from_iter(strides.iter().map(|s| (at / s % side) as u8))))
}

/// Vectors with nearly the same sum, so that many are maximal. `top + 1` is written as `MAX`.
fn layer(dim: usize, top: u8, count: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    let middle = dim * (usize::from(top) + 1) / 2;
    let rows = std::iter::repeat_with(|| Vec::from_iter((0..dim).map(|_| rng.u8(..=top + 1))));
    let sum = |row: &Vec<u8>| row.iter().map(|&x| usize::from(x)).sum::<usize>();
    let rows = rows.filter(|row| count < 20 || sum(row) == middle);
    let widen = |x| if x > top { u8::MAX } else { x };
    (rows
        .take(count)
        .map(|row| row.into_iter().map(widen).collect()))
    .collect()
}

fn check(dim: usize, top: u8, rows: &[Vec<u8>]) {
    let set = Set::from_vectors(dim, rows);
    let expected = brute_force(dim, top, rows);
    assert_eq!(sorted(set.complement_iter()), expected, "{rows:?}");
    let outside = set.complement();
    assert_eq!(sorted(outside.iter()), expected);
    assert_eq!(sorted(outside.complement_iter()), sorted(set.iter()));
    assert_eq!(outside.complement(), set);
}

#[test]
fn small_sets_agree_with_brute_force() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..1500 {
        let (dim, top) = (rng.usize(..6), rng.u8(..4));
        check(dim, top, &layer(dim, top, rng.usize(..30), rng));
    }
}

/// These have cells to halve, masks of many blocks, and tables to narrow.
#[test]
fn large_sets_agree_with_brute_force() {
    let rng = &mut Rng::with_seed(2);
    let shapes = [
        (3, 90, 1500),
        (4, 30, 2500),
        (6, 6, 2500),
        (9, 2, 1500),
        (15, 0, 2500),
    ];
    for (dim, top, count) in shapes {
        check(dim, top, &layer(dim, top, count, rng));
    }
}

#[test]
fn the_complement_of_the_complement_is_the_set() {
    let rng = &mut Rng::with_seed(3);
    for (dim, count) in [(2, 900), (4, 700), (6, 150), (10, 12), (25, 2)] {
        let vector = |_| {
            let mut v = Vec::from_iter((1..dim).map(|_| rng.u64(..1 << 40)));
            v.push(u64::MAX - v.iter().sum::<u64>());
            v
        };
        let set = Set::<u64>::from_vectors(dim, (0..count).map(vector));
        let outside = set.complement();
        assert!(outside.iter().all(|v| !set.contains(&v)));
        assert_eq!(outside.complement(), set);
    }
}

#[test]
fn the_largest_coordinate_has_nothing_above_it() {
    fn at<T: Coord>() {
        let (zero, one, most) = (T::ZERO, T::ONE, T::MAX);
        let outside = |v: [T; 2]| sorted(Set::from_vectors(2, [v]).complement().iter());
        assert_eq!(outside([most, zero]), [[zero, one]]);
        assert_eq!(outside([one.complement(), most]), [[most, zero]]);
        assert!(outside([most, most]).is_empty());
        assert_eq!(sorted(Set::<T>::new(2).complement().iter()), [[zero; 2]]);
        let everything = Upset::<Set<T>>::new(2).complement();
        assert_eq!(sorted(everything.iter()), [[most; 2]]);
    }
    at::<u8>();
    at::<u16>();
    at::<u32>();
    at::<u64>();
}

#[test]
fn hitting_sets_agree_with_brute_force() {
    let rng = &mut Rng::with_seed(4);
    let member = |bit: u32| u32::MAX - (11 - bit) * 300_000_000;
    for round in 0..300 {
        let (count, sizes) = match round % 30 {
            0 => (1200, 8..14),
            _ => (rng.usize(..12), round % 3..6),
        };
        let set = |_| Vec::from_iter((0..rng.usize(sizes.clone())).map(|_| rng.u32(..12)));
        let sets: Vec<_> = (0..count).map(set).collect();
        let hits = |bits: u32| (sets.iter()).all(|set| set.iter().any(|bit| bits >> bit & 1 == 1));
        let each = |bits: u32| (0..12).filter(move |bit| bits >> bit & 1 == 1);
        let minimal = (0..1 << 12).filter(|&x| hits(x) && each(x).all(|bit| !hits(x ^ 1 << bit)));
        let expected = sorted(minimal.map(|bits| Vec::from_iter(each(bits).map(member))));
        let named = (sets.iter()).map(|set| Vec::from_iter(set.iter().copied().map(member)));
        assert_eq!(sorted(minimal_hitting_sets(named)), expected, "{sets:?}");
    }
}

/// The longer chain has too many hitting sets to remember, so it is searched twice.
#[test]
fn independent_families_multiply() {
    let chain = |members: std::ops::Range<u32>| members.map(|member| [member, member + 1]);
    let alone = minimal_hitting_sets(chain(10..49)).count();
    // The minimal vertex covers of a path are counted by the Padovan numbers.
    let padovan = (3..40).fold([1, 2, 2], |[a, b, c], _| [b, c, a + b]);
    assert_eq!(alone, padovan[2]);
    let all = chain(0..1).chain(chain(10..49)).chain(chain(60..62));
    assert_eq!(minimal_hitting_sets(all).count(), 4 * alone);
    let hopeless = chain(0..99).map(Vec::from).chain([vec![200], vec![]]);
    assert_eq!(minimal_hitting_sets(hopeless).next(), None);
}

#[test]
fn a_vast_result_streams_and_stays_ended() {
    let pairs = (0..600).map(|i| [2 * i, 2 * i + 1]);
    let mut first = sorted(minimal_hitting_sets(pairs).take(500));
    first.dedup();
    assert_eq!(first.len(), 500);
    assert!((first.iter()).all(|set| set.iter().map(|member| member / 2).eq(0..600)));

    let mut stream = Set::<u8>::from_vectors(2, [[3, 1], [1, 3]]).complement_iter();
    assert_eq!(stream.by_ref().count(), 3);
    assert!(stream.next().is_none() && stream.next_slice().is_none());
}

#[test]
fn a_large_dimension_needs_no_large_stack() {
    const DIM: usize = 100_000;
    let work = || {
        let set = Set::<u8>::from_vectors(DIM, [vec![7; DIM]]);
        let sums = (set.complement_iter()).map(|v| v.iter().map(|&x| u32::from(x)).sum::<u32>());
        assert!(sums.take(20).eq([8; 20]));
        let singletons = (0..DIM as u32).map(|member| [member]);
        assert!(minimal_hitting_sets(singletons).eq([Vec::from_iter(0..DIM as u32)]));
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}
