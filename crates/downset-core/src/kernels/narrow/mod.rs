//! Vectors by column, in lanes of one or two bytes.
//!
//! ```text
//! block 0   | a0 b0 c0 ... | a1 b1 c1 ... | a2 b2 c2 ... |     32 bytes for each coordinate
//! block 1   | q0 r0 .. ... | q1 r1 .. ... | q2 r2 .. ... |
//! ```
//!
//! A *column* holds one coordinate of 32 vectors of bytes, or the [levels] of 16 wider ones. A *block*
//! is one column for each coordinate. One instruction tests a whole column, and a query needs next to
//! no set-up.

mod columns;
mod entry;
mod levels;
mod query;
mod unrolled;

pub use columns::{Answer, Columns, Mirror, Removal, Stored};
pub use unrolled::MOST_UNROLLED;
