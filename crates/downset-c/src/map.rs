//! Antichain and dominance maps: `DOWNSET_DECLARE_MAP` of the header, and what follows it.

use std::cell::Cell;
use std::ffi::c_void;
use std::mem::{MaybeUninit, transmute};
use std::ptr;
use std::sync::OnceLock;

use downset::{AntichainMap, Coord, DominanceMap, Id};

use crate::args::{self, Out, give, required};
use crate::status::Result;

/// A cell, because C may write through the pointer to a value that a query lends it.
type Value = Cell<u64>;

type Antichain<T> = AntichainMap<T, Value>;
type Dominance<T> = DominanceMap<T, Value>;

/// `downset_id` of the header.
type RawId = u64;

// C may pass any number as an id. An `Option` needs more room only if every number is an `Id`.
const _: () = assert!(size_of::<Option<Id>>() > size_of::<RawId>());

#[inline(always)]
fn to_raw(id: Id) -> RawId {
    // SAFETY: An `Id` is a 64-bit serial number, and `transmute` checks its size.
    unsafe { transmute::<Id, RawId>(id) }
}

#[inline(always)]
fn from_raw(id: RawId) -> Id {
    // SAFETY: Every number is an `Id`, as asserted above. One that no entry has finds nothing.
    unsafe { transmute::<RawId, Id>(id) }
}

/// What both kinds of map have in common. The library has no trait for it.
trait Map: Clone {
    type Coord: Coord;

    fn dim(&self) -> usize;
    fn len(&self) -> usize;
    fn ids(&self) -> impl Iterator<Item = Id>;
    fn entry(&self, id: Id) -> Option<(&[Self::Coord], &Value)>;
    fn above(&self, key: &[Self::Coord]) -> impl Iterator<Item = Id>;
    fn below(&self, key: &[Self::Coord]) -> impl Iterator<Item = Id>;
    fn remove(&mut self, id: Id) -> Option<Value>;
    fn remove_above(&mut self, key: &[Self::Coord], removed: &mut Removed);
    fn remove_below(&mut self, key: &[Self::Coord], removed: &mut Removed);
    fn clear(&mut self);
}

macro_rules! impl_map {
    ($map:ident) => {
        impl<T: Coord> Map for $map<T> {
            type Coord = T;

            fn dim(&self) -> usize {
                self.dim()
            }
            fn len(&self) -> usize {
                self.len()
            }
            fn ids(&self) -> impl Iterator<Item = Id> {
                self.ids()
            }
            fn entry(&self, id: Id) -> Option<(&[T], &Value)> {
                Some((self.key(id)?, self.get(id)?))
            }
            fn above(&self, key: &[T]) -> impl Iterator<Item = Id> {
                self.above(key)
            }
            fn below(&self, key: &[T]) -> impl Iterator<Item = Id> {
                self.below(key)
            }
            fn remove(&mut self, id: Id) -> Option<Value> {
                self.remove(id)
            }
            fn remove_above(&mut self, key: &[T], removed: &mut Removed) {
                self.remove_above(key, |id, value| removed.push(id, value))
            }
            fn remove_below(&mut self, key: &[T], removed: &mut Removed) {
                self.remove_below(key, |id, value| removed.push(id, value))
            }
            fn clear(&mut self) {
                self.clear()
            }
        }
    };
}

impl_map!(Antichain);
impl_map!(Dominance);

/// What a pointer to a map points to.
struct Handle<M> {
    map: M,
    /// The ids, from a call of [`ids`] until the next change.
    listed: OnceLock<Box<[RawId]>>,
}

impl<M> Handle<M> {
    fn create(out: Out<Box<Self>>, map: impl FnOnce() -> M) -> Result {
        required(out, "out")?.write(Box::new(Self {
            map: map(),
            listed: OnceLock::new(),
        }));
        Ok(())
    }
}

