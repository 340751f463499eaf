//! The solver's view of a game: small priorities, and edges in both directions.

use crate::game::{Game, NONE, Player, Vertex};

/// A list of vertices for each vertex.
struct Lists {
    starts: Vec<u32>,
    items: Vec<Vertex>,
}

impl Lists {
    fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self {
            starts,
            items: Vec::with_capacity(items),
        }
    }

    fn push(&mut self, list: impl Iterator<Item = Vertex>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    fn get(&self, v: Vertex) -> &[Vertex] {
        let v = v as usize;
        &self.items[self.starts[v] as usize..self.starts[v + 1] as usize]
    }

    fn reversed(&self) -> Self {
        // Each entry first marks the end of its list, and moves to the start as the list fills.
        let mut starts = vec![0; self.starts.len()];
        for &w in &self.items {
            starts[w as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = vec![0; self.items.len()];
        for v in (0..starts.len() as Vertex - 1).rev() {
            for &w in self.get(v) {
                starts[w as usize] -= 1;
                items[starts[w as usize] as usize] = v;
            }
        }
        Self { starts, items }
    }
}

/// A game or a subgame. Every vertex has a successor.
pub(super) struct Arena {
    /// Stand-ins for the priorities, with their parity and order, from 0 or 1 up.
    ranks: Vec<u32>,
    owners: Vec<Player>,
    successors: Lists,
    predecessors: Lists,
}

/// How far priorities are compressed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    /// Close the gaps, and keep different priorities apart.
    Gaps,
    /// Also merge the priorities of one parity that have none of the other between them.
    Runs,
}

impl Arena {
    /// The arena of `game` with the edges that `keep` accepts.
    pub fn new(
        game: &Game,
        compression: Compression,
        keep: impl Fn(Vertex, Vertex) -> bool,
    ) -> Self {
        let mut successors = Lists::with_capacity(game.vertex_count(), game.edge_count());
        for v in game.vertices() {
            successors.push(game.successors(v).iter().copied().filter(|&w| keep(v, w)));
        }
        Self {
            ranks: compress(game.vertices().map(|v| game.priority(v)), compression),
            owners: game.vertices().map(|v| game.owner(v)).collect(),
            predecessors: successors.reversed(),
            successors,
        }
    }

    /// The subgame whose vertex `i` is `members[i]`.
    ///
    /// `names` has `NONE` for each vertex, before and after. Lending it keeps the cost to the size
    /// of the subgame.
    pub fn restrict(
        &self,
        members: &[Vertex],
        compression: Compression,
        names: &mut [Vertex],
    ) -> Self {
        let mut edges = 0;
        for (name, &v) in members.iter().enumerate() {
            names[v as usize] = name as Vertex;
            edges += self.successors(v).len();
        }
        let mut successors = Lists::with_capacity(members.len(), edges);
        for &v in members {
            let renamed = self.successors(v).iter().map(|&w| names[w as usize]);
            successors.push(renamed.filter(|&w| w != NONE));
        }
        for &v in members {
            names[v as usize] = NONE;
        }
        Self {
            ranks: compress(members.iter().map(|&v| self.rank(v).into()), compression),
            owners: members.iter().map(|&v| self.owner(v)).collect(),
            predecessors: successors.reversed(),
            successors,
        }
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// Vertices and edges together: the cost of one sweep.
    pub fn size(&self) -> usize {
        self.len() + self.successors.items.len()
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.len() as Vertex
    }

    #[inline]
    pub fn rank(&self, v: Vertex) -> u32 {
        self.ranks[v as usize]
    }

    /// The number of ranks from the least to the largest.
    pub fn rank_count(&self) -> u32 {
        let ranks = self.ranks.iter();
        ranks
            .clone()
            .max()
            .zip(ranks.min())
            .map_or(0, |(largest, least)| largest - least + 1)
    }

    /// The player whom the priority of `v` favours.
    #[inline]
    pub fn favours(&self, v: Vertex) -> Player {
        Player::of_priority(self.rank(v).into())
    }

    #[inline]
    pub fn owner(&self, v: Vertex) -> Player {
        self.owners[v as usize]
    }

    #[inline]
    pub fn successors(&self, v: Vertex) -> &[Vertex] {
        self.successors.get(v)
    }

    #[inline]
    pub fn predecessors(&self, v: Vertex) -> &[Vertex] {
        self.predecessors.get(v)
    }

    pub fn out_degrees(&self) -> Vec<u32> {
        self.successors
            .starts
            .array_windows()
            .map(|[start, end]| end - start)
            .collect()
    }
}

/// Up to this size, a table indexed by priority is quicker to clear than the priorities are to sort.
const TABLE_SLOTS_PER_VERTEX: u64 = 8;

fn compress(
    priorities: impl ExactSizeIterator<Item = u64> + Clone,
    compression: Compression,
) -> Vec<u32> {
    let mut last = None;
    let mut next_rank = |priority: u64| {
        let parity = (priority % 2) as u32;
        *last.insert(match last {
            None => parity,
            Some(rank) if rank % 2 != parity => rank + 1,
            Some(rank) if compression == Compression::Gaps => rank + 2,
            Some(rank) => rank,
        })
    };
    let largest = priorities.clone().max().unwrap_or(0);
    if largest <= TABLE_SLOTS_PER_VERTEX * priorities.len() as u64 {
        let mut table = vec![NONE; largest as usize + 1];
        priorities
            .clone()
            .for_each(|priority| table[priority as usize] = 0);
        for (rank, priority) in table.iter_mut().zip(0..).filter(|(rank, _)| **rank == 0) {
            *rank = next_rank(priority);
        }
        priorities
            .map(|priority| table[priority as usize])
            .collect()
    } else {
        let mut distinct: Vec<u64> = priorities.clone().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let ranks: Vec<u32> = distinct
            .iter()
            .map(|&priority| next_rank(priority))
            .collect();
        priorities
            .map(|priority| ranks[distinct.partition_point(|&p| p < priority)])
            .collect()
    }
}
