//! From any vectors to the set of their maximal ones.
//!
//! The general way is sort-filter-skyline with a store as its window. The others are shortcuts for
//! batches that are tiny, have few maximal vectors, have few coordinates, or have very many.

use super::indexed::Held;
use super::set::Layout;
use super::{Change, Choice, Examples, Facts, Method, Owner, Policy, Set, Store};
use crate::internal::{
    Batch, Projection, Rows, Window, assert_dim, by_falling_key, collect_rows, parallel, sweep,
    unmarked, with_scratch,
};
use crate::kernels::{self, MOST_UNROLLED, Side};
use crate::{Coord, precompiled};

/// Up to this many vectors are compared with each other as plain rows.
const FEW: usize = 24;

/// Up to this many short vectors are copied first, and then reduced in one call.
const AT_ONCE: usize = 12;

/// A set of up to this many bytes starts with room to double, which saves its first reallocation.
const TINY_BYTES: usize = 64;

/// Up to this many vectors are inserted one by one, which is up to twice as fast as sorting them.
const SORT_ABOVE: usize = 128;

/// From this many vectors on, it pays to rule out most of them before they are listed or sorted.
const LARGE: usize = 1 << 12;

/// In more than three dimensions, sorting by sum rules out vectors almost as well up to this size.
const LARGE_FOR_SUMS: usize = 1 << 15;

/// A sweep beats the columns from this many vectors on.
const SWEEP_FROM: usize = 1 << 11;

/// From this many bytes on, reading and copying a row costs more than the search for it.
const LONG_BYTES: usize = 4096;

/// The vectors of a batch that a policy or an index gets to see.
const EXAMPLES: usize = 512;

impl<T: Coord> Set<T> {
    /// The downward closure of `vectors`.
    ///
    /// # Panics
    /// If one has not dimension `dim`.
    #[inline]
    #[track_caller]
    pub fn from_vectors(
        dim: usize,
        vectors: impl Iterator<Item = impl AsRef<[T]>>,
        policy: Policy<T>,
    ) -> Self {
        let (least, Some(..=FEW)) = vectors.size_hint() else {
            return Self::from_many(dim, vectors, policy);
        };
        let tiny = least > 1 && dim <= TINY_BYTES && size_of::<T>() * dim * least <= TINY_BYTES;
        let mut rows = Rows::with_capacity(dim, if tiny { 2 * least } else { least });
        let at_once = least <= AT_ONCE && kernels::short::is_held::<T>(dim);
        for v in vectors {
            assert_dim(dim, v.as_ref().len());
            match at_once {
                true => rows.push_inline(v.as_ref()),
                false => _ = rows.insert_maximal(v.as_ref()),
            }
        }
        if at_once {
            rows.keep_maximal();
        }
        Self::from_antichain(rows, policy, Change::Batch)
    }

    /// Of many random short vectors, nearly all are below one of the first few. So they are inserted as
    /// they come, without being listed, for as long as few of them are new. That is over four times
    /// faster on a cloud in four dimensions.
    #[inline(never)]
    #[track_caller]
    fn from_many(
        dim: usize,
        mut vectors: impl Iterator<Item = impl AsRef<[T]>>,
        policy: Policy<T>,
    ) -> Self {
        let mut stream = Stream {
            front: Self::new(dim),
            witness: [T::ZERO; _],
            added: 0,
        };
        if dim <= MOST_UNROLLED && vectors.size_hint().1.is_none_or(|most| most >= LARGE) {
            let mut seen = 0;
            loop {
                let Some(v) = vectors.next() else {
                    return stream.front;
                };
                assert_dim(dim, v.as_ref().len());
                let is_covered = seen > 0 && kernels::le_inline(v.as_ref(), &stream.witness[..dim]);
                seen += 1;
                if !is_covered && !stream.offer(v.as_ref(), seen, policy) {
                    break;
                }
            }
        }
        let front = stream.front.take_rows();
        collect_rows(dim, vectors, &front, |batch| Self::reduce(batch, policy))
    }

    /// The downward closure of `rows`, which are reduced where they are if they are few.
    #[inline]
    pub(super) fn reduce_rows(rows: Rows<T>, policy: Policy<T>) -> Self {
        precompiled!(|rows: Rows<T>, policy: Policy<T>| -> Set<T> {
            let mut rows = rows;
            if rows.len() > FEW || !kernels::short::is_held::<T>(rows.dim()) {
                return Set::reduce(Batch::of_rows(rows.dim(), &rows.slices()), policy);
            }
            rows.keep_maximal();
            Set::from_antichain(rows, policy, Change::Batch)
        })(rows, policy)
    }

    /// The downward closure of a batch.
    #[inline]
    pub fn reduce(batch: Batch<'_, T>, policy: Policy<T>) -> Self {
        precompiled!(|batch: Batch<'_, T>, policy: Policy<T>| -> Set<T> {
            match eliminate(batch, policy) {
                Some(left) => reduce_all(Batch::of_rows(batch.dim(), &left.slices()), policy),
                None => reduce_all(batch, policy),
            }
        })(batch, policy)
    }
}

