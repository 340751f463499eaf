//! A strategy whose state is the values of some latches. It may allow several moves, and a circuit
//! must pick one: this module finds a function for each output that always picks an allowed move.

use downset_bdd::Bdd;
use downset_hash::numbering::Numbering;
use fastrand::Rng;

use crate::Aig;
use crate::budget::{Budget, Spent};
use crate::design::{Contract, Design};
use crate::frame::{Frame, split};
use crate::logic::{Logic, Sum};
use crate::machine::{Machine, State};

/// A quick circuit with more gates than this, and with more than so many for each branch of the
/// strategy's BDDs, repeats itself. Its outputs then probably do better by reading one another.
const REPETITIVE_GATES: usize = 1000;
const REPETITIVE_GATES_PER_BRANCH: usize = 6;

/// The search for such a circuit may take this many times the work of the quick one.
const CHAINING_FACTOR: u64 = 32;

#[derive(Clone)]
pub struct Relation {
    pub frame: Frame,
    /// The states in which the circuit must be right. They include the start, and only a free move
    /// can lead out of them.
    pub states: Bdd,
    /// The letters that each state allows, and the next states too where those are a choice.
    pub moves: Bdd,
    /// The moves after which every play wins, as they do once an assumption is broken.
    pub free: Bdd,
    /// The next value of each latch, as a function of the state and the letter. If the player
    /// chooses the next state, these are simply the variables `frame.next`, and `moves` restricts
    /// them.
    pub next: Vec<Bdd>,
}

/// How a function is picked, and made into gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The BDD that one simplification by the don't-cares gives, with a multiplexer for each node.
    /// This is the quickest style.
    Plain,
    /// The same, after as many variables as possible have been removed from the function.
    Branches,
    /// A factored sum of products, after as many variables as possible have been removed.
    Sums,
}

impl Relation {
    /// Whether the player also chooses the next state, and not just the outputs.
    pub(crate) fn chooses_next_state(&self) -> bool {
        self.next == self.frame.functions(&self.frame.next)
    }

    /// The moves in the states that matter, and the letters among which the outputs are chosen. A
    /// Moore machine does not see the inputs, so its outputs must be allowed for all of them.
    pub(crate) fn moves_and_letters(&self, budget: &Budget) -> Result<[Bdd; 2], Spent> {
        let frame = &self.frame;
        budget.run(&frame.manager, || {
            let moves = &self.moves & &self.states;
            let letters = moves.exists(&frame.cube(&frame.next));
            match frame.interface.moore {
                true => [moves, letters.for_all(&frame.cube(&frame.inputs))],
                false => [moves, letters],
            }
        })
    }

    /// Finds the free moves and the reachable states. Where the budget does not suffice for one of
    /// them, it keeps its old value, which is safe.
    pub fn find_dont_cares(&mut self, budget: &Budget) {
        if let Ok(free) = self.free_moves(&budget.share(2)) {
            self.free = free;
        }
        let guard = budget.run(&self.frame.manager, || &self.moves & &!&self.free);
        if let Ok(states) = guard.and_then(|g| self.frame.reachable(&g, &self.next, budget)) {
            self.states = states;
        }
    }

    /// The moves into states that allow all letters for ever.
    fn free_moves(&self, budget: &Budget) -> Result<Bdd, Spent> {
        let frame = &self.frame;
        let letter = frame.cube(&[&frame.inputs[..], &frame.outputs].concat());
        let step = frame.substitution(&frame.latches, &self.next);
        let mut states = Bdd::TRUE;
        loop {
            let (free, fewer) = budget.run(&frame.manager, || {
                let free = &self.moves & &states.compose(&step);
                (free.clone(), free.for_all(&letter))
            })?;
            if fewer == states {
                return Ok(free);
            }
            states = fewer;
        }
    }

    /// A circuit that is made quickly and may be large. It has all the signals of the interface.
    pub fn quick_circuit(&self, budget: &Budget) -> Result<Aig, Spent> {
        let (frame, start) = (&self.frame, budget.spent());
        let functions = self.determinise(Style::Plain, &mut Rng::with_seed(0), budget)?;
        let functions = [&functions[..], &self.next].concat();
        let mut aig = self.gates(&functions, |logic, function| {
            logic.branches(function, false)
        });
        if frame.outputs.len() > 1 && aig.gates() > REPETITIVE_GATES {
            let branches: usize = self.next.iter().chain([&self.moves]).map(Bdd::size).sum();
            if aig.gates() > REPETITIVE_GATES_PER_BRANCH * branches
                && let budget = budget.at_most(CHAINING_FACTOR * (budget.spent() - start))
                && let Ok(chained) = self.chained(&budget)
            {
                aig = std::cmp::min_by_key(aig, chained, Aig::size);
            }
        }
        Ok(frame.wire(&aig))
    }

