//! Strategies as circuits.

mod machine;

pub(crate) use machine::Machine;

use std::fmt;

use downset_circuit::Aig;

/// A controller or a counter-strategy. Its [`Display`](fmt::Display) form is ASCII AIGER.
///
/// A controller has the inputs and outputs of its specification, in order. A counter-strategy reads
/// the specification's outputs and sets its inputs. All latches start at 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit(pub(crate) Aig);

impl Circuit {
    /// The number of latches.
    pub fn latches(&self) -> usize {
        self.0.latches()
    }

    /// The number of and-gates.
    pub fn gates(&self) -> usize {
        self.0.gates()
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
