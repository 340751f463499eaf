//! What only a graph can do: sets too large to list, deep sharing, and reclamation.

use downset_sharing::{CoveringDownset, Downset, SharingDownset};
use downset_testkit::{Model, assert_same};
use fastrand::Rng;

type Covering = CoveringDownset<u8>;

/// The tests that both types pass.
macro_rules! for_both {
    ($($tests:item)*) => {
        mod sharing {
            use super::*;
            type Set = SharingDownset<u8>;
            $($tests)*
        }
        mod covering {
            use super::*;
            type Set = CoveringDownset<u8>;
            $($tests)*
        }
    };
}

/// The drawing's arrows, the one to the root aside. Each is an edge of the graph.
fn edges(drawing: impl ToString) -> usize {
    drawing.to_string().matches("->").count() - 1
}

fn random_vectors(rng: &mut Rng, count: usize, dim: usize, top: u8) -> Vec<Vec<u8>> {
    (0..count)
        .map(|_| (0..dim).map(|_| rng.u8(..=top)).collect())
        .collect()
}

for_both! {
    /// `count` copies of `factor` in a row, by squaring.
    fn power(factor: &Set, count: usize) -> Set {
        if count == 1 {
            return factor.clone();
        }
        let half = power(factor, count / 2);
        let even = half.product(&half);
        if count.is_multiple_of(2) { even } else { even.product(factor) }
    }

    /// `{0 top, 1 0}^count`.
    fn words(top: u8, count: usize) -> Set {
        power(&Set::from_vectors(2, [[0, top], [1, 0]]), count)
    }

    #[test]
    fn two_to_the_forty_elements_are_counted_queried_and_compared() {
        let (plain, raised) = (words(1, 40), words(1, 20).product(&words(2, 20)));
        assert_eq!((plain.len() as u64, raised.len() as u64), (1 << 40, 1 << 40));
        assert_eq!(edges(plain.dot()), 80);
        assert_eq!(plain, words(1, 13).product(&words(1, 27)));
        assert!(plain != raised && plain.is_subset(&raised) && !raised.is_subset(&plain));
        assert_eq!(plain.witness(&[0; 80]).unwrap().as_slice(), [1, 0].repeat(40));
        assert_eq!(plain.iter().nth(1).unwrap().as_ref()[76..], [1, 0, 0, 1]);
        assert_eq!(&plain | &raised, raised);
        assert_eq!(&raised | &plain, raised);
        assert_eq!(&plain & &raised, plain);
        assert_eq!(&raised & &plain, plain);
        assert_eq!(words(1, 70).len(), usize::MAX);
    }

    /// Without the memo on pairs of nodes, each of these goes through 2^40 paths.
    #[test]
    fn incomparable_huge_sets_are_united_and_intersected() {
        let (left, right) = (words(2, 20).product(&words(1, 20)), words(1, 20).product(&words(2, 20)));
        assert_eq!(&left & &right, words(1, 40));
        // A half that is all `1 0` is the same on both sides, so the other half decides.
        let mut union = &left | &right;
        assert_eq!(union.len() as u64, 2 * ((1 << 40) - (1 << 20)) + 1);
        assert!(union.is_superset(&left) && !union.union_with(&right));
        assert!(union.insert(&[1; 80]) && union.contains(&[1; 80]));
        assert_eq!(union.len() as u64, 2 * ((1 << 40) - (1 << 20)) + 1);
    }

    /// All 2^39 prefixes dominate the query's, and every one ends in the same failure.
    #[test]
    fn a_search_remembers_the_nodes_that_failed() {
        let mut query = [0; 80];
        query[78..].fill(1);
        let set = words(1, 40);
        assert!(!set.contains(&query) && set.witness(&query).is_none());
    }

    /// There are 50,000 branching nodes on every path.
    #[test]
    fn a_graph_as_deep_as_dimension_100_000_fits_a_small_stack() {
        let work = || {
            let (base, one) = (words(1, 49_999), |v: [u8; 2]| Set::from_vectors(2, [v]));
            let (a, b) = (base.product(&one([2, 0])), base.product(&one([0, 2])));
            let union = &a | &b;
            assert_eq!(union, base.product(&(one([2, 0]) | one([0, 2]))));
            assert_eq!(&a & &b, base.product(&one([0, 0])));
            assert!(a.is_subset(&union) && !union.is_subset(&a));
            assert_eq!(union.len(), usize::MAX);

            let first = union.iter().next().unwrap().as_ref().to_vec();
            assert!(union.contains(&first) && !b.contains(&first));
            let mut single = Set::from_vectors(100_000, [&first]);
            assert!(single.intersect_with(&b) && single.len() == 1);
            assert!(b.clone().insert(&first));
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
    }

    #[test]
    fn a_chain_is_one_edge_and_long_suffixes_are_shared() {
        let stairs = Set::from_vectors(2, (0..100).map(|x| [x, 99 - x]));
        assert_eq!(edges(stairs.product(&Set::from_vectors(500, [[3; 500]])).dot()), 100);
        let long = stairs.product(&Set::from_vectors(20_000, [[3; 20_000]]));
        assert!(long.heap_bytes() < 100 * 20_000 / 10, "{}", long.heap_bytes());
        assert_eq!(long, Set::from_vectors(20_002, long.iter()));
    }

    /// Chains are cut 1,024 coordinates from the end, so that is where these vectors differ.
    #[test]
    fn branches_around_a_cut_agree_with_the_model() {
        let rng = &mut Rng::with_seed(4);
        for _ in 0..60 {
            let dim = rng.usize(1022..1031);
            let mut vectors = || {
                let mut vectors = random_vectors(rng, 6, 9, 2);
                for v in &mut vectors {
                    v.splice(7..7, std::iter::repeat_n(1, dim - 9));
                }
                vectors
            };
            let (a, b, c) = (vectors(), vectors(), vectors());
            let (mut set, mut model) = (Set::from_vectors(dim, &a), Model::from_vectors(dim, &a));
            set.union_with(&Set::from_vectors(dim, &b));
            model.union_with(&Model::from_vectors(dim, &b));
            set.intersect_with(&Set::from_vectors(dim, &c));
            model.intersect_with(&Model::from_vectors(dim, &c));
            assert_eq!(set.insert(&a[0]), model.insert(&a[0]));
            assert_same(&set, &model);
            set.check_invariants();
            assert_eq!(set, model.convert());
            let longer = set.product(&Set::from_vectors(3, [[5; 3]]));
            assert_eq!(longer, Set::from_vectors(dim + 3, longer.iter()));
        }
    }

    /// Products share enough for every traversal to use its memo, yet are small enough to list.
    #[test]
    fn unions_of_products_agree_with_the_model() {
        let rng = &mut Rng::with_seed(1);
        for _ in 0..12 {
            let mut product = || {
                let mut factor = || {
                    let rows = (0..3).map(|x| [x, rng.u8(..2) + 4 - 2 * x]);
                    Set::from_vectors(2, rows.collect::<Vec<_>>())
                };
                (1..5).fold(factor(), |set, _| set.product(&factor()))
            };
            let (a, b, c) = (product(), product(), product());
            let model = |set: &Set| set.convert::<Model<u8>>();
            let (mut set, mut expected) = (a.clone(), model(&a));
            assert_eq!(set.union_with(&b), expected.union_with(&model(&b)));
            assert_eq!(c.is_subset(&set), model(&c).is_subset(&expected));
            assert_same(&set.clone(), &expected);
            let sample = Set::from_vectors(10, c.iter().step_by(40));
            assert_eq!(set.intersect_with(&sample), expected.intersect_with(&model(&sample)));
            assert_same(&set, &expected);
            set.check_invariants();
            assert_eq!((&a | &b) & &c, (&a & &c) | (&b & &c));
        }
    }

    #[test]
    fn a_long_loop_stays_within_a_constant_factor_of_its_live_data() {
        let rng = &mut Rng::with_seed(2);
        let (mut set, mut model) = (Set::new(6), Model::new(6));
        for round in 0..1200u32 {
            // The front keeps moving up, so nearly everything that is ever added dies.
            let mut vectors = random_vectors(rng, 4, 6, 9);
            vectors.iter_mut().flatten().for_each(|x| *x += (round / 5) as u8);
            match round % 8 {
                0 => assert_eq!(set.insert(&vectors[0]), model.insert(&vectors[0])),
                _ => assert_eq!(
                    set.union_with(&Set::from_vectors(6, &vectors)),
                    model.union_with(&Model::from_vectors(6, &vectors))
                ),
            }
            let (held, live) = (set.heap_bytes(), model.convert::<Set>().heap_bytes());
            assert!(held <= 12 * live + 4096, "round {round}: {held} bytes for {live}");
        }
        assert_same(&set, &model);
        set.check_invariants();
    }

    #[test]
    fn a_set_that_collapses_gives_its_memory_back() {
        let large = Set::from_vectors(12, random_vectors(&mut Rng::with_seed(3), 2000, 12, 9));
        let (mut raised, mut cut) = (large.clone(), large.clone());
        raised.insert(&[9; 12]);
        cut.intersect_with(&Set::from_vectors(12, [[10, 0, 0].repeat(4)]));
        assert!(raised.heap_bytes() < 1024 && cut.heap_bytes() < large.heap_bytes() / 4);
    }
}

/// `1 4 0` is dominated, but `1 0 9` keeps its edge from being simulated.
#[test]
fn a_dominated_path_may_stay_inside_but_shows_in_no_answer() {
    // The factor makes the sets large enough for the graph algorithms.
    let stairs = Covering::from_vectors(2, (0..8).map(|x| [x, 7 - x]));
    let set_of = |rows: &[[u8; 3]]| Covering::from_vectors(3, rows).product(&stairs);
    let maximal = set_of(&[[2, 5, 0], [1, 0, 9]]);
    let set = set_of(&[[1, 4, 0], [1, 0, 9]]) | set_of(&[[2, 5, 0]]);
    assert_eq!(edges(set.dot()), edges(maximal.dot()) + 2);
    assert_eq!(set, maximal);
    assert!(set.strictly_dominates(&[1, 4, 0, 7, 0]));
    assert_eq!(
        set.witness(&[1, 4, 0, 7, 0]).unwrap().as_slice(),
        [2, 5, 0, 7, 0]
    );
    assert!(!maximal.clone().union_with(&set) && !set.clone().intersect_with(&maximal));
    assert_eq!(set.product(&set).len(), 16 * 16);
    assert_same(&set, &maximal.convert());
}

/// Neither staircase contains a step of the other, and there are over a million meets.
#[test]
fn a_large_intersection_is_right_in_pieces() {
    let stairs = |shift: u16| (0..1100).map(move |i| [2 * i + shift, 2200 - 2 * i - shift]);
    let expected = (0..2199).map(|x| [x, 2199 - x]).chain([[5000, 0]]);
    let expected = SharingDownset::from_vectors(2, expected);
    let [a, b] =
        [0, 1].map(|shift| SharingDownset::from_vectors(2, stairs(shift).chain([[5000, 0]])));
    assert_eq!(&a & &b, expected);
    let [a, b, expected] = [a, b, expected].map(|set| set.convert::<CoveringDownset<u16>>());
    assert_eq!(a & b, expected);
}

#[test]
fn the_drawing_shows_nodes_and_slices() {
    let set = SharingDownset::<u8>::from_vectors(4, [[7, 2, 0, 5], [7, 1, 3, 5]]);
    let drawing = set.dot().to_string();
    for line in [
        "root -> n0 [label=\" 7\"]",
        "n0 [label=\"x1\"]",
        "n0 -> end [label=\" 1 3 5\"]",
    ] {
        assert!(drawing.contains(line), "{drawing}");
    }
    assert!(
        Covering::new(3)
            .dot()
            .to_string()
            .ends_with("root [shape=point];\n}\n")
    );
}
