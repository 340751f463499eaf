//! The work of one thread: the attempts of one player or both, in slices.

use std::sync::{Mutex, MutexGuard, PoisonError};

use downset_common::Control;
use downset_core::Backend;
use downset_hash::Set;
use downset_logic::Specification;

use super::Answer;
use super::attempt::Attempt;
use super::games::games;
use crate::alphabet::Alphabet;
use crate::automata::Translator;
use crate::circuit::{Machine, assemble};
use crate::game::{Player, Turns};
use crate::rewrite::{Part, Terms, parts};
use crate::support::Budget;
use crate::{Algorithm, Error, Options};

/// The steps of the shortest slice, a millisecond or two. Most games end within it.
const FIRST_SLICE: u64 = 50_000;

/// A slice is at least this fraction of the work so far, as a pause can waste some of it.
const SLICE_FRACTION: u64 = 8;

/// What the threads share.
pub(super) struct Job {
    pub spec: Specification,
    pub options: Options,
    /// The players whose win needs a circuit.
    pub certified: Vec<Player>,
    /// The parts that the controller has won. Every thread finds the same parts.
    pub won: Mutex<Set<usize>>,
}

impl Job {
    fn won(&self) -> MutexGuard<'_, Set<usize>> {
        self.won.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Worker<'a, B: Backend> {
    job: &'a Job,
    alphabet: Alphabet,
    terms: Terms,
    translator: Translator,
    parts: Vec<Part>,
    /// The controllers of the parts that are won.
    machines: Vec<Machine>,
    attempts: Vec<Attempt<B>>,
}

impl<'a, B: Backend> Worker<'a, B> {
    pub fn new(job: &'a Job, players: &[Player]) -> Self {
        let Job { spec, options, .. } = job;
        let (alphabet, mut terms) = (Alphabet::new(spec), Terms::new());
        let parts = match options.algorithm {
            Algorithm::Plain => vec![Part::whole(spec, &alphabet, &mut terms)],
            Algorithm::Forward => parts(spec, &alphabet, &mut terms),
        };
        let mut attempts = Vec::new();
        for &player in players {
            let turns = Turns::new(player, spec, &alphabet);
            for (index, part) in parts.iter().enumerate() {
                let bad = part.bad_words(player, &mut terms);
                for (game, deferred) in games(options.algorithm, &mut terms, bad) {
                    let bound = options.first_bound;
                    let mut attempt = Attempt::new(player, index, turns.clone(), game, bound);
                    attempt.deferred = deferred;
                    attempts.push(attempt);
                }
            }
        }
        Self {
            job,
            alphabet,
            terms,
            translator: Translator::default(),
            parts,
            machines: Vec::new(),
            attempts,
        }
    }

    /// Plays until a player wins the whole specification.
    pub fn run(mut self, control: &Control) -> Result<Answer, Error> {
        loop {
            control.check()?;
            if let Some(answer) = self.run_slice(control)? {
                return Ok(answer);
            }
        }
    }

    /// Gives one slice to the attempt that is most due.
    fn run_slice(&mut self, control: &Control) -> Result<Option<Answer>, Error> {
        let won = self.job.won();
        self.attempts.retain(|attempt| !won.contains(&attempt.part));
        drop(won);
        let due = (0..self.attempts.len()).min_by_key(|&i| self.attempts[i].pass());
        let mut attempt = self.attempts.swap_remove(due.ok_or(Error::BoundExhausted)?);
        let slice = FIRST_SLICE.max(attempt.spent / SLICE_FRACTION);
        let budget = Budget::new(control, &self.alphabet.manager, slice);
        let won = attempt.run(&mut self.terms, &mut self.translator, &budget);
        attempt.spent += budget.spent();
        match won {
            Ok(Some(true)) => return Ok(self.record_win(&attempt, control)),
            Ok(None) => {}
            Ok(Some(false)) | Err(_) => {
                self.attempts.extend(attempt.take_deferred());
                self.attempts.push(attempt);
            }
        }
        Ok(None)
    }

    /// The controller must win every part, and the environment one.
    fn record_win(&mut self, attempt: &Attempt<B>, control: &Control) -> Option<Answer> {
        let (job, winner) = (self.job, attempt.player);
        let complete = winner == Player::Environment || {
            let mut won = job.won();
            won.insert(attempt.part);
            won.len() == self.parts.len()
        };
        let mut circuit = None;
        if job.certified.contains(&winner) {
            control.report(|| "building the circuit".into());
            if winner == Player::Environment {
                self.machines.clear();
            }
            let (strategy, part) = (attempt.game.strategy(), &self.parts[attempt.part]);
            let machine = Machine::new(&strategy, part, winner, &attempt.turns, &self.alphabet);
            self.machines.push(machine);
            circuit = complete.then(|| assemble(&job.spec, winner, &self.alphabet, &self.machines));
        }
        complete.then_some(Answer { winner, circuit })
    }
}
