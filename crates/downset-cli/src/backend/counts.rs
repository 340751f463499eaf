//! Counts of operations and of set sizes, for `--stats`.
//!
//! Reading them takes no lock, because a limit may strike while another thread is counting.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Build,
    Insert,
    Union,
    Intersect,
    Image,
    Contains,
    Subset,
}

const NAMES: [&str; 7] = [
    "build",
    "insert",
    "union",
    "intersect",
    "image",
    "contains",
    "subset",
];

static OPERATIONS: [AtomicU64; NAMES.len()] = [const { AtomicU64::new(0) }; NAMES.len()];

/// A hash table by dimension, whose chains only ever grow.
static SIZES: [OnceLock<Box<Sizes>>; 64] = [const { OnceLock::new() }; 64];

struct Sizes {
    dim: usize,
    /// Indexed by the number of bits in the size.
    counts: [AtomicU64; usize::BITS as usize + 1],
    next: OnceLock<Box<Sizes>>,
}

pub fn count(operation: Operation) {
    OPERATIONS[operation as usize].fetch_add(1, Relaxed);
}

pub fn count_size(dim: usize, size: usize) {
    let new = || {
        Box::new(Sizes {
            dim,
            counts: std::array::from_fn(|_| 0.into()),
            next: OnceLock::new(),
        })
    };
    let mut sizes = SIZES[dim % SIZES.len()].get_or_init(new);
    while sizes.dim != dim {
        sizes = sizes.next.get_or_init(new);
    }
    sizes.counts[(usize::BITS - size.leading_zeros()) as usize].fetch_add(1, Relaxed);
}

pub fn operations() -> [(&'static str, u64); NAMES.len()] {
    std::array::from_fn(|index| (NAMES[index], OPERATIONS[index].load(Relaxed)))
}

/// The ranges of sizes that occurred, in order, as `(dimension, least size, largest size, count)`.
pub fn set_sizes() -> Vec<(usize, usize, usize, u64)> {
    let mut buckets = Vec::new();
    for chain in &SIZES {
        for sizes in std::iter::successors(chain.get(), |sizes| sizes.next.get()) {
            for (bits, count) in sizes.counts.iter().enumerate() {
                let least = if bits == 0 { 0 } else { 1 << (bits - 1) };
                let largest = least + usize::saturating_sub(least, 1);
                buckets.push((sizes.dim, least, largest, count.load(Relaxed)));
            }
        }
    }
    buckets.retain(|&(.., count)| count > 0);
    buckets.sort_unstable();
    buckets
}
