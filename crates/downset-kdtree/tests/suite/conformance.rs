//! The suite that every backend passes.

downset_testkit::conformance!(downset_kdtree::KdTree, standard_traits);
