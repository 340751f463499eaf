//! The complement of a closed set, and minimal hitting sets.
//!
//! A vector is outside a downset if it *hits* each maximal element: exceeds it in some coordinate.
//! It is a minimal one if each of its positive coordinates has a *critical* element, which that
//! coordinate alone exceeds, and by one. So this is the search for the minimal transversals of a
//! hypergraph, whose edges are the maximal elements. `docs/complement.md` gives the method.
//!
//! The search is the same code for all coordinate types, and keeps its own stacks.

mod block;
mod cell;
mod edges;
mod hitting;
mod masks;
mod search;
mod slices;

use std::fmt;
use std::iter::FusedIterator;

use crate::internal::Rows;
use crate::{Coord, Downset, Vector, precompiled};
use edges::Draft;
pub use hitting::{HittingSets, minimal_hitting_sets};
use search::Search;

/// The extreme elements of a complement, each once, in an order that is the same in every run.
///
/// It comes from [`Downset::complement_iter`] or [`Upset::complement_iter`], and finds the elements
/// as they are asked for, in memory that follows the set. It does not borrow the set.
///
/// [`Upset::complement_iter`]: crate::Upset::complement_iter
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Complement<T> {
    search: Box<Search>,
    element: Vec<T>,
    /// Whether each coordinate is stored as its complement, as in an `Upset`.
    is_mirrored: bool,
}

impl<T: Coord> Complement<T> {
    pub(crate) fn new(set: &impl Downset<Coord = T>, is_mirrored: bool) -> Self {
        let add = precompiled!(|draft: &mut Draft, v: &[T]| {
            for (axis, x) in v.iter().enumerate().filter(|(_, x)| **x < T::MAX) {
                draft.push(axis, x.to_u64());
            }
            draft.end_edge();
        });
        let mut draft = Draft::new(set.dim());
        set.iter().for_each(|v| add(&mut draft, v.as_ref()));
        Self {
            search: Search::new(draft),
            element: vec![T::ZERO; set.dim()],
            is_mirrored,
        }
    }

    /// [`next`](Iterator::next) without the allocation.
    #[inline]
    pub fn next_slice(&mut self) -> Option<&[T]> {
        precompiled!(|this: &mut Complement<T>| -> Option<&[T]> {
            let is_mirrored = this.is_mirrored;
            let shown = |x: T| if is_mirrored { x.complement() } else { x };
            let point = this.search.next()?;
            this.element.fill(shown(T::ZERO));
            for &(axis, value) in point {
                this.element[axis as usize] = shown(T::saturating_from_u64(value));
            }
            Some(&this.element)
        })(self)
    }

    pub(crate) fn into_rows(mut self) -> Rows<T> {
        let mut rows = Rows::new(self.element.len());
        while let Some(element) = self.next_slice() {
            rows.push(element);
        }
        rows
    }
}

impl<T: Coord> Iterator for Complement<T> {
    type Item = Vector<T>;

    fn next(&mut self) -> Option<Vector<T>> {
        self.next_slice().map(Vector::from)
    }
}

impl<T: Coord> FusedIterator for Complement<T> {}

impl<T> fmt::Debug for Complement<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Complement(dim {})", self.element.len())
    }
}
