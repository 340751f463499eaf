//! A circuit as BDDs over its latches and signals.
//!
//! What a circuit does in the states that it never reaches is arbitrary, and makes by far the
//! largest diagrams. So the reachable states are found first, and only their transitions are kept.
//! It is as arbitrary once an assumption is broken, so the search keeps to those that it is given.

use std::rc::Rc;

use downset_bdd::Bdd;
use downset_circuit::Aig;
use downset_common::{Control, Stopped, sort};
use downset_hash::{Map, Set};

use super::relation::{Relation, Space, cluster, simplify};
use super::tableau::{Expander, Tableau, gather};
use super::variables::Variables;
use super::wiring::{Wire, Wiring};
use downset_logic::Formula;

/// How much larger the parts of the reachable transitions may be than others. All cases use them.
const KEPT_FACTOR: usize = 40;

pub(super) struct Model<'a> {
    circuit: &'a Aig,
    wiring: &'a Wiring,
    variables: &'a Variables,
    cluster_nodes: usize,
    control: &'a Control,
    /// By the wires of a core, and the conjuncts that it was explored under.
    explored: Map<(Vec<Wire>, Vec<Formula>), Graph>,
}

/// A part of a circuit, with the states that it reaches.
#[derive(Clone)]
pub(super) struct Graph {
    /// The bits of a state, those of them that start at 0, and the variables of the signals.
    pub state: Vec<usize>,
    pub reset: Vec<usize>,
    pub signals: Vec<usize>,
    pub reached: Bdd,
    /// From a state that is reached, its transitions are those that are in all of these.
    pub transitions: Vec<Bdd>,
}

impl<'a> Model<'a> {
    pub fn new(
        circuit: &'a Aig,
        wiring: &'a Wiring,
        variables: &'a Variables,
        cluster_nodes: usize,
        control: &'a Control,
    ) -> Self {
        Self {
            circuit,
            wiring,
            variables,
            cluster_nodes,
            control,
            explored: Map::default(),
        }
    }

    /// The part of the circuit that `signals` depend on, as far as `assumed` lets it go.
    ///
    /// `core` is [`Wiring::core`] of the signals, and has all those that `assumed` reads. Only the
    /// constraints of those conjuncts are kept to, so they should have no fairness.
    pub fn graph(
        &mut self,
        signals: &[Wire],
        core: Vec<Wire>,
        assumed: Vec<Formula>,
        expander: &mut Expander,
    ) -> Result<Graph, Stopped> {
        let mut others = self.wiring.cone(signals.iter().copied());
        others.retain(|wire| core.binary_search(wire).is_err());
        let key = (core, assumed);
        if !self.explored.contains_key(&key) {
            let tableaux = key.1.iter().map(|&f| expander.tableau(f).into());
            let graph = self.explore(&key.0, &Vec::from_iter(tableaux))?;
            self.explored.insert(key.clone(), graph);
        }
        let mut graph = self.explored[&key].clone();
        for tie in self.ties(&others)? {
            graph
                .transitions
                .push(simplify(&self.variables.manager, &tie, &graph.reached));
        }
        let others = others.iter().map(|wire| self.variables.wires[wire]);
        graph.signals.extend(others);
        Ok(graph)
    }

    fn explore(&self, core: &[Wire], assumed: &[Rc<Tableau>]) -> Result<Graph, Stopped> {
        let manager = &self.variables.manager;
        let variables = core.iter().map(|wire| self.variables.wires[wire]);
        let (latches, signals): (Vec<_>, Vec<_>) = variables.partition(|v| v % 2 == 0);
        let state = sort::distinct([latches.clone(), gather(assumed, |t| &t.state)].concat());
        let reset = [latches, gather(assumed, |t| &t.reset)].concat();
        let space = Space::new(manager, state.clone(), &signals);
        // If the core was explored with no assumptions, these only have to cut it down.
        let ties = match self.explored.get(&(core.to_vec(), Vec::new())) {
            Some(free) => free.transitions.clone(),
            None => self.ties(core)?,
        };
        let ties = [gather(assumed, |t| &t.constraints), ties].concat();
        let parts = cluster(manager, ties, self.cluster_nodes);
        let reached = self.reach(&space, &parts, manager.uniform(&reset, false))?;
        let parts = Vec::from_iter(parts.into_iter().map(|p| simplify(manager, &p, &reached)));
        let parts = [reached.clone()].into_iter().chain(parts);
        let transitions = cluster(manager, parts, KEPT_FACTOR * self.cluster_nodes);
        Ok(Graph {
            state,
            reset,
            signals,
            reached,
            transitions,
        })
    }

