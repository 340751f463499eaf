//! The *work* by which the two searches take turns.
//!
//! It is an estimate of time, in about nanoseconds, that is computed from sizes alone. So runs
//! repeat exactly, on every backend. A poor estimate only shifts the balance of the searches.

/// Reading one entry of a sparse vector or a list.
pub(super) const SCAN: u64 = 3;
/// Reading one and writing another.
pub(super) const UPDATE: u64 = 4;
/// Following a link to a parent.
pub(super) const LINK: u64 = 6;
/// Going through the few places of one transition or effect.
pub(super) const TRANSITION: u64 = 12;
/// Passing through a priority queue, or a search in a marking.
pub(super) const QUEUE: u64 = 20;
/// Computing the predecessor of a marking.
pub(super) const PREDECESSOR: u64 = 60;
/// Hashing and storing a marking, or the fixed part of an operation on a set.
pub(super) const MARKING: u64 = 100;
/// Dense arithmetic is vectorised, so one unit pays for several entries.
pub(super) const DENSE_ENTRIES_PER_UNIT: u64 = 3;

/// One operation on a set: it reads the vector 8 coordinates at a time, and compares it with
/// about half of the elements.
pub(super) fn set_operation(dim: usize, len: usize) -> u64 {
    MARKING + (dim / 8 + len / 2) as u64
}
