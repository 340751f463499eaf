//! Inclusion, union, intersection and image of sets. Tiny sets are combined where they are.

use super::index::Change;
use super::intersect;
use super::policy::Policy;
use super::set::{ASKED_FROM, Layout, Set};
use crate::internal::{Rows, fits_in_place};
use crate::{Coord, precompiled};

impl<T: Coord> Set<T> {
    /// Whether `other` contains every element.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        precompiled!(|set: &Set<T>, other: &Set<T>| -> bool {
            set.iter().all(|v| other.slot_above(v.as_ref()).is_some())
        })(self, other)
    }

    /// Adds the elements of `other`. Returns whether the set changed.
    #[inline]
    pub fn union_with(&mut self, other: &Self, policy: Policy<T>) -> bool {
        if let (Layout::Rows(rows, until), Layout::Rows(theirs, _)) = (&mut self.0, &other.0)
            && !rows.is_empty()
            && rows.len() + theirs.len() <= (*until as usize).max(2 * ASKED_FROM)
        {
            let changed = rows.insert_each(theirs);
            if self.is_due(Change::Union) {
                self.renew(policy, Change::Union);
            }
            return changed;
        }
        precompiled!(
            |set: &mut Set<T>, other: &Set<T>, policy: Policy<T>| -> bool {
                // The smaller set goes into the larger, unless copying that would cost more than it saves.
                if other.len() <= 2 * set.len() {
                    return set.insert_all(other, policy);
                }
                // Many elements may lie below a few.
                if other.is_subset(set) {
                    return false;
                }
                let small = std::mem::replace(set, other.clone());
                set.insert_all(&small, policy);
                true
            }
        )(self, other, policy)
    }

    /// Keeps what `other` contains too. Returns whether the set changed.
    #[inline]
    pub fn intersect_with(&mut self, other: &Self, policy: Policy<T>) -> bool {
        if let (Layout::Rows(rows, _), Layout::Rows(theirs, _)) = (&mut self.0, &other.0)
            && fits_in_place(rows.len(), theirs.len())
        {
            let changed = rows.intersect_in_place(theirs);
            if self.is_due(Change::Intersection) {
                self.renew(policy, Change::Intersection);
            }
            return changed;
        }
        precompiled!(
            |set: &mut Set<T>, other: &Set<T>, policy: Policy<T>| -> bool {
                if !fits_in_place(set.len(), other.len()) {
                    return intersect::intersect(set, other, policy);
                }
                let mut rows = set.take_rows();
                let changed = rows.intersect_in_place(&other.to_rows());
                *set = Set::from_antichain(rows, policy, Change::Intersection);
                changed
            }
        )(self, other, policy)
    }

    /// See [`Downset::image`](crate::Downset::image).
    #[inline]
    pub fn image(
        &self,
        dim: usize,
        mut f: impl FnMut(&[T], &mut [T]) -> bool,
        policy: Policy<T>,
    ) -> Self {
        let mut images = Rows::with_capacity(dim, self.len());
        for v in self.iter() {
            images.push_with(|image| f(v.as_ref(), image));
        }
        if images.len() <= 1 {
            return Self::plain(images);
        }
        Self::reduce_rows(images, policy)
    }
}
