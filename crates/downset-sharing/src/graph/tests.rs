//! The graph algorithms on sets so small that the set types would list them instead.

use downset_core::Downset;
use downset_testkit::Model;
use fastrand::Rng;

use crate::graph::Graph;
use crate::store::{END, Link, Store};
use crate::traversal::{algebra, apply};

type Operation = fn(&mut Store<u8>, Link, Link) -> Link;

fn graph(rows: &[[u8; 3]]) -> Graph<u8> {
    Graph::from_vectors(3, rows.iter())
}

fn apply(operation: Operation, a: &Graph<u8>, b: &Graph<u8>) -> Graph<u8> {
    let mut result = a.clone();
    result.combine(b, operation);
    result
}

/// The paths of the covering union, which must not depend on the order of the operands.
fn union(a: &[[u8; 3]], b: &[[u8; 3]]) -> Vec<Vec<u8>> {
    let (a, b) = (graph(a), graph(b));
    let union = apply(apply::union, &a, &b);
    assert!(union.has_same_paths(&apply(apply::union, &b, &a)));
    union.paths().collect()
}

/// The paper's prose keeps the simulated node and drops the other.
#[test]
fn the_edge_that_a_sibling_simulates_is_dropped() {
    assert_eq!(
        union(&[[1, 2, 2], [0, 9, 9]], &[[2, 3, 3]]),
        [[2, 3, 3], [0, 9, 9]]
    );
}

/// Each side needs its own edge 1, but the merged edge 2 simulates their merge.
#[test]
fn a_freshly_merged_edge_is_checked_too() {
    assert_eq!(
        union(&[[2, 5, 0], [1, 0, 4]], &[[2, 0, 5], [1, 4, 0]]),
        [[2, 5, 0], [2, 0, 5]]
    );
}

/// The paper's union reads past the end of the shorter list of successors.
#[test]
fn either_list_of_successors_may_end_first() {
    let rows = [[5, 0, 0], [4, 1, 0], [3, 2, 0], [2, 3, 0], [1, 4, 0]];
    for split in 1..rows.len() {
        assert_eq!(union(&rows[..split], &rows[split..]), rows);
    }
}

/// The paper looks at the last successor, which is the smallest.
#[test]
fn the_greatest_successor_decides_on_the_last_layer() {
    let both = apply(apply::merge, &graph(&[[1, 1, 2]]), &graph(&[[1, 1, 9]]));
    assert_eq!(both.path_count(), 2);
    assert!(both.contains(&[1, 0, 5]) && both.contains(&[0, 0, 9]) && !both.contains(&[0, 0, 10]));
}

/// The definition of simulation, on lists of paths.
fn is_simulated(a: &[&[u8]], b: &[&[u8]]) -> bool {
    a[0].is_empty()
        || branches(a).iter().all(|(x, a)| {
            branches(b)
                .iter()
                .any(|(y, b)| x <= y && is_simulated(a, b))
        })
}

fn branches<'a>(paths: &[&'a [u8]]) -> Vec<(u8, Vec<&'a [u8]>)> {
    let groups = paths.chunk_by(|a, b| a[0] == b[0]);
    groups
        .map(|group| (group[0][0], group.iter().map(|path| &path[1..]).collect()))
        .collect()
}

fn is_simulation_minimal(paths: &[&[u8]]) -> bool {
    paths[0].is_empty() || {
        let branches = branches(paths);
        branches.iter().enumerate().all(|(index, (_, rest))| {
            is_simulation_minimal(rest)
                && !branches[..index]
                    .iter()
                    .any(|(_, greater)| is_simulated(rest, greater))
        })
    }
}

/// Each node branches, and no two have the same paths.
fn is_minimal(graph: &Graph<u8>) -> bool {
    let (store, Some(root)) = graph.parts() else {
        return true;
    };
    let live = store.reachable(root);
    let paths_below = |id: usize| -> Vec<_> {
        let paths = |link| crate::store::paths::Paths::new(store, Some(link)).collect::<Vec<_>>();
        store
            .edges(id as u32)
            .iter()
            .map(|edge| (edge.value, paths(edge.link)))
            .collect()
    };
    let nodes: Vec<_> = (0..live.len())
        .filter(|&id| live[id])
        .map(paths_below)
        .collect();
    (root.node == END) == nodes.is_empty()
        && nodes
            .iter()
            .enumerate()
            .all(|(i, node)| node.len() > 1 && !nodes[..i].contains(node))
}

#[test]
fn results_are_right_minimal_and_reduced() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..1500 {
        let (dim, top) = (rng.usize(1..7), rng.u8(1..5));
        let [(a, model_a), (b, model_b), (c, model_c)] = [(); 3].map(|()| {
            let count = rng.usize(1..9);
            let rows: Vec<Vec<_>> = (0..count)
                .map(|_| (0..dim).map(|_| rng.u8(..=top)).collect())
                .collect();
            (
                Graph::from_vectors(dim, rows.iter()),
                Model::from_vectors(dim, &rows),
            )
        });
        let either = Model::union_all(dim, [model_a, model_b]);
        let both = Model::intersect_all([&either, &model_c]).unwrap();
        let exact = apply(algebra::exact_union, &a, &b);
        let redundant = apply(apply::union, &a, &b);
        for (graph, model, is_exact) in [
            (apply(algebra::exact_intersection, &exact, &c), &both, true),
            (apply(apply::intersection, &redundant, &c), &both, false),
            (exact, &either, true),
            (redundant, &either, false),
        ] {
            let paths: Vec<_> = graph.paths().collect();
            assert!(is_simulation_minimal(
                &paths.iter().map(Vec::as_slice).collect::<Vec<_>>()
            ));
            assert!(is_minimal(&graph));
            graph.check_invariants();
            assert_eq!(Model::from_vectors(dim, &paths), *model);
            let maximal = if is_exact { graph } else { graph.maximal() };
            assert!(maximal.has_same_paths(&Graph::from_vectors(dim, model.iter())));
        }
    }
}
