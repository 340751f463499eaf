//! A winning strategy as a solver hands it over. Its BDDs are copied out of their manager into a
//! plain list, so that it can be sent to another thread.

use downset_bdd::{Bdd, Manager};
use downset_common::sort;
use downset_common::{Control, Stopped};
use downset_hash::Map;

use crate::Aig;
use crate::budget::{Budget, Spent};
use crate::frame::{Frame, Interface};
use crate::machine::{Machine, State};
use crate::relation::Relation;

/// A strategy that may leave choices. Every play that it allows is winning, and whatever the
/// opponent does, the player has a move that it allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// The variables in it are renumbered from 0 without gaps, in the order of the BDDs.
    interface: Interface,
    variables: usize,
    /// The BDD nodes, each as its variable and the functions for the values 0 and 1 of that
    /// variable. Function 0 is false, function 1 is true, and function `n + 2` is the node at index
    /// `n`.
    branches: Vec<[usize; 3]>,
    form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Listed {
        edges: Vec<Vec<(usize, usize)>>,
        positions: Vec<Vec<u16>>,
    },
    Latched {
        moves: usize,
        latches: Vec<(usize, usize)>,
    },
}

pub enum Loaded {
    Listed(Machine),
    Latched(Relation),
}

#[derive(Default)]
struct Export {
    branches: Vec<[usize; 3]>,
    known: Map<Bdd, usize>,
}

impl Export {
    fn add(&mut self, function: &Bdd) -> usize {
        if let Some(&known) = self.known.get(function) {
            return known;
        }
        let Some((variable, [low, high])) = function.branch() else {
            return function.is_true().into();
        };
        let branch = [variable, self.add(&low), self.add(&high)];
        self.branches.push(branch);
        self.known.insert(function.clone(), self.branches.len() + 1);
        self.branches.len() + 1
    }
}

impl Strategy {
    /// A strategy that starts in the first of `states`. Each state is a list of edges: a set of
    /// letters, and the state that they lead to. In each state the player can make sure that the
    /// letter is on some edge, and may then follow any edge that has it.
    ///
    /// `positions` is either empty or has the solver's vector for each state. The bits of these
    /// vectors are tried as codes for the states.
    pub fn listed(
        interface: Interface,
        manager: &Manager,
        states: &[Vec<(Bdd, usize)>],
        positions: Vec<Vec<u16>>,
    ) -> Self {
        let (mut export, mut edges) = (Export::default(), Vec::new());
        for state in states {
            let edge = |(letters, target): &(Bdd, usize)| (export.add(letters), *target);
            edges.push(state.iter().map(edge).collect());
        }
        let form = Form::Listed { edges, positions };
        Self::new(interface, manager, export, form)
    }

    /// A strategy that allows the letters in `moves`. Its memory is `latches` that start at 0: each
    /// is a variable, with its next value as a function of the latches and the letter.
    pub fn latched(
        interface: Interface,
        manager: &Manager,
        moves: &Bdd,
        latches: &[(usize, Bdd)],
    ) -> Self {
        let mut export = Export::default();
        let moves = export.add(moves);
        let latches = latches.iter().map(|(v, next)| (*v, export.add(next)));
        let latches = latches.collect();
        Self::new(interface, manager, export, Form::Latched { moves, latches })
    }

    fn new(mut interface: Interface, manager: &Manager, export: Export, mut form: Form) -> Self {
        let mut branches = export.branches;
        let read = sort::distinct(branches.iter().map(|branch| branch[0]).collect());
        interface
            .reads
            .retain(|signal| read.binary_search(&signal.0).is_ok());
        interface.reads.shrink_to_fit();
        let latches = match &mut form {
            Form::Listed { .. } => &mut [][..],
            Form::Latched { latches, .. } => latches,
        };
        let named = interface.reads.iter_mut().chain(&mut interface.sets);
        let mut named: Vec<_> = named.chain(latches).map(|pair| &mut pair.0).collect();
        sort::by_key(&mut named, |variable| manager.level(**variable));
        let mut numbers = Map::default();
        for (number, variable) in named.into_iter().enumerate() {
            numbers.insert(std::mem::replace(variable, number), number);
        }
        for branch in &mut branches {
            branch[0] = numbers[&branch[0]];
        }
        Self {
            interface,
            variables: numbers.len(),
            branches,
            form,
        }
    }

    pub fn load(&self) -> Loaded {
        let frame = Frame::new(self.interface.clone(), self.variables);
        let mut functions = vec![Bdd::FALSE, Bdd::TRUE];
        for &[variable, low, high] in &self.branches {
            let select = frame.manager.variable(variable);
            functions.push(select.choose(&functions[low], &functions[high]));
        }
        match &self.form {
            Form::Listed { edges, positions } => {
                let edge =
                    |&(letters, target): &(usize, usize)| (functions[letters].clone(), target);
                let state = |(index, edges): (usize, &Vec<_>)| State {
                    edges: edges.iter().map(edge).collect(),
                    free: Bdd::FALSE,
                    position: positions.get(index).map_or(&[][..], |p| p).into(),
                };
                let states = edges.iter().enumerate().map(state).collect();
                Loaded::Listed(Machine::new(frame, states))
            }
            Form::Latched { moves, latches } => {
                frame.manager.start_sifting();
                Loaded::Latched(Relation {
                    frame: frame.with_latches(latches.iter().map(|latch| latch.0).collect()),
                    states: Bdd::TRUE,
                    moves: functions[*moves].clone(),
                    free: Bdd::FALSE,
                    next: latches.iter().map(|l| functions[l.1].clone()).collect(),
                })
            }
        }
    }

    /// A circuit that plays it, made with no regard to size.
    ///
    /// # Errors
    /// If `control` stops it.
    pub fn circuit(&self, control: &Control) -> Result<Aig, Stopped> {
        self.circuit_within(u64::MAX, control)
    }

    /// The same, but it also gives up once it has taken so many `steps`.
    pub fn circuit_within(&self, steps: u64, control: &Control) -> Result<Aig, Stopped> {
        let budget = Budget::new(control, steps);
        let relation = match self.load() {
            Loaded::Listed(machine) => machine.encode(&machine.numbers(), &budget),
            Loaded::Latched(relation) => Ok(relation),
        };
        let circuit = relation.and_then(|relation| relation.quick_circuit(&budget));
        circuit.map_err(|Spent| Stopped)
    }
}
