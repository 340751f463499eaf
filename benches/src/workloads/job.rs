//! One operation with its operands and its answer.

use std::str::FromStr;

use downset::Coord;
use fastrand::Rng;

use super::{Rows, oracle};

/// What a job times. A is the first half of a pool of `2m` vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `from_vectors` on A and a lowered copy of A, shuffled together.
    Build,
    /// `2m` shuffled queries to A: lowered A, and the rest of the pool.
    Contains,
    /// A with the `m` vectors from position `m / 2` on.
    Union,
    /// The first `t` vectors with the `t` from position `t / 2` on, and then a query to the result
    /// for each vector of both.
    Intersect,
    /// The input of `Build`, inserted one vector at a time.
    Insert,
    /// The queries of `Contains`, in one call.
    Batch,
    /// The complement of an upset. Pools lack it: theirs would be vast.
    Complement,
    /// Reading A and the queries of `Contains` once, whatever the backend: the speed of memory.
    Pass,
}

impl Operation {
    /// Every operation, in the order above, with its name on command lines and in results.
    pub const ALL: [(Self, &str); 8] = [
        (Self::Build, "build"),
        (Self::Contains, "contains"),
        (Self::Union, "union"),
        (Self::Intersect, "intersect"),
        (Self::Insert, "insert"),
        (Self::Batch, "batch"),
        (Self::Complement, "complement"),
        (Self::Pass, "pass"),
    ];

    /// Its name.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Whether the answer is [`Answer::Members`].
    pub fn is_query(self) -> bool {
        matches!(self, Self::Contains | Self::Batch)
    }
}

impl FromStr for Operation {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|op| op.1 == name);
        found
            .map(|op| op.0)
            .ok_or_else(|| format!("there is no operation `{name}`"))
    }
}

/// The queries to a pool that are meant to miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misses {
    /// The rest of the pool.
    Pool,
    /// The rest of the pool, lowered as the members are, so that both have the same sums.
    Lowered,
    /// Seven in eight of all queries: a lowered vector of A that exceeds it by one in one coordinate.
    Narrow,
}

/// The right result of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer<T> {
    /// The maximal elements of the resulting set, in any order.
    Maxima(Rows<T>),
    /// For each query, whether it is a member.
    Members(Vec<bool>),
}

/// An operation on given vectors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job<T> {
    /// What to do.
    pub operation: Operation,
    /// The input of a build, or else the set on the left.
    pub left: Rows<T>,
    /// The queries or the set on the right; empty for a build.
    pub right: Rows<T>,
    /// What must come out.
    pub answer: Answer<T>,
}

impl<T: Coord> Job<T> {
    /// The rounds whose operands fit in the cache together.
    pub(crate) fn batch(&self) -> usize {
        let input = size_of_val(self.left.coords()) + size_of_val(self.right.coords());
        (16_384 / input).clamp(1, 64)
    }

    /// The membership queries that are timed.
    pub(crate) fn queries(&self) -> Vec<&[T]> {
        match self.operation {
            Operation::Contains | Operation::Batch => self.right.iter().collect(),
            Operation::Intersect => self.left.iter().chain(self.right.iter()).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn build(operation: Operation, input: Rows<T>, maxima: Rows<T>) -> Self {
        Self {
            operation,
            right: Rows::new(input.dim(), Vec::new()),
            left: input,
            answer: Answer::Maxima(maxima),
        }
    }

    pub(super) fn from_pool(
        operation: Operation,
        pool: &Rows<T>,
        t: usize,
        misses: Misses,
        rng: &mut Rng,
    ) -> Self {
        let m = pool.len() / 2;
        let intersects = operation == Operation::Intersect;
        let left = pool.slice(0..if intersects { t } else { m });
        let (right, answer) = match operation {
            Operation::Build | Operation::Insert => {
                let (input, _) = left.shuffled_with(&left.lowered(rng), rng);
                return Self::build(operation, input, left);
            }
            Operation::Contains | Operation::Batch => {
                let (queries, members) = queries(&left, &pool.slice(m..2 * m), misses, rng);
                (queries, Answer::Members(members))
            }
            Operation::Pass => {
                let (queries, _) = queries(&left, &pool.slice(m..2 * m), misses, rng);
                (queries, Answer::Maxima(left.clone()))
            }
            Operation::Complement => unreachable!("no pool supports it"),
            Operation::Union => {
                let end = m / 2 + m;
                (pool.slice(m / 2..end), Answer::Maxima(pool.slice(0..end)))
            }
            Operation::Intersect => {
                let right = pool.slice(t / 2..t / 2 + t);
                let maxima = oracle::intersection(&left, &right);
                (right, Answer::Maxima(maxima))
            }
        };
        Self {
            operation,
            left,
            right,
            answer,
        }
    }
}

/// Twice as many queries as `set` has vectors, and whether each is a member.
fn queries<T: Coord>(
    set: &Rows<T>,
    rest: &Rows<T>,
    misses: Misses,
    rng: &mut Rng,
) -> (Rows<T>, Vec<bool>) {
    let (first, second) = match misses {
        Misses::Pool => return set.lowered(rng).shuffled_with(rest, rng),
        Misses::Lowered => (set.lowered(rng), rest.lowered(rng)),
        Misses::Narrow => (near_misses(set, rng), near_misses(set, rng)),
    };
    let (queries, _) = first.shuffled_with(&second, rng);
    let is_member = |v| set.iter().any(|w| oracle::below(v, w));
    let members = queries.iter().map(is_member).collect();
    (queries, members)
}

fn near_misses<T: Coord>(set: &Rows<T>, rng: &mut Rng) -> Rows<T> {
    let lowered = set.lowered(rng);
    let raise = |(low, stored): (&[T], &[T])| {
        let (mut v, i) = (low.to_vec(), rng.usize(..set.dim()));
        if rng.u8(..8) > 0 {
            v[i] = stored[i].saturating_add(T::ONE);
        }
        v
    };
    Rows::collect(set.dim(), lowered.iter().zip(set.iter()).map(raise))
}
