//! The set that changes its representation.

use downset_bitmap::BitmapDownset;
use downset_core::internal::{
    Batch, Live, RowSet, Rows, assert_dim, collect_rows, intersect, unite,
};
use downset_core::{Backend, Coord, Downset, precompiled, precompiled_in_debug};
use downset_kdtree::KdTreeDownset;
use downset_list::ListDownset;

use crate::policy::{self, INDEX_FROM, Kind, LIST_MEETS};

/// The [`Backend`] of [`AdaptiveDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Adaptive;

impl Backend for Adaptive {
    const NAME: &'static str = "adaptive";
    type Set<T: Coord> = AdaptiveDownset<T>;
}

/// A downward-closed set that takes the fastest representation for its size and dimension.
///
/// It is a [`ListDownset`] while small, then a [`BitmapDownset`], and a [`KdTreeDownset`] when it is
/// very large for its dimension; each operation costs what it does there. It goes back at half the
/// size at which it changed, so the cost of changing is amortised. The thresholds are measured and
/// may move between releases. They refine the paper's rule, which [`SwitchingDownset`] follows.
///
/// It always lists its maximal elements. For sets too large for that, use a sharing tree.
///
/// [`SwitchingDownset`]: crate::SwitchingDownset
pub struct AdaptiveDownset<T>(Form<T>);

/// The indexed forms are boxed, so that a tiny set stays as small as a list.
enum Form<T> {
    List(ListDownset<T>),
    Bitmap(Box<BitmapDownset<T>>),
    KdTree(Box<KdTreeDownset<T>>),
}

macro_rules! each {
    ($form:expr, $set:ident => $body:expr) => {
        match $form {
            Form::List($set) => $body,
            Form::Bitmap($set) => $body,
            Form::KdTree($set) => $body,
        }
    };
}

impl<T: Coord> AdaptiveDownset<T> {
    fn kind(&self) -> Kind {
        match self.0 {
            Form::List(_) => Kind::List,
            Form::Bitmap(_) => Kind::Bitmap,
            Form::KdTree(_) => Kind::KdTree,
        }
    }

    fn of_kind(kind: Kind, rows: Rows<T>) -> Self {
        Self(match kind {
            Kind::List => Form::List(RowSet::from_antichain(rows)),
            Kind::Bitmap => Form::Bitmap(Box::new(RowSet::from_antichain(rows))),
            Kind::KdTree => Form::KdTree(Box::new(RowSet::from_antichain(rows))),
        })
    }

    /// Takes the representation that the policy gives for the set's size.
    #[inline(always)]
    fn adapt(&mut self) {
        if matches!(&self.0, Form::List(list) if list.len() < INDEX_FROM) {
            return;
        }
        precompiled!(|set: &mut AdaptiveDownset<T>| {
            let next = policy::next(set.kind(), set.dim(), set.len());
            if next != set.kind() {
                let rows = std::mem::replace(set, Downset::new(0)).into_antichain();
                *set = AdaptiveDownset::of_kind(next, rows);
            }
        })(self);
    }
}

impl<T: Coord> RowSet<T> for AdaptiveDownset<T> {
    #[inline]
    fn rows(&self) -> Live<'_, T> {
        each!(&self.0, set => set.rows())
    }

    fn from_antichain(rows: Rows<T>) -> Self {
        Self::of_kind(policy::for_size(rows.dim(), rows.len()), rows)
    }

    fn into_antichain(self) -> Rows<T> {
        each!(self.0, set => set.into_antichain())
    }

    #[inline]
    fn reduce(batch: Batch<'_, T>) -> Self {
        precompiled_in_debug!(|batch: Batch<'_, T>| -> AdaptiveDownset<T> {
            let mut set = AdaptiveDownset(match policy::for_batch(batch) {
                Kind::List => Form::List(RowSet::reduce(batch)),
                Kind::Bitmap => Form::Bitmap(Box::new(RowSet::reduce(batch))),
                Kind::KdTree => Form::KdTree(Box::new(RowSet::reduce(batch))),
            });
            set.adapt();
            set
        })(batch)
    }

    #[inline]
    fn dominator(&self, v: &[T]) -> Option<&[T]> {
        each!(&self.0, set => set.dominator(v))
    }

    fn insert_antichain(&mut self, antichain: &[&[T]]) -> bool {
        let changed = each!(&mut self.0, set => set.insert_antichain(antichain));
        self.adapt();
        changed
    }
}

impl<T: Coord> Downset for AdaptiveDownset<T> {
    type Coord = T;

    downset_core::row_set_methods!(AdaptiveDownset, from_antichain);

    #[inline]
    fn new(dim: usize) -> Self {
        Self(Form::List(ListDownset::new(dim)))
    }

    #[inline]
    #[track_caller]
    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[T]>,
    {
        let vectors = vectors.into_iter();
        match vectors.size_hint().1 {
            Some(..INDEX_FROM) => Self(Form::List(ListDownset::from_vectors(dim, vectors))),
            _ => collect_rows(dim, vectors, Self::reduce),
        }
    }

    #[inline(always)]
    fn dim(&self) -> usize {
        each!(&self.0, set => set.dim())
    }

    #[inline]
    fn len(&self) -> usize {
        each!(&self.0, set => set.len())
    }

