//! Evolutionary searches that keep every solution that no other beats in an unbounded archive.
//!
//! A solution is a string of bits, and each bit adds one vector of costs if it is 0 and another if it
//! is 1. A child differs from its parent in up to three bits. It is offered to the archive, and if
//! that keeps it, it replaces the oldest member of the population.

use super::algorithm::{Algorithm, Digest, Random};
use super::fronts::Fronts;

const POPULATION: usize = 128;

/// A search makes this many children for each pair of bits, so longer strings are searched longer.
const PATIENCE: usize = 32;

/// Searches with `D` objectives.
pub struct Archives<const D: usize> {
    /// For each search and bit, the costs of 0 and of 1.
    problems: Vec<Vec<[[u32; D]; 2]>>,
    /// The seed of the mutations.
    seed: u64,
}

#[derive(Clone, Copy)]
struct Solution<const D: usize> {
    bits: u128,
    costs: [u32; D],
}

impl<const D: usize> Archives<D> {
    /// There may be up to 128 `bits`.
    pub fn new(bits: usize, searches: usize, most: u32, random: &mut Random) -> Self {
        let mut problems = vec![vec![[[0; D]; 2]; bits]; searches];
        for problem in &mut problems {
            for bit in problem {
                *bit = [random.costs(most), random.costs(most)];
            }
        }
        let seed = random.0;
        Self { problems, seed }
    }
}

impl<const D: usize> Solution<D> {
    fn zeros(problem: &[[[u32; D]; 2]]) -> Self {
        let mut costs = [0; D];
        for [zero, _] in problem {
            for i in 0..D {
                costs[i] += zero[i];
            }
        }
        Self { bits: 0, costs }
    }

    #[inline]
    fn flip(&mut self, bit: usize, costs: &[[u32; D]; 2]) {
        let value = (self.bits >> bit & 1) as usize;
        self.bits ^= 1 << bit;
        for (i, cost) in self.costs.iter_mut().enumerate() {
            *cost = *cost - costs[value][i] + costs[1 - value][i];
        }
    }
}

impl<const D: usize> Algorithm for Archives<D> {
    fn count(&self) -> usize {
        self.problems.len()
    }

    fn run<F: Fronts + ?Sized>(&self, fronts: &mut F) -> Digest {
        let (mut digest, mut random) = (Digest::default(), Random(self.seed));
        for (front, problem) in self.problems.iter().enumerate() {
            let (mut population, mut kept) = ([Solution::zeros(problem); POPULATION], 0);
            for _ in 0..PATIENCE * problem.len() * problem.len() {
                let mut child = population[random.index(POPULATION.min(kept))];
                for _ in 0..1 + random.index(3) {
                    let bit = random.index(problem.len());
                    child.flip(bit, &problem[bit]);
                }
                if fronts.offer(front, &child.costs) {
                    digest.note(&child.costs);
                    population[kept % POPULATION] = child;
                    kept += 1;
                }
            }
        }
        digest
    }
}
