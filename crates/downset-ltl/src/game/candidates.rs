//! The positions that a search has met, and which of them are lost.

use downset_map::DominanceMap;

use super::arena::Counter;

/// Numbered positions, some of which turn out to be lost.
pub(super) struct Candidates {
    positions: Vec<Box<[Counter]>>,
    lost: Vec<bool>,
    /// The number of each position that is not lost.
    alive: DominanceMap<Counter, usize>,
}

impl Candidates {
    pub fn new(dim: usize) -> Self {
        Self {
            positions: Vec::new(),
            lost: Vec::new(),
            alive: DominanceMap::new(dim),
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// How many positions are lost.
    pub fn losses(&self) -> usize {
        self.len() - self.alive.len()
    }

    pub fn position(&self, number: usize) -> &[Counter] {
        &self.positions[number]
    }

    pub fn is_lost(&self, number: usize) -> bool {
        self.lost[number]
    }

    /// Loses every position at or above `lemma`, and gives its number to `lost`.
    pub fn lose_above(&mut self, lemma: &[Counter], mut lost: impl FnMut(usize)) {
        self.alive.remove_above(lemma, |_, number| {
            self.lost[number] = true;
            lost(number);
        });
    }

    /// Adds a position that is not lost, and returns its number.
    pub fn add(&mut self, position: &[Counter]) -> usize {
        let number = self.len();
        self.alive.insert(position, number);
        self.positions.push(position.into());
        self.lost.push(false);
        number
    }

    /// The latest position at or above `position` that is not lost. It is a maximal one, since the
    /// search adds no position below another.
    pub fn above(&self, position: &[Counter]) -> Option<usize> {
        let latest = self.alive.above(position).max()?;
        Some(self.alive[latest])
    }
}
