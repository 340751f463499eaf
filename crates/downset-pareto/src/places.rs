//! A set of small numbers that finds the one before a given number in a few steps.

/// Enough levels for 2^32 + 1 numbers.
const MAX_LEVELS: usize = 6;

/// A tree of words: a bit says that its word on the level below is not zero. It always holds 0.
pub(crate) struct Places {
    words: Vec<u64>,
    /// Where each level starts, from the lowest.
    starts: [usize; MAX_LEVELS],
    levels: usize,
}

impl Places {
    /// Makes room for the numbers up to `largest`.
    pub(crate) fn new(mut largest: usize) -> Self {
        let (mut starts, mut levels, mut words) = ([0; MAX_LEVELS], 0, 0);
        while levels == 0 || largest > 0 {
            largest /= 64;
            starts[levels] = words;
            words += largest + 1;
            levels += 1;
        }
        let mut places = Self {
            words: vec![0; words],
            starts,
            levels,
        };
        places.insert(0);
        places
    }

    #[inline]
    pub(crate) fn insert(&mut self, mut place: usize) {
        for start in &self.starts[..self.levels] {
            self.words[start + place / 64] |= 1 << (place % 64);
            place /= 64;
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, mut place: usize) {
        let mut emptied = true;
        for start in &self.starts[..self.levels] {
            let word = &mut self.words[start + place / 64];
            *word &= !(u64::from(emptied) << (place % 64));
            emptied = *word == 0;
            place /= 64;
        }
    }

    /// The largest member below `place`, which is not 0.
    #[inline]
    pub(crate) fn before(&self, mut place: usize) -> usize {
        let mut level = 0;
        let lower = loop {
            let lower = self.words[self.starts[level] + place / 64] & ((1 << (place % 64)) - 1);
            if lower != 0 {
                break lower;
            }
            place /= 64;
            level += 1;
        };
        place = place / 64 * 64 + lower.ilog2() as usize;
        for start in self.starts[..level].iter().rev() {
            place = place * 64 + self.words[start + place].ilog2() as usize;
        }
        place
    }
}
