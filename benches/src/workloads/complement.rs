//! Complements: from the minimal vectors of an upset to the maximal ones outside it.

use downset::{Coord, Downset, Upset};
use fastrand::Rng;

use super::oracle::below;
use super::{Job, Operation, Rows, pool};

/// The upset of a layer of `m` vectors.
pub(super) fn job<T: Coord>(dim: usize, max: u64, m: usize, rng: &mut Rng) -> Option<Job<T>> {
    let minimal = Rows::narrow(dim, pool::layer(dim, max, m, rng)?);
    let outside = Rows::collect(dim, outside(&minimal));
    Some(Job::build(Operation::Complement, minimal, outside))
}

/// The answer, by taking away what is above one vector after another.
fn outside<T: Coord>(minimal: &Rows<T>) -> Vec<Vec<T>> {
    let mut maximal = vec![vec![T::MAX; minimal.dim()]];
    for (done, cut) in minimal.iter().enumerate() {
        let hit: Vec<_> = maximal.extract_if(.., |v| below(cut, v)).collect();
        for v in hit {
            // A coordinate is as large as can be if one more would reach one of these.
            let is_near = |w: &&[T]| {
                w.iter()
                    .zip(&v)
                    .all(|(x, y)| *x <= y.saturating_add(T::ONE))
            };
            let near: Vec<_> = minimal.iter().take(done + 1).filter(is_near).collect();
            for axis in (0..v.len()).filter(|&axis| cut[axis] > T::ZERO) {
                let mut lowered = v.clone();
                lowered[axis] = cut[axis].saturating_sub(T::ONE);
                let is_blocked = |other: usize| {
                    let mut step = lowered.clone();
                    step[other] = step[other].saturating_add(T::ONE);
                    step == lowered || near.iter().any(|w| below(w, &step))
                };
                if (0..v.len()).all(is_blocked) {
                    maximal.push(lowered);
                }
            }
        }
    }
    maximal
}

/// The textbook's way: the intersection of the complements of the maximal elements.
pub(super) fn by_intersection<D: Downset>(set: &D) -> Upset<D> {
    let dim = set.dim();
    let zero = || vec![D::Coord::ZERO; dim];
    let mut outside = Upset::from_vectors(dim, [zero()]);
    for v in set.iter() {
        let beyond = (0..dim).filter_map(|axis| {
            let mut w = zero();
            w[axis] = v.as_ref()[axis].checked_add(D::Coord::ONE)?;
            Some(w)
        });
        outside.intersect_with(&Upset::from_vectors(dim, beyond));
    }
    outside
}
