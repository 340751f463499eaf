//! A graph with its store: what both set types are made of. Only `from_vectors` checks dimensions.

pub mod blockwise;
pub mod dot;
pub mod listed;
mod reduce;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use downset_core::internal::{Batch, Rows, assert_dim, collect_rows};
use downset_core::{Coord, kernels};

use crate::compiled;
use crate::store::build;
use crate::store::paths::Paths;
use crate::store::{CUT, END, Link, Store, total_weight};
use crate::traversal::scratch::Scratch;
use crate::traversal::subsets::Sides;
use crate::traversal::{apply, exact};

/// Up to this many vectors are reduced as a list, before any node is made.
const LISTED_VECTORS: usize = 32;

/// Dead bytes that are not worth reclaiming.
const SLACK: usize = 1024;

/// Its paths may dominate each other. Clones share the store until one of them changes.
#[derive(Clone, Debug)]
pub struct Graph<T> {
    dim: usize,
    root: Option<Link>,
    store: Arc<Store<T>>,
}

impl<T: Coord> Graph<T> {
    pub fn new(dim: usize) -> Self {
        compiled!(|dim: usize| -> Graph<T> { Graph::built(dim, |_| None) })(dim)
    }

    fn built(dim: usize, build: impl FnOnce(&mut Store<T>) -> Option<Link>) -> Self {
        let mut store = Store::default();
        let root = build(&mut store);
        store.live_size = store.size();
        Self {
            dim,
            root,
            store: Arc::new(store),
        }
    }

