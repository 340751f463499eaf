//! The state of a symbolic game: bits that start at 0, each with its next value.

use downset_bdd::{Bdd, Manager};
use downset_hash::Map;

use crate::support::{Budget, Paused};

/// The first variables are the signals, with the numbers of the alphabet. The others are latches.
#[derive(Default)]
pub(super) struct Latches {
    pub manager: Manager,
    /// Each latch's variable, and its next value as a function of the latches and the signals.
    pub next: Vec<(usize, Bdd)>,
    /// The latch that holds the last value of a function.
    delays: Map<Bdd, Bdd>,
    /// The latch that tells whether a function has ever held.
    flags: Map<Bdd, Bdd>,
}

impl Latches {
    pub fn new(signals: usize) -> Self {
        let manager = Manager::sifting();
        manager.variable(signals.saturating_sub(1));
        Self {
            manager,
            ..Self::default()
        }
    }

    /// A new latch beside the variables `near`. Its next value is for the caller to push.
    pub fn declare(&self, near: &[usize]) -> (usize, Bdd) {
        let variable = self.manager.insert_below(near);
        (variable, self.manager.variable(variable))
    }

    /// The result of `build`, which may add latches, unless that takes more than `budget` allows
    /// for one piece of work. The new latches are then forgotten, as their next values are wrong.
    pub fn within<T>(
        &mut self,
        budget: &Budget,
        build: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Paused> {
        let (count, variables) = (self.next.len(), self.manager.variables());
        budget.within(|| build(self)).inspect_err(|Paused| {
            self.next.truncate(count);
            let is_old = |latch: &Bdd| latch.branch().is_some_and(|(v, _)| v < variables);
            self.delays.retain(|_, latch| is_old(latch));
            self.flags.retain(|_, latch| is_old(latch));
        })
    }

    /// The value of `function` one step ago, and false at first.
    pub fn delayed(&mut self, function: &Bdd) -> Bdd {
        if !self.delays.contains_key(function) {
            let (variable, latch) = self.declare(&function.support());
            self.next.push((variable, function.clone()));
            self.delays.insert(function.clone(), latch);
        }
        self.delays[function].clone()
    }

    /// Whether `event` has held in an earlier step.
    pub fn once(&mut self, event: &Bdd) -> Bdd {
        if event.is_false() {
            return Bdd::FALSE;
        }
        if !self.flags.contains_key(event) {
            // A flag over many variables sums up much of the formula, and steers the rest.
            const LOCAL: usize = 4;
            let near = Some(event.support()).filter(|support| support.len() <= LOCAL);
            let (variable, latch) = self.declare(&near.unwrap_or_default());
            self.next.push((variable, &latch | event));
            self.flags.insert(event.clone(), latch);
        }
        self.flags[event].clone()
    }

    /// Whether at least `steps` steps have passed.
    pub fn after(&mut self, steps: usize) -> Bdd {
        (0..steps).fold(Bdd::TRUE, |passed, _| self.delayed(&passed))
    }
}
