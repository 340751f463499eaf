//! An adaptive set stays right while it passes through its representations.

use downset_adaptive::{AdaptiveDownset, Downset};
use downset_testkit::{Model, assert_same};

#[test]
fn grows_through_every_representation_and_shrinks_back() {
    const TOP: u16 = 700;
    let (mut set, mut model) = (AdaptiveDownset::new(2), Model::new(2));
    let growing = (0..TOP).map(|i| i * 37 % TOP).map(|x| [x, TOP - x]);
    let shrinking = (0..=TOP).step_by(7).map(|x| [x, TOP]);
    let mut most_bytes = 0;
    for v in growing.chain(shrinking) {
        assert_eq!(set.insert(&v), model.insert(&v));
        assert_same(&set, &model);
        if set.len() % 16 == 0 {
            set.check_invariants();
        }
        most_bytes = most_bytes.max(set.heap_bytes());
    }
    assert_eq!(set.len(), 1);
    assert!(set.heap_bytes() * 4 < most_bytes);
}

#[test]
fn operands_may_differ_in_representation() {
    let front = |len: u16, lift: u16| {
        (0..len).map(move |i| [i * (900 / len) + lift, 900 - i * (900 / len)])
    };
    for (m, n) in [3, 100, 300]
        .into_iter()
        .flat_map(|m| [3, 100, 300].map(|n| (m, n)))
    {
        let [a, b] =
            [(m, 0), (n, 1)].map(|(len, lift)| AdaptiveDownset::from_vectors(2, front(len, lift)));
        let (left, right): (Model<u16>, Model<u16>) = (a.convert(), b.convert());
        assert_same(&(&a | &b), &Model::union_all(2, [&left, &right]));
        assert_same(&(&a & &b), &Model::intersect_all([&left, &right]).unwrap());
        assert_eq!(a.is_subset(&b), left.is_subset(&right));
    }
}
