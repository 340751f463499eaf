//! The search while a cell has many edges and many values: it halves the cell along one axis, as
//! the slice algorithm does, until the cell is small enough for [`Masks`].

use super::block::Block;
use super::cell::{Cell, Mark, Range};
use super::edges::{Edges, Entry};
use super::masks::Masks;

/// A pivot is the median of about this many values.
const PIVOT_SAMPLE: usize = 64;

/// An entry is *open* if a point of the cell can exceed it. Edges with more open entries than this all
/// get the same weight, so that no weight rounds to zero.
const LONGEST_WEIGHED: u32 = 100;

/// The masks take one bit for each edge and value. This many bits take about the memory of one entry,
/// and are quicker to search.
const VALUES_PER_ENTRY: usize = 32;

/// The lower half of a cell, which is still to be searched.
#[derive(Clone, Copy, Debug)]
struct Half {
    mark: Mark,
    live: usize,
    axis: u32,
    cap: u32,
}

/// What the live edges say of one axis.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    has_critical: bool,
    /// A weighted count of the missed edges that the axis can hit. Edges with few open entries count
    /// most (the rule of Jeroslow and Wang).
    weight: f32,
}

enum Verdict {
    Empty,
    /// The least corner is the only minimal point.
    Corner,
    Open,
}

/// Lists the minimal points that hit every edge.
#[derive(Clone, Debug)]
pub(super) struct Slices {
    edges: Edges,
    cell: Cell,
    /// The numbers of all edges. The first `live` of them matter in the cell, because its least corner
    /// misses them or they are critical. A cell reorders only those, so going back to a larger cell
    /// only has to restore `live`.
    order: Vec<u32>,
    live: usize,
    missed: Vec<u32>,
    tallies: Vec<Tally>,
    /// Whether `cell` is still to be searched.
    is_fresh: bool,
    halves: Vec<Half>,
    masks: Masks,
    sample: Vec<u64>,
}

impl Slices {
    pub fn new(edges: Edges) -> Self {
        let mut cell = Cell::default();
        cell.ranges.extend(edges.values.iter().map(|values| Range {
            low: 0,
            cap: values.len() as u32,
        }));
        Self {
            cell,
            order: (0..edges.len() as u32).collect(),
            live: edges.len(),
            missed: Vec::new(),
            tallies: vec![Tally::default(); edges.values.len()],
            is_fresh: true,
            halves: Vec::new(),
            masks: Masks::default(),
            sample: Vec::new(),
            edges,
        }
    }

    /// Starts over, once all points have been listed.
    pub fn rewind(&mut self) {
        self.cell.restore(Mark::default());
        (self.live, self.is_fresh) = (self.order.len(), true);
    }

    /// Appends the coordinates of the next point that are not zero, if there is a next point.
    pub fn append_next(&mut self, point: &mut Vec<(u32, u64)>) -> bool {
        loop {
            if self.masks.advance() {
                self.masks.write_corner(point);
                return true;
            }
            if !std::mem::take(&mut self.is_fresh) {
                let Some(half) = self.halves.pop() else {
                    return false;
                };
                self.cell.restore(half.mark);
                self.cell.cap(half.axis, half.cap);
                self.live = half.live;
            }
            match self.simplify() {
                Verdict::Empty => {}
                Verdict::Corner => break,
                Verdict::Open if self.fits_masks() => {
                    let live = &self.order[..self.live];
                    self.masks.load(&self.edges, live, &self.cell);
                }
                Verdict::Open => self.split(),
            }
        }
        for &axis in &self.cell.raised {
            let rank = self.cell.ranges[axis as usize].low as usize - 1;
            point.push((axis, self.edges.values[axis as usize][rank] + 1));
        }
        true
    }

    /// Whether a mask for each value in the cell would be small, or no larger than the edges are.
    fn fits_masks(&self) -> bool {
        let ranges = self.cell.ranges.iter();
        let values: usize = ranges.map(|range| (range.cap - range.low) as usize).sum();
        self.live <= Block::EDGES || values <= VALUES_PER_ENTRY * self.edges.mean_len()
    }

