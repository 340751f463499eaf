//! Pools: shuffled, pairwise incomparable vectors.

use downset::Coord;
use fastrand::Rng;

use super::Rows;
use super::oracle::below;

/// How many coordinates vary in [`Pool::Late`] and after [`Pool::Prefixes`], at most.
const LATE: usize = 16;
/// How many coordinates are not zero in [`Pool::Sparse`], at most.
const SUPPORT: usize = 8;
/// How many coordinates follow each other in [`Pool::Correlated`].
const ECHOES: u64 = 4;
/// In [`Pool::Bent`], how many pieces of a column are stretched, each by a factor of its own.
const PIECES: u64 = 12;
/// The largest such factor.
const STRETCH: u64 = 9;

/// A way to draw pairwise incomparable vectors, from values in `0..=max`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pool {
    /// Each coordinate is drawn independently.
    Uniform,
    /// Distinct uniform vectors whose sum is half the largest possible.
    Layer,
    /// A layer with each column stretched unevenly: the same order, but sums that tell nothing.
    Bent,
    /// One of this many prefixes, and then a bent layer in the last 16 coordinates.
    Prefixes(usize),
    /// A layer under an increasing, convex map: the same order, but sums that differ.
    Curved,
    /// Words over the pairs `01` and `10`.
    Words,
    /// A layer in the last 16 coordinates, after constant ones.
    Late,
    /// Eight coordinates of each vector are not zero.
    Sparse,
    /// A layer in which each coordinate is repeated four times, scaled and with noise.
    Correlated,
    /// A sample of this antichain.
    Given(Rows<u64>),
}

impl Pool {
    /// The largest coordinate that [`Pool::draw`] can give.
    pub(super) fn largest(&self, max: u64) -> u64 {
        match self {
            Self::Bent | Self::Prefixes(_) => max * STRETCH,
            Self::Curved => curve(max, max),
            Self::Correlated => (max + 1) * ECHOES - 1,
            _ => max,
        }
    }

    /// Draws `n` vectors, or nothing if there do not seem to be so many.
    pub(super) fn draw<T: Coord>(
        &self,
        dim: usize,
        max: u64,
        n: usize,
        rng: &mut Rng,
    ) -> Option<Rows<T>> {
        let mut vectors: Vec<Vec<u64>> = match self {
            Self::Uniform => return uniform(dim, max, n, rng),
            Self::Layer => layer(dim, max, n, rng)?,
            Self::Bent => bent(dim, max, n, rng)?,
            Self::Prefixes(count) => {
                let prefix = |_| Vec::from_iter((LATE..dim).map(|_| rng.u64(..=max)));
                let prefixes: Vec<_> = (0..*count).map(prefix).collect();
                let tails = bent(dim.min(LATE), max, n, rng)?;
                let join = |tail: &Vec<u64>| [&prefixes[rng.usize(..*count)][..], tail].concat();
                tails.iter().map(join).collect()
            }
            Self::Curved => {
                let bend = |v: Vec<u64>| v.into_iter().map(|x| curve(x, max)).collect();
                layer(dim, max, n, rng)?.into_iter().map(bend).collect()
            }
            Self::Words => distinct(n, || {
                let mut word = vec![0; dim];
                for pair in word.chunks_exact_mut(2) {
                    pair[rng.usize(..2)] = max;
                }
                word
            })?,
            Self::Late => {
                let constants: Vec<_> = (LATE..dim).map(|_| rng.u64(..=max)).collect();
                let tails = layer(dim.min(LATE), max, n, rng)?;
                tails.iter().map(|v| [&constants[..], v].concat()).collect()
            }
            Self::Sparse => sparse(dim, max, n, rng)?,
            Self::Correlated => {
                let bases = layer(dim.div_ceil(ECHOES as usize), max, n, rng)?;
                let echo = |base: &Vec<u64>| {
                    let repeated = base.iter().cycle().take(dim);
                    repeated.map(|x| x * ECHOES + rng.u64(..ECHOES)).collect()
                };
                bases.iter().map(echo).collect()
            }
            Self::Given(rows) => rows.iter().map(<[u64]>::to_vec).collect(),
        };
        rng.shuffle(&mut vectors);
        Some(Rows::narrow(dim, vectors.get(..n)?))
    }
}

