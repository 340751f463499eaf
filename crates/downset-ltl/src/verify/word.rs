//! Ultimately periodic words, and what a circuit does on one.

use downset_circuit::Aig;
use downset_common::{Control, Stopped};
use downset_hash::Map;

use super::variables::Variables;
use super::wiring::Wire;

/// An ultimately periodic word. Each step has a value for every variable.
pub(super) struct Word {
    pub steps: Vec<Vec<bool>>,
    /// The step that follows the last one.
    pub prefix: usize,
}

impl Word {
    /// The word with the same inputs, and the outputs that the gates of `circuit` give for them.
    pub fn run(
        &self,
        circuit: &Aig,
        variables: &Variables,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let value = |nodes: &[bool], literal: usize| nodes[literal / 2] ^ (literal % 2 == 1);
        let mut state = vec![false; circuit.latches()];
        let (mut steps, mut seen, mut at) = (Vec::new(), Map::default(), 0);
        loop {
            control.check()?;
            if let Some(prefix) = seen.insert((at, state.clone()), steps.len()) {
                return Ok(Self { steps, prefix });
            }
            let mut step = self.steps[at].clone();
            let inputs = (0..circuit.inputs.len()).map(|i| step[variables.wires[&Wire::Input(i)]]);
            let mut nodes = Vec::from_iter([false].into_iter().chain(inputs).chain(state));
            for &[a, b] in &circuit.gates {
                nodes.push(value(&nodes, a) & value(&nodes, b));
            }
            for (output, &literal) in circuit.outputs.iter().enumerate() {
                step[variables.wires[&Wire::Output(output)]] = value(&nodes, literal);
            }
            state = Vec::from_iter(circuit.latches.iter().map(|&next| value(&nodes, next)));
            steps.push(step);
            at = if at + 1 == self.steps.len() {
                self.prefix
            } else {
                at + 1
            };
        }
    }
}
