//! The BDD variables of a strategy, and the signals that they stand for.

use std::rc::Rc;

use downset_bdd::{Bdd, Manager, Substitution};
use downset_common::sort;

use crate::budget::{Budget, Spent};
use crate::{Aig, Builder, Names, TRUE};

/// The signals of a circuit, and which of them a strategy reads and sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interface {
    /// The names of all inputs.
    pub inputs: Names,
    /// The names of all outputs.
    pub outputs: Names,
    /// Whether every path from an input to an output must pass a latch.
    pub moore: bool,
    /// Each BDD variable that the strategy may read, with the index of its signal in `inputs`.
    pub reads: Vec<(usize, usize)>,
    /// Each BDD variable that the strategy sets, with the index of its signal in `outputs`.
    pub sets: Vec<(usize, usize)>,
    /// The indices of the outputs that are constantly 1. An output that is neither here nor in
    /// `sets` is constantly 0.
    pub raised: Vec<usize>,
}

/// A BDD manager, with the variables that stand for the inputs, outputs and latches of a strategy.
///
/// A "circuit of the frame" has only these inputs and outputs, in this order and without names.
/// [`Frame::wire`] gives it all the signals of the interface.
#[derive(Clone)]
pub struct Frame {
    pub manager: Manager,
    pub interface: Rc<Interface>,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub latches: Vec<usize>,
    /// For each latch, the variable that stands for its value in the next step.
    pub next: Vec<usize>,
}

impl Frame {
    /// A frame without latches, in a new manager with these many `variables`.
    pub fn new(interface: Interface, variables: usize) -> Self {
        let manager = Manager::default();
        manager.variable(variables.saturating_sub(1));
        Self {
            manager,
            inputs: interface.reads.iter().map(|signal| signal.0).collect(),
            outputs: interface.sets.iter().map(|signal| signal.0).collect(),
            interface: Rc::new(interface),
            latches: Vec::new(),
            next: Vec::new(),
        }
    }

    /// Makes these variables the latches. Each gets a new variable for its next value, directly
    /// below it in the order, which keeps the BDD of a transition small.
    pub fn with_latches(mut self, latches: Vec<usize>) -> Self {
        let below = |&latch: &usize| self.manager.insert_below(&[latch]);
        self.next = latches.iter().map(below).collect();
        self.latches = latches;
        self
    }

    pub fn cube(&self, variables: &[usize]) -> Bdd {
        self.manager.uniform(variables, true)
    }

    pub fn valuation(&self, variables: &[usize], values: &[bool]) -> Bdd {
        let literals = variables.iter().copied().zip(values.iter().copied());
        self.manager.cube(literals)
    }

    pub fn functions(&self, variables: &[usize]) -> Vec<Bdd> {
        let function = |&variable: &usize| self.manager.variable(variable);
        variables.iter().map(function).collect()
    }

    /// The substitution of `functions` for `variables`. If one list is longer, its rest is ignored.
    pub fn substitution(&self, variables: &[usize], functions: &[Bdd]) -> Substitution {
        let pairs = variables.iter().copied().zip(functions.iter().cloned());
        self.manager.substitution(pairs)
    }

    /// The substitution that replaces each latch by the variable for its next value.
    pub fn to_next(&self) -> Substitution {
        self.substitution(&self.latches, &self.functions(&self.next))
    }

    /// The function of each root of `aig`.
    pub fn evaluate(&self, aig: &Aig) -> Vec<Bdd> {
        aig.functions(self.functions(&self.leaves()))
    }

    /// The function that is true where each of `variables` equals the corresponding one of
    /// `functions`.
    pub fn graph(&self, variables: &[usize], functions: &[Bdd]) -> Bdd {
        let variables = self.functions(variables);
        Bdd::all(variables.iter().zip(functions).map(|(v, f)| v.iff(f)))
    }

    /// The variables of the inputs and then of the latches, which is the order of their nodes in a
    /// circuit.
    pub fn leaves(&self) -> Vec<usize> {
        [&self.inputs[..], &self.latches].concat()
    }

