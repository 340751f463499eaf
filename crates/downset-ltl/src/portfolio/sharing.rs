//! Finds the parts whose circuits might do with fewer latches if they were made together.
//!
//! Two parts that remember the same input each get a latch for it. If one stores the input and the
//! other its negation, no change of gates can merge the two, because they start differently.

use downset_circuit::{Aig, Wiring};
use downset_hash::Map;
use downset_hash::numbering::group;

use crate::support::Groups;

/// The most latches of the parts of one group together. The states of the parts multiply, and only
/// a machine whose states can all be listed gets new codes for them.
const MAX_LATCHES: usize = 8;

/// Groups of two or more of `parts` whose latches read common inputs.
pub(super) fn groups(parts: &[(&Aig, &Wiring)]) -> Vec<Vec<usize>> {
    let mut groups = Groups::new(parts.len());
    let mut latches = Vec::from_iter(parts.iter().map(|(circuit, _)| circuit.latches()));
    let mut last_reader = Map::default();
    for (part, (circuit, wiring)) in parts.iter().enumerate() {
        if circuit.latches() >= MAX_LATCHES {
            continue;
        }
        let cone = circuit.cone(circuit.latches.iter().copied(), false);
        let inputs = wiring.inputs.iter().zip(&cone[1..]);
        for (input, _) in inputs.filter(|(_, is_read)| **is_read) {
            let other = last_reader.insert(input, part).unwrap_or(part);
            let (a, b) = (groups.leader(part), groups.leader(other));
            let together = latches[a] + latches[b];
            if together <= MAX_LATCHES && groups.join(a, b) {
                latches[groups.leader(a)] = together;
            }
        }
    }
    let members = group((0..parts.len()).map(|part| (groups.leader(part), part)));
    let members = members.into_iter().map(|(_, members)| members);
    members.filter(|members| members.len() > 1).collect()
}
