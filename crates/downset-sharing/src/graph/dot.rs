//! Drawing a graph for Graphviz.

use std::fmt::{self, Display, Formatter};

use downset_core::Coord;

use crate::graph::Graph;
use crate::store::{END, Link};

/// The coordinates on one line of an arrow's label.
const LINE: usize = 16;

/// Each node shows the coordinate that it branches on, and each arrow the values along it.
pub struct Dot<'a, T> {
    pub name: &'static str,
    pub graph: &'a Graph<T>,
}

impl<T: Coord> Display for Dot<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (store, root) = self.graph.parts();
        writeln!(f, "digraph {} {{", self.name)?;
        writeln!(
            f,
            "  node [fontname=monospace];\n  edge [fontname=monospace];"
        )?;
        writeln!(f, "  root [shape=point];")?;
        let Some(root) = root else {
            return writeln!(f, "}}");
        };
        writeln!(f, "  end [shape=doublecircle, label=\"\", width=0.2];")?;
        self.arrow(f, "root", None, root)?;
        let live = store.reachable(root);
        for id in (0..live.len() as u32).rev().filter(|&id| live[id as usize]) {
            let (name, edges) = (format!("n{id}"), store.edges(id));
            let coordinate = self.graph.dim() - 1 - store.height(edges[0].link);
            writeln!(f, "  {name} [label=\"x{coordinate}\"];")?;
            for edge in edges {
                self.arrow(f, &name, Some(edge.value), edge.link)?;
            }
        }
        writeln!(f, "}}")
    }
}

impl<T: Coord> Dot<'_, T> {
    fn arrow(
        &self,
        f: &mut Formatter<'_>,
        from: &str,
        value: Option<T>,
        link: Link,
    ) -> fmt::Result {
        match link.node {
            END => write!(f, "  {from} -> end [label=\"")?,
            id => write!(f, "  {from} -> n{id} [label=\"")?,
        }
        for (index, coord) in value
            .iter()
            .chain(self.graph.parts().0.label(link))
            .enumerate()
        {
            let gap = if index > 0 && index % LINE == 0 {
                "\\n "
            } else {
                " "
            };
            write!(f, "{gap}{coord}")?;
        }
        writeln!(f, "\"];")
    }
}
