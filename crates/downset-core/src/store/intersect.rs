//! Intersection of sets that store whole vectors, on top of their own queries and reduction.
//!
//! It is the list algorithm of Cadilhac, Flügel, Pérez and Rao (ATVA 2025), which reduces the pairwise
//! meets. Three things make it faster. Up to a thousand vectors, [`maximal_pairs`] names the maximal
//! meets directly, which more than halves the time on real antichains. For larger sets, a divide and
//! conquer avoids forming most meets, which gains 1.8 times in four dimensions. Where that does not
//! help, the meets of each vector are first reduced among themselves, which gains four times on the
//! largest real antichain.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use super::index::Change;
use super::meets::{Parts, maximal_pairs};
use super::policy::Policy;
use super::set::Set;
use crate::internal::{Batch, Rows, parallel, split_at_rank, with_scratch};
use crate::{Coord, kernels};

/// Up to this many meets are reduced at once, without the divide and conquer.
const DIVIDE_ABOVE: usize = 1 << 12;

/// In up to `LOW_DIM` dimensions the divide and conquer avoids so many meets that it beats
/// [`maximal_pairs`] above this number of them.
const LOW_DIM: usize = 4;
const LOW_DIM_DIVIDE_ABOVE: usize = 1 << 15;

/// The most meets that are reduced at once, which bounds the memory.
const MOST_MEETS: usize = 1 << 20;

/// Meets are first reduced vector by vector if the sides have at least these sizes. With fewer,
/// that pass removes too little to pay.
const PREFILTER_FROM: [usize; 2] = [4, 16];

/// That pass stores the meets that it keeps, which is too costly for vectors longer than this.
const PREFILTER_BYTES: usize = 1024;

/// That pass gives up if it keeps more meets than this for each vector: a list is slow by then.
const PREFILTER_KEPT: usize = 48;

/// Keeps what `other` contains too. Returns whether `set` changed.
pub(super) fn intersect<T: Coord>(set: &mut Set<T>, other: &Set<T>, policy: Policy<T>) -> bool {
    let changed = Intersection { policy }.of(set, other);
    changed.map(|changed| *set = changed).is_some()
}

/// The steps of an intersection. All sets on the way follow the policy of the operands.
#[derive(Clone, Copy)]
struct Intersection<T> {
    policy: Policy<T>,
}

impl<T: Coord> Intersection<T> {
    /// The intersection, unless it is `set` itself.
    ///
    /// A maximal element that the other side contains is maximal in the result, and its meets are
    /// all below it. Only the other elements are paired.
    fn of(self, set: &Set<T>, other: &Set<T>) -> Option<Set<T>> {
        with_scratch(|bump| {
            let (ours, left) = split(set, other, Shared::Kept, bump);
            if left.is_empty() {
                return None;
            }
            let (theirs, right) = split(other, set, Shared::Dropped, bump);
            if right.is_empty() {
                return Some(other.clone());
            }
            let kept = concatenated(&[ours, theirs], bump);
            let meets = left.len().saturating_mul(right.len());
            if (left[0].len() > LOW_DIM || meets <= LOW_DIM_DIVIDE_ABOVE)
                && let Some(set) = self.select_meets(left, right, kept)
            {
                return Some(set);
            }
            Some(if meets <= DIVIDE_ABOVE && kept.len() <= meets {
                self.reduce_meets(left, right, kept)
            } else {
                let meets = self.maximal_meets(left, right);
                let kept = Batch::of_rows(left[0].len(), kept).copy_all();
                self.union(
                    Set::from_antichain(kept, self.policy, Change::Intersection),
                    meets,
                )
            })
        })
    }

