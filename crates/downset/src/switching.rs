//! The paper's switch between a list and a k-d tree (Cadilhac, Flügel, Pérez and Rao, ATVA 2025).

use std::borrow::Cow;

use downset_core::internal::{Live, RowSet, assert_dim};
use downset_core::{Backend, Coord, Downset};
use downset_kdtree::KdTreeDownset;
use downset_list::ListDownset;

/// The [`Backend`] of [`SwitchingDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Switching;

impl Backend for Switching {
    const NAME: &'static str = "switch";
    type Set<T: Coord> = SwitchingDownset<T>;
}

/// A set that follows the paper's rule: a k-d tree from `k^k` maximal elements on in dimension `k`,
/// where the tree's worst case beats the list's, and a list below.
///
/// It is here for comparisons. [`AdaptiveDownset`](crate::AdaptiveDownset) is the one to use.
#[derive(Clone)]
pub struct SwitchingDownset<T>(Form<T>);

#[derive(Clone)]
enum Form<T> {
    List(ListDownset<T>),
    KdTree(KdTreeDownset<T>),
}

macro_rules! each {
    ($form:expr, $set:ident => $body:expr) => {
        match $form {
            Form::List($set) => $body,
            Form::KdTree($set) => $body,
        }
    };
}

/// From dimension 16 on, `k^k` does not fit in 64 bits.
fn wants_tree(dim: usize, len: usize) -> bool {
    dim < 16 && len as u64 >= (dim as u64).pow(dim as u32)
}

impl<T: Coord> SwitchingDownset<T> {
    fn become_tree(&mut self, tree: bool) {
        if tree != matches!(self.0, Form::KdTree(_)) {
            let rows = each!(std::mem::replace(self, Self::new(0)).0, set => set.into_antichain());
            self.0 = match tree {
                true => Form::KdTree(RowSet::from_antichain(rows)),
                false => Form::List(RowSet::from_antichain(rows)),
            };
        }
    }

    fn switch(&mut self) {
        self.become_tree(wants_tree(self.dim(), self.len()));
    }

    /// Runs a binary operation on two trees if either operand is one.
    fn combine(
        &mut self,
        other: &Self,
        lists: fn(&mut ListDownset<T>, &ListDownset<T>) -> bool,
        trees: fn(&mut KdTreeDownset<T>, &KdTreeDownset<T>) -> bool,
    ) -> bool {
        assert_dim(self.dim(), other.dim());
        let mut other = Cow::Borrowed(other);
        match (&self.0, &other.0) {
            (Form::List(_), Form::KdTree(_)) => self.become_tree(true),
            (Form::KdTree(_), Form::List(_)) => other.to_mut().become_tree(true),
            _ => {}
        }
        let changed = match (&mut self.0, &other.0) {
            (Form::List(a), Form::List(b)) => lists(a, b),
            (Form::KdTree(a), Form::KdTree(b)) => trees(a, b),
            _ => unreachable!("both have the same form"),
        };
        self.switch();
        changed
    }

    fn rows(&self) -> Live<'_, T> {
        each!(&self.0, set => set.rows())
    }

    fn dominator(&self, v: &[T]) -> Option<&[T]> {
        each!(&self.0, set => set.dominator(v))
    }
}

impl<T: Coord> Downset for SwitchingDownset<T> {
    type Coord = T;

    downset_core::row_set_methods!(SwitchingDownset);

    fn new(dim: usize) -> Self {
        Self(Form::List(ListDownset::new(dim)))
    }

    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[T]>,
    {
        let vectors = vectors.into_iter();
        let mut set = Self(match wants_tree(dim, vectors.size_hint().0) {
            true => Form::KdTree(Downset::from_vectors(dim, vectors)),
            false => Form::List(Downset::from_vectors(dim, vectors)),
        });
        set.switch();
        set
    }

    fn dim(&self) -> usize {
        each!(&self.0, set => set.dim())
    }

    fn len(&self) -> usize {
        each!(&self.0, set => set.len())
    }

    fn contains(&self, v: &[T]) -> bool {
        each!(&self.0, set => set.contains(v))
    }

    fn insert(&mut self, v: &[T]) -> bool {
        let changed = each!(&mut self.0, set => set.insert(v));
        self.switch();
        changed
    }

    fn union_with(&mut self, other: &Self) -> bool {
        self.combine(other, Downset::union_with, Downset::union_with)
    }

    fn intersect_with(&mut self, other: &Self) -> bool {
        self.combine(other, Downset::intersect_with, Downset::intersect_with)
    }

    fn heap_bytes(&self) -> usize {
        each!(&self.0, set => set.heap_bytes())
    }

    fn check_invariants(&self) {
        each!(&self.0, set => set.check_invariants());
        let is_tree = matches!(self.0, Form::KdTree(_));
        assert_eq!(is_tree, wants_tree(self.dim(), self.len()));
    }
}

downset_core::impl_set_traits!(SwitchingDownset);
