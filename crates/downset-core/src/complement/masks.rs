//! The search on bit masks of edges. As in the algorithm MMCS of Murakami and Uno, it takes an edge
//! that is not hit yet and has the fewest ways to be hit. It tries each way, with the earlier ones
//! forbidden.
//!
//! The functions that take a `width` are always inlined, so that they lose their loops where it is 1.

use super::block::Block;
use super::cell::{Cell, Mark, Range};
use super::edges::Edges;

/// The ways to hit an edge are counted in this many bits. One further bit records an overflow.
const COUNT_BITS: usize = 4;

/// The edges that still matter are copied to a new table once that would be this many times narrower.
const SHRINK: usize = 4;

/// Which edges of a block the least corner of a cell does not hit, and which are critical for it.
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
    /// The number of blocks in each mask.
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

/// The search within one cell. Its axes and edges are numbered anew when the cell is loaded.
///
/// The *levels* of an axis are the values that a minimal point can have there. The levels of all axes
/// are numbered in one sequence. Each axis starts with an extra level, its *floor*, which hits nothing.
/// The ranges of `cell` are given in levels, except that `low` is 0 for an axis that is not raised.
#[derive(Clone, Debug, Default)]
pub(super) struct Masks {
    /// For each axis, the number that it has in the caller's cell.
    axes: Vec<u32>,
    /// For each level its value, which is 0 for a floor.
    values: Vec<u64>,
    /// The ways to hit each edge, one edge after the other.
    ways: Vec<Way>,
    starts: Vec<usize>,
    /// A stack of tables, which give for each level the mask of the edges that it hits. `members` says
    /// which edge each bit stands for.
    hits: Vec<Block>,
    members: Vec<u32>,
    statuses: Vec<Status>,
    cell: Cell,
    branches: Vec<Branch>,
    /// Reused buffers: the ranks and edges on each of the caller's axes, and the ways that are worth
    /// trying.
    columns: Vec<Vec<u64>>,
    viable: Vec<Way>,
}

impl Masks {
    /// Starts to search the cell `outer`, in which only the edges `live` matter. Its least corner must
    /// miss one of them.
    pub fn load(&mut self, edges: &Edges, live: &[u32], outer: &Cell) {
        self.columns.resize(outer.ranges.len(), Vec::new());
        // At first `starts` holds where the ways of each edge end. Filling them in from the back moves
        // it to where they start.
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
            // An axis that is left on its floor has no critical edge, so no point is reported until it
            // rises.
            let has_critical = u64::from(low) > column[0] >> 32;
            self.cell.raise(axis, floor + u32::from(has_critical));
        }
        column.clear();
    }

    /// Pushes a new table and a new status for the edges in `members[first..]`.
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

    /// Works out which edges are missed and critical after taking `way`, and pushes that on the stack
    /// just above the status of `parent`.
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

    /// A missed edge with the fewest ways to hit it. The ways of all edges of a block are counted
    /// together, in counters that are stored as one mask for each binary digit.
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

    /// Picks a missed edge, and pushes a branch for each way to hit it. In each branch the earlier ways
    /// are forbidden, so that no point is found twice.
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
