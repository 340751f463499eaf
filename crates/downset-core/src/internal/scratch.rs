//! Scratch memory for one operation.

use std::cell::Cell;

use bumpalo::Bump;

use crate::{Coord, precompiled};

/// An arena that grew past this goes back to the allocator.
const KEPT_BYTES: usize = 8 << 20;

/// A stack of arenas, because operations nest.
#[derive(Default)]
struct Arena {
    bump: Bump,
    next: Option<Box<Arena>>,
}

thread_local! {
    static IDLE: Cell<Option<Box<Arena>>> = const { Cell::new(None) };
}

/// Lends `f` an empty arena. Once the thread is warm this allocates nothing.
#[inline(always)]
pub fn with_scratch<R>(f: impl FnOnce(&Bump) -> R) -> R {
    let arena = take();
    let result = f(&arena.bump);
    give_back(arena);
    result
}

/// Calls `f` with `MAX - v`.
#[inline]
pub fn with_mirrored<T: Coord, R>(v: &[T], f: impl FnOnce(&[T]) -> R) -> R {
    let mirror = precompiled!(|v: &[T], out: &mut [T]| {
        out.iter_mut()
            .zip(v)
            .for_each(|(out, x)| *out = x.complement());
    });
    let (mut short, mut arena) = ([T::ZERO; 32], None);
    let mirrored = match short.get_mut(..v.len()) {
        Some(short) => short,
        None => arena.insert(take()).bump.alloc_slice_copy(v),
    };
    mirror(v, mirrored);
    let result = f(mirrored);
    arena.into_iter().for_each(give_back);
    result
}

#[inline(never)]
fn take() -> Box<Arena> {
    let top = IDLE.try_with(|idle| {
        let mut top = idle.take()?;
        idle.set(top.next.take());
        Some(top)
    });
    top.ok().flatten().unwrap_or_default()
}

#[inline(never)]
fn give_back(mut arena: Box<Arena>) {
    arena.bump.reset();
    if arena.bump.allocated_bytes() <= KEPT_BYTES {
        // A thread that is shutting down has no stack left; the arena is then dropped.
        let _ = IDLE.try_with(|idle| {
            arena.next = idle.take();
            idle.set(Some(arena));
        });
    }
}
