//! A key as it is given, and its normal form.

use bumpalo::Bump;
use downset_core::internal::with_scratch;
use downset_core::{Coord, precompiled};

/// The bits of a signature. A prime, so that members with a common stride still spread.
const SIGNATURE_BITS: u32 = 61;

/// A sparse vector in normal form.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    /// The indices whose count is not 0, rising.
    pub(super) members: &'a [u32],
    /// Their counts, or nothing if all are 1.
    pub(super) counts: &'a [u64],
    /// A bit for each member. That of a subset is a subset.
    pub(super) signature: u64,
}

impl<'a> Key<'a> {
    /// `None` unless the members rise.
    fn new(members: &'a [u32], counts: &'a [u64]) -> Option<Self> {
        let (mut signature, mut least) = (0, 0);
        for &member in members {
            if u64::from(member) < least {
                return None;
            }
            least = u64::from(member) + 1;
            signature |= 1 << (member % SIGNATURE_BITS);
        }
        Some(Self {
            members,
            counts,
            signature,
        })
    }

    fn of_unsorted(set: &[u32], bump: &'a Bump) -> Self {
        let members = bump.alloc_slice_copy(set);
        members.sort_unstable();
        let mut len = 0;
        for i in 0..members.len() {
            members[len] = members[i];
            len += usize::from(members.get(i + 1) != Some(&members[i]));
        }
        Self::new(&members[..len], &[]).expect("they are sorted")
    }

    fn of_pairs(pairs: &mut [(u32, u64)], bump: &'a Bump) -> Self {
        if !pairs.is_sorted() {
            pairs.sort_unstable();
        }
        let members = bump.alloc_slice_fill_copy(pairs.len(), 0);
        let counts = bump.alloc_slice_fill_copy(pairs.len(), 0);
        let (mut len, mut largest) = (0, 0);
        for (i, &(member, count)) in pairs.iter().enumerate() {
            (members[len], counts[len], largest) = (member, count, count.max(largest));
            len += usize::from(count > 0 && pairs.get(i + 1).is_none_or(|next| next.0 != member));
        }
        let counts = if largest > 1 { &counts[..len] } else { &[] };
        Self::new(&members[..len], counts).expect("they are sorted")
    }

    #[inline]
    pub(super) fn count(&self, position: usize) -> u64 {
        self.counts.get(position).copied().unwrap_or(1)
    }
}

/// What a key lists: `u32` for a set, and `(u32, T)` for a sparse vector.
pub trait Part: Copy + Eq + std::fmt::Debug + 'static {
    /// Calls `f` with the normal form of `key`.
    fn with_key(key: &[Self], f: &mut dyn FnMut(Key<'_>));

    /// The part for a stored member.
    fn new(member: u32, count: u64) -> Self;
}

impl Part for u32 {
    fn with_key(set: &[u32], f: &mut dyn FnMut(Key<'_>)) {
        match Key::new(set, &[]) {
            Some(key) => f(key),
            None => with_scratch(|bump| f(Key::of_unsorted(set, bump))),
        }
    }

    #[inline]
    fn new(member: u32, _: u64) -> Self {
        member
    }
}

impl<T: Coord> Part for (u32, T) {
    #[inline]
    fn with_key(key: &[Self], f: &mut dyn FnMut(Key<'_>)) {
        precompiled!(|key: &[(u32, T)], f: &mut dyn FnMut(Key<'_>)| {
            with_scratch(|bump| {
                let pairs = key.iter().map(|&(member, count)| (member, count.to_u64()));
                f(Key::of_pairs(bump.alloc_slice_fill_iter(pairs), bump));
            })
        })(key, f);
    }

    #[inline]
    fn new(member: u32, count: u64) -> Self {
        (member, T::saturating_from_u64(count))
    }
}
