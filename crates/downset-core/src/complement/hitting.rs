//! Minimal hitting sets: the complement, on vectors of zeros and ones.

use std::fmt;
use std::iter::FusedIterator;

use super::edges::Draft;
use super::search::Search;

/// The sets that meet each of `sets` and have no subset that does: the minimal transversals.
///
/// Members are any `u32`; they come in any order and may repeat. The answers are found as they are
/// asked for, in memory that follows the input. A family with an empty set has no hitting set, and
/// the empty family has one, which is empty.
///
/// ```
/// # use downset_core::minimal_hitting_sets;
/// let mut found: Vec<_> = minimal_hitting_sets([[1, 2], [2, 900]]).collect();
/// found.sort();
/// assert_eq!(found, [vec![1, 900], vec![2]]);
/// ```
pub fn minimal_hitting_sets<I>(sets: I) -> HittingSets
where
    I: IntoIterator,
    I::Item: AsRef<[u32]>,
{
    let (mut members, mut ends) = (Vec::new(), Vec::new());
    for set in sets {
        members.extend_from_slice(set.as_ref());
        ends.push(members.len());
    }
    HittingSets::new(&members, &ends)
}

/// The iterator of [`minimal_hitting_sets`]. It gives each set once, with its members ascending.
/// The order of the sets is unspecified, but the same in every run.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct HittingSets {
    search: Box<Search>,
    /// The member that each axis stands for, ascending.
    universe: Vec<u64>,
    scratch: Vec<u64>,
}

/// Fills `out` with the distinct `members`, ascending. They are widened to `u64`, so that the
/// complement needs only one compiled copy of the sort.
fn sort_into(out: &mut Vec<u64>, members: &[u32]) {
    out.clear();
    out.extend(members.iter().map(|&member| u64::from(member)));
    out.sort_unstable();
    out.dedup();
}

impl HittingSets {
    fn new(members: &[u32], ends: &[usize]) -> Self {
        let (mut universe, mut scratch) = (Vec::new(), Vec::new());
        sort_into(&mut universe, members);
        universe.shrink_to_fit();
        let (mut draft, mut start) = (Draft::new(universe.len()), 0);
        for &end in ends {
            sort_into(&mut scratch, &members[start..end]);
            for &member in &scratch {
                draft.push(universe.partition_point(|&other| other < member), 0);
            }
            draft.end_edge();
            start = end;
        }
        Self {
            search: Search::new(draft),
            universe,
            scratch,
        }
    }
}

impl Iterator for HittingSets {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let point = self.search.next()?;
        self.scratch.clear();
        (self.scratch).extend(point.iter().map(|&(axis, _)| self.universe[axis as usize]));
        self.scratch.sort_unstable();
        Some(self.scratch.iter().map(|&member| member as u32).collect())
    }
}

impl FusedIterator for HittingSets {}

impl fmt::Debug for HittingSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HittingSets({} members)", self.universe.len())
    }
}
