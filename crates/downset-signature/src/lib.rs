//! An index for a few thousand long vectors. It is a building block, and offers users nothing.
//!
//! Each vector has a *signature* of one bit for each coordinate, which says whether the coordinate
//! exceeds a threshold. A vector that is at or above another has all its bits. So one AND-NOT tests 32
//! coordinates of up to 16 vectors, and the few that pass are checked in full. This is a signature file
//! (Faloutsos and Christodoulakis, TOIS 1984). For Booleans the signature is the packed vector.
//!
//! On the largest real antichain it is up to 1.8 times faster than the bitmaps, and on a few dozen long
//! vectors it is up to seven times faster than columns.

#![forbid(unsafe_code)]

mod words;

use downset_core::internal::{Batch, Rows, Slots, vec_bytes};
use downset_core::kernels::fearless_simd::{Level, prelude::*};
use downset_core::kernels::{self, LANES, Side};
use downset_core::store::{Bookmark, Change, Examples, Facts, Index, Plan, SlotList, Visit};
use downset_core::{Coord, dispatch, precompiled};

use words::{FirstWords, GROUP, MOST_WORDS, Signature, Words, low_bits};

downset_core::index_type!(Signatures, "signatures");

/// The thresholds are chosen anew after this many more insertions than the index was planned for.
const GRACE: usize = 64;

/// From this many vectors on, those with similar signatures are kept together. That makes queries on a
/// large real antichain 1.6 times faster.
const CLUSTER_FROM: usize = 512;

/// Among fewer vectors than this, signatures pay even if they pass many.
const TESTED_FROM: usize = 256;

/// The bitmaps are quicker if a query would check more rows than this in vain.
const MOST_FALSE_POSITIVES: usize = 6;

/// Whether vectors of this dimension can have signatures, and a sample shows that those tell them apart.
#[doc(hidden)]
#[inline]
pub fn suits<T: Coord>(set: &Facts<'_, T>) -> bool {
    (LANES + 1..=MOST_WORDS * LANES).contains(&set.dim)
        && (set.len < TESTED_FROM
            || precompiled!(|examples: Examples<'_, T>, len: usize| -> bool {
                tell_apart(examples, len)
            })(set.examples, set.len))
}

fn tell_apart<T: Coord>(examples: Examples<'_, T>, len: usize) -> bool {
    let examples: Vec<_> = examples.sample((len / 32).clamp(16, 64)).collect();
    let (count, mut false_positives) = (examples.len(), 0);
    let mut index = Signatures::empty(&examples, count);
    index.push_rows(&Batch::of_rows(examples[0].len(), &examples).copy_all());
    for (above, row) in examples.iter().enumerate() {
        let passed = (0..count).filter(|&below| index.words.includes(above, below));
        false_positives += (passed.filter(|&below| !kernels::le(examples[below], row))).count();
    }
    false_positives * len <= MOST_FALSE_POSITIVES * count * count
}

/// Signature `i` is that of slot `i`.
#[derive(Clone)]
struct Signatures<T> {
    /// The thresholds of the 32 coordinates of each word. If the dimension is no multiple of 32, the
    /// last word shares some coordinates with the one before.
    thresholds: Vec<[T; LANES]>,
    words: Words,
    /// When this reaches 0, the thresholds may no longer suit the rows.
    insertions_left: usize,
    /// Asking for the instruction set at each query would be a good part of a short one.
    level: Level,
}

impl<T: Coord> Signatures<T> {
    /// No signatures, with thresholds from the `examples`, and room for `len`.
    #[inline(never)]
    fn empty(examples: &[&[T]], len: usize) -> Self {
        let examples = [0, 1, 2, 3].map(|quarter| examples[quarter * examples.len() / 4]);
        let width = examples[0].len().div_ceil(LANES);
        let of_word = |word: usize| thresholds(examples.map(|v| coordinates(v, word)));
        Self {
            thresholds: (0..width).map(of_word).collect(),
            words: Words::new(width, len),
            insertions_left: len + GRACE,
            level: kernels::level(),
        }
    }

    /// Signs the rows that have no signature yet.
    #[inline(never)]
    fn push_rows(&mut self, rows: &Rows<T>) {
        dispatch!(self.level, simd => for slot in self.words.len()..rows.len() {
            let signature = &mut [0; _];
            self.sign(simd, rows.get(slot), signature);
            self.words.push(signature);
        });
    }

    /// Computes the signature of `v`. It writes to the caller's memory, because copying a returned
    /// signature would have to wait until all its words were stored.
    #[inline(always)]
    fn sign<S: Simd>(&self, simd: S, v: &[T], signature: &mut Signature) {
        let (whole, rest) = v.as_chunks::<LANES>();
        for (word, (x, thresholds)) in whole.iter().zip(&self.thresholds).enumerate() {
            signature[word % MOST_WORDS] = exceeds(simd, x, thresholds);
        }
        if let ([_, ..], Some(x), Some(thresholds)) = (rest, v.last_chunk(), self.thresholds.last())
        {
            signature[whole.len() % MOST_WORDS] = exceeds(simd, x, thresholds);
        }
    }

