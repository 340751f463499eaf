//! The fixpoint for capped counters, on shared sets.

use downset_core::{Backend, Downset, with_narrowest};

use super::arena::Arena;
use super::budget::{Budget, Halt};
use super::counters::Counters;
use super::pool::{EMPTY, FULL, Pool};
use super::regions::Win;
use super::worklist::Worklist;
use crate::game::NONE;

/// A collection clears the cache and passes all vertices, so it waits for this many new sets, and
/// one more for every few vertices.
const MIN_GARBAGE: usize = 1024;
const VERTICES_PER_GARBAGE: usize = 8;

/// The vertices from which the player of `counters` keeps them within their caps.
pub(super) fn wins<B: Backend>(
    arena: &Arena,
    counters: &Counters,
    budget: &mut Budget,
) -> Result<Vec<Win>, Halt> {
    with_narrowest!(counters.largest_cap().into(), T in [u8, u16, u32] => {
        fixpoint::<B::Set<T>>(arena, counters, budget)
    })
}

fn fixpoint<D: Downset>(
    arena: &Arena,
    counters: &Counters,
    budget: &mut Budget,
) -> Result<Vec<Win>, Halt> {
    let (n, player) = (arena.len(), counters.player);
    budget.spend(n)?;
    let mut pool = Pool::<D>::new(counters);
    // The set of each vertex, and after those the union or intersection over its successors.
    let mut ids = vec![FULL; 2 * n];
    // For a vertex of the player, a successor whose set is the whole union, if one is known. While
    // that set stays as it is, so does the union.
    let mut supports: Vec<_> = arena.vertices().map(|v| arena.successors(v)[0]).collect();
    let mut work = Worklist::new(n, arena.vertices().filter(|&v| arena.favours(v) != player));
    let slack = MIN_GARBAGE + n / VERTICES_PER_GARBAGE;
    let mut collect_at = slack;

    while let Some(v) = work.pop() {
        if pool.len() >= collect_at {
            pool.collect_garbage(&mut ids);
            collect_at = 2 * pool.len() + slack;
        }
        let (sets, combined) = ids.split_at_mut(n);
        let at = v as usize;
        let mut cost = 2;
        if arena.owner(v) == player {
            let (mut union, mut support) = (EMPTY, NONE);
            for &w in arena.successors(v) {
                cost += 1;
                let grown = pool.union(union, sets[w as usize], budget)?;
                if grown != union {
                    (union, support) = (grown, if grown == sets[w as usize] { w } else { NONE });
                    // Sets only shrink, so the union cannot outgrow what it was.
                    if union == combined[at] {
                        break;
                    }
                }
            }
            (combined[at], supports[at]) = (union, support);
        }
        let set = pool.preimage(combined[at], arena.rank(v), budget)?;
        if set != sets[at] {
            sets[at] = set;
            cost += arena.predecessors(v).len();
            for &u in arena.predecessors(v) {
                let at = u as usize;
                if sets[at] == EMPTY {
                    continue;
                }
                let affected = if arena.owner(u) == player {
                    supports[at] == v || supports[at] == NONE
                } else {
                    let smaller = pool.intersection(combined[at], set, budget)?;
                    std::mem::replace(&mut combined[at], smaller) != smaller
                };
                if affected {
                    work.push(u);
                }
            }
        }
        budget.spend(cost)?;
    }
    let best = pool.largest_elements(&ids[..n]);
    Ok(counters.wins(arena, |v| best[ids[v as usize] as usize].as_ref()))
}
