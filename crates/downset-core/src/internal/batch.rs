//! Vectors that wait to be reduced to their maximal elements.

use bumpalo::Bump;

use super::{Rows, assert_dim, parallel, sample, with_scratch};
use crate::{Coord, kernels, precompiled, precompiled_in_debug};

/// Vectors to be reduced. Meets are computed when they are needed and never stored.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a, T> {
    dim: usize,
    rows: &'a [&'a [T]],
    /// If present, the batch is the meets of these pairs of rows.
    pairs: Option<&'a [[u32; 2]]>,
}

impl<'a, T: Coord> Batch<'a, T> {
    /// The rows themselves.
    ///
    /// # Panics
    /// Past 2^32 - 1 rows.
    pub fn of_rows(dim: usize, rows: &'a [&'a [T]]) -> Self {
        assert!(
            rows.len() <= u32::MAX as usize,
            "a batch holds at most 2^32 - 1 vectors"
        );
        Self {
            dim,
            rows,
            pairs: None,
        }
    }

    /// The meets of the given pairs of rows.
    pub fn of_meets(dim: usize, rows: &'a [&'a [T]], pairs: &'a [[u32; 2]]) -> Self {
        Self {
            pairs: Some(pairs),
            ..Self::of_rows(dim, rows)
        }
    }

    /// The length of each vector.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.pairs.map_or(self.rows.len(), <[_]>::len)
    }

    /// Whether there is no vector.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The vectors, if they are stored.
    pub fn stored(&self) -> Option<&'a [&'a [T]]> {
        self.pairs.is_none().then_some(self.rows)
    }

    /// A buffer into which [`get`](Self::get) can write a meet. It is empty if the vectors are stored.
    #[inline]
    pub fn buffer<'b>(&self, bump: &'b Bump) -> &'b mut [T] {
        let len = if self.pairs.is_some() { self.dim } else { 0 };
        precompiled!(|len: usize, bump: &Bump| -> &mut [T] {
            bump.alloc_slice_fill_copy(len, T::ZERO)
        })(len, bump)
    }

    /// The vector at `index`. Forcing it inline builds small sets a tenth faster.
    #[inline(always)]
    pub fn get<'b>(&self, index: usize, buffer: &'b mut [T]) -> &'b [T]
    where
        'a: 'b,
    {
        let Some(pairs) = self.pairs else {
            return self.rows[index];
        };
        let [a, b] = pairs[index];
        // The call keeps this function small, since it is inlined everywhere.
        let meet = precompiled!(|a: &[T], b: &[T], out: &mut [T]| { kernels::meet(a, b, out) });
        meet(self.rows[a as usize], self.rows[b as usize], buffer);
        buffer
    }

    /// Calls `f` with each of `indices` and its vector.
    #[inline]
    pub fn for_each(&self, indices: &[u32], mut f: impl FnMut(usize, &[T])) {
        with_scratch(|bump| {
            let buffer = self.buffer(bump);
            for &index in indices {
                f(index as usize, self.get(index as usize, buffer));
            }
        });
    }

    /// Copies of the vectors at `indices`.
    #[inline]
    pub fn copy(&self, indices: &[u32]) -> Rows<T> {
        precompiled!(|batch: &Batch<'_, T>, indices: &[u32]| -> Rows<T> {
            let mut rows = Rows::with_capacity(batch.dim, indices.len());
            batch.for_each(indices, |_, v| rows.push(v));
            rows
        })(self, indices)
    }

    /// Copies of all vectors.
    #[inline]
    pub fn copy_all(&self) -> Rows<T> {
        precompiled!(|batch: &Batch<'_, T>| -> Rows<T> {
            let mut rows = Rows::with_capacity(batch.dim, batch.len());
            match batch.stored() {
                Some(stored) => stored.iter().for_each(|v| rows.push_inline(v)),
                None => batch.for_each(&unmarked(batch.len(), &[]), |_, v| rows.push(v)),
            }
            rows
        })(self)
    }

    /// Copies of the vectors that are not marked as `dropped`, which may end early.
    #[inline]
    pub fn copy_without(&self, dropped: &[bool]) -> Rows<T> {
        self.copy(&unmarked(self.len(), dropped))
    }

    /// The maximal vectors, found by inserting each in turn, which for a few beats sorting them.
    /// This is block-nested-loops (Börzsönyi, Kossmann and Stocker, ICDE 2001).
    #[inline]
    pub fn nested_loops(&self) -> Rows<T> {
        precompiled!(|batch: &Batch<'_, T>| -> Rows<T> {
            let mut rows = Rows::with_capacity(batch.dim, batch.len());
            with_scratch(|bump| {
                let buffer = batch.buffer(bump);
                for index in 0..batch.len() {
                    rows.insert_maximal(batch.get(index, buffer));
                }
            });
            rows.trim();
            rows
        })(self)
    }

    /// Calls `f` with at most `most` vectors from all over the batch.
    #[inline]
    pub fn with_sample<R>(&self, most: usize, f: impl FnOnce(&[&[T]]) -> R) -> R {
        let list = precompiled!(for<'b> |batch: &Batch<'b, T>,
                                         most: usize,
                                         bump: &'b Bump|
                 -> &'b [&'b [T]] {
            let vectors = sample(batch.len(), most).map(|i| batch.get(i, batch.buffer(bump)));
            bump.alloc_slice_fill_iter(vectors)
        });
        with_scratch(|bump| f(list(self, most, bump)))
    }

    /// Sets `out[i]` to `f` of the vector at `index(i)`, in parallel if that pays.
    pub fn map_into<R: Send>(
        &self,
        out: &mut [R],
        index: impl Fn(usize) -> usize + Sync,
        f: impl Fn(&[T]) -> R + Sync,
    ) {
        parallel::fill(out, &|start, piece| {
            with_scratch(|bump| {
                let buffer = self.buffer(bump);
                for (i, result) in piece.iter_mut().enumerate() {
                    *result = f(self.get(index(start + i), buffer));
                }
            });
        });
    }
}

/// The indices below `len` that are not marked. `marks` may end early.
#[inline(never)]
pub fn unmarked(len: usize, marks: &[bool]) -> Vec<u32> {
    let mut indices: Vec<_> = (0..len as u32).collect();
    indices.retain(|&i| marks.get(i as usize) != Some(&true));
    indices
}

/// Calls `f` with a batch of the rows of `first` and of `vectors`, without copying them.
///
/// # Panics
/// If one of `vectors` has not dimension `dim`.
#[inline(never)]
#[track_caller]
pub fn collect_rows<T: Coord, R>(
    dim: usize,
    vectors: impl Iterator<Item = impl AsRef<[T]>>,
    first: &Rows<T>,
    f: impl FnOnce(Batch<'_, T>) -> R,
) -> R {
    let vectors: Vec<_> = vectors.collect();
    let mut rows = Vec::with_capacity(first.len() + vectors.len());
    rows.extend(first.iter());
    rows.extend(vectors.iter().map(AsRef::as_ref));
    let other_dim = precompiled_in_debug!(|dim: usize, rows: &[&[T]]| -> Option<usize> {
        rows.iter().map(|row| row.len()).find(|&len| len != dim)
    });
    assert_dim(dim, other_dim(dim, &rows).unwrap_or(dim));
    f(Batch::of_rows(dim, &rows))
}