    #[inline(never)]
    fn sign_by_call(&self, v: &[T], signature: &mut Signature) {
        dispatch!(self.level, simd => self.sign(simd, v, signature));
    }

    /// A bit for each maximal one of up to 128 vectors, and for the last of equal ones. It compares all
    /// pairs by the first words of their signatures, which builds a small set twice as fast as
    /// insertion. It returns `None` if those words let too many pairs through.
    #[inline(never)]
    fn maximal_of_few(&self, vectors: &[&[T]]) -> Option<u128> {
        let mut live = [0, GROUP].map(|before| low_bits(vectors.len().saturating_sub(before)));
        let (mut firsts, thresholds) = (FirstWords::ZEROS, &self.thresholds[0]);
        dispatch!(self.level, simd => {
            for (index, v) in vectors.iter().enumerate() {
                firsts.set(index, exceeds(simd, coordinates(v, 0), thresholds));
            }
            let mut patience = MOST_FALSE_POSITIVES * vectors.len();
            'vectors: for (index, v) in vectors.iter().enumerate() {
                live[index / GROUP % 2] ^= 1 << (index % GROUP);
                for (group, &others) in live.iter().enumerate().take(vectors.len().div_ceil(GROUP)) {
                    let mut found = firsts.including(simd, group, index) & others;
                    while found != 0 {
                        if le(simd, v, vectors[group * GROUP + found.trailing_zeros() as usize]) {
                            continue 'vectors;
                        }
                        (found, patience) = (found & (found - 1), patience.checked_sub(1)?);
                    }
                }
                live[index / GROUP % 2] ^= 1 << (index % GROUP);
            }
            Some(u128::from(live[0]) | u128::from(live[1]) << GROUP)
        })
    }

    /// Any live slot on `side` of `v`. It leaves the signature of `v` in `room`.
    #[inline(never)]
    fn first(&self, slots: &Slots<T>, v: &[T], side: Side, room: &mut Signature) -> Option<usize> {
        // The most common search gets an inlined copy, which saves two calls and a fifth of its time.
        // The others share one copy, since each takes long to compile.
        if const { size_of::<T>() == 1 } && side == Side::Above {
            return dispatch!(self.level, simd => {
                self.sign(simd, v, room);
                self.words.find::<_, true>(simd, room, None, #[inline(always)] |slot| {
                    le(simd, v, slots.rows().get(slot)) && slots.is_live(slot)
                })
            });
        }
        self.sign_by_call(v, room);
        let holds = &mut |slot| slots.is_live(slot) && side.holds(slots.rows().get(slot), v);
        self.words
            .find_by_calls(self.level, room, side, None, holds)
    }
}

/// What the first words of a few signatures say about a new vector.
enum Few {
    /// This slot beats or equals it.
    Winner(usize),
    /// None does. If it beats one, that has been listed.
    NoWinner,
    /// Several rows pass.
    Undecided,
}

impl<T: Coord> Index<T> for Signatures<T> {
    fn new(rows: &mut Rows<T>, plan: &Plan<'_, T>) -> Self {
        let mut index = Self::empty(&plan.examples(rows, 4), plan.len);
        index.push_rows(rows);
        // Signatures that come later are not in order, so only a finished set is worth clustering.
        if plan.change == Change::Batch && rows.len() >= CLUSTER_FROM {
            rows.reorder(&index.words.cluster());
        }
        index
    }

