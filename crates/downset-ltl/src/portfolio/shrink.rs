//! After the race: more strategies for the winner, and the smallest circuit that they give.

use std::fmt;
use std::sync::{Arc, Mutex};

use downset_circuit::{
    Aig, Names, Pass, Passes, Wiring, run_until_stopped, shrink, shrink_circuit, side_by_side,
};
use downset_common::Control;
use downset_core::Backend;

use super::contest::{Contest, Team, Win};
use super::{Job, sharing};
use crate::Circuit;
use crate::game::Player;
use crate::rewrite::Split;
use crate::support::lock;

/// Each side task may take one in so many of the steps of a pass: looking for other strategies,
/// shrinking all parts as one circuit, and solving groups of parts anew.
const SIDE_SHARE: u64 = 5;

/// The circuit of a winner, with all that it takes to make it smaller.
pub struct Draft {
    best: Arc<Best>,
    stack_size: usize,
}

/// The wins of all parts, and the smallest circuits so far.
struct Best {
    job: Arc<Job>,
    winner: Player,
    wins: Vec<Arc<Win>>,
    /// The inputs and the outputs of the whole circuit.
    names: [Names; 2],
    /// A circuit for each of `wins`.
    parts: Mutex<Vec<Aig>>,
    /// One for all parts, which may have gates and latches in common.
    joint: Mutex<Option<Aig>>,
}

impl Draft {
    pub(super) fn new(
        job: Arc<Job>,
        winner: Player,
        wins: Vec<Arc<Win>>,
        stack_size: usize,
    ) -> Self {
        let best = Arc::new(Best {
            names: [winner.opponent(), winner].map(|player| player.signals(&job.spec).into()),
            parts: Mutex::new(wins.iter().map(|win| win.circuit.trimmed()).collect()),
            joint: Mutex::default(),
            job,
            winner,
            wins,
        });
        Self { best, stack_size }
    }

    /// The smallest circuit so far.
    pub fn circuit(&self) -> Circuit {
        Circuit(self.best.whole())
    }

    /// The smallest circuit that is found before the effort of the options is spent, their deadline
    /// passes, or `control` stops.
    pub fn shrunk<B: Backend>(&self, control: &Control) -> Circuit {
        let (best, options) = (self.best.clone(), &self.best.job.options);
        let effort = match best.winner {
            Player::Controller => options.effort,
            Player::Environment => options.counter_strategy_effort,
        };
        let deadline = options.shrink_until.into_iter();
        let control = deadline.fold(control.clone(), Control::with_deadline);
        if effort > 0 && lock(&best.parts).iter().any(|part| part.size() > 0) {
            run_until_stopped(self.stack_size, &control, move |control| {
                let mut split = best.job.split();
                let mut passes = Passes::new(best.wins.iter().map(|win| win.spent).sum(), effort);
                while let Some(pass) = passes.next(&best.whole())
                    && control.check().is_ok()
                {
                    best.improve::<B>(&mut split, pass, control);
                }
            });
        }
        self.circuit()
    }
}

impl fmt::Debug for Draft {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Draft").finish_non_exhaustive()
    }
}

fn report(control: &Control, size: impl FnOnce() -> usize) {
    control.report(|| format!("shrinking: {} latches and gates", size()));
}

