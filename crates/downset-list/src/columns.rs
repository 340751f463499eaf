//! The copy by column that a long list is scanned through.

use downset_core::Coord;
use downset_core::internal::{Blocks, Projection, Rows, vec_bytes};
use downset_core::kernels::{self, LANES, Probe, Side, bits};

/// The rows that a projection is chosen from.
const SAMPLE: usize = 16;

/// A projection is chosen anew when the list has grown by this factor, which keeps that cheap.
const REGROWTH: usize = 8;

/// Lane `i` mirrors row `i` of the list.
#[derive(Clone, Debug)]
pub(crate) struct Columns<T> {
    projection: Projection<T>,
    /// The length of the list when the projection was chosen.
    chosen_at: usize,
    blocks: Blocks<T>,
    /// For each block, bounds on the coordinate sums in it.
    sums: Vec<[u128; 2]>,
    /// Bounds on each feature.
    low: Vec<T>,
    high: Vec<T>,
}

impl<T: Coord> Columns<T> {
    pub(crate) fn new(rows: &Rows<T>) -> Self {
        let projection = Projection::choose(rows.dim(), &rows.sample(SAMPLE), true);
        let width = projection.width();
        let mut columns = Self {
            projection,
            chosen_at: rows.len(),
            blocks: Blocks::zeroed(width, rows.len()),
            sums: Vec::new(),
            low: vec![T::MAX; width],
            high: vec![T::ZERO; width],
        };
        for (index, row) in rows.iter().enumerate() {
            columns.set(index, row);
        }
        columns
    }

    /// Whether the list has grown so much that its first rows may no longer be typical.
    pub(crate) fn is_stale(&self, len: usize) -> bool {
        !self.projection.is_whole() && len >= REGROWTH * self.chosen_at
    }

    /// Mirrors a row that was appended or overwritten.
    #[inline(never)]
    pub(crate) fn set(&mut self, index: usize, row: &[T]) {
        let (mut buffer, sum) = (None, kernels::sum(row));
        let features = self.projection.apply(row, &mut buffer);
        self.blocks.set(index, features);
        kernels::enclose(features, &mut self.low, &mut self.high);
        match self.sums.get_mut(index / LANES) {
            Some([least, most]) => (*least, *most) = (sum.min(*least), sum.max(*most)),
            None => self.sums.push([sum, sum]),
        }
    }

    /// Forgets the blocks past a list of `len` rows.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.sums.truncate(len.div_ceil(LANES));
    }

    /// Calls `visit` with each row that is on `side` of `v`, until it returns `true`. It may skip
    /// the rows before `start`, and `sum`, that of `v`, lets it skip more.
    pub(crate) fn search(
        &self,
        rows: &Rows<T>,
        (v, sum): (&[T], Option<u128>),
        side: Side,
        start: usize,
        visit: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let (mut buffer, mut order) = (None, None);
        let features = self.projection.apply(v, &mut buffer);
        let (first, end) = (start / LANES, self.sums.len());
        let probe = Probe::new(
            features,
            side,
            end - first,
            [&self.low, &self.high],
            &mut order,
        );
        let exact = self.projection.is_whole();
        (first..end).step_by(LANES).any(|base| {
            let wanted = possible_blocks(&self.sums[base..], sum, side);
            probe.filter(self.blocks.from(base), wanted, &mut |block, lanes| {
                bits(lanes)
                    .map(|lane| (base + block) * LANES + lane)
                    .take_while(|&index| index < rows.len())
                    .any(|index| (exact || side.holds(rows.get(index), v)) && visit(index))
            })
        })
    }

    /// Panics unless each lane mirrors its row, within the bounds that searches rely on.
    pub(crate) fn check_invariants(&self, rows: &Rows<T>) {
        assert_eq!(self.sums.len(), rows.len().div_ceil(LANES));
        for (index, row) in rows.iter().enumerate() {
            let features = self.blocks.get(index);
            assert_eq!(features, self.projection.apply(row, &mut None));
            assert!(kernels::le(&self.low, &features) && kernels::le(&features, &self.high));
            let [least, most] = self.sums[index / LANES];
            assert!((least..=most).contains(&kernels::sum(row)));
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Self>()
            + self.projection.heap_bytes()
            + self.blocks.heap_bytes()
            + vec_bytes(&self.sums)
            + vec_bytes(&self.low)
            + vec_bytes(&self.high)
    }
}

/// A bit for each of the first 32 blocks whose `sums` allow a vector on `side` of one with `sum`.
#[inline]
fn possible_blocks(sums: &[[u128; 2]], sum: Option<u128>, side: Side) -> u32 {
    let mut possible = 0;
    for (bit, &[least, most]) in sums.iter().take(LANES).enumerate() {
        let allowed = sum.is_none_or(|sum| match side {
            Side::Above => most >= sum,
            Side::Below => least <= sum,
        });
        possible |= u32::from(allowed) << bit;
    }
    possible
}
