//! Priorities and random delays, as in generalised stochastic Petri nets (Ajmone Marsan, Conte and
//! Balbo, 1984).
//!
//! They are not monotone, so the search ignores them. But they only take runs away: a safe net
//! stays safe, and an unsafe one stays so if they allow the run that was found.

use crate::net::{Net, Rule};
use crate::{Answer, Trace};

/// The most guards that are tested along one run, in about a second. Past it, the run is in doubt.
const MAX_TESTS: usize = 100_000_000;

/// What a file says about when a transition fires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timing {
    /// It waits while an immediate transition is enabled.
    pub is_timed: bool,
    /// Of the enabled immediate transitions, only those of the highest priority fire.
    pub priority: i64,
    /// Its delay may be bounded, so that it may always win a race.
    pub has_deadline: bool,
    /// Its rate may be zero.
    pub may_be_disabled: bool,
}

impl Timing {
    fn rank(self) -> Option<i64> {
        (!self.is_timed).then_some(self.priority)
    }

    fn may_preempt(self, other: Timing) -> bool {
        self.rank() > other.rank() || (self.rank() == other.rank() && self.has_deadline)
    }
}

/// The timing of each rule, or of none if they all fire freely.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timings(Vec<Timing>);

impl Timings {
    pub fn new(all: Vec<Timing>) -> Self {
        let is_free =
            |one: &Timing| one.rank() == all[0].rank() && !one.has_deadline && !one.may_be_disabled;
        Timings(if all.iter().all(is_free) {
            Vec::new()
        } else {
            all
        })
    }
}

impl Net {
    /// A warning if `answer` may not hold under the priorities and delays of the net's PNML file,
    /// which [`solve`](crate::solve) ignores.
    ///
    /// There is none for a safe net, nor for a run that they allow.
    ///
    /// # Panics
    ///
    /// It may, if `answer` is about another net.
    pub fn timing_warning(&self, answer: &Answer) -> Option<String> {
        let doubt = match answer {
            Answer::Unsafe(trace) if !self.timings.0.is_empty() => self.doubt(trace)?,
            _ => return None,
        };
        Some(format!(
            "time and priorities are ignored, and may rule out this run: {doubt}"
        ))
    }

    fn doubt(&self, trace: &Trace) -> Option<String> {
        let timings = &self.timings.0;
        if trace.rules.len().saturating_mul(timings.len()) > MAX_TESTS {
            return Some("it is too long to check".to_owned());
        }
        let mut marking = trace.initial.clone();
        for &fired in &trace.rules {
            let Rule { name, updates, .. } = &self.rules[fired];
            if timings[fired].may_be_disabled {
                return Some(format!("the rate of {name:?} may be zero"));
            }
            let is_enabled =
                |rule: &Rule| rule.guard.iter().all(|&(p, n)| marking[p as usize] >= n);
            let mut others = self.rules.iter().enumerate().filter(|rule| rule.0 != fired);
            if let Some((_, other)) = others
                .find(|&(at, rule)| timings[at].may_preempt(timings[fired]) && is_enabled(rule))
            {
                return Some(format!(
                    "{name:?} fires while {:?} may go first",
                    other.name
                ));
            }
            // In PNML an update reads no place but its own.
            for update in updates {
                let tokens = &mut marking[update.place as usize];
                let kept = if update.sources.is_empty() {
                    0
                } else {
                    *tokens
                };
                *tokens = kept.saturating_add_signed(update.constant);
            }
        }
        None
    }
}
