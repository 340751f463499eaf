//! Multi-objective shortest paths across grids, by A* with lazy checks, in the manner of LTMOA*.
//!
//! Labels leave the queue in lexicographic order. So a vertex's front can leave out the first cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::algorithm::{Algorithm, Digest, Random};
use super::fronts::Fronts;

/// The vertex at which every route ends. They start at the opposite corner.
const GOAL: usize = 0;

/// Grids whose edges have `K` costs.
pub struct Routes<const K: usize>(Vec<Grid<K>>);

struct Grid<const K: usize> {
    /// For each vertex, its neighbours and the costs of going there.
    edges: Vec<Vec<(usize, [u32; K])>>,
    /// For each vertex, the least of each cost to the goal.
    estimates: Vec<[u32; K]>,
}

impl<const K: usize> Routes<K> {
    pub fn new(side: usize, grids: usize, most: u32, random: &mut Random) -> Self {
        let mut all = Vec::new();
        for _ in 0..grids {
            all.push(Grid::new(side, most, random));
        }
        Self(all)
    }
}

impl<const K: usize> Grid<K> {
    fn new(side: usize, most: u32, random: &mut Random) -> Self {
        let mut edges = vec![Vec::new(); side * side];
        for a in 0..side * side {
            for (b, exists) in [
                (a + 1, a % side + 1 < side),
                (a + side, a / side + 1 < side),
            ] {
                if exists {
                    let costs = random.costs(most);
                    edges[a].push((b, costs));
                    edges[b].push((a, costs));
                }
            }
        }
        // Dijkstra's algorithm, once for each cost.
        let mut estimates = vec![[u32::MAX; K]; edges.len()];
        for i in 0..K {
            let mut open = BinaryHeap::from([Reverse((0, GOAL))]);
            while let Some(Reverse((cost, a))) = open.pop() {
                if cost < estimates[a][i] {
                    estimates[a][i] = cost;
                    for (b, costs) in &edges[a] {
                        open.push(Reverse((cost + costs[i], *b)));
                    }
                }
            }
        }
        Self { edges, estimates }
    }

    /// The front of vertex `a` has the number `first + a`.
    fn search<F: Fronts + ?Sized>(&self, fronts: &mut F, first: usize, digest: &mut Digest) {
        let Self { edges, estimates } = self;
        let start = edges.len() - 1;
        // A label is the costs of a path to a vertex, plus the estimates from there on.
        let mut open = BinaryHeap::from([Reverse((estimates[start], start))]);
        while let Some(Reverse((label, a))) = open.pop() {
            if fronts.covers(first + a, &label[1..]) || fronts.covers(first + GOAL, &label[1..]) {
                continue;
            }
            fronts.add(first + a, &label[1..]);
            if a == GOAL {
                continue;
            }
            for &(b, costs) in &edges[a] {
                let mut next = label;
                for i in 0..K {
                    next[i] += costs[i] + estimates[b][i] - estimates[a][i];
                }
                if !fronts.covers(first + b, &next[1..]) {
                    digest.note(&next);
                    open.push(Reverse((next, b)));
                }
            }
        }
    }
}

impl<const K: usize> Algorithm for Routes<K> {
    fn count(&self) -> usize {
        self.0.len() * self.0[0].edges.len()
    }

    fn run<F: Fronts + ?Sized>(&self, fronts: &mut F) -> Digest {
        let (mut digest, mut first) = (Digest::default(), 0);
        for grid in &self.0 {
            grid.search(fronts, first, &mut digest);
            first += grid.edges.len();
        }
        digest
    }
}
