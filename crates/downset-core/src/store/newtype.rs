//! Makes a backend of a policy.

/// Implements [`Downset`](crate::Downset) and the standard traits for `$set<T>`, a newtype over
/// [`Set<T>`](crate::store::Set), whose policy is the generic function `$policy`.
#[doc(hidden)]
#[macro_export]
macro_rules! set_with_policy {
    ($set:ident, $policy:path) => {
        const _: () = {
            use $crate::internal::{Rows, assert_dim, check_elements};
            use $crate::store::{Change, Choice, Facts, Mirror, Policy, Set};
            use $crate::{Coord, Downset};

            #[inline]
            fn compiled_policy<T: Coord>() -> Policy<T> {
                $crate::precompiled!(|facts: &Facts<'_, T>| -> Choice<T> { $policy(facts) })
            }

            impl<T: Coord> Downset for $set<T> {
                type Coord = T;

                #[inline]
                fn new(dim: usize) -> Self {
                    Self(Set::new(dim))
                }

                #[inline]
                #[track_caller]
                fn from_vectors<I>(dim: usize, vectors: I) -> Self
                where
                    I: IntoIterator,
                    I::Item: AsRef<[T]>,
                {
                    Self(Set::from_vectors(
                        dim,
                        vectors.into_iter(),
                        compiled_policy(),
                    ))
                }

                fn from_maximal_rows(rows: Rows<T>) -> Self {
                    Self(Set::from_antichain(rows, compiled_policy(), Change::Batch))
                }

                #[inline]
                fn dim(&self) -> usize {
                    self.0.dim()
                }

                #[inline]
                fn len(&self) -> usize {
                    self.0.len()
                }

                #[inline]
                fn is_empty(&self) -> bool {
                    self.0.is_empty()
                }

                #[inline]
                fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
                    self.0.iter()
                }

                #[inline(always)]
                #[track_caller]
                fn contains(&self, v: &[T]) -> bool {
                    self.0.contains(v, Mirror::No)
                }

                #[inline(always)]
                #[track_caller]
                fn contains_mirrored(&self, v: &[T]) -> bool {
                    self.0.contains(v, Mirror::Yes)
                }

                #[inline]
                #[track_caller]
                fn strictly_dominates(&self, v: &[T]) -> bool {
                    assert_dim(self.dim(), v.len());
                    // In an antichain, a maximal element is its own only dominator.
                    self.0.dominator(v).is_some_and(|above| above.as_ref() != v)
                }

                #[inline]
                #[track_caller]
                fn witness_into(&self, v: &[T], out: &mut [T]) -> bool {
                    assert_dim(self.dim(), v.len());
                    assert_dim(self.dim(), out.len());
                    let above = self.0.dominator(v);
                    above
                        .map(|above| out.copy_from_slice(above.as_ref()))
                        .is_some()
                }

                #[inline]
                #[track_caller]
                fn is_subset(&self, other: &Self) -> bool {
                    assert_dim(self.dim(), other.dim());
                    self.0.is_subset(&other.0)
                }

                #[inline(always)]
                #[track_caller]
                fn insert(&mut self, v: &[T]) -> bool {
                    self.0.insert(v, Mirror::No, compiled_policy())
                }

                #[inline(always)]
                #[track_caller]
                fn insert_mirrored(&mut self, v: &[T]) -> bool {
                    self.0.insert(v, Mirror::Yes, compiled_policy())
                }

                #[inline]
                #[track_caller]
                fn union_with(&mut self, other: &Self) -> bool {
                    assert_dim(self.dim(), other.dim());
                    self.0.union_with(&other.0, compiled_policy())
                }

                #[inline]
                #[track_caller]
                fn intersect_with(&mut self, other: &Self) -> bool {
                    assert_dim(self.dim(), other.dim());
                    self.0.intersect_with(&other.0, compiled_policy())
                }

                #[inline]
                fn image(&self, dim: usize, f: impl FnMut(&[T], &mut [T]) -> bool) -> Self {
                    Self(self.0.image(dim, f, compiled_policy()))
                }

                #[inline]
                fn clear(&mut self) {
                    self.0.clear();
                }

                fn heap_bytes(&self) -> usize {
                    self.0.heap_bytes()
                }

                fn check_invariants(&self) {
                    self.0.check_invariants();
                    check_elements(self);
                }
            }

            impl<T: Clone> Clone for $set<T> {
                #[inline]
                fn clone(&self) -> Self {
                    Self(self.0.copied())
                }

                #[inline]
                fn clone_from(&mut self, source: &Self) {
                    self.0.copy_from(&source.0);
                }
            }

            $crate::impl_set_traits!($set);
        };
    };
}
