//! The state of a lazy query.

use downset_core::store::Bookmark;

/// The results that one search gives at most. Taking up a search again costs about ten of them.
const BATCH: usize = 64;

/// The slots that a query has found and not yet given out. The first search stops at one result, and
/// each further one at a batch.
#[derive(Clone)]
pub(crate) struct Found {
    /// Most queries find nothing, or ask a tiny map, and never pay for clearing this.
    slots: Option<[u32; BATCH]>,
    len: usize,
    taken: usize,
    wanted: usize,
    pub(crate) bookmark: Bookmark,
}

/// How many results the caller will take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Appetite {
    /// Perhaps only the next one.
    Next,
    All,
}

impl Found {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            slots: None,
            len: 0,
            taken: 0,
            wanted: 0,
            bookmark: 0,
        }
    }

    /// Returns whether the search must stop.
    #[inline]
    pub(crate) fn add(&mut self, slot: usize, bookmark: Bookmark) -> bool {
        self.slots.get_or_insert([0; BATCH])[self.len % BATCH] = slot as u32;
        self.len += 1;
        self.bookmark = bookmark;
        self.len == self.wanted
    }

    /// The next slot, for which it may call `search`.
    #[inline]
    pub(crate) fn next(
        &mut self,
        appetite: Appetite,
        search: impl FnOnce(&mut Self),
    ) -> Option<usize> {
        if self.taken == self.len {
            if self.len < self.wanted {
                return None;
            }
            let is_first = appetite == Appetite::Next && self.wanted == 0;
            self.wanted = if is_first { 1 } else { BATCH };
            (self.len, self.taken) = (0, 0);
            search(self);
            if self.len == 0 {
                return None;
            }
        }
        self.taken += 1;
        Some(self.slots.as_ref()?[(self.taken - 1) % BATCH] as usize)
    }
}

/// The slots that a query finds. The function gives the next one.
#[derive(Clone)]
pub(crate) struct Matches<F>(pub(crate) F);

impl<F: FnMut(Appetite) -> Option<usize>> Iterator for Matches<F> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        (self.0)(Appetite::Next)
    }

    #[inline]
    fn fold<B, G: FnMut(B, usize) -> B>(mut self, mut folded: B, mut f: G) -> B {
        while let Some(slot) = (self.0)(Appetite::All) {
            folded = f(folded, slot);
        }
        folded
    }
}
