//! The places where the paper's pseudocode for k-d trees gives wrong answers.

use downset_kdtree::{Downset, KdTreeDownset};
use fastrand::Rng;

/// All vectors of dimension 4 with values up to `top` and the given sum, shuffled.
fn layer(top: u8, sum: u8) -> Vec<[u8; 4]> {
    let triples =
        (0..=top).flat_map(|a| (0..=top).flat_map(move |b| (0..=top).map(move |c| [a, b, c])));
    let completed = triples.filter_map(|[a, b, c]| Some([a, b, c, sum.checked_sub(a + b + c)?]));
    let mut vectors: Vec<_> = completed.filter(|v| v[3] <= top).collect();
    Rng::with_seed(1).shuffle(&mut vectors);
    vectors
}

/// 73,000 vectors make 12 levels over 4 coordinates, and each value is shared by over a thousand.
/// A left region without the median misses members; a counter that drops whenever a coordinate
/// recurs, or is not restored, accepts others.
#[test]
fn a_tree_deeper_than_its_dimension_with_many_ties() {
    let pool = layer(59, 118);
    let (members, others) = pool.split_at(pool.len() / 2);
    let set = KdTreeDownset::from_vectors(4, members);
    assert_eq!(set.len(), members.len());
    assert!(members.iter().all(|v| set.contains(v)));
    assert!(others.iter().all(|v| !set.contains(v)));

    // Queries with zeros start with a low counter, which then reaches 0 inside the tree.
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let query = [(); 4].map(|()| if rng.bool() { 0 } else { rng.u8(..62) });
        let above = |v: &[u8]| v.iter().zip(query).all(|(&x, q)| x >= q);
        assert_eq!(set.contains(&query), members.iter().any(|v| above(v)));
        assert!(set.witness(&query).is_none_or(|v| above(&v)), "{query:?}");
    }
}

/// The counter of the search for evicted vectors mirrors that of membership.
#[test]
fn evictions_in_a_deep_tree() {
    let mut left = layer(30, 60);
    let mut set = KdTreeDownset::from_vectors(4, &left);
    for big in [[30, 9, 30, 30], [12, 30, 30, 30], [30, 30, 14, 15]] {
        left.retain(|v| v.iter().zip(big).any(|(&x, b)| x > b));
        left.push(big);
        assert!(set.insert(&big));
        assert_eq!(set.len(), left.len());
    }
}

/// A region inside the query's upward closure may hold only copies of the query.
#[test]
fn copies_do_not_strictly_dominate_each_other() {
    let set = KdTreeDownset::<u8>::from_vectors(4, vec![[3, 1, 4, 1]; 3000]);
    assert_eq!(set.len(), 1);
    let pool = layer(12, 24);
    let set = KdTreeDownset::from_vectors(4, [&pool[..], &pool].concat());
    assert_eq!(set.len(), pool.len());
    assert!(pool.iter().all(|v| !set.strictly_dominates(v)));
    assert!(set.strictly_dominates(&[0; 4]));
}

#[test]
fn a_drawing_shows_each_split_and_vector() {
    let set = KdTreeDownset::from_vectors(2, (0..128u8).map(|x| [x, 127 - x]));
    let dot = set.dot().to_string();
    assert_eq!(
        (dot.matches("->").count(), dot.matches("\\l").count()),
        (6, 128)
    );
    assert!(
        dot.contains("label=\"<= 64\"") && dot.contains("27 100\\l"),
        "{dot}"
    );
}
