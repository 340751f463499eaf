//! The portfolio: both players try several games on each part, and the first win decides.
//!
//! A [`worker`] shares one thread among the parts, and the [`contest`] of a part shares its turns
//! among [`attempt`]s. One is the symbolic game. Each of the others plays one [`game`] with a growing
//! bound ([`bounded`]), and [`games`] lists those worth playing. If a circuit is wanted, [`shrink`]
//! then makes it small.

mod attempt;
mod bounded;
mod contest;
mod game;
mod games;
mod sharing;
mod shrink;
#[cfg(test)]
mod tests;
mod worker;

#[cfg(test)]
pub(crate) use {game::Game, games::CONFIGURATIONS};

pub use shrink::Draft;

use std::sync::{Arc, Mutex};

use downset_common::Control;
use downset_core::Backend;
use downset_hash::Map;
use downset_logic::Specification;

use crate::game::Player;
use crate::rewrite::Split;
use crate::support::{Task, first_answer, stack_size};
use crate::{Algorithm, Error, Options};
use contest::{Team, Win};
use worker::{Outcome, work};

/// What the threads share.
struct Job {
    spec: Specification,
    options: Options,
    /// The players whose win needs a circuit.
    certified: Vec<Player>,
    /// The parts that the controller has won.
    won: Mutex<Map<usize, Option<Arc<Win>>>>,
}

impl Job {
    fn new(spec: &Specification, options: &Options, certified: &[Player]) -> Self {
        Self {
            spec: spec.clone(),
            options: options.clone(),
            certified: certified.to_vec(),
            won: Mutex::default(),
        }
    }

    /// The parts of the specification. Every thread finds the same ones.
    fn split(&self) -> Split {
        match self.options.algorithm {
            Algorithm::Plain => Split::undivided(&self.spec),
            Algorithm::Forward => Split::new(&self.spec),
        }
    }
}

/// Finds the winner of `spec`, and its first circuit if it is one of `certified`.
pub(crate) fn race<B: Backend>(
    spec: &Specification,
    options: &Options,
    certified: &[Player],
    control: &Control,
) -> Result<(Player, Option<Draft>), Error> {
    let stack_size = stack_size(spec)?;
    let job = Arc::new(Job::new(spec, options, certified));
    let players: &[Player] = &[Player::Controller, Player::Environment];
    let task = |players: &'static [Player]| -> Task {
        let job = job.clone();
        // The environment's bounded games are the less likely to win, so its thread has room.
        let symbolic = players.contains(&Player::Environment);
        let team = Team { players, symbolic };
        Box::new(move |control| Ok(Box::new(work::<B>(&job, team, control)?)))
    };
    let teams = players.chunks(if options.parallel { 1 } else { 2 });
    let answer = first_answer(teams.map(task).collect(), stack_size, control)?;
    let (winner, wins): Outcome = *answer.downcast().expect("a worker gives an outcome");
    let draft = wins.map(|wins| Draft::new(job, winner, wins, stack_size));
    Ok((winner, draft))
}
