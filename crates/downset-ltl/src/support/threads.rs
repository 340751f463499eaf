//! Runs tasks on threads with deep stacks, until the first of them answers.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use downset_common::Control;
use downset_logic::Specification;

use crate::{Error, MAX_SIGNALS};

/// How often the caller's thread looks whether it should stop. A task may be deep in a BDD.
const POLL: Duration = Duration::from_millis(10);

/// Work that ends when its [`Control`] stops. [`Error::BoundExhausted`] leaves the answer to others.
pub(crate) type Task<T> = Box<dyn FnOnce(&Control) -> Result<T, Error> + Send>;

/// The first answer of one of `tasks`. The others are told to stop, and not waited for.
///
/// A panic of a task is passed on at once.
pub(crate) fn first_answer<T: Send + 'static>(
    tasks: Vec<Task<T>>,
    stack_size: usize,
    control: &Control,
) -> Result<T, Error> {
    let (sender, outcomes) = mpsc::channel();
    let team = control.child();
    let mut result = Ok(Err(Error::BoundExhausted));
    for task in tasks {
        let (team, sender) = (team.clone(), sender.clone());
        // Another task may have answered already, and then nobody listens.
        let run = move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| task(&team)))));
        if let Err(error) = std::thread::Builder::new()
            .stack_size(stack_size)
            .spawn(run)
        {
            result = Ok(Err(Error::Thread(error)));
        }
    }
    drop(sender);
    while let Ok(Err(Error::BoundExhausted)) = result {
        match outcomes.recv_timeout(POLL) {
            Ok(outcome) => result = outcome,
            Err(RecvTimeoutError::Timeout) if control.check().is_ok() => {}
            Err(RecvTimeoutError::Timeout) => result = Ok(Err(Error::Stopped)),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    team.stop();
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Stack enough to recurse through the formula of `spec` and its signals.
pub(crate) fn stack_size(spec: &Specification) -> Result<usize, Error> {
    const BASE: usize = 2 << 20;
    /// What a level of the formula takes without optimisation.
    const FRAME: usize = 4 << 10;
    let signals = spec.formulas().signals(spec.formula()).len();
    if signals > MAX_SIGNALS {
        return Err(Error::TooManySignals);
    }
    Ok(BASE + FRAME * (spec.formulas().depth(spec.formula()) + signals))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_race_and_stops_the_other_task() {
        let (stopped, heard) = mpsc::channel();
        let endless: Task<()> = Box::new(move |control| {
            while control.check().is_ok() {
                std::thread::yield_now();
            }
            stopped.send(()).unwrap();
            Err(Error::Stopped)
        });
        let tasks = vec![endless, Box::new(|_| panic!("a bug"))];
        let race = AssertUnwindSafe(|| first_answer(tasks, 1 << 20, &Control::new()));
        let panic = catch_unwind(race).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"a bug"));
        heard.recv().unwrap();
    }
}
