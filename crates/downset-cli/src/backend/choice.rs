//! Which backend this run uses, and whether anyone observes it.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::any::Kind;
use super::trace;

static KIND: OnceLock<Kind> = OnceLock::new();

/// Whether operations are counted or traced.
static OBSERVED: AtomicBool = AtomicBool::new(false);

/// Makes the choice, before the first set is made.
pub fn configure(kind: Kind, counted: bool, trace: Option<PathBuf>) {
    KIND.get_or_init(|| kind);
    OBSERVED.store(counted || trace.is_some(), Relaxed);
    if let Some(path) = trace {
        trace::request(path);
    }
}

#[inline]
pub fn kind() -> Kind {
    KIND.get().copied().unwrap_or(Kind::Adaptive)
}

#[inline]
pub fn is_observed() -> bool {
    OBSERVED.load(Relaxed)
}
