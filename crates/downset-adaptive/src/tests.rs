//! The indexes that a set takes, and that it stays right from one to the next.

use downset_testkit::generate::Cloud;
use downset_testkit::{Model, assert_same};
use fastrand::Rng;

use super::*;

/// Distinct vectors of one sum, which are an antichain.
fn front(dim: usize, len: u32) -> Vec<Vec<u32>> {
    let vector = |i: u32| {
        let mut v: Vec<_> = (1..dim)
            .map(|j| i.unbounded_shr(6 * (j as u32 - 1)) & 63)
            .collect();
        v.push(1000 - v.iter().sum::<u32>());
        v
    };
    (0..len).map(vector).collect()
}

#[test]
fn a_large_set_becomes_a_tree_from_dimension_four_on_and_goes_back() {
    for (dim, threshold) in [(4, 1 << 16), (8, 1 << 17)] {
        let vectors = front(dim, threshold);
        let (last, before) = vectors.split_last().unwrap();
        let mut set = AdaptiveDownset::from_vectors(dim, before);
        assert_eq!((set.0.method(), set.len()), ("bitmaps", before.len()));
        assert!(!set.contains(last) && set.insert(last));
        assert_eq!((set.0.method(), set.len()), ("trees", vectors.len()));
        for v in vectors.iter().step_by(97) {
            assert_eq!(set.witness(v).as_deref(), Some(&v[..]));
            assert!(!set.contains(&[&[v[0] + 1], &v[1..]].concat()));
        }

        // Only the vectors that start with 63 are not below this one.
        assert!(set.insert(&[vec![62], vec![1000; dim - 1]].concat()));
        assert_eq!(
            (set.0.method(), set.len()),
            (
                if dim == 4 { "columns" } else { "bitmaps" },
                vectors.len() / 64 + 1
            )
        );
        set.check_invariants();
    }
}

/// A set beside the model, and the methods that it has had.
struct Watched<T: Coord> {
    set: AdaptiveDownset<T>,
    model: Model<T>,
    methods: Vec<&'static str>,
}

impl<T: Coord> Watched<T> {
    fn new(dim: usize, vectors: &[Vec<T>]) -> Self {
        let mut watched = Self {
            set: AdaptiveDownset::from_vectors(dim, vectors),
            model: Model::from_vectors(dim, vectors),
            methods: Vec::new(),
        };
        watched.check(true);
        watched
    }

    fn check(&mut self, anyway: bool) {
        let method = self.set.0.method();
        if anyway || self.methods.last() != Some(&method) {
            assert_same(&self.set, &self.model);
            self.set.check_invariants();
        }
        self.methods.push(method);
        self.methods.dedup();
    }

    fn insert(&mut self, vectors: &[Vec<T>]) {
        for (i, v) in vectors.iter().enumerate() {
            assert_eq!(self.set.contains(v), self.model.contains(v));
            assert_eq!(self.set.witness(v).is_some(), self.model.contains(v));
            assert_eq!(self.set.insert(v), self.model.insert(v));
            self.check(i % 149 == 148);
        }
        self.check(true);
    }

    fn unite(&mut self, vectors: &[Vec<T>]) {
        let other = Self::new(self.set.dim(), vectors);
        assert_eq!(
            self.set.union_with(&other.set),
            self.model.union_with(&other.model)
        );
        self.check(true);
    }
}

/// Nearly an antichain with values from `lift` to `lift + top`, and some vectors just below it.
fn cloud<T: Coord>(dim: usize, top: u64, lift: u64, len: usize, rng: &mut Rng) -> Vec<Vec<T>> {
    let stretch = false;
    let mut vectors = Cloud::Layer { dim, top, stretch }.draw::<u64>(rng, len);
    for i in (0..len).step_by(4) {
        vectors[i] = vectors[rng.usize(..len)].clone();
        let x = &mut vectors[i][rng.usize(..dim)];
        *x = x.saturating_sub(1);
    }
    let lifted = |v: &Vec<u64>| v.iter().map(|x| T::saturating_from_u64(x + lift)).collect();
    vectors.iter().map(lifted).collect()
}

