//! The states that a relation reaches, by a breadth-first search that can pause.

use downset_bdd::Bdd;
use downset_common::{Control, Stopped};

use super::relation::Relation;

pub(super) struct Reach<'a> {
    relation: &'a Relation,
    reached: Bdd,
    /// The states whose successors are not known yet.
    frontier: Bdd,
    /// The steps of work so far, and the least that are worth giving to the next image.
    pub spent: u64,
    needed: u64,
}

impl<'a> Reach<'a> {
    pub fn new(relation: &'a Relation, start: Bdd) -> Self {
        Self {
            relation,
            reached: start.clone(),
            frontier: start,
            spent: 0,
            needed: 1,
        }
    }

    /// Goes on until it has taken `steps` in all. Returns the reachable states once it has them.
    pub fn advance(&mut self, steps: u64, control: &Control) -> Result<Option<Bdd>, Stopped> {
        let manager = &self.relation.space.manager;
        while !self.frontier.is_false() {
            control.check()?;
            let (left, before) = (steps.saturating_sub(self.spent), manager.work());
            if left < self.needed {
                return Ok(None);
            }
            let image = manager.within(left, || self.relation.after(&self.frontier));
            match image {
                Some(image) => {
                    self.frontier = &image & &!&self.reached;
                    self.reached = &self.reached | &self.frontier;
                }
                // An image that is cut short is lost, so the next try gets twice as much.
                None => self.needed = left.saturating_mul(2),
            }
            self.spent += manager.work() - before;
        }
        Ok(Some(self.reached.clone()))
    }
}
