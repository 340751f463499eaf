//! Building a tree by median selection, with buckets as leaves and splits along the feature that
//! varies most (Friedman, Bentley and Finkel, ACM TOMS 1977).

use downset_core::Coord;
use downset_core::internal::{Blocks, Projection, Rows, parallel, sample, split_at_rank};
use downset_core::kernels::{self, LANES, MAX_FEATURES};

use crate::tree::{FAN, Node, Split, Tree};

/// A node chooses the feature to split on from this many pairs of its vectors.
const SAMPLE: usize = 16;

/// The most pairs from which the [`weights`] are estimated. That is done only once for a tree, so it can
/// afford a larger sample.
const MOST_WEIGHED: usize = 8 * SAMPLE;

impl<T: Coord> Tree<T> {
    /// A tree of at least one vector, with the ids 0, 1, ... They need not be an antichain.
    pub(crate) fn build(dim: usize, vectors: &[&[T]]) -> Self {
        let some: Vec<_> = sample(vectors.len(), SAMPLE).map(|i| vectors[i]).collect();
        let projection = Projection::choose(dim, &some);
        let features = projection.apply_to_all(vectors);
        let (width, root) = (projection.width(), Node::root(vectors.len()));

        let mut splits = vec![Split::default(); root.leaves()];
        let weights = weights(vectors.len(), width, &|i, j, out| {
            add_distances(features.get(i), features.get(j), out)
        });
        let mut items = Vec::from_iter(0..vectors.len() as u64);
        partition(&features, &weights, root, &mut items, &mut splits);

        let nodes = 2 * root.leaves().div_ceil(FAN).next_power_of_two() - 1;
        let leaf_corners = || Blocks::zeroed(width, root.leaves());
        let corners = |x| Rows::filled(width, nodes, x);
        let mut tree = Self {
            projection,
            ids: items.iter().map(|&item| item as u32).collect(),
            leaves: Blocks::zeroed(width, vectors.len()),
            leaf_corners: [leaf_corners(), leaf_corners()],
            corners: [corners(T::MAX), corners(T::ZERO)],
            splits,
        };
        tree.fill(&features, root, &mut vec![T::ZERO; 2 * width]);
        tree
    }

    /// Writes the leaves and the corners of a subtree. `buffer` has room for two corners.
    fn fill(&mut self, features: &Rows<T>, node: Node, buffer: &mut [T]) {
        let width = features.dim();
        if node.leaves() > FAN {
            for child in node.children() {
                self.fill(features, child, buffer);
                for bound in 0..2 {
                    buffer[..width].copy_from_slice(self.corners[bound].get(child.number));
                    self.enclose(node, &buffer[..width]);
                }
            }
            return;
        }
        for leaf in node.start..node.end {
            for position in leaf * LANES..(leaf + 1) * LANES {
                // The last leaf is padded with copies, which leave its corners alone.
                let id = self.ids[position.min(self.ids.len() - 1)];
                self.leaves.set(position, features.get(id as usize));
            }
            let (low, high) = buffer.split_at_mut(width);
            for (i, column) in self.leaves.from(leaf)[..width].iter().enumerate() {
                low[i] = column.0.into_iter().fold(T::MAX, T::min);
                high[i] = column.0.into_iter().fold(T::ZERO, T::max);
            }
            for bound in 0..2 {
                self.leaf_corners[bound].set(leaf, &buffer[bound * width..][..width]);
                self.enclose(node, &buffer[bound * width..][..width]);
            }
        }
    }

    #[inline(never)]
    fn enclose(&mut self, node: Node, v: &[T]) {
        let [low, high] = &mut self.corners;
        kernels::enclose(v, low.get_mut(node.number), high.get_mut(node.number));
    }
}

/// Orders a node's `items`, whose low halves are ids, into leaves, and writes its `splits`.
fn partition<T: Coord>(
    features: &Rows<T>,
    weights: &[f32],
    node: Node,
    items: &mut [u64],
    splits: &mut [Split<T>],
) {
    if node.leaves() <= 1 {
        return;
    }
    let feature = most_varied(features, weights, items);
    let value = |id: usize| features.get(id)[feature];
    let [lower, upper] = node.children();
    let (len, middle) = (items.len(), lower.leaves() * LANES);
    split_at_rank(items, middle, |id| value(id).to_u64());
    splits[lower.leaves()].feature = feature as u8;
    splits[lower.leaves()].value = value(items[middle] as u32 as usize);
    let (lower_items, upper_items) = items.split_at_mut(middle);
    let (lower_splits, upper_splits) = splits.split_at_mut(lower.leaves());
    parallel::join(
        2 * len / parallel::STEPS_PER_ITEM,
        &mut || partition(features, weights, lower, lower_items, lower_splits),
        &mut || partition(features, weights, upper, upper_items, upper_splits),
    );
}

/// The feature that still has the largest share of its spread in the whole tree.
fn most_varied<T: Coord>(features: &Rows<T>, weights: &[f32], items: &[u64]) -> usize {
    let mut here = [0.0; MAX_FEATURES];
    let half = items.len() / 2;
    for i in sample(half, SAMPLE) {
        let row = |i: usize| features.get(items[i] as u32 as usize);
        add_distances(row(i), row(i + half), &mut here);
    }
    best_feature(&here, weights)
}

#[inline(never)]
fn best_feature(spreads: &[f32], weights: &[f32]) -> usize {
    let scores = spreads
        .iter()
        .zip(weights)
        .map(|(spread, weight)| spread * weight);
    let best = scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(feature, _)| feature)
}

/// The factor by which a node multiplies its spread in each feature, before it compares them. The factor
/// divides by the spread in the whole tree, so that large values give a feature no advantage. It is
/// small for a feature in which most vectors tie, because a split there separates few of them.
#[inline(never)]
fn weights(len: usize, width: usize, add_distances: &dyn Fn(usize, usize, &mut [f32])) -> Vec<f32> {
    let (mut spreads, mut differing) = (vec![1.0; width], vec![0.0f32; width]);
    let (mut distances, half) = (vec![0.0; width], len / 2);
    for i in sample(half, (half / 4).clamp(SAMPLE, MOST_WEIGHED)) {
        add_distances(i, i + half, &mut distances);
        for j in 0..width {
            differing[j] += f32::from(u8::from(distances[j] > 0.0));
            spreads[j] += std::mem::take(&mut distances[j]);
        }
    }
    for (spread, differing) in spreads.iter_mut().zip(differing) {
        *spread = (differing * differing + 1.0) / *spread;
    }
    spreads
}

#[inline(never)]
fn add_distances<T: Coord>(a: &[T], b: &[T], spreads: &mut [f32]) {
    let (b, spreads) = (&b[..a.len()], &mut spreads[..a.len()]);
    for i in 0..a.len() {
        spreads[i] += a[i].max(b[i]).saturating_sub(a[i].min(b[i])).to_u64() as f32;
    }
}
