//! After the race: more strategies for the winner, and the smallest circuit that they give.

use std::sync::{Arc, Mutex, PoisonError};

use downset_circuit::{Aig, allowance, shrink, shrink_circuit, side_by_side};
use downset_common::Control;
use downset_core::Backend;

use super::worker::{Job, Win, Worker};
use crate::Circuit;
use crate::game::Player;
use crate::support::first_answer;

/// One in so many steps may go to other strategies, and as many to the parts together.
const SIDE_SHARE: u64 = 5;

/// The circuit of `winner`: the smallest that is found before the budget or the time is up.
pub(super) fn circuit<B: Backend>(
    job: Arc<Job>,
    winner: Player,
    wins: Vec<Arc<Win>>,
    stack_size: usize,
    control: &Control,
) -> Circuit {
    let effort = match winner {
        Player::Controller => job.options.effort,
        Player::Environment => job.options.counter_strategy_effort,
    };
    let first = wins.iter().map(|win| side_by_side(&[&win.circuit]));
    let best = Arc::new(Best(Mutex::new(first.collect())));
    let control = match job.options.shrink_until {
        Some(deadline) => control.clone().with_deadline(deadline),
        None => control.clone(),
    };
    if effort > 0 && best.whole().size() > 0 && control.check().is_ok() {
        let steps = allowance(wins.iter().map(|win| win.spent).sum(), effort);
        let best = best.clone();
        let task = move |control: &Control| {
            let worker = Worker::<B>::new(&job, &[winner], true, control);
            best.improve(worker, &wins, steps, control);
            Ok(())
        };
        // However it ends, there is a circuit.
        first_answer(vec![Box::new(task)], stack_size, &control).ok();
    }
    Circuit(best.whole())
}

/// The smallest circuit so far for each part, or in the end for all of them.
struct Best(Mutex<Vec<Aig>>);

impl Best {
    fn with<T>(&self, act: impl FnOnce(&mut Vec<Aig>) -> T) -> T {
        act(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn whole(&self) -> Aig {
        self.with(|parts| side_by_side(&Vec::from_iter(&*parts)))
    }

    fn improve<B: Backend>(
        &self,
        worker: Worker<B>,
        wins: &[Arc<Win>],
        steps: u64,
        control: &Control,
    ) {
        let report =
            |size: usize| control.report(|| format!("shrinking: {size} latches and gates"));
        report(self.whole().size());
        let sizes = self.with(|parts| Vec::from_iter(parts.iter().map(Aig::size)));
        let open = Vec::from_iter((0..wins.len()).filter(|&part| sizes[part] > 0));
        let wins = Vec::from_iter(open.iter().map(|&part| wins[part].clone()));
        let strategies = worker.strategies(&wins, steps / SIDE_SHARE);
        // A large first circuit often shrinks most, so its size counts for less than it says.
        let weight = |&part: &usize| sizes[part].isqrt() as u64;
        let total: u64 = open.iter().map(weight).sum();
        for (part, strategies) in open.iter().zip(strategies) {
            let budget = (steps / total * weight(part), control);
            shrink(&strategies, sizes[*part], budget, &mut |aig| {
                report(self.with(|parts| {
                    parts[*part] = aig;
                    parts.iter().map(Aig::size).sum()
                }));
            });
        }
        // Parts may have gates and latches in common.
        if open.len() > 1 {
            shrink_circuit(&self.whole(), (steps / SIDE_SHARE, control), &mut |aig| {
                report(aig.size());
                self.with(|parts| *parts = vec![aig]);
            });
        }
    }
}
