//! And-inverter graphs and their ASCII AIGER form.

use std::fmt;
use std::sync::Arc;

use downset_bdd::Bdd;

/// A node or its negation, as in AIGER: twice the number of the node, plus one if it is negated.
/// Node 0 is the constant false. The inputs, the latches and the gates follow, in that order.
pub type Literal = usize;

/// The names of the inputs or of the outputs. They are shared, since shrinking copies a circuit at
/// every change.
pub type Names = Arc<[String]>;

/// The constant 0.
pub const FALSE: Literal = 0;
/// The constant 1.
pub const TRUE: Literal = 1;

/// A sequential circuit whose latches start at 0. Its [`Display`](fmt::Display) form is ASCII AIGER.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Aig {
    /// The names of the inputs.
    pub inputs: Names,
    /// The names of the outputs.
    pub output_names: Names,
    /// The value of each output.
    pub outputs: Vec<Literal>,
    /// The next value of each latch.
    pub latches: Vec<Literal>,
    /// The operands of each and-gate, which are earlier nodes.
    pub gates: Vec<[Literal; 2]>,
}

impl Aig {
    /// The number of latches.
    pub fn latches(&self) -> usize {
        self.latches.len()
    }

    /// The number of and-gates.
    pub fn gates(&self) -> usize {
        self.gates.len()
    }

    /// Latches plus and-gates, which is what SYNTCOMP scores.
    pub fn size(&self) -> usize {
        self.latches.len() + self.gates.len()
    }

    /// The number of the node that is the first gate.
    pub fn first_gate(&self) -> usize {
        1 + self.inputs.len() + self.latches.len()
    }

    /// For each node, whether one of `roots` depends on it in the same step. With
    /// `through_latches`, a dependence in earlier steps counts too.
    pub fn cone(&self, roots: impl Iterator<Item = Literal>, through_latches: bool) -> Vec<bool> {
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

    /// The outputs, and then the next value of each latch.
    pub fn roots(&self) -> impl Iterator<Item = Literal> {
        self.outputs.iter().chain(&self.latches).copied()
    }

    /// The function of each root, given those of the inputs and then the latches.
    pub fn functions(&self, leaves: Vec<Bdd>) -> Vec<Bdd> {
        let mut nodes = leaves;
        nodes.insert(0, Bdd::FALSE);
        let function = |nodes: &[Bdd], literal: Literal| match literal % 2 {
            0 => nodes[literal / 2].clone(),
            _ => !&nodes[literal / 2],
        };
        for &[a, b] in &self.gates {
            nodes.push(&function(&nodes, a) & &function(&nodes, b));
        }
        self.roots().map(|root| function(&nodes, root)).collect()
    }

    /// For each latch, whether an output ever depends on it.
    pub(crate) fn live_latches(&self) -> Vec<bool> {
        let cone = self.cone(self.outputs.iter().copied(), true);
        cone[1 + self.inputs.len()..self.first_gate()].to_vec()
    }

    /// An order of BDD variables for this circuit: the level of each input and then of each latch.
    /// The leaves are numbered as a depth-first search from the roots meets them, so those that
    /// feed the same gates end up close together.
    pub(crate) fn leaf_order(&self) -> Vec<usize> {
        let mut seen = vec![false; self.first_gate() + self.gates.len()];
        let leaves = (1..self.first_gate()).map(|node| 2 * node);
        let mut stack: Vec<_> = self.roots().chain(leaves).collect();
        stack.reverse();
        let (mut order, mut places) = (vec![0; self.first_gate() - 1], 0..);
        while let Some(node) = stack.pop().map(|literal| literal / 2) {
            if node == 0 || std::mem::replace(&mut seen[node], true) {
                continue;
            }
            if let Some(gate) = node.checked_sub(self.first_gate()) {
                stack.extend(self.gates[gate]);
            } else {
                order[node - 1] = places.next().unwrap_or_default();
                let latch = node.checked_sub(1 + self.inputs.len());
                stack.extend(latch.map(|latch| self.latches[latch]));
            }
        }
        order
    }

    /// Whether every path from an input to an output passes a latch.
    pub fn is_moore(&self) -> bool {
        let cone = self.cone(self.outputs.iter().copied(), false);
        !cone[1..=self.inputs.len()].contains(&true)
    }
}

impl fmt::Display for Aig {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (inputs, outputs) = (&self.inputs, &self.outputs);
        let (i, l, o, a) = (inputs.len(), self.latches(), outputs.len(), self.gates());
        writeln!(out, "aag {} {i} {l} {o} {a}", i + l + a)?;
        for node in 1..=inputs.len() {
            writeln!(out, "{}", 2 * node)?;
        }
        for (next, node) in self.latches.iter().zip(1 + i..) {
            writeln!(out, "{} {next}", 2 * node)?;
        }
        for value in outputs {
            writeln!(out, "{value}")?;
        }
        for ([a, b], node) in self.gates.iter().zip(self.first_gate()..) {
            writeln!(out, "{} {a} {b}", 2 * node)?;
        }
        for (i, name) in inputs.iter().enumerate() {
            writeln!(out, "i{i} {name}")?;
        }
        for (i, name) in self.output_names.iter().enumerate() {
            writeln!(out, "o{i} {name}")?;
        }
        Ok(())
    }
}
