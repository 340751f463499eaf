//! A circuit with its don't-cares, and the local search that makes it smaller.
//!
//! The search (`walk`) changes one gate at a time, and tests a change only by simulating the
//! circuit on some `patterns`. If these are just a sample of all states and inputs, a change may be
//! wrong elsewhere. So BDDs check the circuit after every few changes. When a check fails, the
//! search returns to the last checked circuit, and the counterexamples are added to the patterns.

mod contract;
mod patterns;
mod resubstitute;
mod walk;

pub(crate) use contract::Contract;

use downset_bdd::Bdd;
use fastrand::Rng;

use crate::Aig;
use crate::budget::{Budget, Spent};
use crate::frame::Frame;
use crate::relation::Relation;
use contract::Check;
use patterns::Patterns;
use walk::Walk;

/// A round of annealing tries this many changes for each gate, latch and root of the circuit.
const ROUND: usize = 24;

/// Each round draws one of these at random. It is the chance, in percent, that a change in the
/// first half of the round may make the circuit larger, which helps to leave a local minimum.
const HEATS: [u32; 4] = [0, 10, 25, 50];

/// The most changes between two exact checks. The interval starts at 1, grows after each check that
/// passes, and is halved after each that fails.
const MAX_UNCHECKED: usize = 256;

pub struct Design {
    pub frame: Frame,
    /// The best circuit so far. It keeps the contract, and the outputs depend on all its latches.
    pub aig: Aig,
    contract: Contract,
    /// The exact check and the patterns. They are made on first use, and again whenever the latches
    /// or the contract have changed.
    bench: Option<(Check, Patterns)>,
    unchecked: usize,
}

impl Design {
    pub fn new(frame: Frame, aig: Aig, contract: Contract, budget: &Budget) -> Result<Self, Spent> {
        let mut design = Self {
            frame,
            aig: aig.clone(),
            contract,
            bench: None,
            unchecked: 1,
        };
        design.adopt(&aig, budget)?;
        Ok(design)
    }

    /// Makes `aig` the best circuit, without the latches that no output depends on.
    fn adopt(&mut self, aig: &Aig, budget: &Budget) -> Result<(), Spent> {
        let live = aig.live_latches();
        if !live.contains(&false) {
            self.aig = aig.clone();
            return Ok(());
        }
        let select = |variables: &[usize], alive: bool| -> Vec<_> {
            let chosen = variables.iter().zip(&live).filter(|pair| *pair.1 == alive);
            chosen.map(|pair| *pair.0).collect()
        };
        let frame = &mut self.frame;
        let dead = [&frame.latches, &frame.next].map(|v| frame.cube(&select(v, false)));
        self.contract = self.contract.without(frame, &dead, budget)?;
        (frame.latches, frame.next) = (select(&frame.latches, true), select(&frame.next, true));
        self.aig = aig.trimmed();
        self.bench = None;
        Ok(())
    }

    /// Restricts the contract to the states that the circuit still reaches. In all others, later
    /// changes may then do anything.
    pub fn tighten(&mut self, budget: &Budget) -> Result<(), Spent> {
        if let Some(contract) = self.contract.tightened(&self.frame, &self.aig, budget)? {
            (self.contract, self.bench) = (contract, None);
        }
        Ok(())
    }

    /// The strategy that this design plays, with all the other moves that its contract allows.
    pub fn relation(&self, budget: &Budget) -> Result<Relation, Spent> {
        let (frame, Contract { states, free, .. }) = (&self.frame, &self.contract);
        let (moves, next) = budget.run(&frame.manager, || match &self.contract.allowed {
            Some(allowed) => (allowed | free, frame.functions(&frame.next)),
            None => {
                let mut outputs = frame.evaluate(&self.aig);
                let next: Vec<Bdd> = outputs.split_off(frame.outputs.len());
                (&frame.graph(&frame.outputs, &outputs) | free, next)
            }
        })?;
        Ok(Relation {
            frame: frame.clone(),
            states: states.clone(),
            moves,
            free: free.clone(),
            next,
        })
    }

    /// Runs one round of annealing from the best circuit. A `cold` round never makes the circuit
    /// larger. The round ends early if a latch becomes unused, since the patterns must then be made
    /// anew.
    pub fn anneal(&mut self, cold: bool, rng: &mut Rng, budget: &Budget) -> Result<(), Spent> {
        let (check, patterns) = match &mut self.bench {
            Some(bench) => bench,
            None => {
                let check = Check::new(&self.contract, &self.frame, &self.aig, budget)?;
                let patterns = Patterns::new(&self.frame, &check.care, rng, budget)?;
                self.bench.insert((check, patterns))
            }
        };
        if patterns.words == 0 {
            return Ok(());
        }
        let heat = if cold {
            0
        } else {
            HEATS[rng.usize(..HEATS.len())]
        };
        let moves = ROUND * (self.aig.size() + self.aig.roots().count());
        let mut walk = Walk::new(self.aig.clone(), patterns, self.frame.interface.moore);
        let (mut checked, mut changes) = (self.aig.clone(), 0);
        for left in (0..moves).rev() {
            let mut slack = 0;
            while 2 * left > moves && rng.u32(..100) < heat {
                slack += 1;
            }
            let changed = walk.step(check.judge.as_ref(), slack, rng);
            budget.charge(walk.take_work())?;
            changes += usize::from(changed);
            let is_due = match patterns.are_exhaustive {
                true => walk.aig.size() < self.aig.size(),
                false => changes >= self.unchecked,
            };
            if changes == 0 || !(is_due || left == 0 || walk.has_dead_latch) {
                continue;
            }
            changes = 0;
            if !patterns.are_exhaustive {
                let errors = check.errors(&self.frame, &walk.aig, budget)?;
                if !errors.is_empty() {
                    patterns.learn(&self.frame, &errors, rng);
                    walk.restart(checked.clone(), patterns);
                    self.unchecked = self.unchecked.div_ceil(2);
                    continue;
                }
                checked.clone_from(&walk.aig);
                self.unchecked = MAX_UNCHECKED.min(self.unchecked + 1 + self.unchecked / 4);
            }
            if walk.has_dead_latch {
                if walk.aig.trimmed().size() <= self.aig.size() + 1 {
                    self.adopt(&walk.aig, budget)?;
                }
                break;
            }
            if walk.aig.size() <= self.aig.size() {
                self.aig.clone_from(&walk.aig);
            }
        }
        Ok(())
    }
}
