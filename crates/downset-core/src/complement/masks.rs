//! The search on bit masks of edges. As in MMCS, it takes a missed edge with the fewest ways to
//! hit it, and tries each way with the earlier ones forbidden.

use super::block::Block;
use super::cell::{Cell, Mark, Range};
use super::edges::Edges;

/// The ways to hit an edge are counted in this many bits, and one more that stays set.
const COUNT_BITS: usize = 4;

/// The edges that matter get a table of their own once it is this many times narrower.
const SHRINK: usize = 4;

/// How the least corner of a cell stands to a block of edges.
#[derive(Clone, Copy, Debug, Default)]
struct Status {
    missed: Block,
    /// The edges that it exceeds on one axis only, and there by one.
    critical: Block,
}

/// Where the data of a cell start in `hits`, `members` and `statuses`, which are stacks.
#[derive(Clone, Copy, Debug)]
struct Node {
    hits: usize,
    members: usize,
    status: usize,
    /// The blocks of a mask.
    width: usize,
}

/// An axis, and the least level at which it hits some edge.
#[derive(Clone, Copy, Debug, Default)]
struct Way {
    axis: u32,
    level: u32,
}

/// A part of a cell that is still to be searched.
#[derive(Clone, Copy, Debug)]
struct Branch {
    parent: Node,
    mark: Mark,
    way: Way,
}

/// Axes and edges are numbered anew for each cell that is loaded. The *levels* of an axis are the
/// values that it can usefully take. All levels are numbered together, those of an axis in a row
/// after a *floor* that hits nothing. The ranges of `cell` are levels, and the `low` of an axis
/// that is not raised is 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Masks {
    /// For each axis, its number outside.
    axes: Vec<u32>,
    /// For each level its value, which is 0 for a floor.
    values: Vec<u64>,
    /// The ways to hit each edge, one edge after the other.
    ways: Vec<Way>,
    starts: Vec<usize>,
    /// Tables of the edges that each level hits, and the edge that each of their bits stands for.
    hits: Vec<Block>,
    members: Vec<u32>,
    statuses: Vec<Status>,
    cell: Cell,
    branches: Vec<Branch>,
    /// Scratch: the ranks and edges of each outside axis, and the ways that are worth trying.
    columns: Vec<Vec<u64>>,
    viable: Vec<Way>,
}

impl Masks {
    /// Starts on `outer`, in which the edges `live` matter, and whose least corner misses one.
    pub fn load(&mut self, edges: &Edges, live: &[u32], outer: &Cell) {
        self.columns.resize(outer.ranges.len(), Vec::new());
        // These are the ends for now: the ways of each edge are filled in from the back.
        self.starts.clear();
        let mut end = 0;
        for (index, &edge) in (0..).zip(live) {
            for entry in edges.get(edge) {
                if entry.rank < outer.ranges[entry.axis as usize].cap {
                    self.columns[entry.axis as usize].push(u64::from(entry.rank) << 32 | index);
                    end += 1;
                }
            }
            self.starts.push(end);
        }
        self.starts.push(end);
        self.ways.resize(end, Way::default());

        self.axes.clear();
        self.values.clear();
        self.values.push(0);
        self.cell.clear();
        for outside in 0..self.columns.len() {
            if !self.columns[outside].is_empty() {
                self.add_axis(outside, &edges.values[outside], outer.ranges[outside].low);
            }
        }

        self.hits.clear();
        self.statuses.clear();
        self.members.clear();
        self.members.extend(0..live.len() as u32);
        let root = self.tabulate(0);
        self.branch(root, root.width);
    }

