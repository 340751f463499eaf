//! Sifting, after Rudell, *Dynamic variable ordering for ordered binary decision diagrams*
//! (ICCAD 1993). Each variable is moved through the order, and left where the nodes are fewest.
//! Nodes change in place, so every edge keeps its function. Variables may also move in blocks of
//! neighbours, each of which goes by its top variable.

use std::cmp::Reverse;

use crate::table::{Edge, LEAF, Node, Table};

/// A variable moves no further once the nodes have grown by one part in this many. An
/// eighth made solving and verifying take about twice as long: the first order is already fair.
const GROWTH: usize = 64;

/// The swaps of one sifting, for each node. It binds only where variables are many and thin.
const SWAPS_PER_NODE: usize = 16;

struct Sifter<'a> {
    table: &'a mut Table,
    /// The variable at each level.
    order: Vec<u32>,
    /// The nodes of each variable.
    nodes: Vec<Vec<u32>>,
    /// For each node, its parents, and one more if it has handles.
    references: Vec<u32>,
    swaps_left: usize,
    /// How many variables a block has.
    block: usize,
}

/// Sifts a table that holds no garbage and no cached results, in blocks of `block` variables.
pub(crate) fn sift(table: &mut Table, handles: &[u32], block: usize) {
    let mut nodes = vec![Vec::new(); table.levels.len()];
    let mut references: Vec<_> = handles.iter().map(|&count| count.min(1)).collect();
    references.resize(table.nodes.len(), 0);
    let numbered = table.nodes.iter().zip(0..);
    for (node, index) in numbered.filter(|(node, _)| node.variable != LEAF) {
        nodes[node.variable as usize].push(index);
        references[node.low as usize / 2] += 1;
        references[node.high as usize / 2] += 1;
    }
    let mut widest: Vec<_> = (1..table.levels.len() as u32).collect();
    let mut order = widest.clone();
    for &variable in &widest {
        order[table.levels[variable as usize] as usize] = variable;
    }
    let width = |variable: u32| {
        let members = &nodes[variable as usize..][..block];
        members.iter().map(Vec::len).sum::<usize>()
    };
    widest.retain(|&variable| {
        (variable as usize - 1).is_multiple_of(block) && width(variable) > block
    });
    widest.sort_by_key(|&variable| Reverse(width(variable)));
    let swaps_left = SWAPS_PER_NODE * table.used;
    let mut sifter = Sifter {
        table,
        order,
        nodes,
        references,
        swaps_left,
        block,
    };
    for variable in widest {
        if sifter.swaps_left > 0 {
            sifter.place(variable);
        }
    }
}

impl Sifter<'_> {
    fn place(&mut self, variable: u32) {
        let (start, last) = (self.level(variable), self.order.len() / self.block - 1);
        let mut best = (self.table.used, start);
        let nearer = if start < last / 2 { 0 } else { last };
        for end in [nearer, last - nearer] {
            self.move_to(variable, start);
            let mut least = self.table.used;
            while self.level(variable) != end && self.table.used <= least + least / GROWTH {
                self.step(variable, end);
                least = least.min(self.table.used);
                if self.table.used < best.0 {
                    best = (self.table.used, self.level(variable));
                }
            }
        }
        self.move_to(variable, best.1);
    }

    /// The place of the block of `variable` among the blocks.
    fn level(&self, variable: u32) -> usize {
        self.table.levels[variable as usize] as usize / self.block
    }

    fn move_to(&mut self, variable: u32, level: usize) {
        while self.level(variable) != level {
            self.step(variable, level);
        }
    }

    fn step(&mut self, variable: u32, towards: usize) {
        let level = self.level(variable);
        let top = self.block * if towards < level { level - 1 } else { level };
        for rising in 0..self.block {
            for passed in (0..self.block).rev() {
                self.swap(top + rising + passed);
            }
        }
        self.swaps_left = self.swaps_left.saturating_sub(1);
    }

    /// Swaps the variables at `level` and below it.
    fn swap(&mut self, level: usize) {
        let (upper, lower) = (self.order[level], self.order[level + 1]);
        self.order.swap(level, level + 1);
        self.table.levels.swap(upper as usize, lower as usize);
        let table = &*self.table;
        let reads_lower = |index: &mut u32| {
            let Node { low, high, .. } = table.nodes[*index as usize];
            table.top(low) == lower || table.top(high) == lower
        };
        let scanned = self.nodes[upper as usize].len();
        let tangled: Vec<_> = self.nodes[upper as usize]
            .extract_if(.., reads_lower)
            .collect();
        // A node that changes costs about two steps of an operation, and one that stays an eighth.
        self.table.work += (1 + scanned / 8 + 2 * tangled.len()) as u64;
        if tangled.is_empty() {
            return;
        }
        for &index in &tangled {
            let Node { low, high, .. } = self.table.nodes[index as usize];
            let [a, b] = [low, high].map(|half| self.table.cofactors(half, lower));
            let halves = (self.child(upper, a.0, b.0), self.child(upper, a.1, b.1));
            self.table.replace(index, Some((lower, halves.0, halves.1)));
            self.release(low, high);
        }
        // Only nodes of `lower` can have died: the new nodes hold on to their children.
        let mut survivors = std::mem::take(&mut self.nodes[lower as usize]);
        survivors.retain(|&index| {
            let is_dead = self.references[index as usize] == 0;
            if is_dead {
                let Node { low, high, .. } = self.table.nodes[index as usize];
                self.release(low, high);
                self.table.replace(index, None);
            }
            !is_dead
        });
        survivors.extend(tangled);
        self.nodes[lower as usize] = survivors;
    }

    /// A branch, with one more reference.
    fn child(&mut self, variable: u32, low: Edge, high: Edge) -> Edge {
        let used = self.table.used;
        let edge = self.table.branch(variable, low, high);
        if self.table.used > used {
            self.references.resize(self.table.nodes.len(), 0);
            self.references[low as usize / 2] += 1;
            self.references[high as usize / 2] += 1;
            self.nodes[variable as usize].push(edge / 2);
        }
        self.references[edge as usize / 2] += 1;
        edge
    }

    fn release(&mut self, low: Edge, high: Edge) {
        self.references[low as usize / 2] -= 1;
        self.references[high as usize / 2] -= 1;
    }
}
