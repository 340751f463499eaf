//! Finite downward-closed sets of natural vectors, kept as antichains of maximal elements.
//!
//! ```
//! use downset::{AdaptiveDownset, Downset};
//!
//! let mut safe = AdaptiveDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
//! assert!(safe.contains(&[2, 1]));
//!
//! // Each change says whether it was one, which is what a fixpoint loop needs.
//! assert!(safe.intersect_with(&AdaptiveDownset::from_vectors(2, [[2, 2]])));
//! assert_eq!(safe, AdaptiveDownset::from_vectors(2, [[2, 1], [1, 2]]));
//! ```
//!
//! The repository's `docs/guide.md` teaches the library step by step. To keep the sets fast in your
//! debug builds, put `opt-level = 3` under `[profile.dev.package."*"]` in your `Cargo.toml`.
//!
//! Every set type implements [`Downset`], and [`Upset`] turns any of them into an upward-closed set.
//! This crate re-exports all backends; each is also a crate of its own, whose front page gives its
//! layout and its costs.
//!
//! | Type | Crate | Pick it for |
//! |---|---|---|
//! | [`AdaptiveDownset`] | [`downset_adaptive`] | anything that can be listed: it picks its index as it grows |
//! | [`ListDownset`] | [`downset_list`] | up to about a thousand vectors |
//! | [`BitmapDownset`] | [`downset_bitmap`] | larger sets, in any dimension |
//! | [`KdTreeDownset`] | [`downset_kdtree`] | very large sets in few dimensions |
//! | [`PackedDownset`] | [`downset_packed`] | Booleans and few values, when memory is short |
//! | [`SharingDownset`] | [`downset_sharing`] | regular sets too large to list |
//! | [`CoveringDownset`] | [`downset_sharing`] | unions and intersections of such sets |
//!
//! To keep a value with each vector, to remove vectors, or to have sets as elements, use the maps of
//! [`downset_map`]: [`AntichainMap`], [`DominanceMap`], [`SubsetMap`] and their kin.
//!
//! # Features
//!
//! | Feature | Effect |
//! |---|---|
//! | `rayon` | Large builds, batches of queries and intersections use the current rayon pool. Results do not depend on the number of threads. |
//! | `serde` | Sets are `Serialize` and `Deserialize`, in one form for all backends and widths: `{"version": 1, "dim": 2, "maximal": [[3, 0], [1, 2]]}`, with `minimal` for an upset. Reading checks dimensions and ranges, and drops dominated vectors. Maps are stored with their ids. |

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod backends;

pub use downset_adaptive::{Adaptive, AdaptiveDownset, Switching, SwitchingDownset};
pub use downset_bitmap::{Bitmap, BitmapDownset};
pub use downset_core::{
    Backend, Coord, DimensionError, Downset, Elements, Upset, Vector, instruction_set,
};
pub use downset_core::{Complement, HittingSets, minimal_hitting_sets};
pub use downset_kdtree::{KdTree, KdTreeDownset};
pub use downset_list::{List, ListDownset};
pub use downset_map::{
    AntichainMap, DominanceMap, Dominated, Id, SparseAntichainMap, SparseMap, SubsetAntichainMap,
    SubsetMap,
};
pub use downset_packed::{Packed, PackedDownset};
pub use downset_sharing::{Covering, CoveringDownset, Sharing, SharingDownset};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide.md")]
struct Guide;