    #[inline(always)]
    #[track_caller]
    fn contains(&self, v: &[T]) -> bool {
        if let Form::List(list) = &self.0 {
            return list.contains(v);
        }
        assert_dim(self.dim(), v.len());
        // Out of line, so that the list's path stays short.
        precompiled!(|set: &AdaptiveDownset<T>, v: &[T]| -> bool {
            match &set.0 {
                Form::List(_) => unreachable!("handled inline"),
                Form::Bitmap(set) => set.contains(v),
                Form::KdTree(set) => set.contains(v),
            }
        })(self, v)
    }

    #[inline]
    #[track_caller]
    fn insert(&mut self, v: &[T]) -> bool {
        let changed = each!(&mut self.0, set => set.insert(v));
        self.adapt();
        changed
    }

    #[inline]
    #[track_caller]
    fn union_with(&mut self, other: &Self) -> bool {
        if let (Form::List(list), Form::List(other)) = (&mut self.0, &other.0) {
            let changed = list.union_with(other);
            self.adapt();
            return changed;
        }
        assert_dim(self.dim(), other.dim());
        precompiled_in_debug!(
            |set: &mut AdaptiveDownset<T>, other: &AdaptiveDownset<T>| -> bool {
                unite(set, other)
            }
        )(self, other)
    }

    #[inline]
    #[track_caller]
    fn intersect_with(&mut self, other: &Self) -> bool {
        if let (Form::List(list), Form::List(other)) = (&mut self.0, &other.0)
            && list.len() * other.len() <= LIST_MEETS
        {
            let changed = list.intersect_with(other);
            self.adapt();
            return changed;
        }
        assert_dim(self.dim(), other.dim());
        precompiled_in_debug!(
            |set: &mut AdaptiveDownset<T>, other: &AdaptiveDownset<T>| -> bool {
                intersect(set, other)
            }
        )(self, other)
    }

    #[inline]
    fn image(&self, dim: usize, mut f: impl FnMut(&[T], &mut [T]) -> bool) -> Self {
        if let Form::List(list) = &self.0 {
            let mut set = Self(Form::List(list.image(dim, f)));
            set.adapt();
            return set;
        }
        let mut images = Rows::with_capacity(dim, self.len());
        self.rows()
            .for_each(|v| images.push_with(|image| f(v, image)));
        collect_rows(dim, images.iter(), Self::reduce)
    }

    #[inline]
    fn clear(&mut self) {
        match &mut self.0 {
            Form::List(list) => list.clear(),
            _ => *self = Self::new(self.dim()),
        }
    }

    fn heap_bytes(&self) -> usize {
        match &self.0 {
            Form::List(list) => list.heap_bytes(),
            Form::Bitmap(set) => size_of_val(&**set) + set.heap_bytes(),
            Form::KdTree(set) => size_of_val(&**set) + set.heap_bytes(),
        }
    }

    fn check_invariants(&self) {
        each!(&self.0, set => set.check_invariants());
        let due = policy::next(self.kind(), self.dim(), self.len());
        assert_eq!(self.kind(), due, "the wrong representation for its size");
    }
}

impl<T: Clone> Clone for AdaptiveDownset<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Form::List(set) => Form::List(set.clone()),
            Form::Bitmap(set) => Form::Bitmap(set.clone()),
            Form::KdTree(set) => Form::KdTree(set.clone()),
        })
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Form::List(list), Form::List(source)) => list.clone_from(source),
            _ => *self = source.clone(),
        }
    }
}

downset_core::impl_set_traits!(AdaptiveDownset);

#[cfg(test)]
mod tests {
    use super::*;

    /// Distinct vectors of one sum, which are an antichain.
    fn front(dim: usize, len: u32) -> Vec<Vec<u32>> {
        let vector = |i: u32| {
            let mut v: Vec<_> = (1..dim)
                .map(|j| i.unbounded_shr(6 * (j as u32 - 1)) & 63)
                .collect();
            v.push(1000 - v.iter().sum::<u32>());
            v
        };
        (0..len).map(vector).collect()
    }

    #[test]
    fn a_large_set_becomes_a_tree_from_dimension_four_on_and_goes_back() {
        for (dim, threshold) in [(4, 1 << 16), (8, 1 << 17)] {
            let vectors = front(dim, threshold);
            let (last, before) = vectors.split_last().unwrap();
            let mut set = AdaptiveDownset::from_vectors(dim, before);
            assert_eq!((set.kind(), set.len()), (Kind::Bitmap, before.len()));
            assert!(!set.contains(last) && set.insert(last));
            assert_eq!((set.kind(), set.len()), (Kind::KdTree, vectors.len()));
            for v in vectors.iter().step_by(97) {
                assert_eq!(set.witness(v).as_deref(), Some(&v[..]));
                assert!(!set.contains(&[&[v[0] + 1], &v[1..]].concat()));
            }

            // Only the vectors that start with 63 are not below this one.
            assert!(set.insert(&[vec![62], vec![1000; dim - 1]].concat()));
            assert_eq!(
                (set.kind(), set.len()),
                (Kind::Bitmap, vectors.len() / 64 + 1)
            );
            set.check_invariants();
        }
    }

    #[test]
    fn a_large_batch_in_five_dimensions_goes_to_a_tree_only_if_it_is_mostly_maximal() {
        let kind = |vectors: Vec<Vec<u32>>| collect_rows(5, vectors.iter(), policy::for_batch);
        assert_eq!(kind(front(5, 1 << 17)), Kind::KdTree);
        assert_eq!(
            kind((0..1 << 17).map(|x| vec![x; 5]).collect()),
            Kind::Bitmap
        );
    }
}
