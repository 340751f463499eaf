//! Pareto fronts of tables of floats or integers, with a direction for each column.
//!
//! A row *dominates* another if it is at least as good in every column and better in one.
//!
//! ```
//! use downset_pareto::Direction::{Maximise, Minimise};
//! use downset_pareto::{Points, Repeats};
//!
//! // The cost and the quality of four trials.
//! let trials = [[10.5, 0.7], [12.0, 0.6], [10.5, 0.7], [20.0, 0.9]];
//! let points = Points::by_rows(trials.as_flattened(), &[Minimise, Maximise]);
//!
//! assert_eq!(points.nondominated(Repeats::All)?, [true, false, true, true]);
//! assert_eq!(points.nondominated(Repeats::First)?, [true, false, false, true]);
//! assert_eq!(points.ranks()?, [0, 1, 0, 0]);
//! # Ok::<(), downset_pareto::Error>(())
//! ```
//!
//! Values are compared exactly. `-0.0` equals `0.0`, the infinities are ordinary values, and NaN is
//! an [`Error`]. A [`ParetoMap`] keeps a front as points arrive, with a value for each. The feature
//! `serde` makes it `Serialize` and `Deserialize`.
//!
//! # Costs
//!
//! Memory is linear in the input, and the work is done on the calling thread. For `n` rows:
//!
//! | Columns | [`Points::nondominated`] | [`Points::ranks`] |
//! |---|---|---|
//! | 1 or 2 | A sort and a sweep: O(`n` log `n`) | The same |
//! | 3 | Two sorts and a sweep: O(`n` log `n`) | That, and a search for each dominated row |
//! | More | A sort of each column, and a search for each row | The same, however many fronts there are |
//!
//! A search tests 32 rows at a time, in a k-d tree once there are over 2,048. It is sublinear in few
//! columns, and near linear in very many.

#![forbid(unsafe_code)]

mod error;
mod fronts;
mod map;
mod pivots;
mod points;
mod scan;
mod sort;
mod sweep;
mod tree;
mod value;

pub use downset_core::Coord;
pub use downset_map::Id;
pub use error::Error;
pub use map::{Iter, ParetoMap, Point, Query, Reason, Rejected};
pub use points::{Points, Repeats};
pub use value::{Direction, Value, key};

/// The keys of a table, column by column. Less is better in each.
type Columns = [Vec<u64>];

/// How much is asked about each row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// Whether its rank is 0. Any other rank may be given as 1.
    FirstFront,
    Rank,
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/pareto.md")]
struct Manual;
