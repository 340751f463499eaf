//! Where the key of a point lives while the map is asked about it.

use std::cell::RefCell;
use std::mem;
use std::ops::Deref;
use std::thread::LocalKey;

/// Up to this many columns, the conversion has no loop and reads nothing from the heap.
pub(super) const SHORT: usize = 4;
/// Up to this many, a key lies on the stack. Safe code must clear the buffer first, so it is small.
pub(super) const MEDIUM: usize = 16;

/// A thread's vectors that no key uses now. One query may run inside another, so there are several.
pub(crate) type Idle<K> = LocalKey<RefCell<Vec<Vec<K>>>>;

pub(super) enum Key<'a, K: 'static> {
    /// A point that is its own key.
    Borrowed(&'a [K]),
    Short([K; SHORT], usize),
    Medium([K; MEDIUM], usize),
    Long(Scratch<K>),
}

impl<K> Deref for Key<'_, K> {
    type Target = [K];

    #[inline(always)]
    fn deref(&self) -> &[K] {
        match self {
            Self::Borrowed(key) => key,
            Self::Short(key, dim) => &key[..*dim],
            Self::Medium(key, dim) => &key[..*dim],
            Self::Long(scratch) => &scratch.key,
        }
    }
}

/// A vector that goes back to the thread when it is dropped, so that a warm thread allocates none.
pub(super) struct Scratch<K: 'static> {
    pub(super) key: Vec<K>,
    home: &'static Idle<K>,
}

impl<K> Scratch<K> {
    /// It holds what its last user left. A thread that is ending may have dropped its vectors.
    #[inline]
    pub(super) fn take(home: &'static Idle<K>) -> Self {
        let idle = home.try_with(|idle| idle.borrow_mut().pop());
        let key = idle.ok().flatten().unwrap_or_default();
        Self { key, home }
    }
}

impl<K> Drop for Scratch<K> {
    fn drop(&mut self) {
        // A query may be dropped on another thread, where its vectors must not pile up.
        const MOST_IDLE: usize = 8;
        let _ = self.home.try_with(|idle| {
            let mut idle = idle.borrow_mut();
            if idle.len() < MOST_IDLE {
                idle.push(mem::take(&mut self.key));
            }
        });
    }
}