/// The front of the vectors that an iterator has given so far.
struct Stream<T> {
    front: Set<T>,
    /// A vector of the set that is likely to be above the next one.
    witness: [T; MOST_UNROLLED],
    /// The vectors that have been new.
    added: usize,
}

impl<T: Coord> Stream<T> {
    /// Inserts `v`, the last of so many that were `seen`. Returns whether streaming still pays.
    #[inline]
    fn offer(&mut self, v: &[T], seen: usize, policy: Policy<T>) -> bool {
        precompiled!(
            |stream: &mut Stream<T>, v: &[T], seen: usize, policy: Policy<T>| -> bool {
                if !stream.front.insert_any(v, policy, Change::Single) {
                    return true;
                }
                // The vector whose box is the largest is above most of any even cloud.
                let volume = |v: &[T]| v.iter().map(|x| x.to_u64() as f64 + 1.0).product::<f64>();
                if seen == 1 || volume(v) >= volume(&stream.witness[..v.len()]) {
                    stream.witness[..v.len()].copy_from_slice(v);
                }
                stream.added += 1;
                stream.added <= 128 + seen / 8 && stream.front.len() <= 1024
            }
        )(self, v, seen, policy)
    }
}

/// The vectors that no vector of a sample strictly dominates, if that rules out many. This is the
/// elimination filter of LESS (Godfrey, Shipley and Gryz, VLDB 2005). It reduces a cloud in six
/// dimensions almost four times faster.
fn eliminate<T: Coord>(batch: Batch<'_, T>, policy: Policy<T>) -> Option<Rows<T>> {
    /// The filter is made from one vector in this many.
    const SAMPLING: usize = 16;
    /// So many of its vectors with the largest sums dominate most others, and are scanned first.
    const HEAVIEST: usize = 16;

    let (dim, size) = (batch.dim(), batch.len() / SAMPLING);
    if batch.len() < if dim <= 3 { LARGE } else { LARGE_FOR_SUMS } || dim > MOST_UNROLLED {
        return None;
    }
    let front = batch.with_sample(size, |some| Set::reduce(Batch::of_rows(dim, some), policy));
    // Where most of the sample is maximal, so is most of the batch.
    if front.len() * 4 > size * 3 {
        return None;
    }
    let heaviest = with_scratch(|bump| {
        let rows = front.listed(bump);
        let sums = bump.alloc_slice_fill_iter(rows.iter().map(|v| kernels::sum(v)));
        let order = by_falling_key(sums, bump);
        Batch::of_rows(dim, rows).copy(&order[..rows.len().min(HEAVIEST)])
    });
    let is_dominated = |v: &[T]| match heaviest.find(0, v, Side::Above) {
        Some(above) => heaviest.get(above) != v,
        None => front.dominator(v).is_some_and(|above| above.as_ref() != v),
    };
    let mut dominated = vec![false; batch.len()];
    batch.map_into(&mut dominated, |index| index, is_dominated);
    Some(batch.copy_without(&dominated))
}

fn reduce_all<T: Coord>(batch: Batch<'_, T>, policy: Policy<T>) -> Set<T> {
    let (dim, len) = (batch.dim(), batch.len());
    if len <= FEW {
        return Set::from_antichain(batch.nested_loops(), policy, Change::Batch);
    }
    if dim <= 3 && len >= SWEEP_FROM {
        return Set::from_antichain(sweep::maximal(batch), policy, Change::Batch);
    }
    let special = match dim * size_of::<T>() {
        LONG_BYTES.. => reduce_long(batch, policy),
        _ => collapsed(batch).map(Set::plain),
    };
    special.unwrap_or_else(|| match batch.stored() {
        Some(vectors) => reduce_like(batch, vectors, policy),
        None => batch.with_sample(EXAMPLES / 8, |some| reduce_like(batch, some, policy)),
    })
}

/// The maximal vectors of a small batch, if they are very few. The image of a set often collapses so,
/// and then an index would be wasted. Any other batch is given up after a few vectors. It saves a tenth
/// of the backward LTL game's trace.
fn collapsed<T: Coord>(batch: Batch<'_, T>) -> Option<Rows<T>> {
    let vectors = batch.stored().filter(|all| all.len() <= EXAMPLES)?;
    let most = super::set::ASKED_FROM - 1;
    let mut rows = Rows::with_capacity(batch.dim(), most + 1);
    let stays_small =
        |(seen, v): (usize, &&[T])| !rows.insert_maximal(v) || rows.len() <= most.min(3 + seen / 2);
    vectors.iter().enumerate().all(stays_small).then_some(rows)
}

