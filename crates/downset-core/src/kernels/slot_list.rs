//! The slots that a search collects.

/// A list of slots. It is mostly very short, and then needs no allocation.
#[derive(Debug, Default)]
pub struct SlotList {
    first: [u32; 6],
    len: usize,
    /// All of them, once they do not fit in `first`.
    all: Vec<u32>,
}

impl SlotList {
    /// Appends a slot.
    #[inline]
    pub fn push(&mut self, slot: usize) {
        match self.first.get_mut(self.len) {
            Some(place) => *place = slot as u32,
            None => self.spill(slot as u32),
        }
        self.len += 1;
    }

    #[cold]
    fn spill(&mut self, slot: u32) {
        if self.all.is_empty() {
            self.all.extend(self.first);
        }
        self.all.push(slot);
    }

    /// The slots, in the order in which they came.
    #[inline]
    pub fn as_slice(&self) -> &[u32] {
        self.first.get(..self.len).unwrap_or(&self.all)
    }

    /// The slots, in rising order.
    #[inline]
    pub fn sorted(&mut self) -> &[u32] {
        #[inline(never)]
        fn sort(slots: &mut [u32]) {
            slots.sort_unstable();
        }
        let slots = self.first.get_mut(..self.len).unwrap_or(&mut self.all);
        if slots.len() > 1 {
            sort(slots);
        }
        slots
    }
}
