//! A set of any type and width behind one interface, with coordinates as `u64`.
//!
//! The checks are written over it, and so are compiled once, here. For each set type a test program
//! compiles only the forwarding below.

use std::any::Any;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use downset_core::{Coord, DimensionError, Downset};

pub(crate) type Row = Vec<u64>;
type Tried<T = bool> = Result<T, DimensionError>;

pub(crate) fn widen<T: Coord>(v: &[T]) -> Row {
    v.iter().map(|x| x.to_u64()).collect()
}

pub(crate) fn narrow<T: Coord>(v: &[u64]) -> Vec<T> {
    let fit = |&x| T::from_u64(x).expect("the checks keep within the width");
    v.iter().map(fit).collect()
}

pub(crate) fn narrow_all<T: Coord>(rows: &[Row]) -> Vec<Vec<T>> {
    rows.iter().map(|v| narrow(v)).collect()
}

/// The methods of [`Downset`] that take `self`. Other sets must be of the same type.
pub(crate) trait AnySet: Any + Debug {
    fn boxed_clone(&self) -> Set;
    fn equals(&self, other: &Set) -> bool;
    fn dim(&self) -> usize;
    fn len(&self) -> usize;
    fn is_empty(&self) -> bool;
    fn heap_bytes(&self) -> usize;
    fn elements(&self) -> Vec<Row>;
    fn check_invariants(&self);
    fn clear(&mut self);
    fn image(&self, f: fn(&[u64], &mut [u64]) -> bool) -> Set;
    fn contains(&self, v: &[u64]) -> bool;
    fn contains_each(&self, queries: &[Row]) -> Vec<bool>;
    fn strictly_dominates(&self, v: &[u64]) -> bool;
    fn witness(&self, v: &[u64]) -> Option<Row>;
    fn insert(&mut self, v: &[u64]) -> bool;
    fn is_subset(&self, other: &Set) -> bool;
    fn is_superset(&self, other: &Set) -> bool;
    fn union_with(&mut self, other: &Set) -> bool;
    fn intersect_with(&mut self, other: &Set) -> bool;
    fn try_contains(&self, v: &[u64]) -> Tried;
    fn try_insert(&mut self, v: &[u64]) -> Tried;
    fn try_is_subset(&self, other: &Set) -> Tried;
    fn try_union_with(&mut self, other: &Set) -> Tried;
    fn try_intersect_with(&mut self, other: &Set) -> Tried;
}

#[derive(Debug)]
pub(crate) struct Set(Box<dyn AnySet>);

impl Deref for Set {
    type Target = dyn AnySet;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl DerefMut for Set {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.0
    }
}

impl Clone for Set {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

#[derive(Debug)]
struct Typed<D>(D);

fn erase<D: Downset + 'static>(set: D) -> Set {
    Set(Box::new(Typed(set)))
}

fn typed<D: 'static>(set: &Set) -> &D {
    let typed: Option<&Typed<D>> = (&**set as &dyn Any).downcast_ref();
    &typed.expect("a check has one set type").0
}

/// Forwards methods, passing their one argument, if any, through `$convert`.
macro_rules! forward {
    ($(fn $name:ident($this:ty $(, $argument:ty as $convert:ident)?) -> $result:ty;)*) => {$(
        fn $name(self: $this $(, argument: $argument)?) -> $result {
            forward!(@call self.0, $name, argument $($convert)?)
        }
    )*};
    (@call $set:expr, $name:ident, $argument:ident) => { $set.$name() };
    (@call $set:expr, $name:ident, $argument:ident narrow) => { $set.$name(&narrow($argument)) };
    (@call $set:expr, $name:ident, $argument:ident typed) => { $set.$name(typed($argument)) };
}

impl<D: Downset + 'static> AnySet for Typed<D> {
    forward! {
        fn dim(&Self) -> usize;
        fn len(&Self) -> usize;
        fn is_empty(&Self) -> bool;
        fn heap_bytes(&Self) -> usize;
        fn check_invariants(&Self) -> ();
        fn clear(&mut Self) -> ();
        fn contains(&Self, &[u64] as narrow) -> bool;
        fn strictly_dominates(&Self, &[u64] as narrow) -> bool;
        fn insert(&mut Self, &[u64] as narrow) -> bool;
        fn is_subset(&Self, &Set as typed) -> bool;
        fn is_superset(&Self, &Set as typed) -> bool;
        fn union_with(&mut Self, &Set as typed) -> bool;
        fn intersect_with(&mut Self, &Set as typed) -> bool;
        fn try_contains(&Self, &[u64] as narrow) -> Tried;
        fn try_insert(&mut Self, &[u64] as narrow) -> Tried;
        fn try_is_subset(&Self, &Set as typed) -> Tried;
        fn try_union_with(&mut Self, &Set as typed) -> Tried;
        fn try_intersect_with(&mut Self, &Set as typed) -> Tried;
    }

    fn boxed_clone(&self) -> Set {
        erase(self.0.clone())
    }

    fn equals(&self, other: &Set) -> bool {
        self.0 == *typed(other)
    }

    fn elements(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for v in self.0.iter() {
            rows.push(widen(v.as_ref()));
        }
        rows
    }

    fn image(&self, f: fn(&[u64], &mut [u64]) -> bool) -> Set {
        erase(self.0.image(self.0.dim(), |v, out| {
            let mut image = widen(out);
            let kept = f(&widen(v), &mut image);
            out.copy_from_slice(&narrow(&image));
            kept
        }))
    }

    fn contains_each(&self, queries: &[Row]) -> Vec<bool> {
        self.0.contains_each(&narrow_all::<D::Coord>(queries))
    }

    fn witness(&self, v: &[u64]) -> Option<Row> {
        self.0.witness(&narrow(v)).map(|w| widen(&w))
    }
}

/// A set type: its largest coordinate, and the functions of [`Downset`] that make a set.
pub(crate) trait SetType: Sync {
    fn largest(&self) -> u64;
    fn empty(&self, dim: usize) -> Set;
    fn build(&self, dim: usize, rows: &[Row]) -> Set;
    fn try_build(&self, dim: usize, rows: &[Row]) -> Tried<Set>;
    fn union_all(&self, dim: usize, sets: &[&Set]) -> Set;
    fn intersect_all(&self, sets: &[&Set]) -> Option<Set>;
}

pub(crate) type Type = &'static dyn SetType;

pub(crate) fn type_of<D: Downset + 'static>() -> Type {
    &PhantomData::<D>
}

impl<D: Downset + 'static> SetType for PhantomData<D> {
    fn largest(&self) -> u64 {
        D::Coord::MAX.to_u64()
    }

    fn empty(&self, dim: usize) -> Set {
        erase(D::new(dim))
    }

    fn build(&self, dim: usize, rows: &[Row]) -> Set {
        erase(D::from_vectors(dim, narrow_all(rows)))
    }

    fn try_build(&self, dim: usize, rows: &[Row]) -> Tried<Set> {
        D::try_from_vectors(dim, narrow_all(rows)).map(erase)
    }

    fn union_all(&self, dim: usize, sets: &[&Set]) -> Set {
        erase(D::union_all(dim, sets.iter().map(|set| typed::<D>(set))))
    }

    fn intersect_all(&self, sets: &[&Set]) -> Option<Set> {
        D::intersect_all(sets.iter().map(|set| typed::<D>(set))).map(erase)
    }
}
