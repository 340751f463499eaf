//! The paper's switch between a list and a k-d tree (Cadilhac, Flügel, Pérez and Rao, ATVA 2025).

use downset_core::store::{Choice, Facts, Method, Set};
use downset_core::{Backend, Coord};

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
pub struct SwitchingDownset<T>(Set<T>);

downset_core::set_with_policy!(SwitchingDownset, policy);

fn policy<T: Coord>(set: &Facts<'_, T>) -> Choice<T> {
    // From dimension 16 on, `k^k` does not fit in 64 bits. The one vector of dimension 0 needs no tree.
    let trees_from = match set.dim {
        1..16 => set.dim.saturating_pow(set.dim as u32),
        _ => usize::MAX,
    };
    match set.len < trees_from {
        true => downset_list::policy(set).at_most(trees_from),
        false => Method::Index(downset_kdtree::index_type()).until(usize::MAX),
    }
}