    fn union(self, a: Set<T>, b: Set<T>) -> Set<T> {
        let (mut large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        large.insert_all(&small, self.policy);
        large
    }

    /// The downward closure of `maximal` and of every meet of a `left` and a `right` vector. The
    /// vectors of `maximal` must be maximal in it. Returns `None` if the vectors do not suit
    /// [`maximal_pairs`].
    #[inline(never)]
    fn select_meets(self, left: &[&[T]], right: &[&[T]], maximal: &[&[T]]) -> Option<Set<T>> {
        let dim = left[0].len();
        let parts = Parts {
            left: maximal.len(),
            right: maximal.len() + left.len(),
            end: maximal.len() + left.len() + right.len(),
        };
        if !parts.suit(dim) {
            return None;
        }
        let meets = with_scratch(|bump| {
            let rows = concatenated(&[maximal, left, right], bump);
            Some(Batch::of_meets(dim, rows, maximal_pairs(rows, parts, bump)?).copy_all())
        });
        meets.map(|meets| Set::from_antichain(meets, self.policy, Change::Intersection))
    }

    /// The closure of `extra` and of every meet of a `left` and a `right` vector.
    fn reduce_meets(self, left: &[&[T]], right: &[&[T]], extra: &[&[T]]) -> Set<T> {
        let dim = left[0].len();
        with_scratch(|bump| {
            if let Some(meets) = locally_maximal_meets(dim, left, right) {
                let rows = concatenated(&[extra, &meets.slices()], bump);
                return Set::reduce(Batch::of_rows(dim, rows), self.policy);
            }
            let rows = concatenated(&[left, right, extra], bump);
            let pairs = pairs(left.len(), right.len(), extra.len(), bump);
            Set::reduce(Batch::of_meets(dim, rows, pairs), self.policy)
        })
    }

    /// The closure of all meets. Neither side is empty.
    ///
    /// The larger side is cut in two, as in a k-d tree. To one half, the other side looks the same
    /// when it is clipped to the half's upper corner, and clipping makes many of its vectors
    /// comparable. In low dimensions only those near the half remain, so most meets are never formed.
    fn maximal_meets(self, left: &[&[T]], right: &[&[T]]) -> Set<T> {
        let meets = left.len().saturating_mul(right.len());
        let at_once = || {
            let selected = self.select_meets(left, right, &[]);
            selected.unwrap_or_else(|| self.reduce_meets(left, right, &[]))
        };
        if meets <= DIVIDE_ABOVE {
            return at_once();
        }
        let (large, small) = if left.len() >= right.len() {
            (left, right)
        } else {
            (right, left)
        };
        let large = split_at_median(large);
        let halves = large.split_at(large.len() / 2);

        let clip = |half| {
            let corner = &kernels::corners(half)[1];
            self.reduce_meets(&[corner], small, &[]).take_rows()
        };
        let clipped = parallel::both(small.len(), [halves.0, halves.1], &clip);
        // Where clipping leaves more than 7/8 of the vectors, cutting only adds a union.
        let clipped_len = clipped[0].len() + clipped[1].len();
        if meets <= MOST_MEETS && clipped_len * 4 > small.len() * 7 {
            return at_once();
        }
        let [lower, upper] = clipped;
        let [lower, upper] = parallel::both(
            meets / parallel::STEPS_PER_ITEM,
            [(halves.0, lower), (halves.1, upper)],
            &|(half, clipped)| self.maximal_meets(half, &clipped.slices()),
        );
        self.union(lower, upper)
    }
}

/// What becomes of a maximal element that both sets have. The result needs it once.
#[derive(Clone, Copy, PartialEq)]
enum Shared {
    Kept,
    Dropped,
}

/// What an intersection does with a maximal element of one operand.
#[derive(Clone, Copy, Default, PartialEq)]
enum Fate {
    /// The other operand contains it, so it is maximal in the result.
    Kept,
    /// The result has it already, from the other operand.
    Dropped,
    /// The other operand does not contain it, so its meets are needed.
    #[default]
    Paired,
}

/// The elements of `set` that `other` contains, and those that it does not.
#[inline(never)]
fn split<'a, T: Coord>(
    set: &'a Set<T>,
    other: &Set<T>,
    shared: Shared,
    bump: &'a Bump,
) -> (&'a [&'a [T]], &'a [&'a [T]]) {
    let inside = set.listed(bump);
    let outside = bump.alloc_slice_copy(inside);
    let fate = |&v: &&[T]| match shared {
        Shared::Kept => other.slot_above(v).map_or(Fate::Paired, |_| Fate::Kept),
        Shared::Dropped => match other.dominator(v) {
            Some(above) if above.as_ref() == v => Fate::Dropped,
            Some(_) => Fate::Kept,
            None => Fate::Paired,
        },
    };
    let (mut kept, mut left) = (0, 0);
    for (i, fate) in parallel::map(inside, fate).into_iter().enumerate() {
        (inside[kept], outside[left]) = (inside[i], inside[i]);
        kept += usize::from(fate == Fate::Kept);
        left += usize::from(fate == Fate::Paired);
    }
    (&inside[..kept], &outside[..left])
}

#[inline(never)]
fn concatenated<'a, T: Coord>(parts: &[&[&'a [T]]], bump: &'a Bump) -> &'a [&'a [T]] {
    let len = parts.iter().map(|part| part.len()).sum();
    let (rows, mut at) = (bump.alloc_slice_fill_copy(len, &[][..]), 0);
    for part in parts {
        rows[at..][..part.len()].copy_from_slice(part);
        at += part.len();
    }
    rows
}

/// The pairs whose meets make a batch, for a list of so many left, right and extra rows: each extra row
/// with itself, and each left row with each right one.
#[inline(never)]
fn pairs(left: usize, right: usize, extra: usize, bump: &Bump) -> &[[u32; 2]] {
    let mut pairs = BumpVec::with_capacity_in(left * right + extra, bump);
    let (middle, end) = (left as u32, (left + right) as u32);
    pairs.extend((end..end + extra as u32).map(|row| [row, row]));
    for a in 0..middle {
        pairs.extend((middle..end).map(|b| [a, b]));
    }
    pairs.into_bump_slice()
}

/// The meets that are maximal among those of their own vector, as long as that leaves few. Meets
/// with one vector share much, so a short list often removes most of them without any index.
fn locally_maximal_meets<T: Coord>(dim: usize, left: &[&[T]], right: &[&[T]]) -> Option<Rows<T>> {
    let (outer, inner) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };
    let too_few = outer.len() < PREFILTER_FROM[0] || inner.len() < PREFILTER_FROM[1];
    if too_few || dim * size_of::<T>() > PREFILTER_BYTES {
        return None;
    }
    let most = (inner.len() / 2).min(PREFILTER_KEPT);
    let (mut meets, mut local, mut meet) = (Rows::new(dim), Rows::new(dim), vec![T::ZERO; dim]);
    for (done, a) in outer.iter().enumerate() {
        for b in inner {
            kernels::meet(a, b, &mut meet);
            if local.insert_maximal(&meet) && meets.len() + local.len() > (done + 1) * most {
                return None;
            }
        }
        meets.append(&mut local);
    }
    Some(meets)
}

/// The rows, with the lower half in their widest coordinate first.
fn split_at_median<'a, T: Coord>(rows: &[&'a [T]]) -> Vec<&'a [T]> {
    let [low, high] = kernels::corners(rows);
    let widest = (0..low.len()).max_by_key(|&i| high[i].saturating_sub(low[i]));
    let widest = widest.expect("distinct vectors have a coordinate");
    let mut items = Vec::from_iter(0..rows.len() as u64);
    split_at_rank(&mut items, rows.len() / 2, |i| rows[i][widest].to_u64());
    items.iter().map(|&i| rows[i as u32 as usize]).collect()
}
