//! Columns for a long list of long vectors, which a query tests in the order of how much it demands of
//! them. It skips those that every vector passes, such as its own zeros or a common prefix.
//!
//! Queries are five times faster than on plain columns if the vectors have a long common prefix.

use downset_core::Coord;
use downset_core::internal::{Blocks, Projection, Rows, Slots, vec_bytes};
use downset_core::kernels::{self, LANES, Probe, Side, bits};
use downset_core::store::{Bookmark, Index, Plan, Visit};

/// The rows that a projection is chosen from.
const SAMPLE: usize = 16;

/// A projection is chosen anew when the list has grown by this factor, which keeps that cheap.
const REGROWTH: usize = 8;

downset_core::index_type!(RankedColumns, "ranked columns");

/// Lane `i` holds the features of slot `i`.
#[derive(Clone, Debug)]
struct RankedColumns<T> {
    projection: Projection<T>,
    planned_for: usize,
    blocks: Blocks<T>,
    len: usize,
    /// Bounds on each feature.
    low: Vec<T>,
    high: Vec<T>,
}

impl<T: Coord> RankedColumns<T> {
    fn append(&mut self, rows: &Rows<T>) {
        let mut buffer = None;
        for slot in self.len..rows.len() {
            let features = self.projection.apply(rows.get(slot), &mut buffer);
            self.blocks.set(slot, features);
            kernels::enclose(features, &mut self.low, &mut self.high);
        }
        self.len = rows.len();
    }
}

impl<T: Coord> Index<T> for RankedColumns<T> {
    fn new(rows: &mut Rows<T>, plan: &Plan<'_, T>) -> Self {
        let projection = Projection::choose(rows.dim(), &plan.examples(rows, SAMPLE));
        let width = projection.width();
        let mut columns = Self {
            projection,
            planned_for: plan.len,
            blocks: Blocks::zeroed(width, rows.len()),
            len: 0,
            low: vec![T::MAX; width],
            high: vec![T::ZERO; width],
        };
        columns.append(rows);
        columns
    }

    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let (mut buffer, mut order) = (None, None);
        let features = self.projection.apply(v, &mut buffer);
        let (wanted, blocks) = (from as usize..self.len, self.len.div_ceil(LANES));
        let probe = Probe::new(features, side, blocks, [&self.low, &self.high], &mut order);
        let is_exact = self.projection.is_whole();
        (wanted.start / LANES..blocks).step_by(LANES).any(|first| {
            let present = u32::MAX >> LANES.saturating_sub(blocks - first);
            probe.filter(self.blocks.from(first), present, &mut |block, lanes| {
                let mut passed = bits(lanes).map(|lane| (first + block) * LANES + lane);
                passed.any(|slot| {
                    wanted.contains(&slot)
                        && slots.is_live(slot)
                        && (is_exact || side.holds(slots.rows().get(slot), v))
                        && visit(slot, slot as Bookmark + 1)
                })
            })
        });
    }

    fn extend(&mut self, slots: &Slots<T>) {
        self.append(slots.rows());
    }

    fn swap_remove(&mut self, slot: usize) -> bool {
        self.len -= 1;
        self.blocks.copy(self.len, slot);
        true
    }

    /// By then the rows that the projection was chosen from may no longer be typical.
    fn is_stale(&self, _: &Slots<T>) -> bool {
        !self.projection.is_whole() && self.len >= REGROWTH * self.planned_for
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        assert_eq!(self.len, slots.rows().len());
        for (slot, row) in slots.rows().iter().enumerate() {
            let features = self.blocks.get(slot);
            assert_eq!(features, self.projection.apply(row, &mut None));
            assert!(kernels::le(&self.low, &features) && kernels::le(&features, &self.high));
        }
    }

    fn heap_bytes(&self) -> usize {
        let bounds = vec_bytes(&self.low) + vec_bytes(&self.high);
        self.projection.heap_bytes() + self.blocks.heap_bytes() + bounds
    }
}
