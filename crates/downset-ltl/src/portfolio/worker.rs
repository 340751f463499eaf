//! The work of one thread: the attempts of one player or both, in slices.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use downset_circuit::side_by_side;
use downset_common::Control;
use downset_core::Backend;
use downset_logic::Specification;

use super::Answer;
use super::attempt::{Attempt, Context, Method};
use super::bounded::Bounded;
use super::games::games;
use crate::alphabet::Alphabet;
use crate::automata::Translator;
use crate::game::{Player, Turns};
use crate::rewrite::{Part, Terms, parts};
use crate::support::Paused;
use crate::symbolic::Symbolic;
use crate::{Algorithm, Circuit, Error, Options};

/// What the threads share.
pub(super) struct Job {
    pub spec: Specification,
    pub options: Options,
    /// The players whose win needs a circuit.
    pub certified: Vec<Player>,
    /// The parts that the controller has won, and their circuits. Every thread finds the same parts.
    pub won: Mutex<BTreeMap<usize, Option<Circuit>>>,
}

impl Job {
    fn won(&self) -> MutexGuard<'_, BTreeMap<usize, Option<Circuit>>> {
        self.won.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Worker<'a, B: Backend> {
    job: &'a Job,
    context: Context<'a>,
    attempts: Vec<Attempt<B>>,
}

impl<'a, B: Backend> Worker<'a, B> {
    pub fn new(job: &'a Job, players: &[Player], control: &'a Control) -> Self {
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
                    let mut bounded =
                        Bounded::new(player, turns.clone(), game, options.first_bound);
                    bounded.deferred = deferred;
                    attempts.push(Attempt::new(index, Method::Bounded(Box::new(bounded))));
                }
                // It plays for both. The environment's bounded games are the less likely to win.
                if options.algorithm == Algorithm::Forward && player == Player::Environment {
                    let game = Box::new(Symbolic::new(part.term, &alphabet));
                    attempts.push(Attempt::new(index, Method::Symbolic(game)));
                }
            }
        }
        let translator = Translator::default();
        let context = Context {
            spec,
            control,
            alphabet,
            terms,
            translator,
            parts,
        };
        Self {
            job,
            context,
            attempts,
        }
    }

    /// Gives slices to the attempt that is most due, until a player wins the whole specification.
    pub fn run(mut self) -> Result<Answer, Error> {
        loop {
            self.context.control.check()?;
            let won = self.job.won();
            self.attempts
                .retain(|attempt| !won.contains_key(&attempt.part));
            drop(won);
            let due = (0..self.attempts.len()).min_by_key(|&i| self.attempts[i].pass());
            let mut attempt = self.attempts.swap_remove(due.ok_or(Error::BoundExhausted)?);
            match attempt.run(&mut self.context) {
                Ok(Some(winner)) => {
                    if let Some(answer) = self.record_win(&attempt, winner)? {
                        return Ok(answer);
                    }
                }
                Ok(None) => {}
                Err(Paused) => {
                    self.attempts.extend(attempt.take_deferred());
                    self.attempts.push(attempt);
                }
            }
        }
    }

    /// The controller must win every part, and the environment one.
    fn record_win(&self, attempt: &Attempt<B>, winner: Player) -> Result<Option<Answer>, Error> {
        let mut circuit = None;
        if self.job.certified.contains(&winner) {
            self.context
                .control
                .report(|| "building the circuit".into());
            circuit = Some(
                attempt
                    .circuit(winner, &self.context)
                    .map_err(|Paused| Error::Stopped)?,
            );
        }
        if winner == Player::Environment {
            let circuit = circuit.map(|circuit| Circuit(side_by_side(&[&circuit.0])));
            return Ok(Some(Answer { winner, circuit }));
        }
        let mut won = self.job.won();
        won.insert(attempt.part, circuit);
        Ok((won.len() == self.context.parts.len()).then(|| {
            let circuits: Option<Vec<_>> = won.values().map(|c| Some(&c.as_ref()?.0)).collect();
            Answer {
                winner,
                circuit: circuits.map(|circuits| Circuit(side_by_side(&circuits))),
            }
        }))
    }
}
