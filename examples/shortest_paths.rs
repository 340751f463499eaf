//! All routes that are best in several costs at once, by label setting (Martins, 1984).
//!
//! Each town keeps the minimal costs of reaching it, each with the label that it came from. Labels
//! leave the queue in lexicographic order, so one that has left is never evicted, and the chain of
//! predecessors stays whole. One that is evicted while it waits is skipped: its id has gone stale.

#![forbid(unsafe_code)]

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use downset::{AntichainMap, Id};

/// Minutes, cents and grams of fuel.
type Costs = [u32; 3];

/// The roads that leave each town: where to, and at what costs.
type Roads = Vec<Vec<(usize, Costs)>>;

/// A town, and an entry of its antichain.
type Label = (usize, Id);

/// The costs and the towns of one route for each point of the Pareto front.
fn best_routes(roads: &Roads, from: usize, to: usize) -> Vec<(Costs, Vec<usize>)> {
    let mut labels = vec![AntichainMap::<u32, Option<Label>>::minimal(3); roads.len()];
    let start = labels[from].insert(&[0; 3], None).expect("it is empty");
    let mut queue = BinaryHeap::from([Reverse(([0; 3], from, start))]);
    let mut routes = Vec::new();
    while let Some(Reverse((costs, town, id))) = queue.pop() {
        if labels[town].get(id).is_none() {
            continue;
        }
        if town == to {
            let back = std::iter::successors(Some((town, id)), |&(town, id)| labels[town][id]);
            let mut towns: Vec<_> = back.map(|label| label.0).collect();
            towns.reverse();
            routes.push((costs, towns));
        }
        for &(next, road) in &roads[town] {
            let costs: Costs = std::array::from_fn(|i| costs[i] + road[i]);
            // Costs only grow, so what the destination beats already is of no use.
            if labels[to].dominator(&costs).is_none()
                && let Ok(added) = labels[next].insert(&costs, Some((town, id)))
            {
                queue.push(Reverse((costs, next, added)));
            }
        }
    }
    routes
}

/// A square of towns with roads to the east and the south. Quick roads tend to be dear.
fn grid(side: usize) -> Roads {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut road = |to: usize| {
        let minutes = rng.u32(5..30);
        (
            to,
            [
                minutes,
                10 * (30 - minutes) + rng.u32(..100),
                rng.u32(200..900),
            ],
        )
    };
    let neighbours = |town: usize| {
        let east = (town % side + 1 < side).then_some(town + 1);
        east.into_iter()
            .chain((town / side + 1 < side).then_some(town + side))
    };
    (0..side * side)
        .map(|town| neighbours(town).map(&mut road).collect())
        .collect()
}

fn main() {
    let routes = best_routes(&grid(12), 0, 12 * 12 - 1);
    println!("{} routes are on the front", routes.len());
    for (i, name) in ["quickest", "cheapest", "cleanest"].into_iter().enumerate() {
        if let Some((costs, towns)) = routes.iter().min_by_key(|route| route.0[i]) {
            println!("{name}: {costs:?} through {towns:?}");
        }
    }
}

#[test]
fn the_routes_are_the_best_of_all_routes() {
    let (roads, mut all) = (grid(5), Vec::new());
    let mut open = vec![([0; 3], vec![0])];
    while let Some((costs, towns)) = open.pop() {
        for &(next, road) in &roads[towns[towns.len() - 1]] {
            let route: (Costs, _) = (
                std::array::from_fn(|i| costs[i] + road[i]),
                [&towns[..], &[next]].concat(),
            );
            if next == 24 { &mut all } else { &mut open }.push(route);
        }
    }
    let beats = |a: Costs, b: Costs| a != b && (0..3).all(|i| a[i] <= b[i]);
    let mut best = all.clone();
    best.retain(|route| !all.iter().any(|other| beats(other.0, route.0)));
    best.sort();
    assert!(best.len() > 5 && best.len() < all.len());
    assert_eq!(best_routes(&roads, 0, 24), best);
}
