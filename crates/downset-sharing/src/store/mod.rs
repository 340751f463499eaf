//! The arenas of a graph, and the unique tables that keep it minimal (hash consing).
//!
//! A *node* is a state of the minimal automaton that has several successors. A *link* is the way
//! to a node: a chain of single-successor states, kept as one slice of coordinates, its *label*.
//! An *edge* is one coordinate and then a link. The *height* of each is the length of its paths.

pub mod build;
mod check;
mod copy;
pub mod paths;

use std::hash::{Hash, Hasher};
use std::ops::Range;

use downset_core::{Coord, kernels};
use hashbrown::HashTable;

use crate::store::build::common_prefix;

/// Chains also end in a node at every height that is a multiple of this.
///
/// Long common suffixes are then shared, and putting a coordinate before a label copies little.
pub const CUT: usize = 1024;

/// The id of the node where all paths end. It is not stored.
pub const END: u32 = u32::MAX;

/// Up to this many coordinates or edges, a plain loop beats a kernel or a binary search.
const SCANNED: usize = 8;

/// A graph is listable with this many paths, and so many more for each edge.
const LISTABLE_PATHS: u64 = 64;
const LISTABLE_PATHS_PER_EDGE: u64 = 4;

/// What a coordinate adds to the weight of a path. A path outweighs all that it dominates.
///
/// It is the coordinate itself, capped so that no sum overflows.
#[inline]
pub fn weight<T: Coord>(coord: T) -> u64 {
    coord.to_u64().min(u32::MAX.into())
}

#[inline]
pub fn total_weight<T: Coord>(coords: &[T]) -> u64 {
    if T::BITS > 32 || coords.len() <= SCANNED {
        coords.iter().map(|&coord| weight(coord)).sum()
    } else {
        kernels::sum(coords) as u64
    }
}

/// A set of paths that is not empty: a label, and then every path of a node.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Link {
    /// The weight of its heaviest path.
    pub top: u64,
    pub node: u32,
    start: u32,
    len: u16,
    /// Whether the label is the table's own copy. Two such links with the same paths are equal.
    interned: bool,
}

impl Link {
    /// The empty path alone.
    pub const END: Self = Self::to(END, 0);

    const fn to(node: u32, top: u64) -> Self {
        Self {
            top,
            node,
            start: 0,
            len: 0,
            interned: true,
        }
    }

    /// The length of the label.
    #[inline]
    pub fn len(self) -> usize {
        self.len.into()
    }

    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len()
    }

    /// What equality and hashing look at.
    #[inline]
    pub fn key(self) -> (u64, u16) {
        (u64::from(self.node) << 32 | u64::from(self.start), self.len)
    }
}

impl PartialEq for Link {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Link {}

impl Hash for Link {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (ids, len) = self.key();
        state.write_u64(ids ^ u64::from(len) << 22);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge<T> {
    pub value: T,
    pub link: Link,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The number of its paths, saturated.
    pub paths: u64,
    /// The weights of its heaviest and of its lightest path.
    top: u64,
    bottom: u64,
    /// Its edges, by decreasing value.
    first: u32,
    end: u32,
    height: u32,
    hash: u32,
    /// Whether the links' tops never fall as the values do.
    rising: bool,
}

impl Node {
    const END: Self = Self {
        paths: 1,
        top: 0,
        bottom: 0,
        first: 0,
        end: 0,
        height: 0,
        hash: 0,
        rising: true,
    };

