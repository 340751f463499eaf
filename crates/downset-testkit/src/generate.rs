//! Seeded generators: small scripts of operations that shrink, and large clouds of vectors.

use downset_core::Coord;
use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use crate::erased::{Row, narrow_all};

/// The value of rank `rank`, from 0 to 7, among those where comparisons go wrong: the ends of the
/// range and both sides of the sign bits.
fn edge_value(rank: u8, max: u64) -> u64 {
    let values = match max {
        255 => [0, 1, 2, 126, 127, 128, 254, 255],
        _ => [0, 1, 127, 128, 255, max / 2 + 1, max - 1, max],
    };
    values[usize::from(rank)]
}

/// A vector of ranks for [`edge_value`].
type Ranks = Vec<u8>;

/// One operation on a set.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Inserts the vectors one by one.
    Insert,
    /// Unites with the closure of the vectors.
    Union,
    /// Intersects with the closure of the vectors.
    Intersect,
    /// Asks every kind of query about the vectors.
    Query,
    /// Replaces the set with an image of it.
    Image,
    /// Empties the set.
    Clear,
}

/// Operations, each with vectors of one dimension. It shrinks by dropping operations, vectors and
/// coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Script {
    /// The dimension.
    pub dim: usize,
    /// The operations and their arguments.
    pub steps: Vec<(Step, Vec<Ranks>)>,
}

impl Arbitrary for Script {
    fn arbitrary(g: &mut Gen) -> Self {
        use Step::*;
        let rng = &mut Rng::with_seed(u64::arbitrary(g));
        let dims = [0, 1, 2, 2, 3, 3, 4, 5, 6, 8, 9, 16, 17, 33, 70];
        let dim = dims[rng.usize(..dims.len())];
        // Long random vectors are all incomparable, so only a few coordinates vary.
        let varying: Vec<usize> = (0..dim.min(6) * 2).map(|_| rng.usize(..dim)).collect();
        let base: Ranks = (0..dim).map(|_| rng.u8(..8)).collect();
        let least = rng.u8(..7);
        let ranks = least..=rng.u8(least + 1..8);
        let vector = |rng: &mut Rng| {
            let mut v = base.clone();
            varying.iter().for_each(|&i| v[i] = rng.u8(ranks.clone()));
            v
        };
        let kinds = [
            Insert, Insert, Union, Union, Union, Intersect, Intersect, Query, Query, Image, Clear,
        ];
        let steps = (0..rng.usize(3..12))
            .map(|_| {
                let most = if rng.u8(..4) == 0 { 40 } else { 6 };
                let vectors = (0..rng.usize(..most)).map(|_| vector(rng)).collect();
                (kinds[rng.usize(..kinds.len())].clone(), vectors)
            })
            .collect();
        Self { dim, steps }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = Vec::new();
        let mut add = |change: &dyn Fn(&mut Self)| {
            let mut script = self.clone();
            change(&mut script);
            smaller.push(script);
        };
        for step in 0..self.steps.len() {
            add(&|script| drop(script.steps.remove(step)));
        }
        for coord in 0..self.dim {
            add(&|script| {
                script.dim -= 1;
                for v in script.steps.iter_mut().flat_map(|(_, vectors)| vectors) {
                    v.remove(coord);
                }
            });
        }
        for (step, (_, vectors)) in self.steps.iter().enumerate() {
            for index in 0..vectors.len() {
                add(&|script| drop(script.steps[step].1.remove(index)));
            }
        }
        Box::new(smaller.into_iter())
    }
}

impl Script {
    /// The vectors of a step, if there is one, for coordinates up to `max`.
    pub fn vectors(&self, step: usize, max: u64) -> Vec<Row> {
        let vector = |v: &Ranks| v.iter().map(|&rank| edge_value(rank, max)).collect();
        let ranks = self.steps.get(step).map_or(&[][..], |(_, ranks)| ranks);
        ranks.iter().map(vector).collect()
    }
}

/// A source of vectors that are mostly incomparable, to make sets large enough for every index.
#[derive(Clone, Copy, Debug)]
pub enum Cloud {
    /// Values up to `top`, with nearly the same sum, stretched over the type's range if `stretch`.
    Layer {
        /// The dimension, at least 2.
        dim: usize,
        /// The largest value before stretching, at most 255.
        top: u64,
        /// Whether `top` becomes about the type's maximum.
        stretch: bool,
    },
    /// Zeros, but for three small values.
    Sparse(usize),
    /// The type's maximum, but for three values just below, as in an upset of sparse vectors.
    Full(usize),
    /// A constant, but for a layer in the last six coordinates.
    Late(usize),
}

impl Cloud {
    /// The dimension.
    pub fn dim(self) -> usize {
        match self {
            Self::Layer { dim, .. } | Self::Sparse(dim) | Self::Full(dim) | Self::Late(dim) => dim,
        }
    }

    /// Draws `count` vectors.
    pub fn draw<T: Coord>(self, rng: &mut Rng, count: usize) -> Vec<Vec<T>> {
        narrow_all(&self.rows(rng, T::MAX.to_u64(), count))
    }

    /// Draws `count` vectors for a type whose largest value is `max`.
    pub(crate) fn rows(self, rng: &mut Rng, max: u64, count: usize) -> Vec<Row> {
        (0..count).map(|_| self.vector(rng, max)).collect()
    }

    fn vector(self, rng: &mut Rng, max: u64) -> Vec<u64> {
        match self {
            Self::Layer { dim, top, stretch } => {
                let mut v = vec![top / 2; dim];
                for _ in 0..2 * dim {
                    let (from, to) = (rng.usize(..dim), rng.usize(..dim));
                    let moved = rng.u64(..=v[from].min(top - v[to]));
                    v[from] -= moved;
                    v[to] += moved;
                }
                let lowered = rng.usize(..dim);
                v[lowered] = v[lowered].saturating_sub(rng.u64(..3));
                let unit = if stretch { max / top } else { 1 };
                v.into_iter().map(|x| x * unit).collect()
            }
            Self::Sparse(dim) => {
                let mut v = vec![0; dim];
                (0..3).for_each(|_| v[rng.usize(..dim)] = rng.u64(..3) + rng.u64(..2));
                v
            }
            Self::Full(dim) => {
                let sparse = Self::Sparse(dim).vector(rng, max);
                let places = sparse.iter().filter(|&&x| x > 0).count();
                if places < 2 {
                    return self.vector(rng, max);
                }
                sparse.into_iter().map(|x| max - x).collect()
            }
            Self::Late(dim) => {
                let layer = Self::Layer {
                    dim: 6,
                    top: 9,
                    stretch: false,
                };
                [vec![5; dim - 6], layer.vector(rng, max)].concat()
            }
        }
    }
}
