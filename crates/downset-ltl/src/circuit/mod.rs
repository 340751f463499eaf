//! And-inverter circuits and their ASCII AIGER form.

mod builder;
mod machine;

pub(crate) use builder::{Builder, side_by_side};
pub(crate) use machine::Machine;

use std::fmt;

/// Twice a node, plus one if negated. Node 0 is false; then come inputs, latches and gates.
pub(crate) type Literal = usize;

pub(crate) const FALSE: Literal = 0;
pub(crate) const TRUE: Literal = 1;

/// A controller or a counter-strategy. Its [`Display`](fmt::Display) form is ASCII AIGER.
///
/// A controller has the inputs and outputs of its specification, in order. A counter-strategy reads
/// the specification's outputs and sets its inputs. All latches start at 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    pub(crate) inputs: Vec<String>,
    pub(crate) outputs: Vec<(String, Literal)>,
    /// The next value of each latch.
    pub(crate) latches: Vec<Literal>,
    pub(crate) gates: Vec<[Literal; 2]>,
}

impl Circuit {
    /// The number of latches.
    pub fn latches(&self) -> usize {
        self.latches.len()
    }

    /// The number of and-gates.
    pub fn gates(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn first_gate(&self) -> usize {
        1 + self.inputs.len() + self.latches.len()
    }

    /// Which nodes `roots` depend on, in this step or also `through_latches` in earlier ones.
    pub(crate) fn cone(
        &self,
        roots: impl Iterator<Item = Literal>,
        through_latches: bool,
    ) -> Vec<bool> {
        let mut cone = vec![false; self.first_gate() + self.gates.len()];
        let mut stack: Vec<_> = roots.collect();
        while let Some(node) = stack.pop().map(|literal| literal / 2) {
            if std::mem::replace(&mut cone[node], true) {
                continue;
            }
            if let Some(gate) = node.checked_sub(self.first_gate()) {
                stack.extend(self.gates[gate]);
            } else if through_latches && node > self.inputs.len() {
                stack.push(self.latches[node - 1 - self.inputs.len()]);
            }
        }
        cone
    }

    /// Whether every path from an input to an output passes a latch.
    pub(crate) fn is_moore(&self) -> bool {
        let cone = self.cone(self.outputs.iter().map(|&(_, literal)| literal), false);
        !cone[1..=self.inputs.len()].contains(&true)
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            inputs,
            outputs,
            latches,
            gates,
        } = self;
        let nodes = self.first_gate() + gates.len() - 1;
        writeln!(
            out,
            "aag {nodes} {} {} {} {}",
            inputs.len(),
            latches.len(),
            outputs.len(),
            gates.len()
        )?;
        for node in 1..=inputs.len() {
            writeln!(out, "{}", 2 * node)?;
        }
        for (next, node) in latches.iter().zip(1 + inputs.len()..) {
            writeln!(out, "{} {next}", 2 * node)?;
        }
        for (_, value) in outputs {
            writeln!(out, "{value}")?;
        }
        for ([a, b], node) in gates.iter().zip(self.first_gate()..) {
            writeln!(out, "{} {a} {b}", 2 * node)?;
        }
        for (i, name) in inputs.iter().enumerate() {
            writeln!(out, "i{i} {name}")?;
        }
        for (i, (name, _)) in outputs.iter().enumerate() {
            writeln!(out, "o{i} {name}")?;
        }
        Ok(())
    }
}
