//! Projections, which give an index a few *features* in place of the coordinates of a long vector.

use super::{Rows, vec_bytes};
use crate::kernels::{self, FOLD, MAX_FEATURES};
use crate::{Coord, precompiled};

/// Picked coordinates come in runs of this length, so that picking touches few cache lines.
const RUN: usize = 32;

/// Enough runs are picked that even in the most similar pair of the sample, each vector should exceed
/// the other in this many picked coordinates.
const MARGIN: usize = 10;

/// The pairs of the sample that are compared: each takes a pass over two long vectors.
const PAIRS: usize = 12;

/// A monotone map from vectors to at most [`MAX_FEATURES`] features. An index over the features
/// never misses a vector; unless the projection is whole, what it finds must be checked in full.
#[derive(Clone, Debug)]
pub enum Projection<T> {
    /// The vector itself, of this dimension.
    Whole(usize),
    /// Runs of coordinates with these starts, for vectors that differ almost everywhere. A query need
    /// not read the rest, which is eight times faster with 32,000 coordinates.
    Pick(Vec<usize>),
    /// Sums of deviations from this typical vector, for long vectors that differ in few coordinates,
    /// wherever those stand. On sparse vectors of 2,000 coordinates, queries are ten times faster than
    /// with picked runs.
    Fold(Vec<T>),
}

/// At most `most` evenly spaced positions below `len`.
pub fn sample(len: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let count = len.min(most);
    (0..count).map(move |i| (i as u64 * len as u64 / count as u64) as usize)
}

impl<T: Coord> Projection<T> {
    /// The cheapest projection that tells vectors like those of the `sample` apart.
    #[inline]
    pub fn choose(dim: usize, sample: &[&[T]]) -> Self {
        precompiled!(|dim: usize, sample: &[&[T]]| -> Projection<T> {
            let pick = (dim > 2 * RUN).then(|| Projection::pick(dim, sample));
            (pick.flatten()).unwrap_or_else(|| Projection::covering(dim, sample))
        })(dim, sample)
    }

    fn pick(dim: usize, sample: &[&[T]]) -> Option<Self> {
        let runs = (dim * MARGIN).div_ceil(fewest_differences(sample).max(1) * RUN);
        if runs * RUN > MAX_FEATURES.min(dim / 2) {
            return None;
        }
        let pick = Self::Pick(run_starts(dim, runs));
        // The differences may all lie between the runs.
        let features = pick.apply_to_all(sample);
        (fewest_differences(&features.slices()) >= MARGIN / 2).then_some(pick)
    }

    /// A projection that depends on every coordinate.
    pub fn covering(dim: usize, sample: &[&[T]]) -> Self {
        if dim <= MAX_FEATURES {
            return Self::Whole(dim);
        }
        let [a, b, c] = [0, sample.len() / 2, sample.len() - 1].map(|i| sample[i]);
        let mut median = a.to_vec();
        for (i, x) in median.iter_mut().enumerate() {
            *x = b[i].min(*x).max(b[i].max(*x).min(c[i]));
        }
        Self::Fold(median)
    }

    /// The features of each vector.
    #[inline]
    pub fn apply_to_all(&self, vectors: &[&[T]]) -> Rows<T> {
        precompiled!(|projection: &Projection<T>, vectors: &[&[T]]| -> Rows<T> {
            let mut features = Rows::with_capacity(projection.width(), vectors.len());
            let mut buffer = None;
            for v in vectors {
                features.push(projection.apply(v, &mut buffer));
            }
            features
        })(self, vectors)
    }

    /// What a feature stands for, in a drawing.
    pub fn describe(&self, feature: usize) -> String {
        match self {
            Self::Whole(_) => format!("v[{feature}]"),
            Self::Pick(starts) => format!("v[{}]", starts[feature / RUN] + feature % RUN),
            Self::Fold(_) if feature < FOLD => format!("rise of v[{feature} mod {FOLD}]"),
            Self::Fold(_) => format!("max - fall of v[{} mod {FOLD}]", feature - FOLD),
        }
    }

    /// The number of features.
    #[inline]
    pub fn width(&self) -> usize {
        match self {
            Self::Whole(dim) => *dim,
            Self::Pick(starts) => starts.len() * RUN,
            Self::Fold(_) => MAX_FEATURES,
        }
    }

    /// Whether features compare exactly as their vectors do.
    #[inline]
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Whole(_))
    }

    /// The features of `v`. `buffer` is only filled if they are not a part of `v`.
    #[inline]
    pub fn apply<'a>(&self, v: &'a [T], buffer: &'a mut Option<[T; MAX_FEATURES]>) -> &'a [T] {
        let out = match self {
            Self::Whole(_) => return v,
            Self::Pick(starts) if starts.len() == 1 => return &v[..RUN],
            _ => buffer.get_or_insert([T::ZERO; MAX_FEATURES]),
        };
        precompiled!(for<'b> |projection: &Projection<T>,
                              v: &[T],
                              out: &'b mut [T; MAX_FEATURES]|
                 -> &'b [T] {
            match projection {
                Projection::Whole(_) => unreachable!("it needs no buffer"),
                Projection::Pick(starts) => {
                    for (run, &start) in out.as_chunks_mut::<RUN>().0.iter_mut().zip(starts) {
                        run.copy_from_slice(&v[start..][..RUN]);
                    }
                    return &out[..starts.len() * RUN];
                }
                Projection::Fold(typical) => kernels::fold(v, typical, out),
            }
            out
        })(self, v, out)
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Whole(_) => 0,
            Self::Pick(starts) => vec_bytes(starts),
            Self::Fold(typical) => vec_bytes(typical),
        }
    }
}

#[inline(never)]
fn run_starts(dim: usize, runs: usize) -> Vec<usize> {
    (0..runs)
        .map(|run| run * (dim - RUN) / (runs - 1).max(1))
        .collect()
}

/// The least number of coordinates in which one vector exceeds another, over some incomparable pairs of
/// `vectors`. It is 0 if there is no such pair.
fn fewest_differences<T: Coord>(vectors: &[&[T]]) -> usize {
    let pairs = sample(vectors.len().saturating_sub(1), PAIRS).map(|i| {
        let (a, b) = (vectors[i], vectors[i + 1]);
        kernels::count_greater(a, b).min(kernels::count_greater(b, a))
    });
    pairs.filter(|&count| count > 0).min().unwrap_or(0)
}
