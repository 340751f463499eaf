//! The sizes that the parts of the index agree on.
//!
//! A *line* is one bit for each vector, and is stored as *words* of 32 bits.

use downset_core::kernels::MAX_FEATURES;

/// The vectors that a query tests in one step: 64 bytes of each line.
pub(crate) const BLOCK: usize = 512;

/// Lines grow by whole spans of vectors, and the least coordinate sum is kept for each span.
pub(crate) const SPAN: usize = 2 * BLOCK;

/// The line of the live vectors, and one that is empty.
pub(crate) const LIVE: u16 = 0;
pub(crate) const EMPTY: u16 = 1;

/// A query picks twice this many lines before it starts, its *lead*, and reads the rarest of them
/// first.
pub(crate) const LEAD: usize = 16;

/// With up to this many coordinates, the lead has a line for each, so its answer can be exact.
pub(crate) const MOST_EXACT: usize = 2 * LEAD;

/// A query sorts its lines by a key: a line's number in these low bits, and above them its class of
/// rarity.
pub(crate) const LINE_BITS: u32 = 13;
pub(crate) const MOST_LINES: usize = 1 << LINE_BITS;

/// The features that are transposed at once.
pub(crate) const TILE: usize = 16;

/// Vectors with more features are not clustered: the few that clustering splits by are rarely among
/// a query's leading lines.
pub(crate) const MOST_CLUSTERED: usize = 32;

/// One byte for each feature, then zeros.
pub(crate) type PerFeature = [u8; MAX_FEATURES];