/// Reduces a batch whose vectors are like the `examples`.
fn reduce_like<T: Coord>(batch: Batch<'_, T>, examples: &[&[T]], policy: Policy<T>) -> Set<T> {
    let mut window = Building {
        store: Store::new(batch.dim(), Owner::Set),
        policy,
        examples,
        expected: batch.len().div_ceil(2),
        review_at: FEW / 2,
    };
    let Choice { method, until } = window.choose(window.expected);
    if let Method::Index(index) = method
        && let Some((slots, held)) = (index.reduce)(batch)
    {
        window.store = Store::from_parts(slots, Held::Index(index.name, held), until, Owner::Set);
        // Where the guess was about right, the choice stands.
        let len = window.store.slots.len();
        if len >= window.expected && !window.store.is_due() {
            return Set(Layout::Store(Box::new(window.store)));
        }
    } else if batch.len() <= SORT_ABOVE {
        let mut set = Set::plain(Rows::with_capacity(batch.dim(), window.expected));
        with_scratch(|bump| {
            let buffer = batch.buffer(bump);
            for index in 0..batch.len() {
                set.insert_any(batch.get(index, buffer), policy, Change::Batch);
            }
        });
        return set;
    } else {
        batch.sort_filter_skyline(&mut window);
    }
    window.store.settle();
    window.store.ask(policy, Change::Batch);
    let mut set = Set(Layout::Store(Box::new(window.store)));
    set.slim_down();
    set
}

/// A set that is being reduced from a batch, in an order in which it never has to give up a vector.
struct Building<'a, T> {
    store: Store<T>,
    policy: Policy<T>,
    examples: &'a [&'a [T]],
    /// A guess at the size of the result.
    expected: usize,
    /// The size at which the policy is asked again.
    review_at: usize,
}

impl<T: Coord> Building<'_, T> {
    /// Each index is chosen for a set this many times larger, so that few are made on the way.
    const FORESIGHT: usize = 16;

    fn choose(&self, len: usize) -> Choice<T> {
        (self.policy)(&Facts {
            dim: self.store.slots.dim(),
            len,
            change: Change::Batch,
            examples: Examples::Slices(self.examples),
        })
    }

    #[inline]
    fn review(&mut self) {
        let len = self.store.slots.len();
        if len >= self.review_at || self.store.is_worn() {
            let planned = self.expected.min(Self::FORESIGHT * len).max(len);
            self.review_at = planned + planned / 2;
            if planned == self.expected {
                self.review_at = 2 * planned + 1;
            }
            let coming = Examples::Slices(self.examples).sample(EXAMPLES.min(planned));
            let coming: Vec<_> = coming.collect();
            self.store
                .adopt(self.choose(planned), planned, &coming, Change::Union);
        }
    }
}

impl<T: Coord> Window<T> for Building<'_, T> {
    fn taken(&self) -> usize {
        self.store.slots.len()
    }

    fn covers(&self, v: &[T]) -> bool {
        self.store.covers(v)
    }

    fn offer(&mut self, batch: &Batch<'_, T>, indices: &[u32], _: &[u128], checked: usize) {
        if indices.len() > checked {
            return batch.for_each(indices, |_, v| {
                if !self.covers(v) {
                    self.store.push(v);
                    self.review();
                }
            });
        }
        // Nothing in the window covers them, so they only have to be compared with each other.
        let rows = batch.copy(indices);
        let maximal = Set::reduce_rows(rows, self.policy).take_rows();
        let all = unmarked(maximal.len(), &[]);
        (self.store).append(&Batch::of_rows(batch.dim(), &maximal.slices()), &all);
        self.review();
    }
}

/// Reduces long vectors through a few of their coordinates, if those tell them apart. Each vector is
/// then read once: a maximal one is compared with those below it, and copied while it is in the cache.
/// That is 1.8 times faster with 32,000 coordinates.
fn reduce_long<T: Coord>(batch: Batch<'_, T>, policy: Policy<T>) -> Option<Set<T>> {
    let (dim, vectors) = (batch.dim(), batch.stored()?);
    let picked = batch.with_sample(EXAMPLES / 8, |some| Projection::choose(dim, some));
    let features = matches!(picked, Projection::Pick(_)).then(|| picked.apply_to_all(vectors))?;
    let front = Set::reduce(Batch::of_rows(features.dim(), &features.slices()), policy);
    // Each key is the slot that covers a vector, whether it does so strictly, and the vector's index.
    let key = |(index, v): (usize, &[T])| {
        let slot = front.slot_above(v).expect("it was in the batch");
        let is_strict = front.dominator(v).is_some_and(|above| above.as_ref() != v);
        (slot as u64) << 33 | u64::from(is_strict) << 32 | index as u64
    };
    let mut keys: Vec<_> = features.iter().enumerate().map(key).collect();
    parallel::sort_u64(&mut keys);
    // The arena gets half as much room again, as one that had grown row by row would have on average.
    let (mut rows, mut undecided) = (Rows::with_capacity(dim, front.len() * 3 / 2), Vec::new());
    for covered in keys.chunk_by(|a, b| a >> 33 == b >> 33) {
        let mut covered = covered.iter().map(|&key| vectors[key as u32 as usize]);
        let top = covered.next().expect("no chunk is empty");
        // Comparing before copying fetches both vectors from memory at once, which is quicker than
        // fetching one after the other.
        undecided.extend(covered.filter(|v| !kernels::le(v, top)));
        rows.push(top);
    }
    let mut set = Set::from_antichain(rows, policy, Change::Batch);
    for v in undecided {
        set.insert_any(v, policy, Change::Union);
    }
    Some(set)
}
