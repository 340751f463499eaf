//! A set of the chosen backend that counts and traces what is done to it.
//!
//! When nobody observes, that costs one well-predicted branch an operation. Each operation holds
//! a call for every backend, so only the smallest are inlined into the solvers.

use downset::{Coord, Downset};

use super::any::{AnySet, Either, Kind, new_set, with_set, with_sets};
use super::choice::{is_observed, kind};
use super::counts::{self, Operation};
use super::trace::{self, Line};

/// What [`Downset::image`] applies. A trait object keeps each caller from compiling every backend.
type Map<'a, T> = &'a mut dyn FnMut(&[T], &mut [T]) -> bool;

/// Writes the end of a line of the trace.
type Details<'a> = &'a dyn Fn(Line) -> Line;

#[derive(Debug)]
pub struct ChosenSet<T: Coord> {
    set: AnySet<T>,
    /// Its name in the trace, or 0 if there is no trace.
    id: u64,
}

impl<T: Coord> ChosenSet<T> {
    /// Gives a new set its name in the trace, if there is one.
    #[inline]
    fn created(set: AnySet<T>, verb: &str, details: Details) -> Self {
        let id = if trace::is_on() { trace::new_id() } else { 0 };
        let created = Self { set, id };
        created.trace(verb, details);
        created
    }

    #[cold]
    fn traced_build(dim: usize, vectors: &mut dyn Iterator<Item = Vec<T>>) -> Self {
        let vectors = Vec::from_iter(vectors);
        let set = new_set!(kind(), Downset::from_vectors(dim, &vectors));
        Self::created(set, "build", &|line| line.vectors(dim, &vectors))
    }

    #[inline(never)]
    fn map(&self, dim: usize, map: Map<T>) -> Self {
        let mut images = Vec::new();
        let map: Map<T> = match self.id {
            0 => map,
            _ => &mut |v, image| {
                let kept = map(v, image);
                images.extend(kept.then(|| image.to_vec()));
                kept
            },
        };
        let set = with_set!(&self.set, set => in AnySet, set.image(dim, map));
        let set = Self::created(set, "image", &|line| {
            line.number(self.id).vectors(dim, &images)
        });
        set.count(Operation::Image, true);
        set
    }

    /// Counts an operation, and the size of the set if it was built or changed.
    #[inline]
    fn count(&self, operation: Operation, changed: bool) {
        if is_observed() {
            counts::count(operation);
            if changed {
                counts::count_size(self.dim(), self.len());
            }
        }
    }

    /// Observes an operation on one vector, and passes its result on.
    #[inline]
    fn on_vector(&self, operation: Operation, verb: &str, v: &[T], result: bool) -> bool {
        if is_observed() {
            self.observe(operation, verb, result, &|line| {
                line.number(result.into()).coords(v)
            });
        }
        result
    }

    /// Observes an operation on two sets, and passes its result on.
    #[inline]
    fn on_set(&self, operation: Operation, verb: &str, other: &Self, result: bool) -> bool {
        if is_observed() {
            self.observe(operation, verb, result, &|line| {
                line.number(other.id).number(result.into())
            });
        }
        result
    }

    #[cold]
    fn observe(&self, operation: Operation, verb: &str, result: bool, details: Details) {
        let is_query = matches!(operation, Operation::Contains | Operation::Subset);
        self.count(operation, result && !is_query);
        self.trace(verb, details);
    }

    #[inline]
    fn trace(&self, verb: &str, details: Details) {
        if self.id != 0 {
            trace::record(verb, self.id, details);
        }
    }
}

impl<T: Coord> Downset for ChosenSet<T> {
    type Coord = T;

    fn new(dim: usize) -> Self {
        let set = new_set!(kind(), Downset::new(dim));
        Self::created(set, "new", &|line| line.number(dim as u64))
    }

    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[T]>,
    {
        let vectors = vectors.into_iter();
        let set = if trace::is_on() {
            Self::traced_build(dim, &mut vectors.map(|v| v.as_ref().to_vec()))
        } else {
            let set = new_set!(kind(), Downset::from_vectors(dim, vectors));
            Self { set, id: 0 }
        };
        set.count(Operation::Build, true);
        set
    }

    #[inline]
    fn image(&self, dim: usize, mut f: impl FnMut(&[T], &mut [T]) -> bool) -> Self {
        self.map(dim, &mut f)
    }

    #[inline]
    fn dim(&self) -> usize {
        with_set!(&self.set, set => set.dim())
    }

    fn len(&self) -> usize {
        with_set!(&self.set, set => set.len())
    }

    #[inline]
    fn is_empty(&self) -> bool {
        with_set!(&self.set, set => set.is_empty())
    }

    fn heap_bytes(&self) -> usize {
        with_set!(&self.set, set => set.heap_bytes())
    }

    fn check_invariants(&self) {
        with_set!(&self.set, set => set.check_invariants());
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
        self.trace("iter", &|line| line);
        with_set!(&self.set, set => in Either, set.iter())
    }

    fn contains(&self, v: &[T]) -> bool {
        let found = with_set!(&self.set, set => set.contains(v));
        self.on_vector(Operation::Contains, "contains", v, found)
    }

    fn contains_each<V: AsRef<[T]> + Sync>(&self, queries: &[V]) -> Vec<bool> {
        let answers = with_set!(&self.set, set => set.contains_each(queries));
        for (v, &answer) in queries.iter().zip(&answers) {
            self.on_vector(Operation::Contains, "contains", v.as_ref(), answer);
        }
        answers
    }

    fn strictly_dominates(&self, v: &[T]) -> bool {
        let found = with_set!(&self.set, set => set.strictly_dominates(v));
        self.on_vector(Operation::Contains, "strict", v, found)
    }

    fn witness_into(&self, v: &[T], out: &mut [T]) -> bool {
        let found = with_set!(&self.set, set => set.witness_into(v, out));
        self.on_vector(Operation::Contains, "witness", v, found)
    }

    fn is_subset(&self, other: &Self) -> bool {
        let holds = with_sets!(&self.set, &other.set, is_subset);
        self.on_set(Operation::Subset, "subset", other, holds)
    }

    fn insert(&mut self, v: &[T]) -> bool {
        let changed = with_set!(&mut self.set, set => set.insert(v));
        self.on_vector(Operation::Insert, "insert", v, changed)
    }

    fn union_with(&mut self, other: &Self) -> bool {
        let changed = with_sets!(&mut self.set, &other.set, union_with);
        self.on_set(Operation::Union, "union", other, changed)
    }

    fn intersect_with(&mut self, other: &Self) -> bool {
        let changed = with_sets!(&mut self.set, &other.set, intersect_with);
        self.on_set(Operation::Intersect, "intersect", other, changed)
    }

    fn clear(&mut self) {
        with_set!(&mut self.set, set => set.clear());
        self.trace("clear", &|line| line);
    }
}

impl<T: Coord> Clone for ChosenSet<T> {
    fn clone(&self) -> Self {
        Self::created(self.set.clone(), "clone", &|line| line.number(self.id))
    }

    fn clone_from(&mut self, source: &Self) {
        with_sets!(&mut self.set, &source.set, clone_from);
        self.trace("clone", &|line| line.number(source.id));
    }
}

impl<T: Coord> Drop for ChosenSet<T> {
    #[inline]
    fn drop(&mut self) {
        self.trace("drop", &|line| line);
    }
}

impl<T: Coord> PartialEq for ChosenSet<T> {
    fn eq(&self, other: &Self) -> bool {
        self.on_set(Operation::Subset, "equal", other, self.set == other.set)
    }
}

impl<T: Coord> Eq for ChosenSet<T> {}
