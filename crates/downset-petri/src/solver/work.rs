//! The *work* by which the two searches take turns.
//!
//! It is an estimate of time, in about nanoseconds, that is computed from sizes alone. So runs
//! repeat exactly. A poor estimate only shifts the balance of the searches.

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

/// A step of either search pauses after about this much work, so that the other gets its turn. One
/// marking may have very many successors or predecessors.
pub(super) const STEP: u64 = 100_000;

/// One query to a set of `len` markings: it looks up each marked place, and reads the index.
pub(super) fn set_operation(marked: usize, len: usize) -> u64 {
    MARKING + LINK * marked as u64 + len as u64 / 32
}