    /// The variables of the outputs and then of the next state, which is the order of
    /// [`Aig::roots`].
    pub fn roots(&self) -> Vec<usize> {
        [&self.outputs[..], &self.next].concat()
    }

    pub fn builder(&self) -> Builder {
        let blank = |count: usize| Names::from(vec![String::new(); count]);
        let (inputs, outputs) = (blank(self.inputs.len()), blank(self.outputs.len()));
        Builder::new(&inputs, &outputs, self.latches.len())
    }

    /// Turns `aig`, a circuit of this frame, into one with all the named signals of the interface.
    pub fn wire(&self, aig: &Aig) -> Aig {
        let interface = &*self.interface;
        let mut builder = Builder::new(&interface.inputs, &interface.outputs, aig.latches());
        let inputs = interface.reads.iter().map(|&(_, port)| builder.input(port));
        let latches = (0..aig.latches()).map(|latch| builder.latch(latch));
        let roots = builder.copy(aig, inputs.chain(latches).collect());
        let mut circuit = builder.circuit;
        for (&(_, port), &literal) in interface.sets.iter().zip(&roots) {
            circuit.outputs[port] = literal;
        }
        for &port in &interface.raised {
            circuit.outputs[port] = TRUE;
        }
        circuit.latches = roots[interface.sets.len()..].to_vec();
        circuit
    }

    /// The states that the transitions in `guard` reach, if the latches take the values `next`.
    pub fn reachable(&self, guard: &Bdd, next: &[Bdd], budget: &Budget) -> Result<Bdd, Spent> {
        let manager = &self.manager;
        let mut order: Vec<_> = (0..next.len()).collect();
        sort::by_key(&mut order, |&latch| manager.level(self.latches[latch]));
        // The transition relation stays a list of conjuncts. Each variable is quantified as soon as
        // the last conjunct that reads it has been applied, which keeps the intermediate BDDs
        // small.
        let (conjuncts, back) = budget.run(manager, || {
            let equation = |&latch: &usize| manager.variable(self.next[latch]).iff(&next[latch]);
            let mut conjuncts = vec![guard.clone()];
            conjuncts.extend(order.iter().map(equation));
            let mut last = vec![0; manager.variables()];
            for (index, conjunct) in conjuncts.iter().enumerate() {
                conjunct.support().into_iter().for_each(|v| last[v] = index);
            }
            let mut bound = vec![Vec::new(); conjuncts.len()];
            for variable in self.leaves().into_iter().chain(self.outputs.clone()) {
                bound[last.get(variable).copied().unwrap_or(0)].push(variable);
            }
            let cubes = bound.iter().map(|variables| self.cube(variables));
            let back = self.substitution(&self.next, &self.functions(&self.latches));
            (Vec::from_iter(conjuncts.into_iter().zip(cubes)), back)
        })?;
        let mut reached = manager.uniform(&self.latches, false);
        let mut frontier = reached.clone();
        while !frontier.is_false() {
            (frontier, reached) = budget.run(manager, || {
                let apply =
                    |set: Bdd, (conjunct, cube): &(Bdd, Bdd)| set.and_exists(conjunct, cube);
                let image = conjuncts.iter().fold(frontier, apply).compose(&back);
                (&image & &!&reached, &image | &reached)
            })?;
        }
        Ok(reached)
    }
}

/// Splits `set` into the pieces on which all `functions` are constant, and returns each piece with
/// their values. `None` if there are more than `limit` pieces.
pub(crate) fn split(set: Bdd, functions: &[Bdd], limit: usize) -> Option<Vec<(Bdd, Vec<bool>)>> {
    let mut pieces = Vec::from_iter((!set.is_false()).then_some((set, Vec::new())));
    for function in functions {
        for index in 0..pieces.len() {
            let (set, values) = &mut pieces[index];
            let (low, high) = (&*set & &!function, &*set & function);
            values.push(low.is_false());
            if !low.is_false() && !high.is_false() {
                let mut values = values.clone();
                values.pop();
                values.push(true);
                *set = low;
                pieces.push((high, values));
            }
        }
        if pieces.len() > limit {
            return None;
        }
    }
    Some(pieces)
}
