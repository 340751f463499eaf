//! The kernel that copies rows into an arena.
//!
//! A copy into fresh memory takes a page fault for every 4 KiB, and those cost several times more than
//! the copy. So on Linux a large arena asks for huge pages. That makes building and uniting sets of
//! very long vectors 1.2 to 2 times faster.

/// Arenas from this size on ask for huge pages.
const LARGE_BYTES: usize = 4 << 20;

/// Linux aligns a mapping of whole huge pages, and can then move it without splitting them. So a large
/// arena grows to such a size, less some room for the allocator's header.
const HUGE_PAGE_BYTES: usize = 2 << 20;
const HEADER_BYTES: usize = 64;

/// Short rows would otherwise reallocate at each of the first few.
const LEAST_GROWTH_BYTES: usize = 64;

/// Appends `row` to `arena`.
#[inline(always)]
pub fn append<T: Copy>(arena: &mut Vec<T>, row: &[T]) {
    make_room(arena, row.len());
    match size_of_val(row) {
        17..=32 => append_ends::<T, 16>(arena, row),
        33..=64 => append_ends::<T, 32>(arena, row),
        8..=16 => append_ends::<T, 8>(arena, row),
        4..8 => append_ends::<T, 4>(arena, row),
        _ => arena.extend_from_slice(row),
    }
}

/// Copies a short row as its first and its last `PART` bytes. Saving the call of `memcpy` builds small
/// sets a tenth faster.
#[allow(unsafe_code)]
#[inline(always)]
fn append_ends<T: Copy, const PART: usize>(arena: &mut Vec<T>, row: &[T]) {
    let (part, len) = (PART / size_of::<T>(), arena.len());
    assert!(part <= row.len() && row.len() <= 2 * part);
    let room = &mut arena.spare_capacity_mut()[..row.len()];
    room[..part].write_copy_of_slice(&row[..part]);
    room[row.len() - part..].write_copy_of_slice(&row[row.len() - part..]);
    // SAFETY: `room` lies within the capacity, and by the assertion the two parts cover all of it.
    unsafe { arena.set_len(len + row.len()) };
}

/// Makes room in `arena` for `more` coordinates.
#[inline]
pub fn make_room<T>(arena: &mut Vec<T>, more: usize) {
    if arena.capacity() - arena.len() < more {
        grow(arena, more);
    }
}

#[cold]
#[inline(never)]
fn grow<T>(arena: &mut Vec<T>, more: usize) {
    let least = arena
        .len()
        .saturating_add(more.max(LEAST_GROWTH_BYTES / size_of::<T>()));
    let mut bytes = least
        .max(2 * arena.capacity())
        .saturating_mul(size_of::<T>());
    if (LARGE_BYTES..=isize::MAX as usize).contains(&bytes) {
        bytes = (bytes + HEADER_BYTES).next_multiple_of(HUGE_PAGE_BYTES) - HEADER_BYTES;
    }
    arena.reserve_exact(bytes / size_of::<T>() - arena.len());
    prepare(arena);
}

/// Readies a newly allocated `arena` for being written to.
#[inline]
pub fn prepare<T>(arena: &mut Vec<T>) {
    let bytes = arena.capacity() * size_of::<T>();
    if bytes >= LARGE_BYTES {
        ask_for_huge_pages(arena.as_mut_ptr().cast(), bytes);
    }
}

#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(miri)
))]
#[allow(unsafe_code)]
#[cold]
fn ask_for_huge_pages(start: *mut u8, bytes: usize) {
    use std::ffi::{c_int, c_void};

    const PAGE: usize = 4096;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
    }
    let before = start.addr() % PAGE;
    // SAFETY: this advice only sets a flag on the pages that hold the arena. It changes no contents
    // and no protection, and if the system refuses it, nothing happens.
    unsafe {
        madvise(
            start.wrapping_sub(before).cast(),
            before + bytes,
            MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(miri)
)))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}