/// Strictly increasing in `x`, and at most four times `max`.
fn curve(x: u64, max: u64) -> u64 {
    x + x * x / max * 3
}

/// How many draws in a row may fail before a pool of `n` counts as exhausted.
fn patience(n: usize) -> usize {
    1000 + 30 * n
}

fn distinct<V: Clone + Eq + std::hash::Hash>(
    n: usize,
    mut draw: impl FnMut() -> V,
) -> Option<Vec<V>> {
    let mut seen = downset_hash::Set::default();
    let fresh = |_| {
        (0..patience(n))
            .map(|_| draw())
            .find(|v| seen.insert(v.clone()))
    };
    (0..n).map(fresh).collect()
}

pub(super) fn layer(dim: usize, max: u64, n: usize, rng: &mut Rng) -> Option<Vec<Vec<u64>>> {
    let target = dim as u64 * max / 2;
    // Drawing all coordinates but one is as uniform on the layer, and works for wide ranges.
    distinct(n, || {
        loop {
            let mut v: Vec<_> = (1..dim).map(|_| rng.u64(..=max)).collect();
            if let Some(last) = target.checked_sub(v.iter().sum()).filter(|&x| x <= max) {
                v.push(last);
                return v;
            }
        }
    })
}

fn bent(dim: usize, max: u64, n: usize, rng: &mut Rng) -> Option<Vec<Vec<u64>>> {
    let mut vectors = layer(dim, max, n, rng)?;
    let piece = max.div_ceil(PIECES);
    for i in 0..dim {
        let factors = [(); PIECES as usize].map(|()| rng.u64(1..=STRETCH));
        for v in &mut vectors {
            let mut rest = std::mem::take(&mut v[i]);
            for factor in factors {
                v[i] += factor * rest.min(piece);
                rest = rest.saturating_sub(piece);
            }
        }
    }
    Some(vectors)
}

fn sparse(dim: usize, max: u64, n: usize, rng: &mut Rng) -> Option<Vec<Vec<u64>>> {
    // Distinct supports of one size make the vectors incomparable.
    let supports = distinct(n, || {
        let mut support = rng.choose_multiple(0..dim, SUPPORT.min(dim.div_ceil(2)));
        support.sort_unstable();
        support
    })?;
    let fill = |support: Vec<usize>| {
        let mut v = vec![0; dim];
        for i in support {
            v[i] = rng.u64(1..=max);
        }
        v
    };
    Some(supports.into_iter().map(fill).collect())
}

pub(super) fn independent<T: Coord>(dim: usize, max: u64, n: usize, rng: &mut Rng) -> Rows<T> {
    let coords = (0..n * dim).map(|_| T::saturating_from_u64(rng.u64(..=max)));
    Rows::new(dim, coords.collect())
}

fn uniform<T: Coord>(dim: usize, max: u64, n: usize, rng: &mut Rng) -> Option<Rows<T>> {
    let coordinate_below = (max as f64 + 2.0) / (2.0 * max as f64 + 2.0);
    let comparable_pairs = (n as f64).powi(2) * coordinate_below.powf(dim as f64);
    if comparable_pairs < 1e-15 {
        return Some(independent(dim, max, n, rng));
    }
    let mut pool = Rows::new(dim, Vec::new());
    for _ in 0..n {
        let fresh = (0..patience(n))
            .map(|_| independent::<T>(dim, max, 1, rng))
            .find(|v| !(pool.iter()).any(|w| below(v.coords(), w) || below(w, v.coords())))?;
        pool.push(fresh.coords());
    }
    Some(pool)
}