    fn add_axis(&mut self, outside: usize, values: &[u64], low: u32) {
        let column = &mut self.columns[outside];
        column.sort_unstable();
        let (axis, floor) = (self.axes.len() as u32, self.values.len() as u32);
        self.axes.push(outside as u32);
        self.values.push(0);
        for tied in column.chunk_by(|a, b| a >> 32 == b >> 32) {
            let level = self.values.len() as u32;
            self.values.push(values[(tied[0] >> 32) as usize] + 1);
            for &key in tied {
                let start = &mut self.starts[key as u32 as usize];
                *start -= 1;
                self.ways[*start] = Way { axis, level };
            }
        }
        let cap = u32::try_from(self.values.len() - 1).expect("too many distinct values");
        self.cell.ranges.push(Range { low: 0, cap });
        if low > 0 {
            // On its floor it has no critical edge, so no point is reported until it rises.
            let has_critical = u64::from(low) > column[0] >> 32;
            self.cell.raise(axis, floor + u32::from(has_critical));
        }
        column.clear();
    }

    /// Makes the table and the status of the `members` from `first` on, which all matter.
    fn tabulate(&mut self, first: usize) -> Node {
        let width = (self.members.len() - first).div_ceil(Block::EDGES);
        let node = Node {
            hits: self.hits.len(),
            members: first,
            status: self.statuses.len(),
            width,
        };
        (self.hits).resize(node.hits + self.values.len() * width, Block::default());
        self.statuses.resize(node.status + width, Status::default());
        let (hits, status) = (
            &mut self.hits[node.hits..],
            &mut self.statuses[node.status..],
        );
        for (bit, &edge) in self.members[first..].iter().enumerate() {
            let block = bit / Block::EDGES;
            status[block].missed.insert(bit);
            for way in &self.ways[self.starts[edge as usize]..self.starts[edge as usize + 1]] {
                hits[way.level as usize * width + block].insert(bit);
            }
        }
        for level in (0..self.values.len()).filter(|&level| self.values[level] > 0) {
            for at in level * width..(level + 1) * width {
                hits[at] = hits[at] | hits[at - width];
            }
        }
        for &axis in &self.cell.raised {
            let low = self.cell.ranges[axis as usize].low as usize;
            for (status, &hit) in status.iter_mut().zip(&hits[low * width..]) {
                status.missed = status.missed & !hit;
                status.critical = status.critical | hit;
            }
        }
        self.members.resize(first + width * Block::EDGES, 0);
        node
    }

    /// Moves to the next cell whose least corner is a minimal point, if there is one.
    pub fn advance(&mut self) -> bool {
        while let Some(branch) = self.branches.pop() {
            // Most of the search is one block wide, and gets a copy without the loops.
            let is_point = match branch.parent.width {
                1 => self.enter(branch, 1),
                width => self.enter(branch, width),
            };
            if is_point {
                return true;
            }
        }
        false
    }

    pub fn write_corner(&self, point: &mut Vec<(u32, u64)>) {
        point.extend(self.cell.raised.iter().map(|&axis| {
            let level = self.cell.ranges[axis as usize].low;
            (self.axes[axis as usize], self.values[level as usize])
        }));
    }

    /// Tells whether the corner of a branch hits every edge, and otherwise divides the branch.
    #[inline(always)]
    fn enter(&mut self, Branch { parent, mark, way }: Branch, width: usize) -> bool {
        self.cell.restore(mark);
        self.cell.raise(way.axis, way.level);
        let node = self.child(parent, way, width);
        let status = &self.statuses[node.status..][..width];
        if status.iter().all(|status| status.missed.is_empty()) {
            return true;
        }
        if self.may_be_minimal(node, way.axis, width) {
            self.hits.truncate(node.hits + self.values.len() * width);
            self.members.truncate(node.members + width * Block::EDGES);
            match width {
                1 => self.branch(node, 1),
                _ => {
                    let node = self.narrowed(node);
                    self.branch(node, node.width);
                }
            }
        }
        false
    }

    #[inline(always)]
    fn row(&self, node: Node, level: u32, width: usize) -> &[Block] {
        &self.hits[node.hits + level as usize * width..][..width]
    }

