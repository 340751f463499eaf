//! The tests that [`conformance!`](crate::conformance) makes. Each panics on a failure.
//!
//! Only what needs the set's own type is generic. The rest is in `scenarios`.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign};

pub use downset_core::Backend;
use downset_core::{Coord, Downset, Upset, Vector};
use quickcheck::{Gen, QuickCheck};

use crate::erased::{narrow_all, type_of};
use crate::generate::Script;
use crate::model::le;
use crate::scenarios;

macro_rules! scenarios {
    ($($name:ident),*) => {$(
        pub fn $name<D: Downset + 'static>() {
            scenarios::$name(type_of::<D>());
        }
    )*};
}

scenarios! {
    exhaustive_on_tiny_domains, large_sets, large_intersections, drifting_inserts, dimension_zero,
    wrong_dimensions, deep_dimension_on_a_small_stack
}

fn for_scripts(seed: u64, count: u64, property: fn(Script)) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, seed))
        .tests(count)
        .quickcheck(property);
}

pub fn lattice_laws<D: Downset + 'static>() {
    for_scripts(1, 100, |script| {
        scenarios::lattice_laws(type_of::<D>(), &script)
    });
}

pub fn random_scripts<D: Downset + 'static>() {
    for_scripts(2, 300, |script| {
        scenarios::random_scripts(type_of::<D>(), &script)
    });
}

/// An `Upset` over the backend against the definition of upward closure.
pub fn upsets<D: Downset>() {
    for_scripts(6, 40, |script| {
        let build = |dim, vectors: &[Vec<D::Coord>]| Upset::<D>::from_vectors(dim, vectors);
        let (a, b, queries) = upset_operands(&script);
        let (left, right) = (build(script.dim, &a), build(script.dim, &b));
        let (union, both) = (&left | &right, &left & &right);
        for v in &queries {
            let (in_a, in_b, strict) = upset_answers(&a, &b, v);
            assert_eq!(left.contains(v), in_a);
            assert_eq!(union.contains(v), in_a || in_b);
            assert_eq!(both.contains(v), in_a && in_b);
            assert_eq!(left.strictly_dominates(v), strict);
            assert_eq!(left.iter().any(|w| *w == **v), in_a && !strict);
            let is_witness = |w: Vector<D::Coord>| le(&w, v) && a.contains(&w.into());
            assert_eq!(left.witness(v).is_some_and(is_witness), in_a);
            assert_eq!(left.clone().insert(v), !in_a);
        }
        assert!(both.is_subset(&left) && union.is_superset(&left));
        let half = script.dim / 2;
        let cut = left.image(half, |v, out| {
            out.copy_from_slice(&v[..half]);
            true
        });
        assert_eq!(cut, build(half, &prefixes(&a, half)));
    });
}

type Vectors<T> = Vec<Vec<T>>;

/// The vectors of two upsets, and queries to them.
fn upset_operands<T: Coord>(script: &Script) -> (Vectors<T>, Vectors<T>, Vectors<T>) {
    let [a, b, c] = [0, 1, 2].map(|step| script.vectors(step, T::MAX.to_u64()));
    let queries = [&c[..], &a, &b].concat();
    (narrow_all(&a), narrow_all(&b), narrow_all(&queries))
}

/// Whether `v` is at or above a vector of `a`, the same for `b`, and strictly above one of `a`.
fn upset_answers<T: Coord>(a: &[Vec<T>], b: &[Vec<T>], v: &[T]) -> (bool, bool, bool) {
    let [in_a, in_b] = [a, b].map(|set| set.iter().any(|w| le(w, v)));
    (in_a, in_b, a.iter().any(|w| le(w, v) && w != v))
}

fn prefixes<T: Coord>(vectors: &[Vec<T>], len: usize) -> Vectors<T> {
    vectors.iter().map(|v| v[..len].to_vec()).collect()
}

/// The operators, `Extend`, `IntoIterator` and `Debug`.
pub fn standard_traits<D>()
where
    D: Downset + Extend<[D::Coord; 2]> + IntoIterator<Item = Vector<D::Coord>>,
    D: BitAnd<Output = D> + BitAndAssign,
    for<'a> D: BitOr<&'a D, Output = D> + BitOrAssign<&'a D>,
    for<'a> &'a D: BitOr<Output = D> + BitOr<D, Output = D> + BitAnd<Output = D>,
    for<'a> &'a D: IntoIterator<Item = Vector<D::Coord>>,
{
    let v = |x: u8, y: u8| [D::Coord::from(x), D::Coord::from(y)];
    let set = |vectors: &[[D::Coord; 2]]| D::from_vectors(2, vectors);
    let (a, b) = (set(&[v(3, 1), v(0, 2)]), set(&[v(2, 2)]));
    let (union, meet) = (set(&[v(3, 1), v(2, 2)]), set(&[v(2, 1), v(0, 2)]));
    assert_eq!(&a | &b, union);
    assert_eq!(a.clone() | &b, union);
    assert_eq!(&a | b.clone(), union);
    assert_eq!(&a & &b, meet);
    assert_eq!(a.clone() & b.clone(), meet);
    let mut c = a;
    c |= &b;
    assert_eq!(c, union);
    c &= meet.clone();
    assert_eq!(c, meet);
    c.extend([v(3, 1), v(2, 2), v(0, 0)]);
    assert_eq!(c, union);
    assert_eq!((&c).into_iter().map(|v| v[0].to_u64()).sum::<u64>(), 5);
    assert_eq!(c.into_iter().map(|v| v[1].to_u64()).sum::<u64>(), 3);
    assert!(format!("{b:?}").ends_with("(dim 2, len 1) {[2, 2]}"));
}
