//! An order of the vectors that keeps similar ones in one block, so that a query can skip blocks.
//!
//! It is the order of the leaves of a k-d tree (Bentley, CACM 1975). The tree is fitted to a sample
//! and then thrown away: any order is correct.

use downset_core::Coord;
use downset_core::internal::{Rows, parallel, sample};

/// With more coordinates, the few that the tree splits are rarely among a query's leading lines.
const MOST_DIM: usize = 32;

/// A smaller set has too few blocks.
const LEAST_LEN: usize = 2048;

/// A leaf takes a quarter of a block, since blocks do not end where leaves do.
const LEAF: usize = 128;

/// The examples for each leaf.
const EXAMPLES: usize = 4;

/// Whether a growing set should be clustered. Each of the `unclustered` newest vectors was compared
/// with all the others; this is when that has cost about as much as indexing anew.
#[inline]
pub(crate) fn is_due(dim: usize, len: usize, unclustered: usize) -> bool {
    let squared = (unclustered as u64).saturating_mul(unclustered as u64);
    dim <= MOST_DIM && len >= LEAST_LEN && squared >= LEAST_LEN as u64 * len as u64
}

/// Whether a set that has just been built should be.
pub(crate) fn is_due_at_rest(dim: usize, len: usize, unclustered: usize) -> bool {
    dim <= MOST_DIM && len >= LEAST_LEN && unclustered > len / 4
}

/// The indices of the rows of a set that [`is_due`], in their new order.
pub(crate) fn order<T: Coord>(rows: &Rows<T>) -> Vec<u32> {
    let depth = (rows.len() / LEAF).ilog2();
    let mut examples = vec![[0.0; MOST_DIM]; EXAMPLES << depth];
    for (example, index) in examples
        .iter_mut()
        .zip(sample(rows.len(), EXAMPLES << depth))
    {
        for (out, x) in example.iter_mut().zip(rows.get(index)) {
            *out = x.to_u64() as f32;
        }
    }
    let splits = fit_tree(&examples, depth);
    let mut leaves = vec![0; rows.len()];
    parallel::fill(&mut leaves, &|start, piece| {
        for (index, leaf) in (start..).zip(piece) {
            let (v, mut node) = (rows.get(index), 1);
            while let Some(&(coordinate, threshold)) = splits.get(node) {
                node = 2 * node + usize::from(v[coordinate].to_u64() <= threshold);
            }
            *leaf = (node - splits.len()) as u32;
        }
    });
    by_leaf(&leaves, splits.len())
}

type Example = [f32; MOST_DIM];

/// The coordinate and the threshold of each inner node, in heap order from 1. A node splits the
/// coordinate with the largest deviation at its mean, and its greater side comes first.
#[inline(never)]
fn fit_tree(examples: &[Example], depth: u32) -> Vec<(usize, u64)> {
    let mut splits = vec![(0, 0); 1 << depth];
    let mut examples: Vec<_> = examples.iter().collect();
    let mut stack = vec![(1, &mut examples[..])];
    while let Some((node, examples)) = stack.pop() {
        if node >= splits.len() || examples.is_empty() {
            continue;
        }
        let ([mut mean, mut deviation], share) =
            ([[0.0; MOST_DIM]; 2], 1.0 / examples.len() as f32);
        for example in &*examples {
            (0..MOST_DIM).for_each(|i| mean[i] += example[i] * share);
        }
        for example in &*examples {
            (0..MOST_DIM).for_each(|i| deviation[i] += f32::abs(example[i] - mean[i]));
        }
        let wider = |best: usize, i: usize| {
            if deviation[i] > deviation[best] {
                i
            } else {
                best
            }
        };
        let widest = (1..MOST_DIM).fold(0, wider);
        splits[node] = (widest, mean[widest] as u64);
        let mut greater = 0;
        for i in 0..examples.len() {
            let is_greater = examples[i][widest] > mean[widest];
            examples.swap(greater, i);
            greater += usize::from(is_greater);
        }
        let (first, second) = examples.split_at_mut(greater);
        stack.extend([(2 * node, first), (2 * node + 1, second)]);
    }
    splits
}

/// A counting sort of the indices.
#[inline(never)]
fn by_leaf(leaves: &[u32], count: usize) -> Vec<u32> {
    let (mut starts, mut total) = (vec![0u32; count], 0);
    leaves.iter().for_each(|&leaf| starts[leaf as usize] += 1);
    for start in &mut starts {
        total += std::mem::replace(start, total);
    }
    let mut order = vec![0; leaves.len()];
    for (index, &leaf) in leaves.iter().enumerate() {
        order[starts[leaf as usize] as usize] = index as u32;
        starts[leaf as usize] += 1;
    }
    order
}