impl Best {
    /// Each of `circuits`, one for each part, with its wiring.
    fn wired<'a>(&'a self, circuits: &'a [Aig]) -> Vec<(&'a Aig, &'a Wiring)> {
        let wirings = self.wins.iter().map(|win| &win.wiring);
        circuits.iter().zip(wirings).collect()
    }

    fn assemble(&self, parts: &[(&Aig, &Wiring)]) -> Aig {
        side_by_side(&self.names[0], &self.names[1], parts)
    }

    fn whole(&self) -> Aig {
        let apart = self.assemble(&self.wired(&lock(&self.parts)));
        let joint = lock(&self.joint).clone();
        joint
            .filter(|joint| joint.size() < apart.size())
            .unwrap_or(apart)
    }

    /// The games that the winner may win on one part of `split`.
    fn contest<'a, B: Backend>(
        &'a self,
        part: (&Split, usize),
        budget: (u64, &'a Control),
    ) -> Option<Contest<'a, B>> {
        let team = Team {
            players: &[self.winner],
            symbolic: true,
        };
        Contest::new(&self.job, part, team, budget)
    }

    /// One pass of shrinking: each part alone, and then the parts together.
    fn improve<B: Backend>(&self, split: &mut Split, pass: Pass, control: &Control) {
        let side_steps = pass.steps / SIDE_SHARE;
        report(control, || self.whole().size());
        let sizes = Vec::from_iter(lock(&self.parts).iter().map(Aig::size));
        let open = Vec::from_iter((0..sizes.len()).filter(|&part| sizes[part] > 0));
        // A large first circuit often shrinks most, so a part's share of the steps grows only with
        // the square root of its size.
        let weight = |&part: &usize| sizes[part].isqrt() as u64;
        let total: u64 = open.iter().map(weight).sum();
        let mut for_strategies = side_steps;
        for (done, part) in open.iter().enumerate() {
            if control.check().is_err() {
                return;
            }
            let (win, share) = (
                &self.wins[*part],
                for_strategies / (open.len() - done) as u64,
            );
            let contest = self.contest::<B>((split, win.part), (u64::MAX, control));
            let contest = contest.expect("its steps are not limited");
            let (strategies, spent) = contest.strategies(Some(win), share);
            for_strategies = for_strategies.saturating_sub(spent);
            let budget = (pass.share(weight(part), total), control);
            shrink(&strategies, sizes[*part], budget, &mut |aig| {
                lock(&self.parts)[*part] = aig;
                report(control, || lock(&self.parts).iter().map(Aig::size).sum());
            });
        }
        if open.len() > 1 {
            self.shrink_jointly(&self.whole(), (side_steps, control));
            if let Some(regrouped) = self.regrouped::<B>(split, side_steps, control) {
                self.offer(regrouped.clone(), control);
                self.shrink_jointly(&regrouped, (side_steps, control));
            }
        }
    }

    /// Keeps `aig`, a circuit for all parts, if it is the smallest such one so far.
    fn offer(&self, aig: Aig, control: &Control) {
        report(control, || aig.size());
        let mut joint = lock(&self.joint);
        if joint.as_ref().is_none_or(|old| aig.size() < old.size()) {
            *joint = Some(aig);
        }
    }

    fn shrink_jointly(&self, aig: &Aig, (steps, control): (u64, &Control)) {
        shrink_circuit(aig, (steps, control), &mut |aig| self.offer(aig, control));
    }

    /// Solves each group of parts that might share latches as one part. Returns the whole circuit,
    /// if that made some group smaller.
    fn regrouped<B: Backend>(
        &self,
        split: &mut Split,
        steps: u64,
        control: &Control,
    ) -> Option<Aig> {
        let circuits = lock(&self.parts).clone();
        let parts = self.wired(&circuits);
        let groups = sharing::groups(&parts);
        let (mut merged, mut is_replaced) = (Vec::new(), vec![false; parts.len()]);
        for members in &groups {
            control.check().ok()?;
            // A quarter of a group's steps is for solving it.
            let steps = steps / groups.len() as u64;
            let joined = split.join(&Vec::from_iter(members.iter().map(|&i| self.wins[i].part)));
            let Some(contest) = self.contest::<B>((split, joined), (steps / 4, control)) else {
                continue;
            };
            let wiring = contest.context.alphabet.wiring(self.winner);
            let (strategies, _) = contest.strategies(None, steps / 4);
            let size = members.iter().map(|&member| circuits[member].size()).sum();
            let (budget, mut found) = ((Pass::of(steps - steps / 4), control), None);
            shrink(&strategies, size, budget, &mut |aig| found = Some(aig));
            if let Some(circuit) = found {
                merged.push((circuit, wiring));
                members
                    .iter()
                    .for_each(|&member| is_replaced[member] = true);
            }
        }
        let kept = parts.iter().zip(is_replaced).filter(|pair| !pair.1);
        let mut all = Vec::from_iter(kept.map(|pair| *pair.0));
        all.extend(merged.iter().map(|(circuit, wiring)| (circuit, wiring)));
        (!merged.is_empty()).then(|| self.assemble(&all))
    }
}
