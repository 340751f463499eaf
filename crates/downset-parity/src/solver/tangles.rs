//! The tangles that have been learned: van Dijk, *Attracting Tangles to Solve Parity Games*
//! (CAV 2018).
//!
//! A tangle is a strongly connected set of vertices with a strategy by which one player wins every
//! play that stays in it. The opponent must leave by an escape, so the player can force the play
//! from the tangle to any set that holds all the escapes.
//!
//! Each tangle watches one escape and is looked at only when that one is placed, like the watched
//! literals of Moskewicz et al., *Chaff: Engineering an Efficient SAT Solver* (DAC 2001). Tangles
//! that have long been of no use are evicted.

use std::ops::Range;

use crate::game::{NONE, Player, Vertex};

/// The growth of the store between two evictions. It pays for the pass over the vertices.
const MEMBERS_PER_VERTEX: usize = 2;

/// Ends a list of watchers.
const END: usize = usize::MAX;

struct Tangle {
    player: Player,
    members: Range<usize>,
    escapes: Range<usize>,
    /// The position, among its escapes, of the one that it watches.
    watched: usize,
    /// The next tangle that watches the same vertex.
    next: usize,
    used: bool,
}

pub(super) struct Tangles {
    tangles: Vec<Tangle>,
    /// Vertices with their moves.
    members: Vec<(Vertex, Vertex)>,
    escapes: Vec<Vertex>,
    /// For each vertex, the first tangle that watches it.
    watchers: Vec<usize>,
    /// The number of members that were kept when tangles were last evicted.
    kept: usize,
}

impl Tangles {
    pub fn new(vertices: usize) -> Self {
        Self {
            tangles: Vec::new(),
            members: Vec::new(),
            escapes: Vec::new(),
            watchers: vec![END; vertices],
            kept: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.tangles.len()
    }

    /// Adds a tangle that watches `escapes[watched]`, if there is such an escape.
    pub fn add(
        &mut self,
        player: Player,
        members: impl IntoIterator<Item = (Vertex, Vertex)>,
        escapes: &[Vertex],
        watched: usize,
    ) {
        let (id, first_member, first_escape) = (self.len(), self.members.len(), self.escapes.len());
        self.members.extend(members);
        self.escapes.extend(escapes);
        self.tangles.push(Tangle {
            player,
            members: first_member..self.members.len(),
            escapes: first_escape..self.escapes.len(),
            watched,
            next: escapes.get(watched).map_or(END, |&v| {
                std::mem::replace(&mut self.watchers[v as usize], id)
            }),
            used: false,
        });
    }

    #[inline]
    pub fn player(&self, id: usize) -> Player {
        self.tangles[id].player
    }

    #[inline]
    pub fn members(&self, id: usize) -> &[(Vertex, Vertex)] {
        &self.members[self.tangles[id].members.clone()]
    }

    /// The escape that a tangle watches, or `NONE` if it has no escape.
    pub fn watched(&self, id: usize) -> Vertex {
        let tangle = &self.tangles[id];
        self.escapes[tangle.escapes.clone()]
            .get(tangle.watched)
            .copied()
            .unwrap_or(NONE)
    }

    #[inline]
    pub fn mark_used(&mut self, id: usize) {
        self.tangles[id].used = true;
    }

    /// Has the watchers of `v`, which was just placed, watch a free escape instead. Those that have
    /// none stay, to wake again once `v` has been freed, and are added to `trapped`.
    #[inline]
    pub fn wake(&mut self, v: Vertex, is_free: impl Fn(Vertex) -> bool, trapped: &mut Vec<usize>) {
        let mut id = std::mem::replace(&mut self.watchers[v as usize], END);
        while let Some(tangle) = self.tangles.get_mut(id) {
            let escapes = &self.escapes[tangle.escapes.clone()];
            // Going round from the last watch on passes each escape about once a descent.
            let mut others = (tangle.watched + 1..escapes.len()).chain(0..tangle.watched);
            match others.find(|&position| is_free(escapes[position])) {
                Some(position) => tangle.watched = position,
                None => trapped.push(id),
            }
            let first = &mut self.watchers[escapes[tangle.watched] as usize];
            id = std::mem::replace(&mut tangle.next, std::mem::replace(first, id));
        }
    }

    /// Once the store has outgrown what was last kept, keeps only the tangles used since then and
    /// those from `recent` on. This renumbers them.
    pub fn evict_unused(&mut self, recent: usize) {
        let vertices = self.watchers.len();
        if self.members.len() < self.kept + MEMBERS_PER_VERTEX * vertices {
            return;
        }
        let old = std::mem::replace(self, Self::new(vertices));
        for (id, tangle) in old.tangles.iter().enumerate() {
            if tangle.used || id >= recent {
                let escapes = &old.escapes[tangle.escapes.clone()];
                self.add(
                    tangle.player,
                    old.members(id).iter().copied(),
                    escapes,
                    tangle.watched,
                );
            }
        }
        self.kept = self.members.len();
    }
}
