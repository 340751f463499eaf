//! Stopping a solver, and hearing from it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// The least time between two progress reports. Nobody reads faster.
const REPORT_MILLIS: u64 = 100;

/// Lets a caller stop a solver, and lets the solver report its progress.
///
/// A solver calls [`check`](Self::check) between set operations. Clones stop together.
///
/// ```
/// use downset_common::{Control, Stopped};
///
/// let control = Control::new();
/// let worker = control.child();
/// assert_eq!(worker.check(), Ok(()));
/// control.stop();
/// assert_eq!(worker.check(), Err(Stopped));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Control {
    flag: Arc<Flag>,
    deadline: Option<Instant>,
    listener: Option<Arc<Listener>>,
}

#[derive(Debug, Default)]
struct Flag {
    raised: AtomicBool,
    parent: Option<Arc<Flag>>,
}

struct Listener {
    callback: Box<dyn Fn(&str) + Send + Sync>,
    start: Instant,
    /// When the next report is due, in milliseconds from `start`.
    due: AtomicU64,
}

impl Control {
    /// A control with no deadline, to which nobody listens.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes it stop by itself at `deadline`, unless it has an earlier one.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |old| old.min(deadline)));
        self
    }

    /// Passes progress reports to `callback`, at most ten a second, on the solver's threads.
    #[must_use]
    pub fn with_progress(mut self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(Listener {
            callback: Box::new(callback),
            start: Instant::now(),
            due: AtomicU64::new(0),
        }));
        self
    }

    /// A control that stops when this one does, and can also be stopped alone.
    ///
    /// It has the same deadline and the same listener.
    #[must_use]
    pub fn child(&self) -> Self {
        let flag = Flag {
            raised: AtomicBool::new(false),
            parent: Some(self.flag.clone()),
        };
        Self {
            flag: Arc::new(flag),
            ..self.clone()
        }
    }

    /// Stops this control, its clones and its children, for good.
    pub fn stop(&self) {
        self.flag.raised.store(true, Relaxed);
    }

    /// Whether work may go on. It reads a flag per ancestor, and the clock if there is a deadline.
    ///
    /// # Errors
    ///
    /// If this control or an ancestor was stopped, or the deadline has passed.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        let mut flags = std::iter::successors(Some(&*self.flag), |flag| flag.parent.as_deref());
        let stopped = flags.any(|flag| flag.raised.load(Relaxed))
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline);
        if stopped { Err(Stopped) } else { Ok(()) }
    }

    /// Reports one line of progress. `line` runs only if somebody listens and a report is due.
    #[inline]
    pub fn report(&self, line: impl FnOnce() -> String) {
        if let Some(listener) = &self.listener
            && listener.take_turn()
        {
            (listener.callback)(&line());
        }
    }
}

impl Listener {
    /// Whether a report is due. Of several threads that ask at once, one is told so.
    fn take_turn(&self) -> bool {
        let now = self.start.elapsed().as_millis() as u64;
        let postpone = |due| (now >= due).then_some(now + REPORT_MILLIS);
        self.due.fetch_update(Relaxed, Relaxed, postpone).is_ok()
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listener").finish_non_exhaustive()
    }
}

/// The work was stopped through its [`Control`] before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("stopped before an answer was found")
    }
}

impl std::error::Error for Stopped {}
