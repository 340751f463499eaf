//! Structural hashing: a circuit under construction makes each gate once.

use downset_hash::Map;

use crate::{Aig, FALSE, Literal, TRUE};

/// A circuit under construction.
#[derive(Debug)]
pub struct Builder {
    /// What there is so far.
    pub circuit: Aig,
    known: Map<[Literal; 2], Literal>,
}

impl Builder {
    /// A circuit whose outputs and latches are all false.
    pub fn new(inputs: &[String], outputs: &[String], latches: usize) -> Self {
        let circuit = Aig {
            inputs: inputs.to_vec(),
            outputs: outputs.iter().map(|name| (name.clone(), FALSE)).collect(),
            latches: vec![FALSE; latches],
            gates: Vec::new(),
        };
        Self {
            circuit,
            known: Map::default(),
        }
    }

    /// The literal of an input.
    pub fn input(&self, index: usize) -> Literal {
        2 * (1 + index)
    }

    /// The literal of a latch.
    pub fn latch(&self, index: usize) -> Literal {
        2 * (1 + self.circuit.inputs.len() + index)
    }

    /// The conjunction of `a` and `b`.
    pub fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let (a, b) = (a.max(b), a.min(b));
        match b {
            FALSE => FALSE,
            TRUE => a,
            _ if a == b => a,
            _ if a == b ^ 1 => FALSE,
            _ => *self.known.entry([a, b]).or_insert_with(|| {
                self.circuit.gates.push([a, b]);
                2 * (self.circuit.first_gate() + self.circuit.gates.len() - 1)
            }),
        }
    }

    /// `high` if `select`, else `low`.
    pub fn choose(&mut self, select: Literal, low: Literal, high: Literal) -> Literal {
        match (low, high) {
            _ if low == high => low,
            (TRUE, _) => self.and(select, high ^ 1) ^ 1,
            (_, TRUE) => self.and(select ^ 1, low ^ 1) ^ 1,
            _ => {
                let (low, high) = (self.and(select ^ 1, low), self.and(select, high));
                self.and(low ^ 1, high ^ 1) ^ 1
            }
        }
    }
}

/// The circuit that runs `parts` side by side, without what no output depends on.
///
/// They have the same signals, and each output is false in all of them but one.
pub fn side_by_side(parts: &[&Aig]) -> Aig {
    let cone = |part: &&Aig| part.cone(part.outputs.iter().map(|output| output.1), true);
    let cones: Vec<_> = parts.iter().map(cone).collect();
    let inputs = &parts[0].inputs;
    let outputs: Vec<_> = parts[0]
        .outputs
        .iter()
        .map(|output| output.0.clone())
        .collect();
    let latches = |part: &Aig| 1 + inputs.len()..part.first_gate();
    let kept = parts
        .iter()
        .zip(&cones)
        .flat_map(|(part, cone)| &cone[latches(part)]);
    let mut builder = Builder::new(inputs, &outputs, kept.filter(|&&kept| kept).count());
    let mut first = 0;
    for (part, cone) in parts.iter().zip(&cones) {
        let mut nodes: Vec<_> = (0..part.first_gate()).map(|node| 2 * node).collect();
        let kept: Vec<_> = latches(part)
            .filter(|&node| cone[node])
            .zip(first..)
            .collect();
        first += kept.len();
        for &(node, latch) in &kept {
            nodes[node] = builder.latch(latch);
        }
        let copy = |nodes: &[Literal], literal: Literal| nodes[literal / 2] ^ (literal & 1);
        for &[a, b] in &part.gates {
            let needed = cone[nodes.len()];
            nodes.push(if needed {
                builder.and(copy(&nodes, a), copy(&nodes, b))
            } else {
                FALSE
            });
        }
        for (node, latch) in kept {
            builder.circuit.latches[latch] = copy(&nodes, part.latches[node - 1 - inputs.len()]);
        }
        for (output, &(_, literal)) in builder.circuit.outputs.iter_mut().zip(&part.outputs) {
            output.1 |= copy(&nodes, literal);
        }
    }
    builder.circuit
}
