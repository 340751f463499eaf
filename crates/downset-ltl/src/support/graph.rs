//! Connected and strongly connected components.

use downset_common::graph::Components;

/// Disjoint groups of the numbers below a bound.
pub(crate) struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of the group of `v`.
    pub fn leader(&mut self, mut v: usize) -> usize {
        while self.0[v] != v {
            self.0[v] = self.0[self.0[v]];
            v = self.0[v];
        }
        v
    }

    /// Merges two groups, and tells whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}

/// The strongly connected components that vertex 0 reaches, each after those that it reaches.
///
/// `successor(v, i)` is the target of the `i`th edge of `v`.
pub(crate) fn components(
    count: usize,
    successor: impl Fn(usize, usize) -> Option<usize>,
) -> Vec<Vec<usize>> {
    let successor = |v: u32, i| successor(v as usize, i).map(|w| w as u32);
    Components::new(count)
        .search(&[0], successor, |_| true)
        .map(|members| members.iter().map(|&v| v as usize).collect())
        .collect()
}
