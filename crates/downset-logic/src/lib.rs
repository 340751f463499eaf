//! Linear temporal logic: hash-consed formulas, synthesis specifications, and their text in
//! Spot's infix syntax.
//!
//! ```
//! use downset_logic::{Lasso, Partition, Specification};
//!
//! let partition = Partition::parse(".inputs request\n.outputs grant\n")?;
//! let spec = Specification::parse("G(request -> F grant)", &partition)?;
//! assert_eq!(spec.outputs(), ["grant"]);
//!
//! // One request, and never a grant.
//! let value = |name: &str, step| name == "request" && step == 0;
//! assert!(!Lasso::new(1, 1).satisfies(spec.formulas(), spec.formula(), value));
//! # Ok::<(), downset_logic::ParseError>(())
//! ```

#![forbid(unsafe_code)]

mod formula;
mod lasso;
mod lexer;
mod parser;
mod partition;
mod print;
mod sides;
mod specification;

pub use downset_common::ParseError;
pub use formula::{Formula, Formulas, Node};
pub use lasso::Lasso;
pub use partition::Partition;
pub use specification::{MAX_DEPTH, Semantics, Specification, SpecificationError};
