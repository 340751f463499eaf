//! The work of one thread: it shares its time among the parts until a player has won.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use downset_common::Control;
use downset_core::Backend;

use super::Job;
use super::contest::{Contest, Team, Win};
use crate::Error;
use crate::game::Player;
use crate::support::lock;

/// The winner of the specification, and its wins if it is certified.
pub(super) type Outcome = (Player, Option<Vec<Arc<Win>>>);

/// Plays the games of `team` until the controller has won every part, or the environment one.
pub(super) fn work<B: Backend>(job: &Job, team: Team, control: &Control) -> Result<Outcome, Error> {
    let split = job.split();
    // A contest is set up when its part first has a turn, and dropped when the part is won. Most
    // parts are won in their first turn, so few contests exist at a time.
    let mut contests: Vec<Option<Box<Contest<B>>>> = (0..split.len()).map(|_| None).collect();
    // The open parts, each with the pass of its most due attempt.
    let mut queue: BinaryHeap<_> = (0..split.len()).map(|part| Reverse((0, part))).collect();
    while let Some(Reverse((_, part))) = queue.pop() {
        control.check()?;
        let contest = contests[part].take();
        if lock(&job.won).contains_key(&part) {
            continue;
        }
        let set_up = || Contest::new(job, (&split, part), team, (u64::MAX, control)).map(Box::new);
        let mut contest = contest.or_else(set_up).expect("its steps are not limited");
        let Some((winner, win)) = contest.run()? else {
            queue.extend(contest.pass().map(|pass| Reverse((pass, part))));
            contests[part] = Some(contest);
            continue;
        };
        let win = win.map(Arc::new);
        if winner == Player::Environment {
            return Ok((winner, win.map(|win| vec![win])));
        }
        let mut won = lock(&job.won);
        won.insert(part, win);
        if won.len() == split.len() {
            let wins = (0..split.len()).map(|part| won[&part].clone());
            return Ok((winner, wins.collect()));
        }
    }
    Err(Error::BoundExhausted)
}
