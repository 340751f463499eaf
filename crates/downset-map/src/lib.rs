//! Maps whose keys are partially ordered: vectors, finite sets, or sparse vectors.
//!
//! Each entry has a key, a value and an [`Id`]. A map finds all entries above or below a key, and
//! forgets any entry on request. An *antichain* map keeps only the keys that no other beats, and
//! tells who rejected an insertion or whom it evicted.
//!
//! ```
//! use downset_map::AntichainMap;
//!
//! // The journeys that are best in minutes and cents.
//! let mut journeys = AntichainMap::<u32, &str>::minimal(2);
//! let bus = journeys.insert(&[50, 200], "bus").unwrap();
//! journeys.insert(&[20, 1500], "taxi").unwrap();
//! assert_eq!(journeys.insert(&[60, 250], "tram").unwrap_err().by, bus);
//!
//! let mut evicted = Vec::new();
//! journeys.insert_with(&[45, 0], "bicycle", |_, name| evicted.push(name)).unwrap();
//! assert_eq!(evicted, ["bus"]);
//! assert_eq!(journeys.get(bus), None);
//! ```
//!
//! | Keys | Given as | Any keys | Only the best keys |
//! |---|---|---|---|
//! | Vectors of one dimension | `&[T]` | [`DominanceMap`] | [`AntichainMap`] |
//! | Finite sets, under inclusion | `&[u32]` | [`SubsetMap`] | [`SubsetAntichainMap`] |
//! | Sparse vectors, or multisets | `&[(u32, T)]` | [`SparseMap`] | [`SparseAntichainMap`] |
//!
//! # What always holds
//!
//! - A map never gives out an id twice, and later ids are greater. `iter` goes in that order. The
//!   order of a query's results is unspecified, but the same in every run.
//! - An empty map allocates nothing. Memory stays within a constant factor of the live entries.
//! - Queries are lazy, and do not allocate once the thread is warm.
//! - If the callback of an insertion or a removal panics, the operation is still completed, and the
//!   values that were not handed over are dropped.
//!
//! The repository's `docs/maps.md` gives the layouts, the costs and measurements.
//!
//! # Features
//!
//! | Feature | Effect |
//! |---|---|
//! | `serde` | Maps and ids are `Serialize` and `Deserialize`. A map that is read back has the same ids. |

#![forbid(unsafe_code)]

mod dense;
mod id;
mod keyed;
mod ledger;
mod methods;
mod query;
mod sparse;
#[cfg(feature = "serde")]
mod stored;

pub use dense::{AntichainMap, DominanceMap};
pub use downset_core::{Coord, DimensionError, Downset, Upset, Vector};
pub use id::{Dominated, Id};
pub use methods::{IntoIter, Iter};
pub use sparse::{Members, SparseAntichainMap, SparseMap, SubsetAntichainMap, SubsetMap};
