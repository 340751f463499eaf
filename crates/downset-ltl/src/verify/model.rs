//! A circuit as BDDs over its latches and inputs.

use downset_bdd::Bdd;
use downset_circuit::Aig;
use downset_common::{Control, Stopped};
use downset_hash::{Map, Set};

use super::cycle::{Word, reachable};
use super::variables::{Steps, Variables};

/// How many gates are converted between two looks at the clock.
const GATES_PER_CHECK: usize = 256;

pub(super) struct Model<'a> {
    variables: &'a Variables,
    /// The variable and the function of each output, and the latches that it depends on.
    outputs: Vec<(usize, Bdd, Vec<usize>)>,
    /// The next value of each latch.
    latches: Vec<Bdd>,
    /// The transitions between the reachable values of a set of latches.
    relations: Map<Vec<usize>, Bdd>,
    inputs: Vec<usize>,
}

/// The part of a circuit that some signals depend on: their cone of influence.
pub(super) struct Cone {
    /// The variables of its latches, which start at 0.
    pub state: Vec<usize>,
    pub transitions: Bdd,
}

impl<'a> Model<'a> {
    pub fn new(
        circuit: &Aig,
        variables: &'a Variables,
        control: &Control,
    ) -> Result<Self, Stopped> {
        let signal = |name: &String| variables.signals[name.as_str()];
        let inputs: Vec<_> = circuit.inputs.iter().map(signal).collect();
        let leaves = inputs.iter().chain(&variables.latches);
        let mut nodes = vec![Bdd::FALSE];
        nodes.extend(leaves.map(|&variable| variables.manager.variable(variable)));
        let value = |nodes: &[Bdd], literal: usize| match literal % 2 {
            0 => nodes[literal / 2].clone(),
            _ => !&nodes[literal / 2],
        };
        for gates in circuit.gates.chunks(GATES_PER_CHECK) {
            control.check()?;
            for &[a, b] in gates {
                nodes.push(&value(&nodes, a) & &value(&nodes, b));
            }
        }
        let latches: Vec<_> = circuit
            .latches
            .iter()
            .map(|&next| value(&nodes, next))
            .collect();

        // The latches have the first variables, from the last latch on.
        let read = |function: &Bdd| -> Vec<usize> {
            let support = function
                .support()
                .into_iter()
                .take_while(|&v| v < 2 * latches.len());
            support.map(|v| latches.len() - 1 - v / 2).collect()
        };
        let reads: Vec<_> = latches.iter().map(read).collect();
        let output = |(name, literal): &(String, usize)| {
            let function = value(&nodes, *literal);
            let (mut cone, mut stack) = (Set::default(), read(&function));
            while let Some(latch) = stack.pop() {
                if cone.insert(latch) {
                    stack.extend(&reads[latch]);
                }
            }
            (signal(name), function, cone.into_iter().collect())
        };
        Ok(Self {
            variables,
            outputs: circuit.outputs.iter().map(output).collect(),
            latches,
            relations: Map::default(),
            inputs,
        })
    }

    /// The cone of `signals`. Its transitions tie the outputs among them to the state and the inputs.
    pub fn cone(&mut self, signals: &Set<usize>, control: &Control) -> Result<Cone, Stopped> {
        let manager = &self.variables.manager;
        let outputs = self
            .outputs
            .iter()
            .filter(|output| signals.contains(&output.0));
        let mut latches: Vec<_> = outputs
            .clone()
            .flat_map(|output| &output.2)
            .copied()
            .collect();
        latches.sort_unstable();
        latches.dedup();
        let state: Vec<_> = latches
            .iter()
            .map(|&latch| self.variables.latches[latch])
            .collect();
        if !self.relations.contains_key(&latches) {
            let update = |(&latch, &now): (&usize, &usize)| {
                manager.variable(now + 1).iff(&self.latches[latch])
            };
            let relation = Bdd::all(latches.iter().zip(&state).map(update));
            let inputs = manager.cube(self.inputs.iter().map(|&v| (v, true)));
            let start = manager.cube(state.iter().map(|&v| (v, false)));
            let reached = reachable(
                &start,
                &relation.exists(&inputs),
                &Steps::new(manager, &state),
                control,
            )?;
            self.relations.insert(latches.clone(), &relation & &reached);
        }
        let outputs =
            outputs.map(|(variable, function, _)| manager.variable(*variable).iff(function));
        let transitions = &self.relations[&latches] & &Bdd::all(outputs);
        Ok(Cone { state, transitions })
    }

    /// What the whole circuit does on the inputs of `word`.
    pub fn run(&self, word: &Word, control: &Control) -> Result<Word, Stopped> {
        let mut state = vec![false; self.latches.len()];
        let (mut steps, mut seen, mut at) = (Vec::new(), Map::default(), 0);
        loop {
            control.check()?;
            if let Some(prefix) = seen.insert((at, state.clone()), steps.len()) {
                return Ok(Word { steps, prefix });
            }
            let mut step = word.steps[at].clone();
            for (&variable, &value) in self.variables.latches.iter().zip(&state) {
                step[variable] = value;
            }
            for (variable, function, _) in &self.outputs {
                step[*variable] = function.eval(&step);
            }
            state = self.latches.iter().map(|next| next.eval(&step)).collect();
            steps.push(step);
            at = if at + 1 == word.steps.len() {
                word.prefix
            } else {
                at + 1
            };
        }
    }
}
