//! Jobs made for one purpose: the extremes of membership, and scale.

use downset::Coord;
use fastrand::Rng;

use super::{Answer, Job, Operation, Pool, Rows, oracle, pool};

/// The best and worst cases of membership, from the paper's appendix.
///
/// The set is a layer whose last coordinate is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// The first vector in descending order: the best member for lists and sharing trees.
    First,
    /// The last vector in descending order: their worst member.
    Last,
    /// The zero vector: the best member for k-d trees.
    Zero,
    /// `(0, .., 0, 1)`, which one vector is raised to dominate: the worst member for k-d trees.
    Needle,
    /// A first coordinate above all others: the best non-member for sharing trees.
    HighFirst,
    /// Every coordinate above all others: the best non-member for k-d trees.
    High,
    /// `(0, .., 0, 1)`, which nothing dominates: the worst non-member for all three.
    NoNeedle,
}

/// How often a membership job asks its query.
const REPEATS: usize = 100;

pub(super) fn membership<T: Coord>(
    query: Query,
    dim: usize,
    max: u64,
    m: usize,
    rng: &mut Rng,
) -> Option<Job<T>> {
    let mut set = pool::layer(dim - 1, max, m, rng)?;
    set.iter_mut().for_each(|v| v.push(0));
    set.sort_unstable_by(|u, v| v.cmp(u));
    let unit = |i: usize, value: u64| (0..dim).map(|j| if i == j { value } else { 0 }).collect();
    if query == Query::Needle {
        set[m - 1][dim - 1] = 1;
    }
    let (v, member): (Vec<u64>, bool) = match query {
        Query::First => (set[0].clone(), true),
        Query::Last => (set[m - 1].clone(), true),
        Query::Zero => (vec![0; dim], true),
        Query::Needle => (unit(dim - 1, 1), true),
        Query::HighFirst => (unit(0, max + 1), false),
        Query::High => (vec![max + 1; dim], false),
        Query::NoNeedle => (unit(dim - 1, 1), false),
    };
    Some(Job {
        operation: Operation::Contains,
        left: Rows::narrow(dim, set),
        right: Rows::narrow(dim, [&v; REPEATS]),
        answer: Answer::Members(vec![member; REPEATS]),
    })
}

/// Reduces `m` independent vectors, few of which are maximal.
pub(super) fn cloud<T: Coord>(dim: usize, max: u64, m: usize, rng: &mut Rng) -> Job<T> {
    let input = pool::independent(dim, max, m, rng);
    let maxima = oracle::maxima(&input);
    Job::build(Operation::Build, input, maxima)
}

/// Reduces `m` vectors, nine in ten of which are maximal.
pub(super) fn front<T: Coord>(dim: usize, max: u64, m: usize, rng: &mut Rng) -> Option<Job<T>> {
    let maxima = Pool::Curved.draw::<T>(dim, max, m - m / 10, rng)?;
    let (input, _) = maxima.shuffled_with(&maxima.slice(0..m / 10).lowered(rng), rng);
    Some(Job::build(Operation::Build, input, maxima))
}

/// Intersects two sets of `m + 2` vectors in dimension 4, neither of which contains a vector of
/// the other. The result has at most `(max + 1)^2 + 4` elements, whatever `m` is.
///
/// Each side is a long staircase above `max` in two coordinates and a short one below it in the
/// other two, so a meet joins two short steps. Two outliers a side widen its bounding box, so
/// that clipping the other side to that box does not do the work.
pub(super) fn meets<T: Coord>(max: u64, m: usize, rng: &mut Rng) -> Job<T> {
    let (low, high) = (max + 1, max + m as u64);
    let mut side = |turn: usize| {
        let step = |i: u64| [low + i, high - i, i % low, max - i % low];
        let outliers = [[0, 0, high + 1, 0], [0, 0, 0, high + 1]];
        let mut vectors: Vec<_> = (0..m as u64).map(step).chain(outliers).collect();
        vectors.iter_mut().for_each(|v| v.rotate_left(turn));
        rng.shuffle(&mut vectors);
        Rows::narrow(4, vectors)
    };
    let short = || (0..low.min(m as u64)).map(|i| [i, max - i]);
    let joined = short().flat_map(|[a, b]| short().map(move |[c, d]| [a, b, c, d]));
    let axes = (0..4).map(|axis| std::array::from_fn(|i| if i == axis { high } else { 0 }));
    Job {
        operation: Operation::Intersect,
        left: side(0),
        right: side(2),
        answer: Answer::Maxima(Rows::narrow(4, joined.chain(axes))),
    }
}
