//! A set and its model, changed together and compared after each step.

use downset_core::Downset;

use crate::Model;
use crate::erased::{Row, Set, Type};

/// Checking a set's invariants takes quadratic time, so a scenario says when for larger ones.
const ALWAYS_VALIDATED: usize = 96;

/// A set and the model that it must agree with, result by result.
#[derive(Clone)]
pub(crate) struct Pair {
    pub set: Set,
    pub model: Model<u64>,
}

impl Pair {
    pub fn new(of: Type, dim: usize, vectors: &[Row]) -> Self {
        let pair = Self {
            set: of.build(dim, vectors),
            model: Model::from_vectors(dim, vectors),
        };
        pair.check();
        pair
    }

    #[track_caller]
    pub fn check(&self) {
        let set = &self.set;
        (self.model).assert_describes(set.dim(), set.len(), set.is_empty(), set.elements());
        if set.len() <= ALWAYS_VALIDATED {
            set.check_invariants();
        }
    }

    pub fn insert(&mut self, vectors: &[Row]) {
        for v in vectors {
            assert_eq!(self.set.insert(v), self.model.insert(v), "insert {v:?}");
        }
        self.check();
    }

    pub fn union(&mut self, other: &Self) {
        let changed = self.model.union_with(&other.model);
        assert_eq!(self.set.union_with(&other.set), changed, "union changed");
        self.check();
    }

    pub fn intersect(&mut self, other: &Self) {
        let changed = self.model.intersect_with(&other.model);
        assert_eq!(
            self.set.intersect_with(&other.set),
            changed,
            "intersection changed"
        );
        self.check();
    }

    pub fn compare(&self, other: &Self) {
        let (a, b) = (&self.model, &other.model);
        assert_eq!(self.set.is_subset(&other.set), a.is_subset(b), "subset");
        assert_eq!(self.set.is_superset(&other.set), b.is_subset(a), "superset");
        assert_eq!(self.set == other.set, a == b, "equality");
    }

    pub fn query(&self, vectors: &[Row]) {
        let (set, model) = (&self.set, &self.model);
        let answers = set.contains_each(vectors);
        for (v, answer) in vectors.iter().zip(answers) {
            let member = model.contains(v);
            assert_eq!(
                (set.contains(v), answer),
                (member, member),
                "contains {v:?}"
            );
            let strict = model.strictly_dominates(v);
            assert_eq!(
                set.strictly_dominates(v),
                strict,
                "strictly dominates {v:?}"
            );
            let witness = set.witness(v);
            assert_eq!(witness.is_some(), member, "witness of {v:?}");
            if let Some(w) = witness {
                assert!(v.iter().zip(&w).all(|(x, y)| x <= y), "{w:?} above {v:?}");
                assert!(
                    model.contains(&w) && !model.strictly_dominates(&w),
                    "{w:?} maximal"
                );
            }
        }
    }

    /// Rotates the coordinates, lowers one, and drops the vectors in which it is 0.
    pub fn image(&mut self) {
        fn step(v: &[u64], out: &mut [u64]) -> bool {
            assert!(out.iter().all(|&x| x == 0), "the image starts as zeros");
            out.copy_from_slice(v);
            out.rotate_left(v.len().min(1));
            out.first_mut()
                .is_none_or(|x| x.checked_sub(1).map(|less| *x = less).is_some())
        }
        self.set = self.set.image(step);
        self.model = self.model.image(self.model.dim(), step);
        self.check();
    }
}
