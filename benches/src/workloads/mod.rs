//! Seeded benchmark workloads with known answers, and the textbook baseline.
//!
//! A [`Family`] says how vectors are drawn. With a seed it gives one [`Job`] per [`Operation`]:
//! the operands and the right answer, which no backend had a part in.

mod cases;
mod catalogue;
mod complement;
mod family;
mod job;
mod oracle;
mod pool;
mod rows;
mod textbook;

pub use cases::Query;
pub use catalogue::catalogue;
pub use family::{Family, Shape};
pub use job::{Answer, Job, Misses, Operation};
pub use pool::Pool;
pub use rows::Rows;
pub use textbook::{Baseline, Textbook};
