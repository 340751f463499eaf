//! What each latch and output of a circuit reads. An output is a cut point: logic behind it reads
//! the signal, and not the gates that drive it.

use downset_common::sort;
use downset_hash::{Map, Set};

use downset_circuit::Aig;

/// A bit that the circuit reads or sets, by its place in its list. Outputs sort before latches,
/// which read them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Wire {
    Input(usize),
    Output(usize),
    Latch(usize),
}

pub(super) struct Wiring {
    /// The output that stands for a gate.
    pub cuts: Map<usize, usize>,
    pub reads: Map<Wire, Vec<Wire>>,
    /// The latches that just hold the last value of a signal, at most one for each signal.
    pub memories: Map<Wire, Wire>,
}

impl Wiring {
    pub fn new(circuit: &Aig) -> Self {
        let outputs = Vec::from_iter(circuit.outputs.iter().copied().zip(0..));
        let gates = outputs
            .iter()
            .rev()
            .filter(|output| output.0 / 2 >= circuit.first_gate());
        let cuts: Map<_, _> = gates
            .map(|&(literal, output)| (literal / 2, output))
            .collect();
        let outputs = outputs
            .iter()
            .map(|&(literal, i)| (Wire::Output(i), literal));
        let latches = (0..).map(Wire::Latch).zip(circuit.latches.iter().copied());
        let driven: Vec<_> = outputs.chain(latches).collect();

        let mut signals: Map<usize, Vec<Wire>> = Map::default();
        let inputs = (0..circuit.inputs.len()).map(|i| (Wire::Input(i), 2 * (1 + i)));
        let (outputs, latches) = driven.split_at(circuit.outputs.len());
        for (signal, literal) in outputs.iter().copied().chain(inputs) {
            signals.entry(literal).or_default().push(signal);
        }
        let memory = |&(latch, next): &(Wire, usize)| Some((latch, signals.get_mut(&next)?.pop()?));
        let memories: Map<_, _> = latches.iter().filter_map(memory).collect();

        let mut seen_by = vec![None; circuit.first_gate() + circuit.gates.len()];
        let read = |&(wire, literal): &(Wire, usize)| {
            if let Some(&signal) = memories.get(&wire) {
                return (wire, vec![signal]);
            }
            let (mut found, mut stack) = (Vec::new(), vec![literal / 2]);
            while let Some(node) = stack.pop() {
                if node == 0 || seen_by[node].replace(wire) == Some(wire) {
                    continue;
                }
                match (cuts.get(&node), node.checked_sub(circuit.first_gate())) {
                    (Some(&output), _) if wire != Wire::Output(output) => {
                        found.push(Wire::Output(output))
                    }
                    (_, Some(gate)) => stack.extend(circuit.gates[gate].map(|literal| literal / 2)),
                    _ if node <= circuit.inputs.len() => found.push(Wire::Input(node - 1)),
                    _ => found.push(Wire::Latch(node - 1 - circuit.inputs.len())),
                }
            }
            (wire, found)
        };
        let reads = driven.iter().map(read).collect();
        Self {
            cuts,
            reads,
            memories,
        }
    }

    /// The latches in the cone of `signals`, and all that they read. It is sorted.
    pub fn core(&self, signals: &[Wire]) -> Vec<Wire> {
        let cone = self.cone(signals.iter().copied()).into_iter();
        self.cone(cone.filter(|wire| matches!(wire, Wire::Latch(_))))
    }

    /// The cone of influence: `roots`, and all that they read in any number of steps. It is sorted.
    pub fn cone(&self, roots: impl IntoIterator<Item = Wire>) -> Vec<Wire> {
        let (mut cone, mut stack) = (Set::default(), Vec::from_iter(roots));
        while let Some(wire) = stack.pop() {
            if cone.insert(wire) {
                stack.extend(self.reads.get(&wire).into_iter().flatten());
            }
        }
        let mut cone = Vec::from_iter(cone);
        sort::by_key(&mut cone, |&wire| wire);
        cone
    }
}