fn grows_and_shrinks<T: Coord>(dim: usize, lift: u64, len: usize, methods: &[&str]) {
    let rng = &mut Rng::with_seed(dim as u64);
    let vectors = cloud::<T>(dim, 14, lift, len, rng);
    let (mut by_insertion, mut by_union) = (Watched::new(dim, &[]), Watched::new(dim, &[]));
    by_insertion.insert(&vectors);
    for start in (0..len).step_by(70) {
        by_union.unite(&vectors[start.saturating_sub(9)..len.min(start + 70)]);
    }
    assert_eq!(by_insertion.set, by_union.set);
    // Each of these is above more of the set than the one before.
    let above = |first: u64| {
        let mut v = vec![T::saturating_from_u64(lift + 14); dim];
        v[0] = T::saturating_from_u64(lift + first);
        v
    };
    by_insertion.insert(&Vec::from_iter((0..=14).map(above)));
    let taken = by_insertion.methods;
    assert!(taken.starts_with(methods), "dimension {dim}: {taken:?}");
    assert!(matches!(taken.last(), Some(&("rows" | "columns"))));
}

#[test]
fn few_values_pass_through_the_small_indexes() {
    grows_and_shrinks::<u8>(7, 0, 1200, &["rows", "columns"]);
    grows_and_shrinks::<u8>(13, 0, 900, &["rows", "lookup", "columns", "bitmaps"]);
    grows_and_shrinks::<u8>(13, 241, 800, &["rows", "columns", "bitmaps"]);
    grows_and_shrinks::<u64>(32, u64::MAX - 14, 400, &["rows", "columns"]);
    grows_and_shrinks::<u16>(19, 0, 400, &["rows", "columns", "lookup"]);
    grows_and_shrinks::<u8>(41, 0, 900, &["rows", "lookup", "signatures"]);
    grows_and_shrinks::<u8>(256, 0, 400, &["rows", "signatures"]);
    grows_and_shrinks::<u32>(65, 1 << 31, 400, &["rows", "signatures"]);
}

#[test]
fn a_lookup_table_only_filters_once_it_has_large_values() {
    let rng = &mut Rng::with_seed(1);
    let mut watched = Watched::new(9, &cloud::<u8>(9, 6, 0, 100, rng));
    for (column, x) in [(0, 14), (1, 15), (0, 16), (1, 92), (2, 255), (3, 0), (4, 1)] {
        let mut vectors = cloud::<u8>(9, 6, 0, 12, rng);
        vectors.iter_mut().for_each(|v| v[column] = x);
        watched.insert(&vectors[..2]);
        watched.unite(&vectors[2..]);
    }
    assert_eq!(watched.methods, ["lookup"]);
}

#[test]
fn many_values_go_into_columns_however_skewed() {
    fn check<T: Coord>(dim: usize, top: u64, lift: u64) {
        let vectors = cloud::<T>(dim, top, lift, 300, &mut Rng::with_seed(top));
        let mut watched = Watched::new(dim, &vectors[..90]);
        watched.insert(&vectors[80..220]);
        watched.unite(&vectors[200..]);
        assert_eq!(watched.methods, ["columns"], "dimension {dim}");
    }
    check::<u8>(7, 255, 0);
    check::<u8>(8, 15, 0);
    check::<u8>(21, 100, 155);
    check::<u16>(32, 1000, 7);
    check::<u64>(10, 1 << 40, u64::MAX - (1 << 40));

    // Beside these, all others are at level 0.
    let mut skewed = cloud::<u32>(6, 40, 0, 200, &mut Rng::with_seed(5));
    skewed.extend((0..6).map(|i| Vec::from_iter((0..6).map(|j| u32::from(i == j) << 30))));
    assert_eq!(Watched::new(6, &skewed).methods, ["columns"]);
}

