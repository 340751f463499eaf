//! The sorts, splits and sweeps that the sets share, and the shortcuts for large batches.

use downset_core::Coord;
use downset_core::internal::{by_falling_key, split_at_rank, with_scratch};
use downset_list::{Downset, ListDownset, Upset};
use fastrand::Rng;

/// Keys that are narrow, wide, or tied in their leading bits. Each function keeps the order of its
/// arguments, which are at most 4,096.
const SPREADS: [fn(u64) -> u64; 4] = [
    |x| x,
    |x| x << 50,
    |x| ((x / 64) << 56) | (x % 64),
    |x| if x < 4000 { x } else { u64::MAX - 4096 + x },
];

fn maximal<T: Coord>(vectors: &[Vec<T>]) -> Vec<Vec<T>> {
    let below = |u: &[T], v: &[T]| u.iter().zip(v).all(|(x, y)| x <= y);
    let mut front: Vec<Vec<T>> = Vec::new();
    for v in vectors {
        if !front.iter().any(|w| below(v, w)) {
            front.retain(|w| !below(w, v));
            front.push(v.clone());
        }
    }
    front.sort();
    front
}

fn sorted<T: Coord>(vectors: impl Iterator<Item = impl AsRef<[T]>>) -> Vec<Vec<T>> {
    let mut vectors: Vec<_> = vectors.map(|v| v.as_ref().to_vec()).collect();
    vectors.sort();
    vectors
}

#[test]
fn keys_of_any_width_are_split_and_sorted() {
    let mut rng = Rng::with_seed(1);
    for spread in SPREADS {
        for len in [1, 2, 7, 300] {
            let keys: Vec<_> = (0..len).map(|_| spread(rng.u64(3900..=4096))).collect();
            let mut expected = keys.clone();
            expected.sort();
            for n in [0, len / 3, len / 2, len - 1] {
                let mut items = Vec::from_iter(0..len as u64);
                split_at_rank(&mut items, n, |index| keys[index]);
                let mut found: Vec<_> = items.iter().map(|&i| keys[i as u32 as usize]).collect();
                found[..n].sort();
                found[n + 1..].sort();
                assert_eq!(found, expected);
            }
            for shift in [0, 30] {
                let sum = |&key: &u64| (u128::from(key) << shift) + rng.u128(..2);
                let sums: Vec<_> = keys.iter().map(sum).collect();
                let mut expected = Vec::from_iter(0..len as u32);
                expected.sort_by_key(|&index| !sums[index as usize]);
                with_scratch(|bump| assert_eq!(by_falling_key(&sums, bump), expected));
            }
        }
    }
}

/// The sizes are large enough for the sweep, and for an upset to skip vectors.
#[test]
fn large_batches_of_short_vectors_are_reduced() {
    let mut rng = Rng::with_seed(2);
    for (dim, spread) in (0..=4).flat_map(|dim| SPREADS.map(|spread| (dim, spread))) {
        let mut vectors = Vec::new();
        for _ in 0..2500 {
            let mut v: Vec<_> = (1..dim).map(|_| rng.u64(..=12) * 100).collect();
            v.push(4096 - v.iter().sum::<u64>() - rng.u64(..300));
            vectors.push(Vec::from_iter(v[..dim].iter().rev().map(|&x| spread(x))));
        }
        let expected = maximal(&vectors);
        let set = ListDownset::from_vectors(dim, &vectors);
        assert_eq!(sorted(set.iter()), expected);
        let mirror = |v: &[u64]| Vec::from_iter(v.iter().map(|x| !x));
        let upset = Upset::<ListDownset<u64>>::from_vectors(dim, vectors.iter().map(|v| mirror(v)));
        assert_eq!(sorted(upset.iter().map(|v| mirror(&v))), expected);
    }
}

/// An intersection first compares only a few coordinates of such vectors.
#[test]
fn vectors_that_differ_widely_are_intersected() {
    let mut rng = Rng::with_seed(3);
    for twins in [false, true] {
        let mut draw = || Vec::from_iter((0..160).map(|_| rng.u8(1..255)));
        let [mut left, right] = [(); 2].map(|()| Vec::from_iter((0..24).map(|_| draw())));
        if twins {
            // These differ only in the middle, so some of their meets are comparable.
            left[20] = left[5].clone();
            left[20][80] += 1;
            left[20][81] -= 1;
        }
        let meet = |a: &[u8], b: &[u8]| Vec::from_iter(a.iter().zip(b).map(|(x, y)| *x.min(y)));
        let meets = left.iter().flat_map(|a| right.iter().map(|b| meet(a, b)));
        let expected = maximal(&Vec::from_iter(meets));
        assert_eq!(expected.len() < 24 * 24, twins);
        let mut set = ListDownset::from_vectors(160, &left);
        set.intersect_with(&ListDownset::from_vectors(160, &right));
        assert_eq!(sorted(set.iter()), expected);
    }
}