type VisitFn<T> = unsafe extern "C" fn(*mut c_void, RawId, *const T, *mut u64) -> bool;
type RemovedFn = unsafe extern "C" fn(*mut c_void, RawId, u64);

/// The entries that an operation removes. The callback hears of them only once the operation is
/// over, so that it can use the map, as the destructor of a C++ value may.
struct Removed {
    callback: Option<RemovedFn>,
    entries: Vec<(RawId, u64)>,
}

impl Removed {
    #[inline(always)]
    fn new(callback: Option<RemovedFn>) -> Self {
        let entries = Vec::new();
        Self { callback, entries }
    }

    #[inline(always)]
    fn push(&mut self, id: Id, value: Value) {
        if self.callback.is_some() {
            self.entries.push((to_raw(id), value.get()));
        }
    }

    /// No reference to the map may be in use.
    #[inline(always)]
    unsafe fn report(self, context: *mut c_void) {
        let Some(callback) = self.callback else {
            return;
        };
        for (id, value) in self.entries {
            // SAFETY: The callback gets the context that came with it.
            unsafe { callback(context, id, value) };
        }
    }
}

/// Runs `change` with a copy of the key, which may lie in the memory that it changes: C can pass
/// a key or a value that the map has lent.
#[inline(always)]
unsafe fn change_at<M: Map, R>(
    map: *mut Handle<M>,
    key: *const M::Coord,
    dim: usize,
    change: impl FnOnce(&mut Handle<M>, &[M::Coord]) -> R,
) -> Result<R> {
    // SAFETY: It is null or a live handle.
    let expected = required(unsafe { map.as_ref() }, "map")?.map.dim();
    // SAFETY: The header asks for `dim` coordinates.
    let key = unsafe { args::vector(expected, key, dim, "key") }?;
    let mut on_stack = [const { MaybeUninit::uninit() }; 128];
    let copy: &[_] = match on_stack.get_mut(..dim) {
        Some(room) => room.write_copy_of_slice(key),
        None => &Box::<[_]>::from(key),
    };
    // SAFETY: It is a live handle, and nothing else uses a map while it changes.
    Ok(change(unsafe { &mut *map }, copy))
}

fn copy<M: Map>(map: Option<&Handle<M>>, out: Out<Box<Handle<M>>>) -> Result {
    let map = &required(map, "map")?.map;
    Handle::create(out, || map.clone())
}

fn dim<M: Map>(map: Option<&Handle<M>>, out: Out<usize>) -> Result {
    let map = &required(map, "map")?.map;
    required(out, "out")?.write(map.dim());
    Ok(())
}

fn size<M: Map>(map: Option<&Handle<M>>, out: Out<usize>) -> Result {
    let map = &required(map, "map")?.map;
    required(out, "out")?.write(map.len());
    Ok(())
}

fn ids<M: Map>(map: Option<&Handle<M>>, ids: Out<*const RawId>, count: Out<usize>) -> Result {
    let Handle { map, listed } = required(map, "map")?;
    let (ids, count) = (required(ids, "ids")?, required(count, "count")?);
    let listed = listed.get_or_init(|| map.ids().map(to_raw).collect());
    ids.write(listed.as_ptr());
    count.write(listed.len());
    Ok(())
}

fn get<M: Map>(
    map: Option<&Handle<M>>,
    id: RawId,
    key: Out<*const M::Coord>,
    value: Out<*mut u64>,
) -> Result {
    let entry = required(map, "map")?.map.entry(from_raw(id));
    give(key, entry.map_or(ptr::null(), |entry| entry.0.as_ptr()));
    give(value, entry.map_or(ptr::null_mut(), |e| e.1.as_ptr()));
    Ok(())
}

