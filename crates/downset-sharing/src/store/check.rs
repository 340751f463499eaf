//! The invariants of a store.

use downset_core::Coord;

use super::{CUT, Edge, Link, Store, total_weight, weight};

impl<T: Coord> Store<T> {
    /// Panics unless each node is the only one with its edges, and sums them up rightly.
    pub fn check_invariants(&self) {
        let mut distinct = downset_hash::Set::default();
        for (id, node) in (0..).zip(&self.nodes) {
            let edges = self.edges(id);
            let spelt = |edge: &Edge<T>| (edge.value, self.label(edge.link), edge.link.node);
            let spelt: Vec<_> = edges.iter().map(spelt).collect();
            assert!(distinct.insert(spelt), "node {id} is there twice");
            let is_cut = (node.height as usize).is_multiple_of(CUT);
            assert!(edges.len() > 1 || is_cut, "node {id} does not branch");
            assert!(edges.is_sorted_by(|a, b| a.value > b.value));
            assert_eq!(node.rising, edges.is_sorted_by_key(|edge| edge.link.top));
            let (mut paths, mut top, mut bottom) = (0u64, 0, u64::MAX);
            for &Edge { value, link } in edges {
                assert!(link.interned && !(id..super::END).contains(&{ link.node }));
                self.check_link(link, node.height as usize - 1);
                paths = paths.saturating_add(self.paths(link));
                top = top.max(weight(value) + link.top);
                bottom = bottom.min(weight(value) + self.bottom(link));
            }
            assert_eq!((node.paths, node.top, node.bottom), (paths, top, bottom));
        }
    }

    /// Panics unless `link` has this height, crosses no cut and knows its weight.
    pub fn check_link(&self, link: Link, height: usize) {
        let node = self.node(link.node);
        assert_eq!(self.height(link), height);
        assert_eq!(node.height as usize / CUT, height / CUT);
        assert_eq!({ link.top }, node.top + total_weight(self.label(link)));
    }
}
