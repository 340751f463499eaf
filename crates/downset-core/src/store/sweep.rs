//! Maximal elements in up to three dimensions, in `O(n log n)`, by the sweep of Kung, Luccio and
//! Preparata (*On Finding the Maxima of a Set of Vectors*, JACM 1975).
//!
//! In descending lexicographic order, only an earlier vector can dominate a later one, and it is
//! already large enough in the first coordinate.

use std::collections::BTreeMap;

use crate::Coord;
use crate::internal::{Batch, Rows, parallel, unmarked};

pub(crate) fn maximal<T: Coord>(batch: Batch<'_, T>) -> Rows<T> {
    // Three coordinates are packed into the smallest key that holds them.
    if const { T::BITS <= 16 } {
        let pack = |[x, y, z]: [u64; 3]| x << 32 | y << 16 | z;
        let unpack = |key: u64| [key >> 32, key >> 16 & 0xFFFF, key & 0xFFFF];
        sweep(batch, pack, parallel::sort_u64, unpack)
    } else if const { T::BITS == 32 } {
        let pack = |[x, y, z]: [u64; 3]| u128::from(x) << 64 | u128::from(y << 32 | z);
        let unpack = |key: u128| [(key >> 64) as u64, key as u64 >> 32, key as u32 as u64];
        sweep(batch, pack, parallel::sort_u128, unpack)
    } else {
        let pack = |[x, y, z]: [u64; 3]| (x, y, z);
        sweep(batch, pack, parallel::sort, <[u64; 3]>::from)
    }
}

/// The keys must sort as the vectors do, padded with zeros.
fn sweep<T: Coord, K: Copy + Default + Send + Sync>(
    batch: Batch<'_, T>,
    pack: impl Fn([u64; 3]) -> K + Sync,
    sort: fn(&mut [K]),
    unpack: impl Fn(K) -> [u64; 3] + Sync,
) -> Rows<T> {
    let dim = batch.dim();
    let mut keys = vec![K::default(); batch.len()];
    let at = |v: &[T], i: usize| v.get(i).map_or(0, |x| x.to_u64());
    let key = |v: &[T]| pack([at(v, 0), at(v, 1), at(v, 2)]);
    batch.map_into(&mut keys, |index| index, key);
    sort(&mut keys);

    let falling = |position: usize| unpack(keys[keys.len() - 1 - position]);
    let mut rows = Rows::new(dim);
    for position in unmarked(keys.len(), &dominated(dim, keys.len(), &falling)) {
        rows.push(&falling(position as usize).map(T::saturating_from_u64)[..dim]);
    }
    rows
}

/// Whether an earlier one of the `len` vectors is at or above each. Two threads sweep a half each, and
/// then test the second half against what the first has left.
#[inline(never)]
fn dominated(dim: usize, len: usize, vector: &(dyn Fn(usize) -> [u64; 3] + Sync)) -> Vec<bool> {
    let mut dominated = vec![false; len];
    let shared = if dim == 3 && parallel::pays(len / 2) {
        len / 2
    } else {
        0
    };
    let (first, second) = dominated.split_at_mut(len - shared);
    let [staircase, _] = parallel::both(shared, [(0, first), (len - shared, second)], &|(
        start,
        half,
    )| {
        let (mut highest, mut staircase) = (None, Staircase::default());
        for (position, dominated) in (start..).zip(half) {
            let [_, y, z] = vector(position);
            *dominated = if dim < 3 {
                highest >= Some(y)
            } else {
                !staircase.insert(y, z)
            };
            highest = highest.max(Some(y));
        }
        staircase
    });
    parallel::fill(&mut dominated[len - shared..], &|start, piece| {
        for (position, dominated) in (len - shared + start..).zip(piece) {
            let [_, y, z] = vector(position);
            *dominated = *dominated || staircase.covers(y, z);
        }
    });
    dominated
}

/// The maximal pairs `(y, z)` so far: `z` falls as `y` rises.
#[derive(Default)]
struct Staircase(BTreeMap<u64, u64>);

impl Staircase {
    #[inline(never)]
    fn covers(&self, y: u64, z: u64) -> bool {
        self.0.range(y..).next().is_some_and(|(_, &top)| top >= z)
    }

    /// Adds a pair unless one is at or above it. Returns whether it did.
    #[inline(never)]
    fn insert(&mut self, y: u64, z: u64) -> bool {
        if self.covers(y, z) {
            return false;
        }
        self.0.insert(y, z);
        while let Some((&step, &top)) = self.0.range(..y).next_back()
            && top <= z
        {
            self.0.remove(&step);
        }
        true
    }
}
