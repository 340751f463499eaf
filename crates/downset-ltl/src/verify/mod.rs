//! Symbolic model checking of circuits, on the formula as it was parsed.
//!
//! It shares no rewriting, translation or game with the solver: only the BDD package and the
//! order of the signals, which cannot change an answer.
//!
//! A controller is right if none of its words satisfies the negated formula, and a counter-strategy
//! if none satisfies the formula. The search for such a word has these stages:
//!
//! | Module | Job |
//! |---|---|
//! | [`chains`], [`cases`] | Turn the formula into cases, each a conjunction |
//! | [`refine`] | Picks as few conjuncts of a case as will do |
//! | [`tableau`] | Makes an automaton for each of them |
//! | [`model`] | Finds the part of the circuit that they read, and the states that it reaches |
//! | [`cycle`] | Looks for a fair cycle in the product |
//! | [`word`] | Runs the gates on a word that was found, so that the formula can be tried on it |

mod cases;
mod chains;
mod cycle;
mod model;
mod reach;
mod refine;
mod relation;
mod syntax;
mod tableau;
mod variables;
mod wiring;
mod word;

use downset_common::Control;
use downset_logic::{Semantics, Specification};

use crate::support::{Task, first_answer, stack_size};
use crate::{Circuit, Error, Solution};

/// The stack for each subformula and signal. It may have two BDD variables, and is then recursed over.
const STACK_PER_VARIABLE: usize = 1 << 10;

pub(crate) use refine::search;

/// How the work is shared out. No value changes an answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Parts of a transition relation are conjoined up to this many nodes.
    pub cluster_nodes: usize,
    /// The steps that a backward search works alone, before a forward one joins in.
    pub head_start: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            cluster_nodes: 2_500,
            head_start: 200_000,
        }
    }
}

impl Circuit {
    /// Whether this controller has the signals and the turn order of `spec`, and satisfies its
    /// formula on all inputs.
    ///
    /// The work is done on a thread that may still be winding down when the call returns.
    ///
    /// # Errors
    /// If `control` stops it, or a limit is passed.
    pub fn verify(&self, spec: &Specification, control: &Control) -> Result<bool, Error> {
        let first = spec.semantics() == Semantics::Moore;
        Ok(self.fits(spec.inputs(), spec.outputs(), first) && self.ensures(spec, true, control)?)
    }

    /// Whether this counter-strategy has the signals and the turn order of the environment of
    /// `spec`, and violates its formula whatever the controller does.
    ///
    /// # Errors
    /// If `control` stops it, or a limit is passed.
    pub fn refutes(&self, spec: &Specification, control: &Control) -> Result<bool, Error> {
        let first = spec.semantics() == Semantics::Mealy;
        Ok(
            self.fits(spec.outputs(), spec.inputs(), first)
                && self.ensures(spec, false, control)?,
        )
    }

    fn fits(&self, reads: &[String], sets: &[String], moves_first: bool) -> bool {
        *self.0.inputs == *reads
            && *self.0.output_names == *sets
            && (!moves_first || self.0.is_moore())
    }

    /// Whether the formula of `spec` has the value `truth` on every word of this circuit.
    fn ensures(&self, spec: &Specification, truth: bool, control: &Control) -> Result<bool, Error> {
        let variables = spec.formulas().len() + self.0.first_gate() + self.0.outputs.len();
        let stack_size = stack_size(spec)? + STACK_PER_VARIABLE * variables;
        let (circuit, spec) = (self.0.clone(), spec.clone());
        let check: Task = Box::new(move |control| {
            let (found, _) = search(&circuit, &spec, !truth, Tuning::default(), control)?;
            Ok(Box::new(found))
        });
        Ok(first_answer(vec![check], stack_size, control)?.downcast_ref() == Some(&false))
    }
}

impl Solution {
    /// Whether the strategy proves the verdict on `spec`: [`Circuit::verify`] or [`Circuit::refutes`].
    ///
    /// # Errors
    /// If `control` stops it, or a limit is passed.
    pub fn verify(&self, spec: &Specification, control: &Control) -> Result<bool, Error> {
        match self {
            Self::Realizable(controller) => controller.verify(spec, control),
            Self::Unrealizable(counter_strategy) => counter_strategy.refutes(spec, control),
        }
    }
}
