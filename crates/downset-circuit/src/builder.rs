//! Structural hashing: a circuit under construction makes each gate once.

use downset_hash::Map;

use crate::{Aig, FALSE, Literal, Names, TRUE};

/// A circuit under construction.
#[derive(Debug)]
pub struct Builder {
    /// The circuit as far as it is built.
    pub circuit: Aig,
    known: Map<[Literal; 2], Literal>,
}

impl Builder {
    /// A circuit whose outputs and latches are all false.
    pub fn new(inputs: &Names, outputs: &Names, latches: usize) -> Self {
        let circuit = Aig {
            inputs: inputs.clone(),
            output_names: outputs.clone(),
            outputs: vec![FALSE; outputs.len()],
            latches: vec![FALSE; latches],
            gates: Vec::new(),
        };
        Self {
            circuit,
            known: Map::default(),
        }
    }

    /// A circuit with the signals and the latches of `aig` but no gates yet. Memory is reserved for
    /// a copy of its gates.
    pub(crate) fn like(aig: &Aig) -> Self {
        let circuit = Aig {
            inputs: aig.inputs.clone(),
            output_names: aig.output_names.clone(),
            outputs: aig.outputs.clone(),
            latches: aig.latches.clone(),
            gates: Vec::with_capacity(2 * aig.gates()),
        };
        let known = Map::with_capacity_and_hasher(2 * aig.gates(), Default::default());
        Self { circuit, known }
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

    /// The disjunction of `a` and `b`.
    pub fn or(&mut self, a: Literal, b: Literal) -> Literal {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    /// `high` if `select`, else `low`.
    pub fn choose(&mut self, select: Literal, low: Literal, high: Literal) -> Literal {
        match (low, high) {
            _ if low == high => low,
            (TRUE, _) => self.or(select ^ 1, high),
            (_, TRUE) => self.or(select, low),
            _ => {
                let (low, high) = (self.and(select ^ 1, low), self.and(select, high));
                self.or(low, high)
            }
        }
    }

    /// Copies the gates of `aig` into this circuit, and returns the copies of its roots. `leaves`
    /// has the literal here that stands for each input and then each latch of `aig`.
    pub(crate) fn copy(&mut self, aig: &Aig, mut leaves: Vec<Literal>) -> Vec<Literal> {
        leaves.insert(0, FALSE);
        for &[a, b] in &aig.gates {
            leaves.push(self.and(copy(&leaves, a), copy(&leaves, b)));
        }
        aig.roots().map(|root| copy(&leaves, root)).collect()
    }

    /// The circuit with these outputs and next values, and only the gates that they need.
    pub fn finish(self, roots: Vec<Literal>) -> Aig {
        let mut aig = self.circuit;
        let (first, cone) = (aig.first_gate(), aig.cone(roots.iter().copied(), false));
        let mut nodes = Vec::with_capacity(cone.len());
        nodes.extend((0..first).map(|node| 2 * node));
        let mut kept = 0;
        for gate in 0..aig.gates.len() {
            nodes.push(2 * (first + kept));
            if cone[first + gate] {
                aig.gates[kept] = aig.gates[gate].map(|literal| copy(&nodes, literal));
                kept += 1;
            }
        }
        aig.gates.truncate(kept);
        let outputs = aig.outputs.iter_mut();
        for (place, root) in outputs.chain(&mut aig.latches).zip(roots) {
            *place = copy(&nodes, root);
        }
        aig
    }
}

/// The literal that `literal` has become in a copy. `nodes` has the copy of each old node.
pub(crate) fn copy(nodes: &[Literal], literal: Literal) -> Literal {
    nodes[literal / 2] ^ (literal & 1)
}

/// Where the signals of a part are among those of a larger circuit.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    /// For each input of the part, its index among the inputs of the larger circuit.
    pub inputs: Vec<usize>,
    /// The same for the outputs.
    pub outputs: Vec<usize>,
}

impl Aig {
    /// This circuit without the latches and gates that no output depends on.
    pub fn trimmed(&self) -> Self {
        let wiring = Wiring {
            inputs: (0..self.inputs.len()).collect(),
            outputs: (0..self.outputs.len()).collect(),
        };
        side_by_side(&self.inputs, &self.output_names, &[(self, &wiring)])
    }
}

/// The circuit with these signals that runs all `parts` at once. No two of them set the same output,
/// and an output that none sets is false. Whatever no output depends on is left out.
pub fn side_by_side(inputs: &Names, outputs: &Names, parts: &[(&Aig, &Wiring)]) -> Aig {
    let cone = |(part, _): &(&Aig, _)| part.cone(part.outputs.iter().copied(), true);
    let cones: Vec<_> = parts.iter().map(cone).collect();
    let latches = |part: &Aig| 1 + part.inputs.len()..part.first_gate();
    let kept = parts
        .iter()
        .zip(&cones)
        .flat_map(|((part, _), cone)| &cone[latches(part)]);
    let mut builder = Builder::new(inputs, outputs, kept.filter(|&&kept| kept).count());
    let mut first = 0;
    for ((part, wiring), cone) in parts.iter().zip(&cones) {
        let mut nodes = vec![FALSE];
        nodes.extend(wiring.inputs.iter().map(|&input| builder.input(input)));
        nodes.resize(part.first_gate(), FALSE);
        let kept: Vec<_> = latches(part)
            .filter(|&node| cone[node])
            .zip(first..)
            .collect();
        first += kept.len();
        for &(node, latch) in &kept {
            nodes[node] = builder.latch(latch);
        }
        for &[a, b] in &part.gates {
            let needed = cone[nodes.len()];
            nodes.push(if needed {
                builder.and(copy(&nodes, a), copy(&nodes, b))
            } else {
                FALSE
            });
        }
        for (node, latch) in kept {
            let next = part.latches[node - 1 - part.inputs.len()];
            builder.circuit.latches[latch] = copy(&nodes, next);
        }
        for (&output, &literal) in wiring.outputs.iter().zip(&part.outputs) {
            builder.circuit.outputs[output] = copy(&nodes, literal);
        }
    }
    builder.circuit
}