unsafe fn query<M: Map, const ABOVE: bool>(
    map: Option<&Handle<M>>,
    key: *const M::Coord,
    dim: usize,
    visit: Option<VisitFn<M::Coord>>,
    context: *mut c_void,
) -> Result {
    let (map, visit) = (&required(map, "map")?.map, required(visit, "visit")?);
    // SAFETY: The header asks for `dim` coordinates.
    let key = unsafe { args::vector(map.dim(), key, dim, "key") }?;
    let goes_on = |id| {
        let (key, value) = map.entry(id).expect("a query finds only live entries");
        // SAFETY: The callback gets what the header promises it, and does not change the map.
        unsafe { visit(context, to_raw(id), key.as_ptr(), value.as_ptr()) }
    };
    match ABOVE {
        true => map.above(key).all(goes_on),
        false => map.below(key).all(goes_on),
    };
    Ok(())
}

fn remove<M: Map>(
    map: Option<&mut Handle<M>>,
    id: RawId,
    found: Out<bool>,
    value: Out<u64>,
) -> Result {
    let handle = required(map, "map")?;
    let removed = handle.map.remove(from_raw(id));
    give(found, removed.is_some());
    if let Some(removed) = removed {
        handle.listed.take();
        give(value, removed.get());
    }
    Ok(())
}

unsafe fn remove_all<M: Map, const ABOVE: bool>(
    map: *mut Handle<M>,
    key: *const M::Coord,
    dim: usize,
    callback: Option<RemovedFn>,
    context: *mut c_void,
) -> Result {
    let mut removed = Removed::new(callback);
    let change = |handle: &mut Handle<M>, key: &[_]| {
        handle.listed.take();
        match ABOVE {
            true => handle.map.remove_above(key, &mut removed),
            false => handle.map.remove_below(key, &mut removed),
        }
    };
    // SAFETY: The arguments are as the header asks, and the change is over before the report.
    unsafe { change_at(map, key, dim, change).map(|()| removed.report(context)) }
}

fn clear<M: Map>(map: Option<&mut Handle<M>>) -> Result {
    let handle = required(map, "map")?;
    handle.map.clear();
    handle.listed.take();
    Ok(())
}

fn new_antichain<T: Coord, const MAXIMAL: bool>(
    dim: usize,
    out: Out<Box<Handle<Antichain<T>>>>,
) -> Result {
    args::check_dim(dim)?;
    Handle::create(out, || match MAXIMAL {
        true => Antichain::maximal(dim),
        false => Antichain::minimal(dim),
    })
}

#[inline(always)]
unsafe fn dominator<T: Coord>(
    map: Option<&Handle<Antichain<T>>>,
    key: *const T,
    dim: usize,
    found: Out<bool>,
    id: Out<RawId>,
) -> Result {
    let (map, found) = (&required(map, "map")?.map, required(found, "found")?);
    // SAFETY: The header asks for `dim` coordinates.
    let key = unsafe { args::vector(map.dim(), key, dim, "key") }?;
    let dominator = map.dominator(key);
    found.write(dominator.is_some());
    if let Some(dominator) = dominator {
        give(id, to_raw(dominator));
    }
    Ok(())
}

#[allow(clippy::too_many_arguments)]
#[inline(always)]
unsafe fn offer<T: Coord>(
    map: *mut Handle<Antichain<T>>,
    key: *const T,
    dim: usize,
    value: u64,
    callback: Option<RemovedFn>,
    context: *mut c_void,
    kept: Out<bool>,
    id: Out<RawId>,
) -> Result {
    let mut evicted = Removed::new(callback);
    let change = |handle: &mut Handle<Antichain<T>>, key: &[T]| {
        let evict = |id, value| evicted.push(id, value);
        let outcome = handle.map.insert_with(key, Cell::new(value), evict);
        outcome.inspect(|_| drop(handle.listed.take()))
    };
    // SAFETY: The arguments are as the header asks.
    let outcome = unsafe { change_at(map, key, dim, change) }?;
    // SAFETY: The change is over.
    unsafe { evicted.report(context) };
    give(kept, outcome.is_ok());
    give(id, to_raw(outcome.unwrap_or_else(|rejected| rejected.by)));
    Ok(())
}

