//! Codes for the states of a machine.

use downset_bdd::Bdd;
use downset_hash::Map;
use downset_hash::numbering::Numbering;
use fastrand::Rng;

use super::Machine;
use crate::budget::{Budget, Spent};
use crate::frame::Frame;
use crate::relation::Relation;

/// A code with more bits than this is not tried.
const MAX_BITS: usize = 48;

/// The value of one latch in each state.
pub(crate) type Column = Vec<bool>;

/// The bits of `numbers`.
fn binary(numbers: &[usize]) -> Vec<Column> {
    let largest = numbers.iter().max().copied().unwrap_or(0);
    let column = |bit| numbers.iter().map(|n| n >> bit & 1 == 1).collect();
    (0..usize::BITS - largest.leading_zeros())
        .map(column)
        .collect()
}

impl Machine {
    /// The code that gives each state its own number, in binary.
    pub fn numbers(&self) -> Vec<Column> {
        binary(&Vec::from_iter(0..self.states.len()))
    }

    /// The code to try as number `turn`, or `None` if it would have too many bits. The most
    /// promising kinds come first: the states' numbers, a few traits, one-hot, all traits and a
    /// Gray code. After that, random choices of traits alternate with random numberings.
    pub fn code(&self, turn: usize, traits: &[Column], rng: &mut Rng) -> Option<Vec<Column>> {
        let count = self.states.len();
        let only = |hot: usize| (0..count).map(|state| state == hot).collect();
        let code = match turn {
            0 => self.numbers(),
            2 if count <= MAX_BITS => (0..count).map(only).collect(),
            2 => return None,
            3 => self.separate(traits, true, rng),
            4 => binary(&Vec::from_iter((0..count).map(|n| n ^ n >> 1))),
            _ if turn % 2 == 1 => self.separate(traits, false, rng),
            _ => {
                let mut numbers = Vec::from_iter(0..count.next_power_of_two());
                rng.shuffle(&mut numbers);
                binary(&numbers[..count])
            }
        };
        (code.len() <= MAX_BITS).then_some(code)
    }

    /// Candidates for the bits of a code, called *traits*. Each is a fact that holds in some
    /// states: a bit of the solver's vector, that the state is only entered with some value of a
    /// signal, or that it only allows one value of an output. A latch that stores such a fact tends
    /// to need few gates.
    pub fn traits(&self, budget: &Budget) -> Result<Vec<Column>, Spent> {
        let (frame, states) = (&self.frame, &self.states);
        let mut columns = Vec::new();
        for coordinate in 0..states[0].position.len() {
            budget.charge(states.len() / 2)?;
            let values = states.iter().map(|s| s.position[coordinate].into());
            columns.extend(binary(&Vec::from_iter(values)));
        }
        budget.run(&frame.manager, || {
            let mut entries = vec![Bdd::FALSE; states.len()];
            for (letters, target) in states.iter().flat_map(|state| &state.edges) {
                entries[*target] = &entries[*target] | letters;
            }
            let exits: Vec<_> = states
                .iter()
                .map(|s| &s.offer(|_| true) & &!&s.free)
                .collect();
            let signals = [&frame.inputs[..], &frame.outputs].concat();
            for (sets, signals) in [(&entries, &signals), (&exits, &frame.outputs)] {
                for signal in frame.functions(signals) {
                    for literal in [!&signal, signal] {
                        columns.push(sets.iter().map(|set| set.implies(&literal)).collect());
                    }
                }
            }
        })?;
        for column in &mut columns {
            let first = column[0];
            column.iter_mut().for_each(|bit| *bit ^= first);
        }
        columns.retain(|column| column.contains(&true));
        let mut distinct = Numbering::default();
        for column in columns {
            distinct.number(column);
        }
        Ok(distinct.iter().take(4 * MAX_BITS).cloned().collect())
    }

    /// A code made of traits. It has `all` of them, or else a few, each chosen greedily to separate
    /// many pairs of states that the earlier ones do not. Further bits number the states that are
    /// still equal.
    fn separate(&self, traits: &[Column], all: bool, rng: &mut Rng) -> Vec<Column> {
        let count = self.states.len();
        let (mut code, mut blocks) = (Vec::new(), vec![0; count]);
        loop {
            let mut merit = |column: &Column| {
                let mut sides = vec![[0_u64; 2]; count];
                for (&block, &bit) in blocks.iter().zip(column) {
                    sides[block][usize::from(bit)] += 1;
                }
                sides.iter().map(|[low, high]| low * high).sum::<u64>() * rng.u64(8..12)
            };
            let next = if all {
                traits.get(code.len())
            } else {
                let best = traits.iter().map(|column| (merit(column), column)).max();
                best.filter(|best| best.0 > 0).map(|best| best.1)
            };
            let Some(column) = next else { break };
            let mut halves = Numbering::default();
            for (block, &bit) in blocks.iter_mut().zip(column) {
                *block = halves.number(2 * *block + usize::from(bit));
            }
            code.push(column.clone());
        }
        let mut sizes = vec![0; count];
        let serial = |&block: &usize| {
            sizes[block] += 1;
            sizes[block] - 1
        };
        code.extend(binary(&Vec::from_iter(blocks.iter().map(serial))));
        code
    }

    /// The relation that keeps the state in latches, using `code`. Latches start at 0, so each bit
    /// that is 1 in the code of the start is negated in all states.
    pub fn encode(&self, code: &[Column], budget: &Budget) -> Result<Relation, Spent> {
        let manager = self.frame.manager.with_same_order();
        let latches = code.iter().map(|_| manager.insert_below(&[])).collect();
        let next = (manager.variables()..).take(code.len()).collect();
        let frame = Frame {
            manager,
            latches,
            next,
            ..self.frame.clone()
        };
        let (manager, next) = (&frame.manager, frame.functions(&frame.next));
        let cubes = |variables: &[usize]| -> Vec<_> {
            let bits = |state: usize| Vec::from_iter(code.iter().map(|c| c[state] ^ c[0]));
            let cube = |state| frame.valuation(variables, &bits(state));
            (0..self.states.len()).map(cube).collect()
        };
        let (sources, targets) = (cubes(&frame.latches), cubes(&frame.next));
        let mut copies = Map::default();
        let (mut moves, mut free) = (Vec::new(), Vec::new());
        for (state, source) in self.states.iter().zip(&sources) {
            budget.run(manager, || {
                let mut copy = |letters: &Bdd| {
                    let copy = copies.entry(letters.clone());
                    copy.or_insert_with(|| letters.copy_to(manager)).clone()
                };
                let edges = state.edges.iter().map(|(l, t)| &copy(l) & &targets[*t]);
                let edges = Bdd::any(edges);
                free.push(source & &copy(&state.free));
                moves.push(source & &(&edges | &copy(&state.free)));
            })?;
        }
        let [states, moves, free] = budget.run(manager, || [sources, moves, free].map(Bdd::any))?;
        Ok(Relation {
            frame,
            states,
            moves,
            free,
            next,
        })
    }
}
