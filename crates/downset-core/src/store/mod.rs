//! The one store of vectors under all sets and maps that list them. Not a stable interface: each
//! backend pins this crate's version.
//!
//! | Part | Job |
//! |---|---|
//! | [`Index`] | Finds the slots above or below a vector. Each index crate implements it. |
//! | [`Policy`] | Says which index a set should have. Each backend has one. |
//! | [`Store`] | Slots and their index: insertion, eviction, compaction and renewal. A map is a store with ids and values. |
//! | [`Set`] | An antichain with the set algebra. It is a store, or just rows or [`Columns`] while that is enough. |

mod algebra;
mod changes;
mod columns;
mod index;
mod indexed;
mod intersect;
mod meets;
mod newtype;
mod policy;
mod reduce;
mod set;
mod short;

pub use crate::kernels::{Columns, Mirror, SlotList};
pub use changes::IndexType;
pub use index::{Bookmark, Change, Examples, Index, Owner, Plan, Visit};
pub use indexed::Store;
pub use policy::{Choice, Facts, Method, Policy};
pub use set::{Element, Set};
