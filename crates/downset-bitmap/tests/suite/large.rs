//! Sets that are large enough to be clustered and summarised, and vectors too long to compare in full.

use downset_bitmap::{BitmapDownset, Downset};
use downset_testkit::generate::Cloud;
use downset_testkit::{Model, assert_same};
use fastrand::Rng;

fn layer(dim: usize, top: u64) -> Cloud {
    let stretch = false;
    Cloud::Layer { dim, top, stretch }
}

#[test]
fn a_clustered_set_finds_what_is_above_and_below() {
    let rng = &mut Rng::with_seed(1);
    for cloud in [layer(5, 60), layer(20, 3)] {
        let (dim, vectors) = (cloud.dim(), cloud.draw::<u8>(rng, 7000));
        let (built, rest) = vectors.split_at(4500);
        let mut set = BitmapDownset::from_vectors(dim, built);
        let (mut grown, mut model) = (BitmapDownset::new(dim), Model::new(dim));
        for v in built {
            assert_eq!(grown.insert(v), model.insert(v));
        }
        assert!(set.len() > 2500 && set == grown);
        grown.check_invariants();
        for v in &rest[..300] {
            assert_eq!(set.contains(v), model.contains(v));
        }
        set.union_with(&BitmapDownset::from_vectors(dim, rest));
        rest.iter().for_each(|v| _ = model.insert(v));
        // These have a larger sum than the top layer, and evict from it.
        for v in &vectors[..100] {
            let raised: Vec<_> = v.iter().map(|x| x + rng.u8(..2)).collect();
            assert_eq!(set.insert(&raised), model.insert(&raised));
        }
        assert_same(&set, &model);
        set.check_invariants();
    }
}

#[test]
fn long_vectors_are_intersected_whether_or_not_a_sample_of_coordinates_decides() {
    let rng = &mut Rng::with_seed(2);
    for cloud in [
        layer(600, 9),
        layer(512, 1),
        Cloud::Full(600),
        Cloud::Late(600),
    ] {
        let (dim, vectors) = (cloud.dim(), cloud.draw::<u16>(rng, 30));
        let sides = [&vectors[..17], &vectors[13..]];
        let [a, b] = sides.map(|side| BitmapDownset::from_vectors(dim, side));
        let models = sides.map(|side| Model::from_vectors(dim, side));
        assert_same(&(a & b), &Model::intersect_all(models).unwrap());
    }
}
