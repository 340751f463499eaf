//! Downsets and upsets: `DOWNSET_DECLARE_SET` of the header.

use std::ffi::c_void;
use std::ptr;
use std::sync::OnceLock;

use downset::{AdaptiveDownset, Coord, Downset, Upset};

use crate::args::{self, Out, give, required, same_dim};
use crate::status::Result;

type Down<T> = AdaptiveDownset<T>;
type Up<T> = Upset<AdaptiveDownset<T>>;

/// What downsets and upsets have in common. The library has no trait for it.
trait Closed: Clone + Eq {
    type Coord: Coord;
    type Opposite: Closed;

    fn new(dim: usize) -> Self;
    fn from_rows(table: &[Self::Coord], count: usize, dim: usize) -> Self;
    fn dim(&self) -> usize;
    fn len(&self) -> usize;
    fn list(&self, table: &mut Vec<Self::Coord>);
    fn contains(&self, v: &[Self::Coord]) -> bool;
    fn is_subset(&self, other: &Self) -> bool;
    fn insert(&mut self, v: &[Self::Coord]) -> bool;
    fn union_with(&mut self, other: &Self) -> bool;
    fn intersect_with(&mut self, other: &Self) -> bool;
    fn clear(&mut self);
    fn image(&self, dim: usize, f: impl FnMut(&[Self::Coord], &mut [Self::Coord]) -> bool) -> Self;
    fn complement(&self) -> Self::Opposite;
}

/// `$owner` is the trait or the type that has the methods of `$set`.
macro_rules! impl_closed {
    ($set:ident, $opposite:ident, $owner:ident) => {
        impl<T: Coord> Closed for $set<T> {
            type Coord = T;
            type Opposite = $opposite<T>;

            fn new(dim: usize) -> Self {
                $owner::new(dim)
            }
            fn from_rows(table: &[T], count: usize, dim: usize) -> Self {
                $owner::from_vectors(dim, args::rows_of(table, count, dim))
            }
            #[inline(always)]
            fn dim(&self) -> usize {
                $owner::dim(self)
            }
            fn len(&self) -> usize {
                $owner::len(self)
            }
            fn list(&self, table: &mut Vec<T>) {
                $owner::iter(self).for_each(|v| table.extend_from_slice(v.as_ref()));
            }
            #[inline(always)]
            fn contains(&self, v: &[T]) -> bool {
                $owner::contains(self, v)
            }
            fn is_subset(&self, other: &Self) -> bool {
                $owner::is_subset(self, other)
            }
            #[inline(always)]
            fn insert(&mut self, v: &[T]) -> bool {
                $owner::insert(self, v)
            }
            fn union_with(&mut self, other: &Self) -> bool {
                $owner::union_with(self, other)
            }
            fn intersect_with(&mut self, other: &Self) -> bool {
                $owner::intersect_with(self, other)
            }
            fn clear(&mut self) {
                $owner::clear(self)
            }
            fn image(&self, dim: usize, f: impl FnMut(&[T], &mut [T]) -> bool) -> Self {
                $owner::image(self, dim, f)
            }
            fn complement(&self) -> Self::Opposite {
                $owner::complement(self)
            }
        }
    };
}

impl_closed!(Down, Up, Downset);
impl_closed!(Up, Down, Upset);

/// What a pointer to a set points to.
struct Handle<S: Closed> {
    set: S,
    /// The elements by row, from a call of [`elements`] until the next change. A set need not
    /// store rows, and an upset stores other values than it shows, so this is a copy.
    listed: OnceLock<Box<[S::Coord]>>,
}

impl<S: Closed> Handle<S> {
    fn create(out: Out<Box<Self>>, set: impl FnOnce() -> S) -> Result {
        required(out, "out")?.write(Box::new(Self {
            set: set(),
            listed: OnceLock::new(),
        }));
        Ok(())
    }

    /// The copy goes only afterwards, since the argument of `change` may be one of its rows.
    #[inline(always)]
    fn change(&mut self, changed: Out<bool>, change: impl FnOnce(&mut S) -> bool) {
        let did_change = change(&mut self.set);
        if did_change {
            self.listed.take();
        }
        give(changed, did_change);
    }
}

type ImageFn<T> = unsafe extern "C" fn(*mut c_void, *const T, *mut T) -> bool;

