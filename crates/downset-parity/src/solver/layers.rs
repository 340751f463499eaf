//! Cuts a hard component down to a size that fixpoints can handle.
//!
//! The largest priority is peeled off with its attractor, then the largest that is left, and so on.
//! Each such layer takes a counter from the core that remains, until the core can be solved. What
//! a player wins there need not be won in the whole game, but it holds [tangles](super::tangles),
//! and so does a part of a layer that the opponent cannot leave downwards. Tangles are attracted
//! like vertices, so each pass moves something up into a higher layer, until a tangle turns up that
//! has no escape at all. This is the tangle learning of van Dijk, *Attracting Tangles to Solve
//! Parity Games* (CAV 2018), ended early by the antichain solver.

use downset_common::Stopped;
use downset_common::graph::Components;

use super::arena::{Arena, Compression};
use super::attractors::Stack;
use super::budget::Budget;
use super::regions::{Regions, Win};
use super::tangles::Tangles;
use crate::game::{NONE, Player, Vertex};

/// Solves as much of a core as the budget allows.
pub(super) type CoreSolver<'a> =
    &'a dyn Fn(&Arena, &mut Regions, &mut Budget) -> Result<(), Stopped>;

/// The most priorities of a core. Each player then has two counters, and the antichains stay short.
pub(super) const CORE_RANKS: usize = 4;
/// A core with fewer vertices is peeled faster than a fixpoint is set up.
const MIN_CORE: usize = 16;
/// Peeling earns the budget for cores at this rate, so those that fail waste only a part of the time.
const PEELING_PER_GRANT: usize = 4;
/// A core is tried only with this much budget for each of its vertices. With less it would not finish.
const BUDGET_PER_VERTEX: usize = 32;
/// The work of cutting out a core, for each of its vertices and edges: it takes about four passes.
const RESTRICT_COST: usize = 4;
/// After this many dominions at two passes each, the rest has probably fallen into components.
const EASY_WINS: u64 = 8;
const PASSES_PER_EASY_WIN: u64 = 2;

/// Finds some vertices that are won in `arena`, which has no self-loops.
pub(super) fn some_wins(
    arena: &Arena,
    budget: &mut Budget,
    solve_core: CoreSolver,
) -> Result<Vec<Win>, Stopped> {
    let mut search = Search::new(arena);
    let (mut passes, mut successes) = (0u64, 0);
    loop {
        let known = search.tangles.len();
        search.descend(budget, solve_core)?;
        passes += 1;
        let Search { tangles, stack, .. } = &mut search;
        let new = known..tangles.len();
        let dominions: Vec<usize> = new
            .clone()
            .filter(|&id| tangles.watched(id) == NONE)
            .collect();
        if dominions.is_empty() {
            // A new tangle watches its lowest escape, and belongs in that layer. Those above stand.
            let home = |id| stack.depth_of(tangles.watched(id));
            let depth = new
                .clone()
                .map(home)
                .min()
                .expect("the last layer has a tangle");
            stack.truncate(depth as usize + 1);
            for id in new {
                if stack.depth_of(tangles.watched(id)) == depth {
                    stack.attract_tangle(tangles, id);
                }
            }
        } else {
            stack.remove_dominions(tangles, &dominions);
            successes += 1;
            // The rest may have fallen into components. Looking costs a few passes and the tangles,
            // which is little when much is solved or wins come easily.
            if stack.free_counts().0 <= arena.len() / 2
                || (successes >= EASY_WINS && passes <= PASSES_PER_EASY_WIN * successes)
            {
                return Ok(stack.wins());
            }
            stack.open_top();
        }
        tangles.evict_unused(known);
        budget
            .control
            .report(|| format!("pass {passes} over a component of {} vertices", arena.len()));
    }
}

struct Search<'a> {
    stack: Stack<'a>,
    tangles: Tangles,
    components: Components,
    /// `NONE` for each vertex, except while a subgame or a component is looked at.
    names: Vec<Vertex>,
    roots: Vec<Vertex>,
    escapes: Vec<Vertex>,
}

impl<'a> Search<'a> {
    fn new(arena: &'a Arena) -> Self {
        Self {
            stack: Stack::new(arena),
            tangles: Tangles::new(arena.len()),
            components: Components::new(arena.len()),
            names: vec![NONE; arena.len()],
            roots: Vec::new(),
            escapes: Vec::new(),
        }
    }

    /// Completes the lowest layer and peels on to the bottom. It learns at least one tangle.
    fn descend(&mut self, budget: &mut Budget, solve_core: CoreSolver) -> Result<(), Stopped> {
        let mut core_tried = false;
        loop {
            let more = self.stack.fill(&mut self.tangles);
            self.stack.closed_tops(&mut self.roots);
            self.learn();
            let work = self.stack.take_work();
            budget.tick(work)?;
            budget.grant(work / PEELING_PER_GRANT);
            if !more {
                return Ok(());
            }
            let (free, ranks) = self.stack.free_counts();
            if !core_tried
                && free >= MIN_CORE
                && ranks <= CORE_RANKS
                && budget.affords(BUDGET_PER_VERTEX * free)
            {
                core_tried = true;
                if self.learn_from_core(budget, solve_core)? {
                    return Ok(());
                }
            }
            self.stack.open(self.stack.player().opponent());
        }
    }

    /// Solves the free vertices as a game of their own. Returns whether any was won.
    fn learn_from_core(
        &mut self,
        budget: &mut Budget,
        solve_core: CoreSolver,
    ) -> Result<bool, Stopped> {
        let members = self.stack.free_vertices();
        let core = self
            .stack
            .arena
            .restrict(&members, Compression::Runs, &mut self.names);
        let mut regions = Regions::new(&core);
        budget.charge(RESTRICT_COST * core.size());
        solve_core(&core, &mut regions, budget)?;
        if regions.solved() == 0 {
            return Ok(false);
        }
        for player in [Player::Even, Player::Odd] {
            self.stack.open(player);
            self.roots.clear();
            for win in regions.wins().filter(|win| win.winner == player) {
                let Win { vertex, next, .. } = win.lifted(&members);
                self.stack.place(vertex, next);
                self.roots.push(vertex);
            }
            self.learn();
        }
        Ok(true)
    }

    /// Learns the tangles in the lowest layer that `roots` lead to and that escape only upwards.
    fn learn(&mut self) {
        if self.roots.is_empty() {
            return;
        }
        let stack = &self.stack;
        let (depth, player) = (stack.depth(), stack.player());
        let allowed = |v| stack.allowed(player, v);
        let successor = |v, edge| allowed(v).get(edge).copied();
        let found = self
            .components
            .search(&self.roots, successor, |v| stack.depth_of(v) == depth);
        for component in found.filter(|component| component.len() > 1) {
            // `names` marks the members, and the escapes once they are listed.
            component.iter().for_each(|&v| self.names[v as usize] = v);
            self.escapes.clear();
            for &w in component.iter().flat_map(|&v| allowed(v)) {
                if self.names[w as usize] == NONE && !stack.is_won(w) {
                    self.names[w as usize] = w;
                    self.escapes.push(w);
                }
            }
            component
                .iter()
                .chain(&self.escapes)
                .for_each(|&v| self.names[v as usize] = NONE);
            let depths = self.escapes.iter().map(|&w| stack.depth_of(w));
            let (lowest, watched) = depths.zip(0..).max().unzip();
            if lowest < Some(depth) {
                let members = component.iter().map(|&v| (v, stack.move_at(v)));
                self.tangles
                    .add(player, members, &self.escapes, watched.unwrap_or(0));
            }
        }
    }
}
