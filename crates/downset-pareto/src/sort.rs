//! Lexicographic radix sort of the rows of a table.
//!
//! An *item* is a row's number in the low half of a `u64`. The high half holds the leading bits in
//! which the keys differ. Rows that tie on those are sorted again, by more bits or by the next column.
//!
//! The sets sort by comparison, but on a column of 10,000 floats this sort is over twice as fast.

use std::ops::Range;

use crate::Columns;

/// Fewer items than this are sorted by comparison.
const RADIX_FROM: usize = 160;

/// A sort reads this many bits more than would tell evenly spread keys apart, because the keys of floats
/// crowd together.
const SPARE_BITS: u32 = 8;

/// The widest digit. Its counters must stay in the first cache.
const MAX_DIGIT: u32 = 11;

/// The rows of a table in lexicographic order.
pub(crate) struct Order {
    /// The first of each group of equal rows.
    pub(crate) distinct: Vec<u32>,
    /// Each other row, with the first of its group.
    pub(crate) repeats: Vec<(u32, u32)>,
}

/// Buffers that serve one sort after another.
#[derive(Default)]
pub(crate) struct Sorter {
    items: Vec<u64>,
    spare: Vec<u64>,
    counts: Vec<u32>,
    /// Items that tie so far, and the column that is to order them.
    pending: Vec<(Range<usize>, usize)>,
    gathered: Vec<u64>,
}

impl Sorter {
    pub(crate) fn order(&mut self, columns: &Columns) -> Order {
        const REPEAT: u32 = u32::MAX;
        let mut repeats = Vec::new();
        self.sort(columns, &mut |equal| {
            let first = equal[0] as u32;
            for item in &mut equal[1..] {
                repeats.push((*item as u32, first));
                *item = REPEAT.into();
            }
        });
        let mut distinct: Vec<_> = self.items.iter().map(|&item| item as u32).collect();
        if !repeats.is_empty() {
            distinct.retain(|&row| row != REPEAT);
        }
        Order { distinct, repeats }
    }

    /// The indices of `rows` in the order of their `keys`. Ties keep their order.
    pub(crate) fn by_keys(&mut self, keys: &[u64], rows: &[u32]) -> impl Iterator<Item = usize> {
        let items = self.items_by_keys(keys, rows);
        items.iter().map(|&item| item as u32 as usize)
    }

    /// As [`by_keys`](Self::by_keys), with each index in the low half of an item.
    pub(crate) fn items_by_keys(&mut self, keys: &[u64], rows: &[u32]) -> &[u64] {
        let mut column = [std::mem::take(&mut self.gathered)];
        column[0].clear();
        column[0].extend(rows.iter().map(|&row| keys[row as usize]));
        self.sort(&column, &mut |_| {});
        [self.gathered] = column;
        &self.items
    }

    /// Leaves all rows in `items`, stably sorted, and shows each group of equal ones to `equal`.
    fn sort(&mut self, columns: &Columns, equal: &mut dyn FnMut(&mut [u64])) {
        let rows = columns.first().map_or(0, Vec::len);
        self.items.clear();
        self.items.extend(0..rows as u64);
        let mut next = (rows > 1).then_some((0..rows, 0));
        while let Some((range, column)) = next {
            match columns.get(column) {
                Some(keys) => self.refine(range, column, keys),
                None => equal(&mut self.items[range]),
            }
            next = self.pending.pop();
        }
    }

    /// Sorts a range of items by the leading bits of their `keys`, and notes what still ties.
    fn refine(&mut self, range: Range<usize>, column: usize, keys: &[u64]) {
        let items = &mut self.items[range.clone()];
        let key = |item: u64| keys[item as u32 as usize];
        let (least, most) = items.iter().fold((u64::MAX, 0), |(least, most), &item| {
            (least.min(key(item)), most.max(key(item)))
        });
        let differing = u64::BITS - (most - least).leading_zeros();
        if differing == 0 {
            return self.pending.push((range, column + 1));
        }
        let (passes, digit) = match items.len() {
            ..RADIX_FROM => (1, u32::BITS),
            len => {
                let bits = (len.ilog2() + 1 + SPARE_BITS).min(differing).min(u32::BITS);
                let passes = bits.div_ceil(MAX_DIGIT);
                (passes, bits.div_ceil(passes))
            }
        };
        let dropped = differing.saturating_sub((passes * digit).min(u32::BITS));
        for item in items.iter_mut() {
            *item = (key(*item) - least) >> dropped << 32 | u64::from(*item as u32);
        }
        match (items.len(), passes) {
            (..RADIX_FROM, _) => items.sort_unstable(),
            (_, 1) => radix::<1>(items, digit, &mut self.spare, &mut self.counts),
            (_, 2) => radix::<2>(items, digit, &mut self.spare, &mut self.counts),
            _ => radix::<3>(items, digit, &mut self.spare, &mut self.counts),
        }

        let tie = |a: u64, b: u64| (a ^ b) >> 32 == 0;
        let mut start = 0;
        while let Some(skipped) = items[start..].windows(2).position(|w| tie(w[0], w[1])) {
            start += skipped;
            let first = items[start];
            let len = items[start..]
                .iter()
                .take_while(|&&b| tie(first, b))
                .count();
            if len == 2 && key(first) != key(items[start + 1]) {
                let (a, b) = (first, items[start + 1]);
                let sorted = std::hint::select_unpredictable(key(a) < key(b), [a, b], [b, a]);
                items[start..start + 2].copy_from_slice(&sorted);
            } else {
                let run = range.start + start..range.start + start + len;
                self.pending.push((run, column + usize::from(dropped == 0)));
            }
            start += len;
        }
    }
}

/// Sorts stably by the lowest `PASSES` digits of the items' high halves.
fn radix<const PASSES: usize>(
    items: &mut [u64],
    digit: u32,
    spare: &mut Vec<u64>,
    counts: &mut Vec<u32>,
) {
    let buckets = 1 << digit;
    let shift = |pass: usize| 32 + pass as u32 * digit;
    let bucket = |item: u64, pass| (item >> shift(pass)) as usize & (buckets - 1);
    counts.clear();
    counts.resize(PASSES * buckets, 0);
    let counts = &mut counts[..];
    for &item in items.iter() {
        for pass in 0..PASSES {
            counts[pass * buckets + bucket(item, pass)] += 1;
        }
    }
    if spare.len() < items.len() {
        *spare = vec![0; items.len()];
    }
    let (mut to, mut from) = (&mut spare[..items.len()], items);
    for (pass, starts) in counts.chunks_exact_mut(buckets).enumerate() {
        let mut total = 0;
        for start in starts.iter_mut() {
            total += std::mem::replace(start, total);
        }
        for &item in from.iter() {
            let start = &mut starts[bucket(item, pass)];
            to[*start as usize] = item;
            *start += 1;
        }
        (from, to) = (to, from);
    }
    if PASSES % 2 == 1 {
        to.copy_from_slice(from);
    }
}
