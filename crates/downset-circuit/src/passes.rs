//! How many passes of shrinking there are, and how much work each gets.

use crate::Aig;

/// The first pass may always take this many steps, which is a second or two.
const FLOOR: u64 = 25_000_000;

/// A circuit that is still large after the first pass gets a second one, called the retry. That may
/// take so many steps for each gate, up to a maximum.
const RETRY_PER_GATE: u64 = 200_000;
const MAX_RETRY: u64 = 5 * FLOOR;

/// The first pass has failed if it saved less than one in so many latches and gates.
const LEAST_GAIN: usize = 100;

/// A circuit with more gates than this for each signal and latch is most likely a table of states
/// whose designs were too costly for the first pass. It gets the retry even if that pass failed.
const DENSE: usize = 10;

/// The work of one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pass {
    /// The most steps that it may take.
    pub steps: u64,
    /// It gives up after this many steps if it has found no smaller circuit by then.
    pub patience: u64,
}

impl Pass {
    /// A pass that may use all its `steps`, whether it gains or not.
    pub fn of(steps: u64) -> Self {
        let patience = u64::MAX;
        Self { steps, patience }
    }

    /// So many of `parts` equal parts of this pass.
    pub fn share(self, many: u64, parts: u64) -> Self {
        Self {
            steps: self.steps / parts * many,
            patience: self.patience / parts * many,
        }
    }
}

/// Half of a pass may go into making designs. This leaves a little more, to try to improve them.
fn patience(steps: u64) -> u64 {
    steps / 16 * 9
}

/// The schedule of the passes.
///
/// The first pass gets as much work as solving took, or the floor. A circuit that is still large
/// then gets the retry, since its don't-cares were most likely out of reach. Both give up early if
/// they gain nothing. At an effort above 1, each further pass doubles the total. The passes thus
/// start short, and a deadline finds a small circuit however high the effort is.
#[derive(Debug)]
pub struct Passes {
    unit: u64,
    effort: u32,
    /// How many units of the effort have been handed out.
    done: u32,
    /// The size before the first pass, until it has been decided whether to retry.
    first_size: Option<usize>,
}

impl Passes {
    /// The passes at this `effort`, after `solving` took so many steps.
    pub fn new(solving: u64, effort: u32) -> Self {
        Self {
            unit: FLOOR.max(solving),
            effort,
            done: 0,
            first_size: None,
        }
    }

    /// The next pass, if there is one for the `best` circuit so far.
    pub fn next(&mut self, best: &Aig) -> Option<Pass> {
        if let Some(retry) = (self.first_size.take()).and_then(|size| self.retry(size, best)) {
            return Some(retry);
        }
        let more = self.done.max(1).min(self.effort - self.done);
        if more == 0 || best.size() == 0 {
            return None;
        }
        let mut pass = Pass::of(self.unit.saturating_mul(more.into()));
        if self.done == 0 {
            self.first_size = Some(best.size());
            pass.patience = patience(pass.steps);
        }
        self.done += more;
        Some(pass)
    }

    fn retry(&self, first_size: usize, best: &Aig) -> Option<Pass> {
        let has_gained = first_size.saturating_sub(best.size()) * LEAST_GAIN >= first_size;
        let is_dense = best.gates() > DENSE * (best.inputs.len() + best.roots().count());
        // Even a circuit that only selects one of its inputs needs three gates for each, so those
        // are no sign of waste.
        let excess = best.size().saturating_sub(3 * best.inputs.len());
        let steps = MAX_RETRY.min(RETRY_PER_GATE * excess as u64);
        let patience = patience(MAX_RETRY);
        ((has_gained || is_dense) && steps > self.unit).then_some(Pass { steps, patience })
    }
}
