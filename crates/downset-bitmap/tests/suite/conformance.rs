//! The suite that every backend passes.

downset_testkit::conformance!(downset_bitmap::Bitmap, standard_traits);