    /// The graph of the maximal vectors.
    #[track_caller]
    pub fn from_vectors(dim: usize, vectors: impl Iterator<Item = impl AsRef<[T]>>) -> Self {
        let (least, Some(..=LISTED_VECTORS)) = vectors.size_hint() else {
            return collect_rows(
                dim,
                vectors,
                &Rows::new(dim),
                compiled!(|batch: Batch<'_, T>| -> Graph<T> { reduce::reduce(batch) }),
            );
        };
        let mut rows = Rows::new(dim);
        for v in vectors {
            assert_dim(dim, v.as_ref().len());
            rows.reserve(least.saturating_sub(rows.len()));
            rows.insert_maximal(v.as_ref());
        }
        Self::from_antichain(&rows)
    }

    fn from_antichain(rows: &Rows<T>) -> Self {
        compiled!(|rows: &Rows<T>| -> Graph<T> {
            Graph::built(rows.dim(), |store| build::from_rows(store, rows))
        })(rows)
    }

    /// Makes `rows` the paths, in the old buffers if those are small and not shared.
    pub fn rebuild(&mut self, rows: &Rows<T>) {
        match Arc::get_mut(&mut self.store) {
            Some(store) if store.heap_bytes() <= 4 * SLACK => {
                store.clear();
                self.root = build::from_rows(store, rows);
                store.live_size = store.size();
            }
            _ => *self = Self::from_antichain(rows),
        }
    }

    /// The graph of the maximal images of the paths.
    pub fn image(&self, dim: usize, f: &mut dyn FnMut(&[T], &mut [T]) -> bool) -> Self {
        compiled!(|graph: &Graph<T>,
                   dim: usize,
                   f: &mut dyn FnMut(&[T], &mut [T]) -> bool|
         -> Graph<T> {
            let mut images = Rows::new(dim);
            graph.for_each_path(|path| images.push_with(|image| f(path, image)));
            match images.len() {
                0 | 1 => Graph::from_antichain(&images),
                _ => Graph::from_vectors(dim, images.iter()),
            }
        })(self, dim, f)
    }

    /// Each path of `self`, followed by each path of `other`.
    pub fn product(&self, other: &Self) -> Self {
        let dim = self
            .dim
            .checked_add(other.dim)
            .expect("the dimension overflows");
        compiled!(|a: &Graph<T>, b: &Graph<T>, dim: usize| -> Graph<T> {
            Graph::built(dim, |store| {
                let (first, second) = a.root.zip(b.root)?;
                let second = store.import(&b.store, second);
                Some(store.import_before(&a.store, first, second))
            })
        })(self, other, dim)
    }

    #[inline]
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// Whether the two are best handled by [`listed`].
    #[inline]
    pub fn is_small_with(&self, other: &Self) -> bool {
        !self.is_empty() && listed::applies(self, other.path_count())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    pub fn parts(&self) -> (&Store<T>, Option<Link>) {
        (&self.store, self.root)
    }

    /// It saturates.
    #[inline]
    pub fn path_count(&self) -> usize {
        self.root.map_or(0, |root| {
            self.store.paths(root).try_into().unwrap_or(usize::MAX)
        })
    }

    pub fn paths(&self) -> Paths<'_, T> {
        Paths::new(&self.store, self.root)
    }

    /// The path of a graph that is a single slice.
    #[inline]
    fn only_path(&self) -> Option<&[T]> {
        self.root
            .filter(|root| root.node == END)
            .map(|root| self.store.label(root))
    }

    #[inline]
    pub fn for_each_path(&self, mut f: impl FnMut(&[T])) {
        if let Some(path) = self.only_path() {
            return f(path);
        }
        let mut paths = self.paths();
        while let Some(path) = paths.advance() {
            f(path);
        }
    }

    pub fn is_listable(&self) -> bool {
        self.root.is_none_or(|root| self.store.is_listable(root))
    }

    pub fn shares_store_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.store, &other.store)
    }

    pub fn heap_bytes(&self) -> usize {
        // An `Arc` has two counters.
        2 * size_of::<usize>() + size_of::<Store<T>>() + self.store.heap_bytes()
    }

    pub fn contains(&self, v: &[T]) -> bool {
        let Some(root) = self.root else { return false };
        if let Some(path) = self.only_path() {
            return kernels::le(v, path);
        }
        let need = total_weight(v);
        need <= root.top && Scratch::with(|s| s.search.contains(&self.store, root, v, need))
    }

    /// Gives `piece` a maximal path that dominates `v`, as slices with their offsets.
    pub fn witness(&self, v: &[T], piece: &mut dyn FnMut(usize, &[T])) -> bool {
        compiled!(
            |graph: &Graph<T>, v: &[T], piece: &mut dyn FnMut(usize, &[T])| -> bool {
                let search =
                    |root| Scratch::with(|s| s.search.witness(&graph.store, root, v, piece));
                graph.root.is_some_and(search)
            }
        )(self, v, piece)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        if let Some(path) = self.only_path() {
            return other.contains(path);
        }
        let sides = Sides {
            lower: &*self.store,
            upper: &*other.store,
        };
        let Some(root) = self.root else { return true };
        other
            .root
            .is_some_and(|upper| exact::is_dominated(sides, root, upper))
    }

    pub fn has_same_paths(&self, other: &Self) -> bool {
        compiled!(|left: &Graph<T>, right: &Graph<T>| -> bool {
            left.dim == right.dim
                && match (left.root, right.root) {
                    (Some(a), Some(b)) => exact::has_same_paths(&left.store, a, &right.store, b),
                    (a, b) => a == b,
                }
        })(self, other)
    }

    /// Panics unless the graph is minimal, and its paths have its dimension.
    pub fn check_invariants(&self) {
        self.store.check_invariants();
        if let Some(root) = self.root {
            self.store.check_link(root, self.dim);
        }
    }

    /// The graph without the paths that others dominate.
    pub fn maximal(&self) -> Self {
        compiled!(|graph: &Graph<T>| -> Graph<T> {
            let mut reduced = graph.clone();
            reduced.reduce();
            if reduced.root == graph.root {
                graph.clone()
            } else {
                reduced
            }
        })(self)
    }

    /// Drops the paths that others dominate.
    pub fn reduce(&mut self) {
        self.grow(|store, root| root.map(|root| exact::maximal(store, root)));
        self.reclaim();
    }

    /// Adds the path `v`, unless one dominates it, and drops all paths that it dominates.
    pub fn insert(&mut self, v: &[T]) -> bool {
        if self.contains(v) {
            return false;
        }
        if listed::applies(self, 1) {
            listed::insert(self, v);
            return true;
        }
        self.grow(|store, root| {
            let new = store.prefix(v, Link::END);
            let rest = root.and_then(|root| exact::subtract(store, root, new));
            Some(rest.map_or(new, |rest| apply::merge(store, rest, new)))
        });
        self.reclaim();
        true
    }

    /// Replaces the root by what `operation` makes of both roots, once they are in one store.
    ///
    /// Neither graph may be empty. Equal parts of the two become the same nodes.
    pub fn combine(&mut self, other: &Self, operation: fn(&mut Store<T>, Link, Link) -> Link) {
        let (a, b) = self
            .root
            .zip(other.root)
            .expect("empty operands are handled before");
        let shared = self.shares_store_with(other);
        self.grow(|store, _| {
            let b = if shared {
                b
            } else {
                store.import(&other.store, b)
            };
            // An operand with many more paths than edges can make any part of the store dead.
            if !other.is_listable() {
                store.live_size = 0;
            }
            Some(operation(store, a, b))
        });
    }

    /// Makes a new root. What that leaves dead stays in the store until [`Self::reclaim`].
    pub fn grow(&mut self, root: impl FnOnce(&mut Store<T>, Option<Link>) -> Option<Link>) {
        let store = Arc::make_mut(&mut self.store);
        let was_empty = store.size() == 0;
        self.root = root(store, self.root);
        if was_empty {
            store.live_size = store.size();
        }
    }

    /// Copies the live nodes to a new store if more than half of the old one may be dead.
    ///
    /// That is when the store has doubled, or when so few paths are left that they could not fill
    /// half of it. Either way the operations before have paid for the copy.
    pub fn reclaim(&mut self) {
        let path_size = self.dim * size_of::<T>() + (1 + self.dim / CUT) * Store::<T>::PATH_BYTES;
        let live = self
            .store
            .live_size
            .min(self.path_count().saturating_mul(path_size));
        if self.store.size() > 2 * live + SLACK {
            self.compact();
        }
    }

    /// Copies the live nodes to a new store, unless the old one is tiny.
    pub fn compact(&mut self) {
        if self.store.size() > SLACK {
            let copy = |store: &mut Store<T>| Some(store.import(&self.store, self.root?));
            *self = Self::built(self.dim, copy);
        }
    }
}