    /// Puts the status after taking `way` on top of that of `parent`.
    #[inline(always)]
    fn child(&mut self, parent: Node, way: Way, width: usize) -> Node {
        let status = parent.status + width;
        self.statuses.truncate(status);
        for block in 0..width {
            let Status { missed, critical } = self.statuses[parent.status + block];
            let hit = self.row(parent, way.level, width)[block];
            let passed = self.row(parent, way.level - 1, width)[block];
            self.statuses.push(Status {
                missed: missed & !hit,
                critical: critical & !hit | missed & hit & !passed,
            });
        }
        Node { status, ..parent }
    }

    /// Whether each raised axis but `last` has a critical edge, or can get one by rising further.
    #[inline(always)]
    fn may_be_minimal(&self, node: Node, last: u32, width: usize) -> bool {
        let status = &self.statuses[node.status..][..width];
        self.cell.raised.iter().all(|&axis| {
            let Range { low, cap } = self.cell.ranges[axis as usize];
            let (now, later) = (self.row(node, low, width), self.row(node, cap, width));
            let is_of_use = |at: usize| {
                !(status[at].critical & now[at] | status[at].missed & later[at]).is_empty()
            };
            axis == last || (0..width).any(is_of_use)
        })
    }

    /// `node`, with a narrower table if few of its edges matter.
    fn narrowed(&mut self, node: Node) -> Node {
        let live = |status: &Status| status.missed | status.critical;
        let status = &self.statuses[node.status..];
        let count: usize = status.iter().map(|status| live(status).len()).sum();
        if count.div_ceil(Block::EDGES) * SHRINK > node.width {
            return node;
        }
        let first = self.members.len();
        for (block, mut live) in status.iter().map(live).enumerate() {
            while let Some(bit) = live.pop() {
                (self.members).push(self.members[node.members + block * Block::EDGES + bit]);
            }
        }
        self.tabulate(first)
    }

    /// A missed edge with the fewest ways to hit it. Those of a block are counted at once.
    #[inline(always)]
    fn shortest(&self, node: Node, width: usize) -> usize {
        let mut best = (usize::MAX, 0);
        for block in 0..width {
            let mut missed = self.statuses[node.status + block].missed;
            if missed.is_empty() {
                continue;
            }
            let mut bits = [Block::default(); COUNT_BITS + 1];
            for range in &self.cell.ranges {
                let mut carry = self.row(node, range.cap, width)[block];
                for bit in &mut bits[..COUNT_BITS] {
                    (*bit, carry) = (*bit ^ carry, *bit & carry);
                }
                bits[COUNT_BITS] = bits[COUNT_BITS] | carry;
            }
            let mut count = 0;
            for &bit in bits.iter().rev() {
                let fewer = missed & !bit;
                count = 2 * count + usize::from(fewer.is_empty());
                missed = if fewer.is_empty() { missed } else { fewer };
            }
            if let Some(bit) = missed.pop().filter(|_| count < best.0) {
                best = (count, block * Block::EDGES + bit);
            }
            if count <= 1 {
                break;
            }
        }
        self.members[node.members + best.1] as usize
    }

    /// Divides the cell by the first axis that hits one missed edge.
    #[inline(always)]
    fn branch(&mut self, parent: Node, width: usize) {
        let edge = self.shortest(parent, width);
        self.viable.clear();
        let mut raised = 0;
        for at in self.starts[edge]..self.starts[edge + 1] {
            let way = self.ways[at];
            if way.level <= self.cell.ranges[way.axis as usize].cap {
                let child = self.child(parent, way, width);
                if self.may_be_minimal(child, way.axis, width) {
                    self.viable.push(way);
                    // Axes that are raised already come first, which makes fewer dead ends.
                    if self.cell.ranges[way.axis as usize].low > 0 {
                        let last = self.viable.len() - 1;
                        self.viable.swap(raised, last);
                        raised += 1;
                    }
                } else {
                    self.cell.cap(way.axis, way.level - 1);
                }
            }
        }
        for &way in &self.viable {
            let mark = self.cell.mark();
            self.branches.push(Branch { parent, mark, way });
            self.cell.cap(way.axis, way.level - 1);
        }
    }
}
