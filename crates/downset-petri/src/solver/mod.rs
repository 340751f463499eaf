//! Deciding coverability.
//!
//! A backward and a forward search take turns, by the [`work`] that each has done.

mod backward;
mod cover_index;
mod forward;
mod heuristic;
mod inequation;
mod marking;
mod sets;
mod simplex;
mod system;
mod trace;
mod transition;
mod work;

use downset_common::{Control, Stopped};
use downset_core::Backend;

use crate::answer::Answer;
use crate::net::{MAX_NUMBER, Net};
use backward::Backward;
use forward::Forward;
use marking::Marking;
use sets::{Antichain, BackendSet, SparseSet};
use system::System;
use trace::{MAX_FIRINGS, Move};

/// Repeating loops can make a run needlessly long. The backward search then gets this much more
/// work to find a shorter one: a tenth of a second, which a user hardly notices.
const SHORTER_RUN_WORK: u64 = 100_000_000;

/// How [`solve`] searches. All give the same verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The pruned backward search, taking turns with a forward search that accelerates loops.
    #[default]
    Bidirectional,
    /// The backward search alone, pruned of what no run can reach.
    Backward,
    /// The backward search on the whole net, without pruning: for comparing backends.
    Plain,
}

/// Why [`solve`] has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It was stopped through its [`Control`].
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// A place would need more than 2^63 - 1 tokens.
    #[error("a token count exceeds the limit of {MAX_NUMBER}")]
    TooManyTokens,
    /// The target can be covered, but the run that was found is too long to write down.
    #[error("the target can be covered, but the run found has more than {MAX_FIRINGS} firings")]
    TraceTooLong,
}

/// Decides whether some run of `net` covers its target.
///
/// [`Algorithm::Plain`] works on the sets of the backend `B`, and the others on sparse antichains.
/// It runs on the calling thread, and its answer does not depend on the backend. The problem is
/// EXPSPACE-complete for plain nets and harder with transfers, so give `control` a deadline.
///
/// # Errors
///
/// If `control` stops it, if a token count would exceed 2^63 - 1, or if the run that it finds has
/// more than ten million firings.
pub fn solve<B: Backend>(
    net: &Net,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Answer, Error> {
    search(net, algorithm, BackendSet::boxed::<B>, control)
}

fn search(
    net: &Net,
    algorithm: Algorithm,
    backend_set: fn(usize) -> Box<dyn Antichain>,
    control: &Control,
) -> Result<Answer, Error> {
    let prune = algorithm != Algorithm::Plain;
    let system = &if prune {
        System::reduced(net)
    } else {
        System::whole(net)
    };
    let set = match prune {
        true => Box::new(SparseSet::minimal()),
        false => backend_set(system.dim()),
    };
    let mut backward = Backward::new(system, set, prune);
    let mut forward = (algorithm == Algorithm::Bidirectional).then(|| Forward::new(system));
    let run = |mut path: Vec<Move>, (rest, goal): (Vec<usize>, &Marking)| {
        path.extend(rest.into_iter().map(Move::once));
        trace::trace(net, system, &path, goal, control).map(Answer::Unsafe)
    };
    // Why a run that was found cannot be written down, and the work at which to give up.
    let mut failure = None;

    loop {
        control.check()?;
        control.report(|| progress(&backward, forward.as_ref()));
        let found = match forward.take_if(|search| search.work() < backward.work()) {
            Some(mut search) => match search.step() {
                Ok(forward::Step::Continue) => {
                    forward = Some(search);
                    None
                }
                Ok(forward::Step::Complete) => return Ok(Answer::Safe(search.into_invariant())),
                Ok(forward::Step::Target(node, goal)) => {
                    Some(run(search.path(node), (Vec::new(), &system.target[goal])))
                }
                // Counts that grow too large going forward need not trouble the backward search.
                Err(_) => None,
            },
            None => match backward.step()? {
                backward::Step::Skipped => None,
                backward::Step::Complete => return Ok(Answer::Safe(backward.into_invariant())),
                backward::Step::Initial(id) => return run(Vec::new(), backward.path(id)),
                backward::Step::Added(id) => (forward.as_mut())
                    .and_then(|search| search.path_to_cover(backward.pool.get(id)))
                    .map(|path| run(path, backward.path(id))),
            },
        };
        match found {
            Some(Ok(answer)) => return Ok(answer),
            Some(Err(error)) => {
                forward = None;
                failure = Some((error, backward.work() + SHORTER_RUN_WORK));
            }
            None => {}
        }
        if let Some((error, _)) = failure.filter(|failure| failure.1 < backward.work()) {
            return Err(error);
        }
    }
}

fn progress(backward: &Backward<'_>, forward: Option<&Forward<'_>>) -> String {
    let (minimal, queued) = (backward.set.len(), backward.frontier_len());
    let line = format!("backward: {minimal} minimal markings, {queued} queued");
    match forward {
        Some(forward) => format!("{line}; forward: {} maximal", forward.set.len()),
        None => line,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The goal has over a hundred million predecessors under the one rule.
    const TRANSFER: &str = "vars a b c d
        rules true -> d' = d + a + b + c, a' = 0, b' = 0, c' = 0;
        init a = 400, b = 400, c = 400, d = 0 target d >= 1000";

    #[test]
    fn a_backward_step_pauses_within_a_transfer() {
        let system = System::reduced(&Net::from_spec(TRANSFER).unwrap().0);
        let mut backward = Backward::new(&system, Box::new(SparseSet::minimal()), true);
        for _ in 0..20 {
            let (work, queued) = (backward.work(), backward.frontier_len());
            backward.step().unwrap();
            assert!(backward.work() - work < 2 * work::STEP);
            assert!(backward.frontier_len() > queued);
        }
    }
}