fn new<S: Closed>(dim: usize, out: Out<Box<Handle<S>>>) -> Result {
    args::check_dim(dim)?;
    Handle::create(out, || S::new(dim))
}

unsafe fn from_rows<S: Closed>(
    rows: *const S::Coord,
    count: usize,
    dim: usize,
    out: Out<Box<Handle<S>>>,
) -> Result {
    // SAFETY: The header asks for `count` rows.
    let table = unsafe { args::table(rows, count, dim, "rows") }?;
    Handle::create(out, || S::from_rows(table, count, dim))
}

fn copy<S: Closed>(set: Option<&Handle<S>>, out: Out<Box<Handle<S>>>) -> Result {
    let set = &required(set, "set")?.set;
    Handle::create(out, || set.clone())
}

fn dim<S: Closed>(set: Option<&Handle<S>>, out: Out<usize>) -> Result {
    let set = &required(set, "set")?.set;
    required(out, "out")?.write(set.dim());
    Ok(())
}

fn size<S: Closed>(set: Option<&Handle<S>>, out: Out<usize>) -> Result {
    let set = &required(set, "set")?.set;
    required(out, "out")?.write(set.len());
    Ok(())
}

fn elements<S: Closed>(
    set: Option<&Handle<S>>,
    rows: Out<*const S::Coord>,
    count: Out<usize>,
) -> Result {
    let Handle { set, listed } = required(set, "set")?;
    let (rows, count) = (required(rows, "rows")?, required(count, "count")?);
    let table = listed.get_or_init(|| {
        let mut table = Vec::with_capacity(set.len() * set.dim());
        set.list(&mut table);
        table.into()
    });
    rows.write(table.as_ptr());
    count.write(set.len());
    Ok(())
}

#[inline(always)]
unsafe fn contains<S: Closed>(
    set: Option<&Handle<S>>,
    v: *const S::Coord,
    dim: usize,
    out: Out<bool>,
) -> Result {
    let set = &required(set, "set")?.set;
    let out = required(out, "out")?;
    // SAFETY: The header asks for `dim` coordinates.
    let v = unsafe { args::vector(set.dim(), v, dim, "v") }?;
    out.write(set.contains(v));
    Ok(())
}

unsafe fn contains_each<S: Closed>(
    set: Option<&Handle<S>>,
    rows: *const S::Coord,
    count: usize,
    dim: usize,
    out: *mut bool,
) -> Result {
    let set = &required(set, "set")?.set;
    same_dim(set.dim(), dim)?;
    // SAFETY: The header asks for `count` rows.
    let table = unsafe { args::table(rows, count, dim, "rows") }?;
    // SAFETY: The header asks for room for `count` answers.
    let answers = unsafe { args::results(out, count) }?;
    for (answer, v) in answers.iter_mut().zip(args::rows_of(table, count, dim)) {
        answer.write(set.contains(v));
    }
    Ok(())
}

fn is_subset<S: Closed>(
    set: Option<&Handle<S>>,
    other: Option<&Handle<S>>,
    out: Out<bool>,
) -> Result {
    let (set, other) = (&required(set, "set")?.set, &required(other, "other")?.set);
    same_dim(set.dim(), other.dim())?;
    required(out, "out")?.write(set.is_subset(other));
    Ok(())
}

fn equals<S: Closed>(set: Option<&Handle<S>>, other: Option<&Handle<S>>, out: Out<bool>) -> Result {
    let (set, other) = (&required(set, "set")?.set, &required(other, "other")?.set);
    required(out, "out")?.write(set == other);
    Ok(())
}

#[inline(always)]
unsafe fn insert<S: Closed>(
    set: Option<&mut Handle<S>>,
    v: *const S::Coord,
    dim: usize,
    changed: Out<bool>,
) -> Result {
    let handle = required(set, "set")?;
    // SAFETY: The header asks for `dim` coordinates.
    let v = unsafe { args::vector(handle.set.dim(), v, dim, "v") }?;
    handle.change(changed, |set| set.insert(v));
    Ok(())
}

/// Takes raw pointers, because the two may be the same.
unsafe fn combine<S: Closed>(
    set: *mut Handle<S>,
    other: *const Handle<S>,
    changed: Out<bool>,
    operation: fn(&mut S, &S) -> bool,
) -> Result {
    if !set.is_null() && ptr::eq(set, other) {
        give(changed, false);
        return Ok(());
    }
    // SAFETY: Each is null or a live handle, and they are not the same handle.
    let (set, other) = unsafe { (set.as_mut(), other.as_ref()) };
    let (handle, other) = (required(set, "set")?, &required(other, "other")?.set);
    same_dim(handle.set.dim(), other.dim())?;
    handle.change(changed, |set| operation(set, other));
    Ok(())
}

