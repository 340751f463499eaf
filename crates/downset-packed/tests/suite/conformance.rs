//! The suite that every backend passes.

downset_testkit::conformance!(downset_packed::Packed, standard_traits);
