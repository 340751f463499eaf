//! The set operations that a solver issued, as `downset --trace` writes them.
//!
//! `docs/benchmarking.md` defines the format.

mod parse;
mod replay;

use downset::Coord;

pub(crate) use replay::ReplayCell;

/// The index of a set among those that are live.
type Slot = usize;

/// Vectors that lie end to end in [`Trace::coords`].
#[derive(Clone, Copy, Debug)]
struct Span {
    start: usize,
    dim: usize,
    count: usize,
}

/// Operations on a set and a vector.
#[derive(Clone, Copy, Debug)]
enum WithVector {
    Insert,
    Contains,
    Witness,
    Strict,
}

/// Operations on two sets.
#[derive(Clone, Copy, Debug)]
enum WithSet {
    Union,
    Intersect,
    Subset,
    Equal,
}

/// One operation. The first slot is the set that it makes, changes or asks; a `bool` is its result.
#[derive(Debug)]
enum Step {
    New(Slot, usize),
    Build(Slot, Span),
    Clone(Slot, Slot),
    Image(Slot, Slot, Span),
    Drop(Slot),
    Clear(Slot),
    Iter(Slot),
    WithVector(WithVector, Slot, Span, bool),
    WithSet(WithSet, Slot, Slot, bool),
    UnionAll(Slot, usize, Vec<Slot>),
    IntersectAll(Slot, Vec<Slot>),
}

/// A valid sequence of operations: each finds its sets live, and of the right dimension.
#[derive(Debug)]
pub(crate) struct Trace<T> {
    steps: Vec<Step>,
    coords: Vec<T>,
    slots: usize,
    largest_dim: usize,
}

impl<T: Coord> Trace<T> {
    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn largest_dim(&self) -> usize {
        self.largest_dim
    }

    pub(crate) fn largest_coord(&self) -> u64 {
        self.coords.iter().max().map_or(0, |x| x.to_u64())
    }

    fn vector(&self, span: Span, index: usize) -> &[T] {
        &self.coords[span.start + index * span.dim..][..span.dim]
    }

    fn vectors(&self, span: Span) -> impl Iterator<Item = &[T]> {
        (0..span.count).map(move |index| self.vector(span, index))
    }
}
