//! The suite that every backend passes.

mod adaptive {
    downset_testkit::conformance!(downset_adaptive::Adaptive, standard_traits);
}

/// The paper's switch only delegates, so one width will do.
mod switching {
    downset_testkit::conformance!(@tests downset_adaptive::SwitchingDownset<u8>:
        exhaustive_on_tiny_domains random_scripts large_intersections wrong_dimensions);
}
