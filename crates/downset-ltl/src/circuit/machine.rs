//! From strategies to deterministic machines, and from those to a circuit.

use downset_circuit::{Builder, FALSE, Literal, TRUE};
use downset_logic::Specification;

use super::Circuit;
use crate::alphabet::Alphabet;
use crate::game::{Player, Strategy, Turns};
use crate::rewrite::Part;
use crate::support::Numbering;
use downset_bdd::Bdd;

/// The Mealy machine of one player for one part. Its inputs are the opponent's signals.
pub(crate) struct Machine {
    /// Its outputs, by their place in the specification.
    outputs: Vec<usize>,
    /// For each state, from the initial one: the outputs and then the bits of the next state, as
    /// functions of the inputs. Bits that are left out are 0.
    states: Vec<Vec<Bdd>>,
}

impl Machine {
    pub fn new(
        strategy: &Strategy,
        part: &Part,
        player: Player,
        turns: &Turns,
        alphabet: &Alphabet,
    ) -> Self {
        let outputs = part.variables(player, alphabet);
        let mut reached = Numbering::new(0);
        let mut states = Vec::new();
        while let Some(&state) = reached.get(states.len()) {
            let mut allowed = Bdd::any(strategy[state].iter().map(|(letters, _)| letters.clone()));
            if turns.first {
                allowed = allowed.for_all(&turns.theirs);
            }
            let mut functions = Vec::new();
            for &variable in &outputs {
                // An output is raised only where it must be.
                let output = &alphabet.manager.variable(variable);
                let function = match part.fixed.get(&variable) {
                    Some(&value) => Bdd::constant(value),
                    None => !allowed.and_exists(&!output, &turns.ours),
                };
                allowed = &allowed & &output.iff(&function);
                functions.push(function);
            }
            for (letters, target) in &strategy[state] {
                let inputs = allowed.and_exists(letters, &turns.ours);
                if inputs.is_false() {
                    continue;
                }
                allowed = &allowed & &!&inputs;
                let number = reached.number(*target);
                functions.resize(
                    functions.len().max(outputs.len() + bits(number)),
                    Bdd::FALSE,
                );
                for (bit, function) in functions[outputs.len()..].iter_mut().enumerate() {
                    if number >> bit & 1 == 1 {
                        *function = &*function | &inputs;
                    }
                }
            }
            states.push(functions);
        }
        Self {
            outputs: outputs.into_iter().map(|v| alphabet.port(v)).collect(),
            states,
        }
    }

    /// The circuit of `player`, with the states numbered in binary.
    pub fn circuit(&self, spec: &Specification, player: Player, alphabet: &Alphabet) -> Circuit {
        let count = bits(self.states.len() - 1);
        let mut builder =
            Builder::new(player.opponent().signals(spec), player.signals(spec), count);
        let latches: Vec<_> = (0..count).map(|latch| builder.latch(latch)).collect();
        for (function, &output) in self.outputs.iter().enumerate() {
            builder.circuit.outputs[output].1 =
                self.encode(function, &latches, alphabet, &mut builder);
        }
        for latch in 0..count {
            builder.circuit.latches[latch] =
                self.encode(self.outputs.len() + latch, &latches, alphabet, &mut builder);
        }
        Circuit(builder.circuit)
    }

    /// One of its functions in all states, with the state held in `latches`.
    fn encode(
        &self,
        function: usize,
        latches: &[Literal],
        alphabet: &Alphabet,
        builder: &mut Builder,
    ) -> Literal {
        let in_state = |functions: &Vec<Bdd>| {
            functions.get(function).unwrap_or(&Bdd::FALSE).fold(
                [FALSE, TRUE],
                |variable, low, high| {
                    builder.choose(builder.input(alphabet.port(variable)), low, high)
                },
            )
        };
        let mut values: Vec<_> = self.states.iter().map(in_state).collect();
        for &latch in latches {
            // A last value without a partner also serves the state that does not exist.
            let pairs = values.chunks(2);
            values = pairs
                .map(|pair| builder.choose(latch, pair[0], pair[pair.len() - 1]))
                .collect();
        }
        values[0]
    }
}

/// How many bits it takes to write `number`.
fn bits(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()) as usize
}
