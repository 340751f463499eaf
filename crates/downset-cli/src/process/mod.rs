//! What a command needs of the process: its exit status, its threads and its progress line.

pub mod outcome;
pub mod progress;

use std::sync::OnceLock;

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

/// The control to hand to a solver. It only carries progress: the limits end the whole process.
pub fn control() -> Control {
    match progress::is_shown() {
        true => Control::new().with_progress(progress::set),
        false => Control::new(),
    }
}
