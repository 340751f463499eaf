//! The conformance suite for backends of [`Downset`](downset_core::Downset), and the naive
//! [`Model`] that it checks them against.
//!
//! Add this crate to `[dev-dependencies]`, and call [`conformance!`] in a test file.
//! [`downset_core::backend`] has the whole recipe for writing a backend. For tests of your own,
//! repeat each operation on a model:
//!
//! ```
//! use downset_core::Downset;
//! use downset_testkit::{Model, assert_same};
//!
//! fn check<D: Downset<Coord = u8>>() {
//!     let (mut set, mut model) = (D::new(2), Model::new(2));
//!     for v in [[1, 2], [2, 1], [2, 2]] {
//!         assert_eq!(set.insert(&v), model.insert(&v));
//!         assert_same(&set, &model);
//!     }
//! }
//! # check::<Model<u8>>();
//! ```

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod checks;
mod erased;
#[doc(hidden)]
pub mod generate;
mod model;
mod pair;
mod scenarios;

pub use model::{Model, assert_same, sorted};

/// Makes the conformance suite, as `#[test]` functions, for a [`Backend`](downset_core::Backend).
///
/// `conformance!(Marker)` needs nothing but the traits `Backend` and `Downset`.
/// `conformance!(Marker, standard_traits)` also tests what
/// [`standard_traits!`](downset_core::backend::standard_traits) implements. Either makes the
/// modules `width_8`, `width_16`, `width_32` and `width_64`, so give each backend a module of its
/// own. In each, these tests compare the set with the [`Model`]:
///
/// | Test | What it tries |
/// |---|---|
/// | `exhaustive_on_tiny_domains` | Every operation on all pairs of downsets of three tiny grids |
/// | `lattice_laws` | The laws of a distributive lattice |
/// | `random_scripts` | Sequences of operations, with ties and extreme values. A failure is shrunk. |
/// | `large_sets`, `large_intersections` | Up to a few thousand vectors, dense and sparse |
/// | `drifting_inserts` | Values that leave the range of those before |
/// | `dimension_zero` | The two downsets of dimension 0 |
/// | `wrong_dimensions` | A panic that names both dimensions, or an error, and no change |
/// | `upsets` | An [`Upset`](downset_core::Upset) over the set |
/// | `deep_dimension_on_a_small_stack` | Dimension 100,000 on a stack of 2 MiB |
///
/// All are seeded. The model is slow without optimisation, so set `opt-level = 1` under
/// `[profile.dev]`. Checks may be added in later releases, but only of what `Downset` documents.
#[macro_export]
macro_rules! conformance {
    (@width $module:ident $t:ty, $($more:ident)?) => {
        mod $module {
            $crate::conformance!(@tests super::Tested<$t>:
                exhaustive_on_tiny_domains lattice_laws random_scripts large_sets large_intersections
                drifting_inserts dimension_zero wrong_dimensions upsets deep_dimension_on_a_small_stack
                $($more)?);
        }
    };
    (@tests $set:ty: $($check:ident)*) => {$(
        #[test]
        fn $check() {
            $crate::checks::$check::<$set>();
        }
    )*};
    ($backend:ty $(, $standard_traits:ident)? $(,)?) => {
        type Tested<T> = <$backend as $crate::checks::Backend>::Set<T>;
        $crate::conformance!(@width width_8 u8, $($standard_traits)?);
        $crate::conformance!(@width width_16 u16, $($standard_traits)?);
        $crate::conformance!(@width width_32 u32, $($standard_traits)?);
        $crate::conformance!(@width width_64 u64, $($standard_traits)?);
    };
}
