//! The downset of the positions that a search has met and not lost.

use std::rc::Rc;

use downset_core::Downset;

use super::arena::Counter;
use downset_hash::Map;

/// How many positions share a downset. A downset cannot forget, so losing a position means
/// building its downset again.
const CHUNK: usize = 512;

/// Numbered positions, some of which turn out to be lost.
pub(super) struct Candidates<D> {
    positions: Vec<Rc<[Counter]>>,
    lost: Vec<bool>,
    losses: usize,
    numbers: Map<Rc<[Counter]>, usize>,
    /// Each holds its positions that are not lost, and perhaps some that are.
    chunks: Vec<D>,
}

impl<D: Downset<Coord = Counter>> Candidates<D> {
    pub fn new() -> Self {
        Self {
            positions: Vec::new(),
            lost: Vec::new(),
            losses: 0,
            numbers: Map::default(),
            chunks: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// How many positions are known to be lost.
    pub fn losses(&self) -> usize {
        self.losses
    }

    pub fn position(&self, number: usize) -> &Rc<[Counter]> {
        &self.positions[number]
    }

    pub fn is_lost(&self, number: usize) -> bool {
        self.lost[number]
    }

    pub fn lose(&mut self, number: usize) {
        self.losses += usize::from(!self.lost[number]);
        self.lost[number] = true;
    }

    /// Adds a new position and returns its number.
    pub fn add(&mut self, position: &[Counter]) -> usize {
        let number = self.positions.len();
        if number.is_multiple_of(CHUNK) {
            self.chunks.push(D::new(position.len()));
        }
        self.chunks[number / CHUNK].insert(position);
        self.positions.push(position.into());
        self.lost.push(false);
        self.numbers.insert(self.positions[number].clone(), number);
        number
    }

    /// A position at or above `position` that is neither known nor found by `is_lost` to be lost.
    /// Later positions are preferred.
    pub fn above(
        &mut self,
        position: &[Counter],
        is_lost: impl Fn(&[Counter]) -> bool,
    ) -> Option<usize> {
        let mut witness = vec![0; position.len()];
        for chunk in (0..self.chunks.len()).rev() {
            while self.chunks[chunk].witness_into(position, &mut witness) {
                let number = self.numbers[&witness[..]];
                if !self.lost[number] && !is_lost(&witness) {
                    return Some(number);
                }
                let members = chunk * CHUNK..self.positions.len().min((chunk + 1) * CHUNK);
                for member in members.clone() {
                    if !self.lost[member] && is_lost(&self.positions[member]) {
                        self.lose(member);
                    }
                }
                let alive = members.filter(|&member| !self.lost[member]);
                self.chunks[chunk] =
                    D::from_vectors(position.len(), alive.map(|m| &self.positions[m]));
            }
        }
        None
    }
}
