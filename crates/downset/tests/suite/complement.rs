//! The complement on every backend. `downset-core` tests the search itself.

use downset::*;
use downset_testkit::generate::Cloud;
use downset_testkit::{Model, assert_same};
use fastrand::Rng;

#[test]
fn every_backend_is_the_complement_of_its_complement() {
    fn check<D: Downset<Coord = u8>>(vectors: &[Vec<u8>]) {
        let outside = D::from_vectors(5, vectors).complement();
        outside.check_invariants();
        assert_same(&outside.complement(), &Model::from_vectors(5, vectors));
    }
    for count in [0, 3, 200] {
        let (dim, top, stretch) = (5, 20, false);
        let vectors = Cloud::Layer { dim, top, stretch }.draw(&mut Rng::with_seed(1), count);
        for_each_backend!(B => check::<<B as Backend>::Set<u8>>(&vectors));
    }
}