unsafe fn union_with<S: Closed>(
    set: *mut Handle<S>,
    other: *const Handle<S>,
    changed: Out<bool>,
) -> Result {
    // SAFETY: Each is null or a live handle.
    unsafe { combine(set, other, changed, S::union_with) }
}

unsafe fn intersect_with<S: Closed>(
    set: *mut Handle<S>,
    other: *const Handle<S>,
    changed: Out<bool>,
) -> Result {
    // SAFETY: Each is null or a live handle.
    unsafe { combine(set, other, changed, S::intersect_with) }
}

fn clear<S: Closed>(set: Option<&mut Handle<S>>) -> Result {
    let handle = required(set, "set")?;
    handle.set.clear();
    handle.listed.take();
    Ok(())
}

unsafe fn image<S: Closed>(
    set: Option<&Handle<S>>,
    dim: usize,
    f: Option<ImageFn<S::Coord>>,
    context: *mut c_void,
    out: Out<Box<Handle<S>>>,
) -> Result {
    let (set, f) = (&required(set, "set")?.set, required(f, "f")?);
    args::check_dim(dim)?;
    // SAFETY: The callback gets the two vectors that the header promises it.
    let f = |v: &[_], image: &mut [_]| unsafe { f(context, v.as_ptr(), image.as_mut_ptr()) };
    Handle::create(out, || set.image(dim, f))
}

fn complement<S: Closed>(set: Option<&Handle<S>>, out: Out<Box<Handle<S::Opposite>>>) -> Result {
    let set = &required(set, "set")?.set;
    Handle::create(out, || set.complement())
}

macro_rules! export_sets {
    ($($module:ident: $set:ident<$coord:ty>),* $(,)?) => {$(
        mod $module {
            use super::{Closed, Handle, ImageFn, Out, c_void};

            type T = $coord;
            type Set = Handle<super::$set<T>>;
            type Opposite = Handle<<super::$set<T> as Closed>::Opposite>;

            crate::export_free!(concat!("downset_", stringify!($module)), Set);
            crate::export! {
                concat!("downset_", stringify!($module));
                new(dim: usize, out: Out<Box<Set>>) = super::new;
                from_rows(rows: *const T, count: usize, dim: usize, out: Out<Box<Set>>)
                    = super::from_rows;
                copy(set: Option<&Set>, out: Out<Box<Set>>) = super::copy;
                dim(set: Option<&Set>, out: Out<usize>) = super::dim;
                size(set: Option<&Set>, out: Out<usize>) = super::size;
                elements(set: Option<&Set>, rows: Out<*const T>, count: Out<usize>)
                    = super::elements;
                contains(set: Option<&Set>, v: *const T, dim: usize, out: Out<bool>)
                    = super::contains;
                contains_each(
                    set: Option<&Set>, rows: *const T, count: usize, dim: usize, out: *mut bool,
                ) = super::contains_each;
                is_subset(set: Option<&Set>, other: Option<&Set>, out: Out<bool>)
                    = super::is_subset;
                equals(set: Option<&Set>, other: Option<&Set>, out: Out<bool>) = super::equals;
                insert(set: Option<&mut Set>, v: *const T, dim: usize, changed: Out<bool>)
                    = super::insert;
                union_with(set: *mut Set, other: *const Set, changed: Out<bool>)
                    = super::union_with;
                intersect_with(set: *mut Set, other: *const Set, changed: Out<bool>)
                    = super::intersect_with;
                clear(set: Option<&mut Set>) = super::clear;
                image(
                    set: Option<&Set>, dim: usize, f: Option<ImageFn<T>>, context: *mut c_void,
                    out: Out<Box<Set>>,
                ) = super::image;
                complement(set: Option<&Set>, out: Out<Box<Opposite>>) = super::complement;
            }
        }
    )*};
}

export_sets! {
    down_u8: Down<u8>, down_u16: Down<u16>, down_u32: Down<u32>, down_u64: Down<u64>,
    up_u8: Up<u8>, up_u16: Up<u16>, up_u32: Up<u32>, up_u64: Up<u64>,
}
