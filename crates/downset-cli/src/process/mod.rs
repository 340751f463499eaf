//! What a command needs of the process: its exit status, its threads and its progress line.

pub mod outcome;
pub mod progress;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use downset_common::Control;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Done, true, `REALIZABLE` or `SAFE`.
    Yes = 0,
    /// False, `UNREALIZABLE` or `UNSAFE`.
    No = 1,
    /// Bad input or usage.
    Error = 2,
    /// A limit was reached first.
    Unknown = 3,
}

impl Status {
    /// That of a verdict.
    pub fn of(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

static THREADS: OnceLock<usize> = OnceLock::new();

/// Puts `--threads` into force.
pub fn set_threads(threads: usize) -> Result<(), rayon::ThreadPoolBuildError> {
    THREADS.get_or_init(|| threads);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build_global()
}

/// The number of threads that a command may work on.
pub fn threads() -> usize {
    *THREADS.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

static TIME_LIMIT: OnceLock<(Instant, Duration)> = OnceLock::new();

/// Notes `--timeout`, for work that can end early with a lesser answer.
pub fn set_time_limit(start: Instant, timeout: Duration) {
    TIME_LIMIT.get_or_init(|| (start, timeout));
}

/// When so many `percent` of the time that is now left will have passed, if there is a time limit.
pub fn after_share_of_time_left(percent: u32) -> Option<Instant> {
    let (start, timeout) = TIME_LIMIT.get()?;
    let left = timeout.saturating_sub(start.elapsed());
    Instant::now().checked_add(left / 100 * percent)
}

/// The control to hand to a solver. It only carries progress: the limits end the whole process.
pub fn control() -> Control {
    match progress::is_shown() {
        true => Control::new().with_progress(progress::set),
        false => Control::new(),
    }
}