/// Each round moves the values, so that they leave the range of the levels, or span more than a lane.
#[test]
fn values_drift_out_of_a_narrow_lane() {
    fn check<T: Coord>(dim: usize, start: u64, drift: fn(u64, u32) -> u64) {
        let rng = &mut Rng::with_seed(dim as u64);
        let mut watched = Watched::<T>::new(dim, &[]);
        let (mut upset, mut mirrored) = (Upset::<AdaptiveDownset<T>>::new(dim), Model::new(dim));
        for round in 0..14 {
            let moved = |v: &Vec<u64>| {
                let moved = |(j, &x): (usize, &u64)| match j % 2 {
                    0 => start.saturating_add(drift(x, round)),
                    _ => start.saturating_add(drift(x, 13 - round)),
                };
                Vec::from_iter(v.iter().enumerate().map(moved).map(T::saturating_from_u64))
            };
            let vectors = Vec::from_iter(cloud::<u64>(dim, 30, 0, 24, rng).iter().map(moved));
            watched.insert(&vectors[..18]);
            watched.unite(&vectors[16..]);
            for v in &vectors {
                let mirror = Vec::from_iter(v.iter().map(|x| x.complement()));
                assert_eq!(upset.contains(v), mirrored.contains(&mirror));
                assert_eq!(upset.insert(v), mirrored.insert(&mirror));
            }
            assert_eq!(upset.len(), mirrored.len());
        }
    }
    for dim in [2, 3, 8, 11, 20] {
        for start in [0, 65_500, u64::from(u32::MAX) - 70_000] {
            check::<u32>(dim, start, |x, round| x + 9000 * u64::from(round));
        }
        check::<u32>(dim, 0, |x, round| x << (2 * round));
        check::<u64>(dim, 0, |x, round| (x << (round * 9 / 2)) + x % 3);
        check::<u64>(dim, u64::MAX - 200_000, |x, round| {
            x * 700 + 14_000 * u64::from(round)
        });
    }
}

#[test]
fn forty_short_vectors_take_little_more_than_their_bytes() {
    fn check<T: Coord>(dim: usize) {
        let mut set = AdaptiveDownset::<T>::new(dim);
        for i in 0..40 {
            let v = (0..dim).map(|j| if j == 0 { 1000 - i } else { 20 * i + j as u64 });
            set.insert(&Vec::from_iter(v.map(T::saturating_from_u64)));
        }
        let bytes = (set.heap_bytes(), 40 * dim * size_of::<T>());
        assert!(set.len() == 40 && 2 * bytes.0 <= 3 * bytes.1, "{bytes:?}");
    }
    for dim in [2, 4, 8, 16] {
        check::<u16>(dim);
        check::<u32>(dim);
        check::<u64>(dim);
    }
}

#[test]
fn a_batch_of_any_size_is_reduced() {
    let rng = &mut Rng::with_seed(2);
    for dim in [4, 16, 33, 48, 97] {
        for len in [15, 16, 25, 32, 80, 81, 256, 257, 480, 481] {
            let mut watched = Watched::new(dim, &cloud::<u8>(dim, 5, 0, len, rng));
            watched.insert(&cloud(dim, 5, 0, 3, rng));
        }
    }
}

#[test]
fn a_batch_that_collapses_stays_a_list_unless_it_grows_late() {
    let chain = Vec::from_iter((0..60).map(|i| vec![i / 6, 1, 0, i / 12]));
    assert_eq!(Watched::<u8>::new(4, &chain).methods, ["rows"]);
    let late = cloud(4, 14, 0, 200, &mut Rng::with_seed(4));
    assert_eq!(
        Watched::new(4, &[chain, late].concat()).methods,
        ["columns"]
    );
}

#[test]
fn signatures_give_way_where_they_pass_too_many_or_the_set_is_large() {
    let rng = &mut Rng::with_seed(3);
    let padded = |v: Vec<u32>| [v, vec![0; 37]].concat();
    let mut crowded = Watched::new(40, &[]);
    crowded.insert(&Vec::from_iter(
        front(3, 500)
            .into_iter()
            .map(|v| padded(v.iter().map(|x| 9 * x).collect())),
    ));
    assert_eq!(crowded.methods, ["rows", "signatures", "bitmaps"]);

    let random = |_| Vec::from_iter((0..128).map(|_| rng.u8(..4)));
    let vectors = Vec::from_iter((0..8192).map(random));
    let mut set = AdaptiveDownset::from_vectors(128, &vectors[1..]);
    assert_eq!(
        (set.0.method(), set.len()),
        ("signatures", vectors.len() - 1)
    );
    assert!(vectors[1..].iter().all(|v| set.contains(v)) && set.insert(&vectors[0]));
    assert_eq!((set.0.method(), set.len()), ("bitmaps", vectors.len()));
}
