//! Knapsacks with several profits, by the dynamic programme of Nemhauser and Ullmann.
//!
//! After each item, the programme holds the packings that no other beats in weight and profits. It
//! goes through them lightest first, so a front of the profits alone says which are beaten.

use super::algorithm::{Algorithm, Digest, Random};
use super::fronts::Fronts;

/// An item, or the sum of several.
#[derive(Clone, Copy)]
struct Packing<const D: usize> {
    weight: u32,
    profits: [u32; D],
}

impl<const D: usize> Packing<D> {
    const EMPTY: Self = Self {
        weight: 0,
        profits: [0; D],
    };

    #[inline]
    fn with(mut self, item: &Self) -> Self {
        self.weight += item.weight;
        for i in 0..D {
            self.profits[i] += item.profits[i];
        }
        self
    }

    /// In this order, no packing comes before one that beats it.
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        self.weight < other.weight || self.weight == other.weight && self.profits >= other.profits
    }
}

/// The items of each knapsack, which holds half their weight. Each has `D` profits.
pub struct Knapsacks<const D: usize>(Vec<Vec<Packing<D>>>);

impl<const D: usize> Knapsacks<D> {
    pub fn new(items: usize, knapsacks: usize, most: u32, random: &mut Random) -> Self {
        let mut all = vec![vec![Packing::EMPTY; items]; knapsacks];
        for items in &mut all {
            for item in items {
                [item.weight] = random.costs(most);
                item.profits = random.costs(most);
            }
        }
        Self(all)
    }
}

impl<const D: usize> Algorithm for Knapsacks<D> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn run<F: Fronts + ?Sized>(&self, fronts: &mut F) -> Digest {
        let mut digest = Digest::default();
        for (front, items) in self.0.iter().enumerate() {
            let capacity = items.iter().map(|item| item.weight).sum::<u32>() / 2;
            let (mut old, mut new) = (vec![Packing::<D>::EMPTY], Vec::new());
            for item in items {
                fronts.clear(front);
                // Nothing beats the empty packing, and it beats nothing.
                new.push(Packing::EMPTY);
                // Merges the old packings from `without` on, and those from `with` on plus the item.
                let (mut without, mut with) = (1, 0);
                while with < old.len() {
                    let mut next = old[with].with(item);
                    if without < old.len() && old[without].precedes(&next) {
                        next = old[without];
                        without += 1;
                    } else {
                        with += 1;
                    }
                    if next.weight > capacity {
                        break;
                    }
                    if fronts.offer(front, &next.profits) {
                        digest.note(&next.profits);
                        new.push(next);
                    }
                }
                (old, new) = (new, old);
                new.clear();
            }
        }
        digest
    }
}