    #[inline]
    pub fn edges(&self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Label {
    start: u32,
    len: u16,
    hash: u32,
}

/// Nodes are never changed, and each comes after those that it leads to.
#[derive(Clone, Debug)]
pub struct Store<T> {
    coords: Vec<T>,
    edges: Vec<Edge<T>>,
    nodes: Vec<Node>,
    label_table: HashTable<Label>,
    node_table: HashTable<u32>,
    /// The size when it last held nothing dead.
    pub live_size: usize,
}

impl<T: Coord> Store<T> {
    /// The most bytes that one more path can take up, its coordinates aside.
    pub const PATH_BYTES: usize = 2 * size_of::<Edge<T>>() + size_of::<Node>();

    pub fn new() -> Self {
        Self {
            coords: Vec::new(),
            edges: Vec::new(),
            nodes: Vec::new(),
            label_table: HashTable::new(),
            node_table: HashTable::new(),
            live_size: 0,
        }
    }

    pub fn clear(&mut self) {
        self.coords.clear();
        self.edges.clear();
        self.nodes.clear();
        self.label_table.clear();
        self.node_table.clear();
    }

    /// Makes room for more nodes and edges.
    pub fn reserve(&mut self, nodes: usize, edges: usize) {
        self.edges.reserve(edges);
        self.nodes.reserve(nodes);
        let known = &self.nodes;
        self.node_table
            .reserve(nodes, |&id| spread(known[id as usize].hash));
    }

    /// Makes room for about `paths` paths that share nothing.
    pub fn reserve_paths(&mut self, paths: usize) {
        self.reserve(paths / 2, paths + paths / 2);
        self.label_table.reserve(paths, |label| spread(label.hash));
    }

    /// The bytes in use, dead or alive.
    pub fn size(&self) -> usize {
        size_of_val(&self.coords[..]) + size_of_val(&self.edges[..]) + size_of_val(&self.nodes[..])
    }

    pub fn heap_bytes(&self) -> usize {
        self.coords.capacity() * size_of::<T>()
            + self.edges.capacity() * size_of::<Edge<T>>()
            + self.nodes.capacity() * size_of::<Node>()
            + self.label_table.allocation_size()
            + self.node_table.allocation_size()
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn node(&self, id: u32) -> &Node {
        self.nodes.get(id as usize).unwrap_or(&Node::END)
    }

    #[inline]
    pub fn edge(&self, index: usize) -> Edge<T> {
        self.edges[index]
    }

    #[inline]
    pub fn edges(&self, id: u32) -> &[Edge<T>] {
        &self.edges[self.node(id).edges()]
    }

    #[inline]
    pub fn label(&self, link: Link) -> &[T] {
        &self.coords[link.range()]
    }

    #[inline]
    pub fn paths(&self, link: Link) -> u64 {
        self.node(link.node).paths
    }

    #[inline]
    pub fn height(&self, link: Link) -> usize {
        self.node(link.node).height as usize + link.len()
    }

    /// The weight of the lightest path.
    #[inline]
    pub fn bottom(&self, link: Link) -> u64 {
        let node = self.node(link.node);
        link.top - (node.top - node.bottom)
    }

    /// Whether the weights alone show that no path of `upper` strictly dominates one of `lower`.
    #[inline]
    pub fn is_too_light(&self, upper: Link, lower: Link) -> bool {
        // A greater path is heavier, unless a weight was capped.
        upper.top <= self.bottom(lower) && (T::BITS <= 32 || upper.top < u32::MAX.into())
    }

    /// Whether so little is shared that going through the paths costs about as much as the graph.
    pub fn is_listable(&self, link: Link) -> bool {
        self.paths(link) <= LISTABLE_PATHS + LISTABLE_PATHS_PER_EDGE * self.edges.len() as u64
    }

    /// A range with all edges of a node that have at least `value` and a top of at least `need`.
    ///
    /// It holds no edge with a smaller value, but may hold some with a smaller top.
    #[inline]
    pub fn candidates(&self, id: u32, value: T, need: u64) -> Range<usize> {
        let node = self.node(id);
        let (first, edges) = (node.first as usize, &self.edges[node.edges()]);
        if edges.len() <= SCANNED {
            return first..first + edges.iter().filter(|edge| edge.value >= value).count();
        }
        let end = edges.partition_point(|edge| edge.value >= value);
        let light = |edge: &Edge<T>| edge.link.top < need;
        let start = if node.rising {
            edges[..end].partition_point(light)
        } else {
            0
        };
        first + start..first + end
    }

    /// What is left of a link after the first `count` coordinates of its label.
    #[inline]
    pub fn advance(&self, link: Link, count: usize) -> Link {
        if count == link.len() {
            return Link::to(link.node, self.node(link.node).top);
        }
        Link {
            top: link.top - total_weight(&self.label(link)[..count]),
            start: link.start + count as u32,
            len: link.len - count as u16,
            interned: link.interned && count == 0,
            ..link
        }
    }

    /// The paths that start with one of `edges`, which must be in decreasing order of value.
    pub fn join(&mut self, edges: &mut [Edge<T>]) -> Option<Link> {
        match edges {
            [] => None,
            [edge] => Some(self.prefix(&[edge.value], edge.link)),
            _ => Some(self.intern_node(edges)),
        }
    }

    /// The paths of `link`, each with `coords` before it.
    pub fn prefix(&mut self, mut coords: &[T], mut link: Link) -> Link {
        loop {
            let room = CUT - 1 - self.height(link) % CUT;
            let (rest, fitting) = coords.split_at(coords.len().saturating_sub(room));
            if !fitting.is_empty() {
                let start = self.coords.len();
                append(&mut self.coords, fitting);
                link = self.seal(self.coords.len() - start, link);
            }
            let Some((&value, rest)) = rest.split_last() else {
                return link;
            };
            link = self.intern_node(&mut [Edge { value, link }]);
            coords = rest;
        }
    }

    /// The paths of `rest`, after the first `count` coordinates of the label of `source`.
    ///
    /// `rest` must be as high as what follows those coordinates in `source`.
    pub fn prefix_from(&mut self, source: Link, count: usize, rest: Link) -> Link {
        if count == 0 {
            return rest;
        }
        self.coords
            .extend_from_within(source.start as usize..source.start as usize + count);
        self.seal(count, rest)
    }

    /// As [`Self::prefix_from`], with the meet of two labels.
    pub fn prefix_meet(&mut self, a: Link, b: Link, count: usize, rest: Link) -> Link {
        let start = self.coords.len();
        self.coords
            .extend_from_within(a.start as usize..a.start as usize + count);
        let (old, new) = self.coords.split_at_mut(start);
        new.iter_mut()
            .zip(&old[b.range()])
            .for_each(|(a, &b)| *a = b.min(*a));
        self.seal(count, rest)
    }

    /// Puts the last `count` coordinates of the arena before `rest`.
    fn seal(&mut self, count: usize, rest: Link) -> Link {
        let start = self.coords.len() - count;
        let top = rest.top + total_weight(&self.coords[start..]);
        if rest.len > 0 {
            self.coords.extend_from_within(rest.range());
        }
        let len = (id(self.coords.len()) - id(start)) as u16;
        self.intern_last(Link {
            top,
            start: id(start),
            len,
            ..rest
        })
    }

    /// Interns a label that was just put at the end of the arena, and drops it if it is known.
    fn intern_last(&mut self, new: Link) -> Link {
        let link = self.intern_label(new);
        if link.start != new.start {
            self.coords.truncate(new.start as usize);
        }
        link
    }

    fn intern_label(&mut self, link: Link) -> Link {
        let (coords, len) = (&self.coords, link.len);
        let label = &coords[link.range()];
        let hash = downset_hash::hash(label) as u32;
        let same = |known: &Label| {
            (known.hash, known.len) == (hash, len)
                && common_prefix(&coords[known.start as usize..], label) == label.len()
        };
        let entry = self
            .label_table
            .entry(spread(hash), same, |known| spread(known.hash));
        let start = entry
            .or_insert(Label {
                start: link.start,
                len,
                hash,
            })
            .get()
            .start;
        Link {
            start,
            interned: true,
            ..link
        }
    }

    fn intern_node(&mut self, edges: &mut [Edge<T>]) -> Link {
        debug_assert!(edges.is_sorted_by(|a, b| a.value > b.value));
        for edge in edges.iter_mut().filter(|edge| !edge.link.interned) {
            edge.link = self.intern_label(edge.link);
        }
        let hash = downset_hash::hash(&*edges) as u32;
        let same = |&id: &u32| self.node(id).hash == hash && self.edges(id) == edges;
        if let Some(&known) = self.node_table.find(spread(hash), same) {
            return Link::to(known, self.node(known).top);
        }
        let mut node = Node {
            paths: 0,
            top: 0,
            bottom: u64::MAX,
            first: id(self.edges.len()),
            end: id(self.edges.len() + edges.len()),
            height: id(self.height(edges[0].link) + 1),
            hash,
            rising: edges.is_sorted_by_key(|edge| edge.link.top),
        };
        for &Edge { value, link } in &*edges {
            node.paths = node.paths.saturating_add(self.paths(link));
            node.top = node.top.max(weight(value) + link.top);
            node.bottom = node.bottom.min(weight(value) + self.bottom(link));
        }
        let new = id(self.nodes.len());
        self.edges.extend_from_slice(edges);
        self.nodes.push(node);
        let nodes = &self.nodes;
        self.node_table
            .insert_unique(spread(hash), new, |&id| spread(nodes[id as usize].hash));
        Link::to(new, node.top)
    }
}

/// Most labels are too short to be worth a call to `memcpy`.
#[inline]
fn append<T: Coord>(arena: &mut Vec<T>, coords: &[T]) {
    match coords {
        &[only] => arena.push(only),
        _ => arena.extend_from_slice(coords),
    }
}

/// The tables read both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn id(index: usize) -> u32 {
    assert!(
        index < END as usize,
        "a sharing tree holds fewer than 2^32 coordinates and edges"
    );
    index as u32
}