    /// Drops the edges that no longer matter, and hits those that leave no choice.
    fn simplify(&mut self) -> Verdict {
        // Raising the corner takes no choice away, so the second pass is the last.
        loop {
            match self.pass() {
                None => return Verdict::Empty,
                Some(true) => {}
                Some(false) => break,
            }
        }
        let is_needless = |&axis: &u32| {
            let tally = self.tallies[axis as usize];
            !tally.has_critical && tally.weight == 0.0
        };
        if self.cell.raised.iter().any(is_needless) {
            Verdict::Empty
        } else if self.missed.is_empty() {
            Verdict::Corner
        } else {
            Verdict::Open
        }
    }

    /// Drops the edges that no longer matter, tallies the others, and raises the corner for each edge
    /// that can be hit in only one way. Returns whether it raised the corner, or `None` if some edge
    /// cannot be hit.
    fn pass(&mut self) -> Option<bool> {
        self.tallies.fill(Tally::default());
        self.missed.clear();
        let (mut kept, mut has_raised) = (0, false);
        for at in 0..self.live {
            let edge = self.order[at];
            let (entries, ranges) = (self.edges.get(edge), &self.cell.ranges[..]);
            // `excess` sums how many ranks the corner lies above the edge's entries. If that is 1,
            // `hitting` is the axis on which it does. `open` counts the open entries.
            let (mut excess, mut hitting, mut open) = (0u64, 0, 0);
            for &Entry { axis, rank } in entries {
                let range = ranges[axis as usize];
                excess += u64::from(range.low.saturating_sub(rank));
                hitting |= axis * u32::from(rank < range.low);
                open += u32::from(rank < range.cap);
            }
            let is_open = |entry: &Entry| entry.rank < ranges[entry.axis as usize].cap;
            match (excess, open) {
                (2.., _) => continue,
                (1, _) => self.tallies[hitting as usize].has_critical = true,
                (0, ..=1) => {
                    let only = entries.iter().copied().find(is_open)?;
                    self.cell.raise(only.axis, only.rank + 1);
                    has_raised = true;
                }
                (0, _) => {
                    // 2 to the power of `-open`.
                    let weight = f32::from_bits((127 - open.min(LONGEST_WEIGHED)) << 23);
                    for entry in entries {
                        let share = weight.to_bits() * u32::from(is_open(entry));
                        self.tallies[entry.axis as usize].weight += f32::from_bits(share);
                    }
                    self.missed.push(edge);
                }
            }
            self.order.swap(kept, at);
            kept += 1;
        }
        self.live = kept;
        Some(has_raised)
    }

    /// Halves the cell along the axis with the largest weight. The search goes on in the upper half,
    /// and the lower one waits in `halves`.
    fn split(&mut self) {
        let mut axis = 0;
        for (other, tally) in self.tallies.iter().enumerate() {
            if tally.weight > self.tallies[axis].weight {
                axis = other;
            }
        }
        let Range { low, cap } = self.cell.ranges[axis];
        let axis = axis as u32;
        let pivot = if cap - low == 1 {
            low
        } else {
            self.median(axis, cap)
        };
        self.halves.push(Half {
            mark: self.cell.mark(),
            live: self.live,
            axis,
            cap: pivot,
        });
        self.cell.raise(axis, pivot + 1);
        self.is_fresh = true;
    }

    /// About the median of the ranks below `cap` that the missed edges have on `axis`.
    fn median(&mut self, axis: u32, cap: u32) -> u32 {
        self.sample.clear();
        for stride in [self.missed.len().div_ceil(PIVOT_SAMPLE), 1] {
            for &edge in self.missed.iter().step_by(stride) {
                let entry = self.edges.get(edge).iter().find(|entry| entry.axis == axis);
                if let Some(entry) = entry.filter(|entry| entry.rank < cap) {
                    self.sample.push(entry.rank.into());
                }
            }
            if !self.sample.is_empty() {
                break;
            }
        }
        self.sample.sort_unstable();
        self.sample[self.sample.len() / 2] as u32
    }
}