fn new_dominance<T: Coord>(dim: usize, out: Out<Box<Handle<Dominance<T>>>>) -> Result {
    args::check_dim(dim)?;
    Handle::create(out, || Dominance::new(dim))
}

unsafe fn add<T: Coord>(
    map: *mut Handle<Dominance<T>>,
    key: *const T,
    dim: usize,
    value: u64,
    id: Out<RawId>,
) -> Result {
    let change = |handle: &mut Handle<Dominance<T>>, key: &[T]| {
        handle.listed.take();
        handle.map.insert(key, Cell::new(value))
    };
    // SAFETY: The arguments are as the header asks.
    give(id, to_raw(unsafe { change_at(map, key, dim, change) }?));
    Ok(())
}

/// Exports what all maps have, and the functions `$own` of this kind.
macro_rules! export_map {
    ($module:ident: $map:ident<$coord:ty>; $($own:tt)*) => {
        mod $module {
            use super::{Handle, Out, RawId, RemovedFn, VisitFn, c_void};

            type T = $coord;
            type Map = Handle<super::$map<T>>;

            crate::export_free!(concat!("downset_", stringify!($module)), Map);
            crate::export! {
                concat!("downset_", stringify!($module));
                copy(map: Option<&Map>, out: Out<Box<Map>>) = super::copy;
                dim(map: Option<&Map>, out: Out<usize>) = super::dim;
                size(map: Option<&Map>, out: Out<usize>) = super::size;
                ids(map: Option<&Map>, ids: Out<*const RawId>, count: Out<usize>) = super::ids;
                get(map: Option<&Map>, id: RawId, key: Out<*const T>, value: Out<*mut u64>)
                    = super::get;
                above(
                    map: Option<&Map>, key: *const T, dim: usize,
                    visit: Option<VisitFn<T>>, context: *mut c_void,
                ) = super::query::<_, true>;
                below(
                    map: Option<&Map>, key: *const T, dim: usize,
                    visit: Option<VisitFn<T>>, context: *mut c_void,
                ) = super::query::<_, false>;
                remove(map: Option<&mut Map>, id: RawId, found: Out<bool>, value: Out<u64>)
                    = super::remove;
                remove_above(
                    map: *mut Map, key: *const T, dim: usize,
                    removed: Option<RemovedFn>, context: *mut c_void,
                ) = super::remove_all::<_, true>;
                remove_below(
                    map: *mut Map, key: *const T, dim: usize,
                    removed: Option<RemovedFn>, context: *mut c_void,
                ) = super::remove_all::<_, false>;
                clear(map: Option<&mut Map>) = super::clear;
                $($own)*
            }
        }
    };
}

macro_rules! export_maps {
    ($($coord:ty: $antichain:ident, $dominance:ident;)*) => {$(
        export_map! {
            $antichain: Antichain<$coord>;
            new_maximal(dim: usize, out: Out<Box<Map>>) = super::new_antichain::<T, true>;
            new_minimal(dim: usize, out: Out<Box<Map>>) = super::new_antichain::<T, false>;
            dominator(
                map: Option<&Map>, key: *const T, dim: usize, found: Out<bool>, id: Out<RawId>,
            ) = super::dominator;
            insert(
                map: *mut Map, key: *const T, dim: usize, value: u64,
                evicted: Option<RemovedFn>, context: *mut c_void, kept: Out<bool>, id: Out<RawId>,
            ) = super::offer;
        }
        export_map! {
            $dominance: Dominance<$coord>;
            new(dim: usize, out: Out<Box<Map>>) = super::new_dominance;
            insert(map: *mut Map, key: *const T, dim: usize, value: u64, id: Out<RawId>)
                = super::add;
        }
    )*};
}

export_maps! {
    u8: antichain_u8, dominance_u8;
    u16: antichain_u16, dominance_u16;
    u32: antichain_u32, dominance_u32;
    u64: antichain_u64, dominance_u64;
}