    /// A circuit that plays this strategy, together with the contract that tells how it may be
    /// changed.
    pub fn design(&self, style: Style, rng: &mut Rng, budget: &Budget) -> Result<Design, Spent> {
        let frame = &self.frame;
        let mut relation = self.clone();
        let mut functions = self.determinise(style, rng, budget)?;
        // Once the choices are made, fewer states may be reachable. The others are don't-cares, so
        // choosing again with only the reached states may give simpler functions.
        if let Ok(states) = self.reached_by(&functions, &budget.share(3))
            && states != self.states
        {
            relation.states = states;
            let again = budget.share(2);
            let confined = relation.confined(&again);
            if let Ok(simpler) = confined.and_then(|r| r.determinise(style, rng, &again)) {
                functions = simpler;
            }
        }
        let care = budget.run(&frame.manager, || &relation.states & &!&self.free)?;
        for next in &self.next {
            let simpler = budget.run(&frame.manager, || next.simplify(&care))?;
            functions.push(std::cmp::min_by_key(next.clone(), simpler, Bdd::size));
        }

        // The functions are copied to a manager of their own, so that sifting finds the order of
        // variables that is best for them and not for the whole strategy.
        let manager = frame.manager.with_same_order();
        let aig = budget.run(&manager, || {
            let functions: Vec<_> = functions.iter().map(|f| f.copy_to(&manager)).collect();
            manager.start_sifting();
            manager.sift();
            self.gates(&functions, |logic, function| match style {
                Style::Sums => logic.factored(&manager, function),
                _ => logic.branches(function, true),
            })
        })?;
        relation.design_of(aig, budget)
    }

    /// The design that starts from `aig`, a circuit of the frame that plays this relation.
    pub fn design_of(&self, aig: Aig, budget: &Budget) -> Result<Design, Spent> {
        let (frame, states, free) = (&self.frame, self.states.clone(), self.free.clone());
        let allowed = Contract::budget(&aig, budget).run(&frame.manager, || {
            let inside = frame.to_next();
            let moves = &(&self.moves & &states) & &states.compose(&inside);
            let step = |moves: Bdd, (variable, next): (&Bdd, &Bdd)| &moves & &variable.iff(next);
            let variables = frame.functions(&frame.next);
            variables.iter().zip(&self.next).fold(moves, step)
        });
        let contract = Contract::new(states, free, allowed.ok());
        Design::new(frame.clone(), aig, contract, budget)
    }

    /// Builds the circuit of `functions`. They are one for each output, then one for each bit of
    /// the next state if that is chosen, and last the next value of each latch.
    fn gates(&self, functions: &[Bdd], make: impl Fn(&mut Logic, &Bdd) -> usize) -> Aig {
        let frame = &self.frame;
        let mut logic = Logic::new(frame.builder(), frame.leaves());
        let (chosen, next) = functions.split_at(functions.len() - frame.latches.len());
        for (variable, function) in frame.roots().into_iter().zip(chosen) {
            let literal = make(&mut logic, function);
            logic.literals.insert(variable, literal);
        }
        let mut roots: Vec<_> = frame.outputs.iter().map(|v| logic.literals[v]).collect();
        roots.extend(next.iter().map(|function| make(&mut logic, function)));
        logic.builder.finish(roots)
    }

    fn reached_by(&self, functions: &[Bdd], budget: &Budget) -> Result<Bdd, Spent> {
        let frame = &self.frame;
        let chosen = frame.substitution(&frame.roots(), functions);
        let (guard, next) = budget.run(&frame.manager, || {
            let next = self.next.iter().map(|next| next.compose(&chosen));
            (!self.free.compose(&chosen), Vec::from_iter(next))
        })?;
        frame.reachable(&guard, &next, budget)
    }