    fn reduce(batch: Batch<'_, T>) -> Option<(Slots<T>, Self)> {
        let vectors = batch.stored().filter(|all| all.len() <= 2 * GROUP)?;
        let mut index = Self::empty(vectors, vectors.len());
        let maximal = index.maximal_of_few(vectors)?;
        let mut rows = Rows::with_capacity(batch.dim(), vectors.len());
        let kept = (0..vectors.len()).filter(|i| maximal >> i & 1 == 1);
        kept.for_each(|i| rows.push(vectors[i]));
        index.push_rows(&rows);
        Some((rows.into(), index))
    }

    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let (signature, start) = (&mut [0; _], Some(from as usize));
        self.sign_by_call(v, signature);
        let accept = &mut |slot| {
            slots.is_live(slot)
                && side.holds(slots.rows().get(slot), v)
                && visit(slot, slot as Bookmark + 1)
        };
        (self.words).find_by_calls(self.level, signature, side, start, accept);
    }

    fn find(&self, slots: &Slots<T>, v: &[T], side: Side) -> Option<usize> {
        if side == Side::Below || !self.words.are_few() {
            return self.first(slots, v, side, &mut [0; _]);
        }
        // Among up to 64 signatures, the first word mostly leaves one row or none. Skipping the general
        // search then halves the time of a query.
        dispatch!(self.level, simd => {
            let word = exceeds(simd, coordinates(v, 0), &self.thresholds[0]);
            let found = self.words.few_having(simd, word);
            match found.checked_ilog2()? as usize {
                slot if le(simd, v, slots.rows().get(slot)) && slots.is_live(slot) => Some(slot),
                _ if found.is_power_of_two() => None,
                _ => self.first(slots, v, side, &mut [0; _]),
            }
        })
    }

    fn challenge(
        &mut self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        let (signature, other) = (&mut [0; _], side.opposite());
        let holds = |slot, side: Side| slots.is_live(slot) && side.holds(slots.rows().get(slot), v);
        // The same shortcut as in `find`. It makes a union of small sets 1.5 times faster.
        if self.words.are_few() {
            let decided = dispatch!(self.level, simd => {
                let word = exceeds(simd, coordinates(v, 0), &self.thresholds[0]);
                let found = self.words.few_comparable(simd, word);
                let Some(slot) = found.checked_ilog2().map(|slot| slot as usize) else {
                    return Few::NoWinner;
                };
                let row = slots.rows().get(slot);
                let (low, high) = if side == Side::Above { (v, row) } else { (row, v) };
                match slots.is_live(slot) {
                    true if le(simd, low, high) => Few::Winner(slot),
                    _ if !found.is_power_of_two() => Few::Undecided,
                    is_live => {
                        (is_live && le(simd, high, low)).then(|| beaten.push(slot));
                        Few::NoWinner
                    }
                }
            });
            match decided {
                Few::Winner(slot) => return Some(slot),
                Few::NoWinner => return None,
                Few::Undecided => {}
            }
        }
        let winner = self.first(slots, v, side, signature);
        if winner.is_none() {
            (self.words).find_by_calls(self.level, signature, other, Some(0), &mut |slot| {
                holds(slot, other).then(|| beaten.push(slot));
                false
            });
        }
        winner
    }

    fn extend(&mut self, slots: &Slots<T>) {
        let count = slots.rows().len() - self.words.len();
        self.insertions_left = self.insertions_left.saturating_sub(count);
        self.push_rows(slots.rows());
    }

    fn swap_remove(&mut self, slot: usize) -> bool {
        self.words.swap_remove(slot);
        true
    }

    /// A large index declares itself stale at the end of a batch, because a new one is clustered.
    fn settle(&mut self, slots: &Slots<T>) {
        if slots.len() >= CLUSTER_FROM {
            self.insertions_left = 0;
        }
    }

    fn is_stale(&self, _: &Slots<T>) -> bool {
        self.insertions_left == 0
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        let signature = |v: &[T]| {
            let mut signature = [0; MOST_WORDS];
            for (word, thresholds) in self.thresholds.iter().enumerate() {
                for (bit, (x, threshold)) in coordinates(v, word).iter().zip(thresholds).enumerate()
                {
                    signature[word] |= u32::from(x > threshold) << bit;
                }
            }
            signature
        };
        (self.words).check_invariants(&Vec::from_iter(slots.rows().iter().map(signature)));
    }

    fn heap_bytes(&self) -> usize {
        vec_bytes(&self.thresholds) + self.words.heap_bytes()
    }
}

/// The coordinates of a word of the signature.
#[inline]
fn coordinates<T>(v: &[T], word: usize) -> &[T; LANES] {
    let start = (word * LANES).min(v.len() - LANES);
    v[start..].first_chunk().expect("within the row")
}

/// For each coordinate, a threshold just below the mean of four examples. That also works for Booleans,
/// and for coordinates in which most vectors agree.
#[inline]
fn thresholds<T: Coord>([a, b, c, d]: [&[T; LANES]; 4]) -> [T; LANES] {
    let mean = |x: T, y: T| {
        let half = x.max(y).saturating_sub(x.min(y)).to_u64() / 2;
        x.max(y).saturating_sub(T::saturating_from_u64(half))
    };
    let mut out = *a;
    for (i, x) in out.iter_mut().enumerate() {
        *x = mean(mean(*x, b[i]), mean(c[i], d[i])).saturating_sub(T::ONE);
    }
    out
}

/// The coordinates in which `a` exceeds `b`.
#[inline(always)]
fn exceeds<S: Simd, T: Coord>(simd: S, a: &[T; LANES], b: &[T; LANES]) -> u32 {
    let (len, mut mask) = (T::V256::<S>::LEN, 0);
    for part in 0..LANES / len {
        let x = T::V256::<S>::from_slice(simd, &a[part * len..][..len]);
        let y = T::V256::<S>::from_slice(simd, &b[part * len..][..len]);
        mask |= (x.simd_gt(y).to_bitmask() as u32) << (part * len);
    }
    mask
}

/// [`kernels::le`], inlined for bytes.
#[inline(always)]
fn le<S: Simd, T: Coord>(simd: S, a: &[T], b: &[T]) -> bool {
    // Rows of wider coordinates are so long that the cost of a call does not matter.
    if const { size_of::<T>() > 1 } {
        return kernels::le(a, b);
    }
    let (len, b) = (T::V256::<S>::LEN, &b[..a.len()]);
    let last = a.len() - len;
    let x = T::V256::<S>::from_slice(simd, &a[last..]);
    let mut holds = x.simd_le(T::V256::<S>::from_slice(simd, &b[last..]));
    for (x, y) in a.chunks_exact(len).zip(b.chunks_exact(len)) {
        holds &= T::V256::<S>::from_slice(simd, x).simd_le(T::V256::<S>::from_slice(simd, y));
    }
    holds.all_true()
}
