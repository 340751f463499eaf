//! Strongly connected components without recursion, for the solvers of this workspace: Tarjan,
//! *Depth-first search and linear graph algorithms* (SIAM J. Comput. 1972).

type Vertex = u32;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// The buffers of a search, which then costs only as much as it visits.
#[derive(Debug)]
pub struct Components {
    /// `UNSEEN`, `DONE`, or the height of `stack` once the vertex was on it.
    heights: Vec<u32>,
    stack: Vec<Vertex>,
    /// The vertices being explored, each with its next edge and the least height that it reaches.
    path: Vec<(Vertex, u32, u32)>,
    found: Vec<Vertex>,
    /// Component `i` is `found[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

impl Components {
    /// Buffers for a graph whose vertices are the numbers below `vertices`.
    pub fn new(vertices: usize) -> Self {
        Self {
            heights: vec![UNSEEN; vertices],
            stack: Vec::new(),
            path: Vec::new(),
            found: Vec::new(),
            bounds: vec![0],
        }
    }

    /// The components that `roots` reach through vertices that are `inside`. Each comes after all
    /// those that it reaches. `successor(v, i)` is the target of the `i`th edge of `v`.
    pub fn search(
        &mut self,
        roots: &[Vertex],
        successor: impl Fn(Vertex, usize) -> Option<Vertex>,
        inside: impl Fn(Vertex) -> bool,
    ) -> impl DoubleEndedIterator<Item = &[Vertex]> {
        for v in self.found.drain(..) {
            self.heights[v as usize] = UNSEEN;
        }
        self.bounds.truncate(1);
        for &root in roots {
            if self.heights[root as usize] == UNSEEN {
                self.enter(root);
            }
            'path: while let Some(&mut (v, ref mut edge, ref mut low)) = self.path.last_mut() {
                while let Some(w) = successor(v, *edge as usize) {
                    *edge += 1;
                    match self.heights[w as usize] {
                        UNSEEN if inside(w) => {
                            self.enter(w);
                            continue 'path;
                        }
                        UNSEEN => {}
                        height => *low = height.min(*low),
                    }
                }
                let low = *low;
                self.leave(v, low);
            }
        }
        self.bounds
            .array_windows()
            .map(|&[start, end]| &self.found[start..end])
    }

    #[inline]
    fn enter(&mut self, v: Vertex) {
        self.stack.push(v);
        let height = self.stack.len() as u32;
        self.heights[v as usize] = height;
        self.path.push((v, 0, height));
    }

    #[inline]
    fn leave(&mut self, v: Vertex, low: u32) {
        self.path.pop();
        if low == self.heights[v as usize] {
            for w in self.stack.drain(low as usize - 1..) {
                self.heights[w as usize] = DONE;
                self.found.push(w);
            }
            self.bounds.push(self.found.len());
        } else if let Some((_, _, parent)) = self.path.last_mut() {
            *parent = low.min(*parent);
        }
    }
}
