//! Queries do not allocate once warm.

use downset_sharing::{CoveringDownset, Downset, SharingDownset};

fn queries_do_not_allocate<D: Downset<Coord = u8>>() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let random: Vec<[u8; 24]> = (0..600)
        .map(|_| std::array::from_fn(|_| rng.u8(..4)))
        .collect();
    // `{01,10}^12`, which shares enough for the inclusion test to use its memo.
    let word = |bits: u32| std::array::from_fn(|i| ((bits >> (i / 2)) as u8 ^ i as u8) & 1);
    let words: Vec<[u8; 24]> = (0..1 << 12).map(word).collect();
    for vectors in [random, words] {
        let (first, second) = vectors.split_at(vectors.len() / 3);
        let (part, whole) = (D::from_vectors(24, first), D::from_vectors(24, &vectors));
        let union = D::union_all(24, [part.clone(), D::from_vectors(24, second)]);
        let queries = || {
            for v in vectors.iter().step_by(7) {
                assert!(union.contains(v) && union.witness_into(v, &mut [0; 24]));
                assert_eq!(union.strictly_dominates(v), whole.strictly_dominates(v));
            }
            assert!(part.is_subset(&union) && union.is_subset(&whole) && !whole.is_subset(&part));
            assert!(union == whole && union.len() == whole.len());
        };
        queries();
        assert_eq!(allocation_counter::measure(queries).count_total, 0);
    }
}

#[test]
fn sharing() {
    queries_do_not_allocate::<SharingDownset<u8>>();
}

#[test]
fn covering() {
    queries_do_not_allocate::<CoveringDownset<u8>>();
}
