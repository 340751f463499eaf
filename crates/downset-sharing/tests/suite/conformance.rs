//! The suite that every backend passes.

mod sharing {
    downset_testkit::conformance!(downset_sharing::Sharing, standard_traits);
}

mod covering {
    downset_testkit::conformance!(downset_sharing::Covering, standard_traits);
}
