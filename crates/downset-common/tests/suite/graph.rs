//! Strongly connected components.

use downset_common::graph::Components;

#[test]
fn components_come_bottom_up_and_the_buffers_can_be_reused() {
    let edges: [&[u32]; 6] = [&[1], &[2, 3], &[0], &[4], &[3, 5], &[]];
    let successor = |v: u32, i| edges[v as usize].get(i).copied();
    let mut components = Components::new(edges.len());
    let all: Vec<_> = components.search(&[0, 4], successor, |_| true).collect();
    assert_eq!(all, [&[5][..], &[3, 4], &[0, 1, 2]]);
    let some: Vec<_> = components.search(&[2], successor, |v| v != 1).collect();
    assert_eq!(some, [[0], [2]]);
}
