//! Inclusion, equality and the removal of dominated paths, all without recursion. Inclusion and
//! removal run the subset construction of [`super::subsets`].

use std::ops::Range;

use downset_core::Coord;

use crate::store::{END, Edge, Link, Store};
use crate::traversal::scratch::Scratch;
use crate::traversal::subsets::{Macrostate, Sides};

/// Whether every path of `root` is dominated by a path of `upper`.
pub fn is_dominated<T: Coord>(sides: Sides<T>, root: Link, upper: Link) -> bool {
    let store = sides.lower;
    root.top <= upper.top
        && Scratch::with(
            |Scratch {
                 search,
                 macrostates,
                 open,
                 ..
             }| {
                open.clear();
                let (mut link, mut set) =
                    (root, macrostates.begin(search, sides, root, Some(upper)));
                loop {
                    match set {
                        Some(set) if set.is_empty() => return false,
                        Some(set) if macrostates.recall(store, link.node, &set).is_none() => {
                            open.push((link.node, store.node(link.node).edges(), set));
                        }
                        _ => {}
                    }
                    (link, set) = loop {
                        let Some((node, edges, set)) = open.last_mut() else {
                            return true;
                        };
                        if let Some(edge) = edges.next().map(|index| store.edge(index)) {
                            break (
                                edge.link,
                                macrostates.follow(search, sides, set.clone(), edge, None),
                            );
                        }
                        macrostates.remember(store, *node, set.clone(), None);
                        open.pop();
                    };
                }
            },
        )
}

/// Whether two links have the same paths. Minimal graphs then have the same shape.
pub fn has_same_paths<T: Coord>(left: &Store<T>, a: Link, right: &Store<T>, b: Link) -> bool {
    Scratch::with(
        |Scratch {
             search,
             partners,
             pairs,
             ..
         }| {
            search.begin(left);
            if partners.len() < left.node_count() {
                partners.resize(left.node_count(), END);
            }
            pairs.clear();
            let mut alike = |a: Link, b: Link, pairs: &mut Vec<(u32, u32)>| {
                // Equal labels end at one height, so neither node or both are the end.
                if { a.top } != { b.top } || left.label(a) != right.label(b) {
                    return false;
                }
                if a.node != END && search.enter(a.node) {
                    partners[a.node as usize] = b.node;
                    pairs.push((a.node, b.node));
                }
                a.node == END || partners[a.node as usize] == b.node
            };
            let mut same = alike(a, b, pairs);
            while same && let Some((a, b)) = pairs.pop() {
                let (a, b) = (left.edges(a), right.edges(b));
                same = a.len() == b.len()
                    && a.iter()
                        .zip(b)
                        .all(|(a, b)| a.value == b.value && alike(a.link, b.link, pairs));
            }
            same
        },
    )
}

/// The paths of `root` that no path of `upper` dominates.
pub fn subtract<T: Coord>(store: &mut Store<T>, root: Link, upper: Link) -> Option<Link> {
    filter(store, root, Some(upper))
}

/// The paths of `root` that no other of its paths dominates.
pub fn maximal<T: Coord>(store: &mut Store<T>, root: Link) -> Link {
    filter(store, root, None).expect("the greatest path is maximal")
}

/// A node whose edges are being filtered.
struct Branch {
    /// The way to it.
    link: Link,
    /// The edges still to take.
    edges: Range<usize>,
    set: Macrostate,
    /// Where its surviving edges start.
    start: usize,
    /// The greatest top among its edges so far. None of them dominates a heavier path.
    top: u64,
}

/// Drops the paths that `upper` dominates, or, without one, those that `root` itself does.
fn filter<T: Coord>(store: &mut Store<T>, root: Link, upper: Option<Link>) -> Option<Link> {
    fn within<T>(store: &Store<T>) -> Sides<'_, T> {
        Sides {
            lower: store,
            upper: store,
        }
    }
    let against_itself = upper.is_none();
    let mut open: Vec<Branch> = Vec::new();
    let mut kept: Vec<Edge<T>> = Vec::new();
    Scratch::with(|scratch| {
        let Scratch {
            search,
            macrostates,
            ..
        } = scratch;
        let (mut link, mut set) = (root, macrostates.begin(search, within(store), root, upper));
        let survivors = 'down: loop {
            // What survives of `link`, unless its node has to be opened to find out.
            let mut outcome = match set {
                None => Some(None),
                Some(set)
                    if set.is_empty() && (!against_itself || is_plain_antichain(store, link)) =>
                {
                    Some(Some(link))
                }
                Some(set) => match macrostates.recall(store, link.node, &set) {
                    Some(rest) => Some(reattach(store, link, rest)),
                    None => {
                        let edges = store.node(link.node).edges();
                        open.push(Branch {
                            link,
                            edges,
                            set,
                            start: kept.len(),
                            top: 0,
                        });
                        None
                    }
                },
            };
            (link, set) = loop {
                let Some(branch) = open.last_mut() else {
                    break 'down outcome.flatten();
                };
                let (node, set) = (branch.link.node, branch.set.clone());
                if let Some(Some(link)) = outcome {
                    kept.push(Edge {
                        value: store.edge(branch.edges.start - 1).value,
                        link,
                    });
                }
                if let Some(edge) = branch.edges.next().map(|index| store.edge(index)) {
                    let outweighed = against_itself && branch.top >= store.bottom(edge.link);
                    branch.top = branch.top.max(edge.link.top);
                    let parent = outweighed.then_some(node);
                    break (
                        edge.link,
                        macrostates.follow(search, within(store), set, edge, parent),
                    );
                }
                let rest = match &mut kept[branch.start..] {
                    all if all == store.edges(node) => {
                        Some(store.advance(branch.link, branch.link.len()))
                    }
                    some => store.join(some),
                };
                kept.truncate(branch.start);
                macrostates.remember(store, node, set, rest);
                outcome = Some(reattach(store, branch.link, rest));
                open.pop();
            };
        };
        scratch.trim(store.node_count());
        survivors
    })
}

fn is_plain_antichain<T: Coord>(store: &Store<T>, link: Link) -> bool {
    store.paths(link) == 1 || store.is_too_light(link, link)
}

/// The label of `link`, and then `rest`, which is what is left of its node.
fn reattach<T: Coord>(store: &mut Store<T>, link: Link, rest: Option<Link>) -> Option<Link> {
    rest.map(|rest| match rest.node == link.node && rest.len() == 0 {
        true => link,
        false => store.prefix_from(link, link.len(), rest),
    })
}
