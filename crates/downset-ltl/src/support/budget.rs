//! Slices of counted work. No clock is read, so that a run on one thread repeats exactly.
//!
//! The unit is one step on a BDD, some tens of nanoseconds. Other loops charge what they would
//! cost in that unit, roughly: an error only shifts time from one game to another.

use downset_bdd::Manager;
use downset_common::Control;

/// How many slices one indivisible piece of work may take. Giving up wastes it.
const OVERDRAFT: u64 = 8;

/// The budget is spent, or the caller has asked to stop. The work can be taken up again.
#[derive(Debug)]
pub(crate) struct Paused;

/// Tells long computations when to pause.
pub(crate) struct Budget<'a> {
    control: &'a Control,
    manager: Manager,
    start: u64,
    steps: u64,
}

impl<'a> Budget<'a> {
    pub fn new(control: &'a Control, manager: &Manager, steps: u64) -> Self {
        Self {
            control,
            manager: manager.clone(),
            start: manager.work(),
            steps,
        }
    }

    pub fn spent(&self) -> u64 {
        self.manager.work() - self.start
    }

    pub fn charge(&self, steps: usize) {
        self.manager.charge(steps);
    }

    /// Charges a step, so that every loop that asks comes to an end.
    pub fn check(&self) -> Result<(), Paused> {
        self.charge(1);
        if self.spent() > self.steps {
            return Err(Paused);
        }
        self.control.check().map_err(|_| Paused)
    }

    /// The result of BDD operations that may have no end in sight. See [`Manager::within`].
    pub fn within<T>(&self, compute: impl FnOnce() -> T) -> Result<T, Paused> {
        let steps = self.steps.saturating_mul(OVERDRAFT);
        self.manager.within(steps, compute).ok_or(Paused)
    }

    pub fn report(&self, line: impl FnOnce() -> String) {
        self.control.report(line);
    }
}

/// Whether an enclosing [`Budget::within`] has run out, so that its result will be thrown away.
pub(crate) fn is_out_of_work(manager: &Manager) -> bool {
    manager.within(u64::MAX, || ()).is_none()
}
