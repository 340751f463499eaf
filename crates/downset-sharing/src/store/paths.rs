//! Going through the paths of a graph, in descending lexicographic order.

use std::ops::Range;

use downset_core::Coord;

use crate::store::{END, Link, Store};

/// Lends each path in turn, and rewrites only the part in which it differs from the last.
pub struct Paths<'a, T> {
    store: &'a Store<T>,
    /// The root, until the first path is asked for.
    root: Option<Link>,
    path: Vec<T>,
    /// For each node on the path, its depth and the edges still to take.
    branches: Vec<(usize, Range<usize>)>,
    /// The paths still to come. `u64::MAX` stands for any larger number too.
    left: u64,
}

impl<'a, T: Coord> Paths<'a, T> {
    pub fn new(store: &'a Store<T>, root: Option<Link>) -> Self {
        let left = root.map_or(0, |root| store.paths(root));
        let path = Vec::with_capacity(root.map_or(0, |root| store.height(root)));
        Self {
            store,
            root,
            path,
            branches: Vec::new(),
            left,
        }
    }

    pub fn advance(&mut self) -> Option<&[T]> {
        let mut link = self.root.take().or_else(|| self.next_edge())?;
        loop {
            self.path.extend_from_slice(self.store.label(link));
            if link.node == END {
                self.left -= u64::from(self.left != u64::MAX);
                return Some(&self.path);
            }
            self.branches
                .push((self.path.len(), self.store.node(link.node).edges()));
            link = self.next_edge()?;
        }
    }

    /// Takes the next edge of the deepest node that has one.
    fn next_edge(&mut self) -> Option<Link> {
        loop {
            let (depth, edges) = self.branches.last_mut()?;
            if let Some(index) = edges.next() {
                let edge = self.store.edge(index);
                self.path.truncate(*depth);
                self.path.push(edge.value);
                return Some(edge.link);
            }
            self.branches.pop();
        }
    }
}

impl<T: Coord> Iterator for Paths<'_, T> {
    type Item = Vec<T>;

    fn next(&mut self) -> Option<Vec<T>> {
        crate::compiled!(|paths: &mut Paths<'_, T>| -> Option<Vec<T>> {
            paths.advance().map(<[T]>::to_vec)
        })(self)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.left)
            .ok()
            .filter(|_| self.left != u64::MAX);
        (left.unwrap_or(usize::MAX), left)
    }
}