    /// The states that the conjunction of `parts` reaches from `start`.
    fn reach(&self, space: &Rc<Space>, parts: &[Bdd], start: Bdd) -> Result<Bdd, Stopped> {
        let (manager, whole) = (&space.manager, Relation::new(space, parts.to_vec()));
        let (mut reached, mut frontier) = (start.clone(), start);
        while !frontier.is_false() {
            self.control.check()?;
            let image = if parts.len() <= 1 {
                whole.after(&frontier)
            } else {
                // On the frontier alone the parts are small, and an image passes through fewer.
                let simpler = parts.iter().map(|part| simplify(manager, part, &frontier));
                let fewer = cluster(manager, simpler, 2 * self.cluster_nodes);
                Relation::new(space, fewer).after(&frontier)
            };
            frontier = &image & &!&reached;
            reached = &reached | &frontier;
        }
        Ok(reached)
    }

    /// For each of `wires` that needs it, the transitions on which it is as the circuit sets it.
    fn ties(&self, wires: &[Wire]) -> Result<Vec<Bdd>, Stopped> {
        let literal = |&wire: &Wire| match wire {
            Wire::Output(output) => Some((wire, self.circuit.outputs[output])),
            Wire::Latch(latch) if !self.wiring.memories.contains_key(&wire) => {
                Some((wire, self.circuit.latches[latch]))
            }
            _ => None,
        };
        let driven = Vec::from_iter(wires.iter().filter_map(literal));
        let tie = |((wire, _), function): (&(Wire, usize), Bdd)| {
            let variable = self.variables.wires[wire] | 1;
            function.iff(&self.variables.manager.variable(variable))
        };
        let functions = self.functions(&driven)?;
        Ok(driven.iter().zip(functions).map(tie).collect())
    }

    /// The function of each of these wires and literals, over the wires that it reads.
    fn functions(&self, driven: &[(Wire, usize)]) -> Result<Vec<Bdd>, Stopped> {
        let (circuit, cuts) = (self.circuit, &self.wiring.cuts);
        let gate = |node: usize| Some(circuit.gates[node.checked_sub(circuit.first_gate())?]);
        // The output that stands for a gate is the only one to look inside it.
        let operands = |&(wire, literal): &(Wire, usize)| match cuts.get(&(literal / 2)) {
            Some(&output) if wire == Wire::Output(output) => {
                (gate(literal / 2).expect("only gates are cut"), literal % 2)
            }
            _ => ([literal, 1], 0),
        };
        let roots = Vec::from_iter(driven.iter().map(operands));
        let mut stack = Vec::from_iter(roots.iter().flat_map(|root| root.0));
        let (mut uses, mut gates) = (Map::<usize, usize>::default(), Set::default());
        while let Some(node) = stack.pop().map(|literal| literal / 2) {
            if let Some(operands) = gate(node).filter(|_| !cuts.contains_key(&node)) {
                *uses.entry(node).or_default() += 1;
                if gates.insert(node) {
                    stack.extend(operands);
                }
            }
        }

        // A gate is dropped after its last use, so that it does not mislead the sifting.
        let mut conjoin = |known: &mut Map<usize, Bdd>, operands: [usize; 2]| {
            let [a, b] = operands.map(|literal| {
                let node = literal / 2;
                let function = match uses.get_mut(&node) {
                    None => self.leaf(node),
                    Some(1) => known.remove(&node).expect("gates come in order"),
                    Some(left) => {
                        *left -= 1;
                        known[&node].clone()
                    }
                };
                signed(function, literal)
            });
            &a & &b
        };
        let mut known = Map::default();
        for node in sort::distinct(gates.into_iter().collect()) {
            self.control.check()?;
            let function = conjoin(&mut known, gate(node).expect("it is a gate"));
            known.insert(node, function);
        }
        let root = |(operands, sign)| signed(conjoin(&mut known, operands), sign);
        Ok(roots.into_iter().map(root).collect())
    }

    /// The function of a node that is the constant, an input, a latch, or the gate of an output.
    fn leaf(&self, node: usize) -> Bdd {
        let variable = |wire| self.variables.manager.variable(self.variables.wires[&wire]);
        let inputs = self.circuit.inputs.len();
        match self.wiring.cuts.get(&node) {
            Some(&output) => signed(variable(Wire::Output(output)), self.circuit.outputs[output]),
            None if node == 0 => Bdd::FALSE,
            None if node <= inputs => variable(Wire::Input(node - 1)),
            None => variable(Wire::Latch(node - 1 - inputs)),
        }
    }
}

fn signed(function: Bdd, literal: usize) -> Bdd {
    if literal % 2 == 1 {
        !function
    } else {
        function
    }
}
