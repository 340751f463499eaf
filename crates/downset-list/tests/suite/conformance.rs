//! The suite that every backend passes.

downset_testkit::conformance!(downset_list::List, standard_traits);