    /// This relation without the moves that lead out of `self.states`, unless they are free.
    fn confined(&self, budget: &Budget) -> Result<Self, Spent> {
        let step = self.frame.substitution(&self.frame.latches, &self.next);
        let moves = budget.run(&self.frame.manager, || {
            &(&self.moves & &self.states) & &(&self.free | &self.states.compose(&step))
        })?;
        Ok(Self {
            moves,
            ..self.clone()
        })
    }

    /// Makes the choices: a function of the inputs and the latches for each output, and then for
    /// each bit of the next state if that is chosen too.
    fn determinise(&self, style: Style, rng: &mut Rng, budget: &Budget) -> Result<Vec<Bdd>, Spent> {
        let frame = &self.frame;
        let (mut inputs, mut dispensable) = (frame.inputs.clone(), frame.latches.clone());
        // Every function tries to remove the variables in the same order. They then tend to avoid
        // the same latches, and a latch that none reads can be dropped.
        rng.shuffle(&mut dispensable);
        rng.shuffle(&mut inputs);
        dispensable.extend(inputs);
        let [moves, letters] = self.moves_and_letters(budget)?;
        // The variables are decided one by one. A variable must be 1 where only that value leaves
        // allowed values for the later ones, and likewise for 0. Its function then replaces it.
        let decide = |mut options: Bdd, variables: &[usize]| {
            let (all, mut functions) = (frame.cube(variables), Vec::new());
            for variable in frame.functions(variables) {
                let function;
                (function, options) = budget.run(&frame.manager, || {
                    let [low, high] = [&!&variable, &variable].map(|v| options.restrict(v));
                    let [may_fall, may_rise] = [&low, &high].map(|half| half.exists(&all));
                    let (on, off) = (&may_rise & &!&may_fall, &may_fall & &!&may_rise);
                    let function = self.pick([on, off], style, &dispensable);
                    (function.clone(), function.choose(&low, &high))
                })?;
                functions.push(function);
            }
            Ok(functions)
        };
        let mut functions = decide(letters, &frame.outputs)?;
        if !frame.next.is_empty() && self.chooses_next_state() {
            let outputs = frame.substitution(&frame.outputs, &functions);
            let targets = budget.run(&frame.manager, || moves.compose(&outputs))?;
            functions.extend(decide(targets, &frame.next)?);
        }
        Ok(functions)
    }

    /// A function that is true on `on` and false on `off`.
    fn pick(&self, [mut on, mut off]: [Bdd; 2], style: Style, dispensable: &[usize]) -> Bdd {
        let manager = &self.frame.manager;
        if on.is_false() || off.is_false() {
            return Bdd::constant(!on.is_false());
        }
        if style != Style::Plain {
            for variable in self.frame.functions(dispensable) {
                let wider = on.exists(&variable);
                if !wider.intersects(&off) {
                    (on, off) = (wider, off.exists(&variable));
                }
            }
        }
        match (style == Style::Sums).then(|| Sum::shorter(manager, &on, &off)) {
            Some(Some((sum, negated))) => sum.function.iff(&Bdd::constant(!negated)),
            _ => on.simplify(&(&on | &off)),
        }
    }

    /// The machine that lists the reachable states of this relation. It fails if there are more
    /// than `limit`.
    pub fn list(&self, limit: usize, budget: &Budget) -> Result<Machine, Spent> {
        let frame = &self.frame;
        let chosen = frame.cube(&frame.next);
        let mut codes = Numbering::new(vec![false; frame.latches.len()]);
        let mut states = Vec::new();
        while let Some(code) = codes.get(states.len()) {
            let (free, edges) = budget.run(&frame.manager, || {
                let here = frame.valuation(&frame.latches, code);
                let free = self.free.restrict(&here);
                let next: Vec<_> = self.next.iter().map(|next| next.restrict(&here)).collect();
                let mut edges = split(&self.moves.restrict(&here) & &!&free, &next, limit);
                for (letters, _) in edges.iter_mut().flatten() {
                    *letters = letters.exists(&chosen);
                }
                (free, edges)
            })?;
            let position = code.iter().map(|&bit| bit.into()).collect();
            let edge = |(letters, code)| (letters, codes.number(code));
            states.push(State {
                edges: edges.ok_or(Spent)?.into_iter().map(edge).collect(),
                free,
                position,
            });
            if codes.len() > limit {
                return Err(Spent);
            }
        }
        Ok(Machine::new(frame.clone(), states))
    }
}
