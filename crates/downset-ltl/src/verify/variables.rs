//! The BDD variables of a check.
//!
//! They come in pairs: an even variable is a bit of a state, and the one after it is that bit in
//! the next state. A signal is the second of its pair, so the first remembers its last value.
//!
//! A latch or a claim starts beside the signals that it reads, or on top if those are many.
//! Sifting improves on this order.

use downset_bdd::Manager;
use downset_circuit::Aig;
use downset_hash::Map;
use downset_logic::{Node, Specification};

use super::wiring::{Wire, Wiring};
use crate::alphabet::order;

/// A latch that reads more wires than this holds a part of a state's number, not a local fact.
const LOCAL_READS: usize = 20;

/// So does one that reads more latches than this, those aside that just remember a signal.
const LOCAL_LATCHES: usize = 4;

pub(super) struct Variables {
    pub manager: Manager,
    pub wires: Map<Wire, usize>,
    pub signals: Map<Box<str>, Wire>,
}

impl Variables {
    pub fn new(circuit: &Aig, wiring: &Wiring, spec: &Specification) -> Self {
        let name = |name: &String| Box::from(name.as_str());
        let inputs = circuit.inputs.iter().map(name).zip((0..).map(Wire::Input));
        let outputs = circuit.output_names.iter().map(name);
        let named = Vec::from_iter(inputs.chain(outputs.zip((0..).map(Wire::Output))));
        let signals: Map<_, _> = named.iter().cloned().collect();

        let (manager, mut wires) = (Manager::sifting_pairs(), Map::default());
        let used = order(spec.formulas(), spec.formula()).into_iter();
        let used = used.map(|signal| match spec.formulas().node(signal) {
            Node::Signal(name) => signals[name],
            _ => unreachable!("only signals are ordered"),
        });
        for wire in used.chain(named.iter().map(|signal| signal.1)) {
            let next = 2 * wires.len() + 1;
            manager.variable(*wires.entry(wire).or_insert(next));
        }
        for (&latch, signal) in &wiring.memories {
            wires.insert(latch, wires[signal] - 1);
        }
        let is_computed =
            |wire: &Wire| matches!(wire, Wire::Latch(_)) && !wiring.memories.contains_key(wire);
        for latch in (0..circuit.latches()).map(Wire::Latch).filter(is_computed) {
            let reads = &wiring.reads[&latch];
            let latches = reads.iter().filter(|wire| is_computed(wire)).count();
            let is_local = reads.len() <= LOCAL_READS && latches <= LOCAL_LATCHES;
            let near = reads.iter().filter_map(|wire| wires.get(wire).copied());
            let near = Vec::from_iter(near.filter(|_| is_local));
            wires.insert(latch, manager.insert_pair_below(&near));
        }
        Self {
            manager,
            wires,
            signals,
        }
    }

    /// The variable of the signal `name`.
    pub fn signal(&self, name: &str) -> usize {
        self.wires[&self.signals[name]]
    }
}
