//! Drawing a tree for Graphviz.

use std::fmt::{self, Display, Formatter};

use downset_core::internal::Rows;
use downset_core::kernels::LANES;
use downset_core::{Coord, precompiled};

use crate::forest::TAIL;
use crate::tree::{Node, Tree};

/// Vectors, and a tree of them unless they are too few for one.
pub(crate) struct Dot<T>(Rows<T>, Option<Tree<T>>);

impl<T: Coord> Display for Dot<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph kdtree {{\n  node [fontname=monospace];")?;
        match &self.1 {
            Some(tree) => self.subtree(f, tree, Node::root(tree.ids.len()))?,
            None if self.0.is_empty() => {}
            None => self.leaf(f, "tail", 0..self.0.len())?,
        }
        writeln!(f, "}}")
    }
}

impl<T: Coord> Dot<T> {
    #[inline]
    pub(crate) fn new(rows: Rows<T>) -> Self {
        precompiled!(|rows: Rows<T>| -> Dot<T> {
            let tree = (rows.len() >= TAIL).then(|| Tree::build(rows.dim(), &rows.slices()));
            Dot(rows, tree)
        })(rows)
    }

    fn subtree(&self, f: &mut Formatter<'_>, tree: &Tree<T>, node: Node) -> fmt::Result {
        let name = |node: Node| format!("t0n{}", node.number);
        if node.leaves() == 1 {
            let ids = tree.ids[node.start * LANES..].iter().take(LANES);
            return self.leaf(f, &name(node), ids.map(|&id| id as usize));
        }
        let [lower, upper] = node.children();
        let split = tree.splits[upper.start];
        let label = tree.projection.describe(split.feature.into());
        writeln!(f, "  {} [label=\"{label}\"];", name(node))?;
        for (child, relation) in [(lower, "<="), (upper, ">=")] {
            let (from, to) = (name(node), name(child));
            writeln!(
                f,
                "  {from} -> {to} [label=\"{relation} {}\"];",
                split.value
            )?;
            self.subtree(f, tree, child)?;
        }
        Ok(())
    }

    fn leaf(
        &self,
        f: &mut Formatter<'_>,
        name: &str,
        slots: impl Iterator<Item = usize>,
    ) -> fmt::Result {
        write!(f, "  {name} [shape=box, label=\"")?;
        for slot in slots {
            for (i, x) in self.0.get(slot).iter().enumerate() {
                write!(f, "{}{x}", if i == 0 { "" } else { " " })?;
            }
            write!(f, "\\l")?;
        }
        writeln!(f, "\"];")
    }
}
