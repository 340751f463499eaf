//! The input of the search. Each maximal element is an *edge* of a hypergraph, and each coordinate is
//! an *axis*. An edge has an entry for each axis on which its value can be exceeded.

/// A point *hits* an edge if it exceeds one of the edge's entries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub axis: u32,
    /// The position of the entry's value among the distinct values of its axis.
    pub rank: u32,
}

/// Edges as they come, before their values are ranked.
#[derive(Debug)]
pub(super) struct Draft {
    /// The values of each axis, as they came. Until `finish`, an entry's rank is a position in this
    /// list.
    columns: Vec<Vec<u64>>,
    entries: Vec<Entry>,
    starts: Vec<usize>,
}

impl Draft {
    pub fn new(dim: usize) -> Self {
        assert!(u32::try_from(dim).is_ok(), "too many coordinates");
        Self {
            columns: vec![Vec::new(); dim],
            entries: Vec::new(),
            starts: vec![0],
        }
    }

    /// Adds an entry to the current edge. `value` must be less than its type's maximum, and the edge
    /// must have no entry on `axis` yet.
    pub fn push(&mut self, axis: usize, value: u64) {
        let column = &mut self.columns[axis];
        if column.last() != Some(&value) {
            column.push(value);
        }
        let (axis, rank) = (axis as u32, column.len() as u32 - 1);
        self.entries.push(Entry { axis, rank });
    }

    pub fn end_edge(&mut self) {
        assert!(u32::try_from(self.starts.len()).is_ok(), "too many vectors");
        self.starts.push(self.entries.len());
    }

    pub fn finish(mut self) -> Edges {
        let mut values = self.columns.clone();
        for column in &mut values {
            column.sort_unstable();
            column.dedup();
            column.shrink_to_fit();
        }
        for entry in &mut self.entries {
            let value = self.columns[entry.axis as usize][entry.rank as usize];
            entry.rank = values[entry.axis as usize].partition_point(|&x| x < value) as u32;
        }
        Edges {
            values,
            entries: self.entries,
            starts: self.starts,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Edges {
    /// The distinct values of each axis, ascending.
    pub values: Vec<Vec<u64>>,
    entries: Vec<Entry>,
    starts: Vec<usize>,
}

impl Edges {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// If every edge has an entry on some axis, then a point that exceeds the highest of them hits all
    /// edges with that one coordinate. This returns those points as pairs of an axis and a value. It
    /// removes the highest entries, since no other minimal point exceeds them.
    pub fn take_units(&mut self) -> Vec<(u32, u64)> {
        let mut counts = vec![0; self.values.len()];
        (self.entries.iter()).for_each(|entry| counts[entry.axis as usize] += 1);
        let (len, mut units) = (self.len(), Vec::new());
        for (axis, values) in self.values.iter_mut().enumerate() {
            let highest = values.pop_if(|_| counts[axis] == len);
            units.extend(highest.map(|value| (axis as u32, value + 1)));
        }
        let (mut kept, mut start) = (0, 0);
        for end in &mut self.starts[1..] {
            for at in start..*end {
                let entry = self.entries[at];
                self.entries[kept] = entry;
                kept += usize::from((entry.rank as usize) < self.values[entry.axis as usize].len());
            }
            start = std::mem::replace(end, kept);
        }
        self.entries.truncate(kept);
        units
    }

    /// Splits the edges into parts that share no axis. Each part numbers its axes from 0, and comes
    /// with the list of their old numbers. There is at least one part. The first gets the edges without
    /// an entry, so that a search finds at once that nothing hits them.
    pub fn into_parts(mut self) -> Vec<(Vec<u32>, Self)> {
        let dim = self.values.len();
        // A union-find forest, in which a parent is less than its children.
        let mut parents: Vec<_> = (0..dim as u32).collect();
        let root = |parents: &mut [u32], mut axis: u32| {
            while parents[axis as usize] != axis {
                parents[axis as usize] = parents[parents[axis as usize] as usize];
                axis = parents[axis as usize];
            }
            axis
        };
        for edge in 0..self.len() as u32 {
            for pair in self.get(edge).windows(2) {
                let (a, b) = (
                    root(&mut parents, pair[0].axis),
                    root(&mut parents, pair[1].axis),
                );
                parents[a.max(b) as usize] = a.min(b);
            }
        }

        let empty = Draft::new(0).finish();
        let mut parts = vec![(Vec::new(), empty.clone())];
        // For each axis, its part and its number there.
        let mut places = vec![(0, 0); dim];
        for (axis, values) in std::mem::take(&mut self.values).into_iter().enumerate() {
            if values.is_empty() {
                continue;
            }
            let mut part = places[parents[axis] as usize].0;
            if parents[axis] as usize == axis && !parts[0].0.is_empty() {
                part = parts.len();
                parts.push((Vec::new(), empty.clone()));
            }
            let (axes, edges) = &mut parts[part];
            places[axis] = (part, axes.len() as u32);
            axes.push(axis as u32);
            edges.values.push(values);
        }
        for edge in 0..self.len() as u32 {
            let entries = self.get(edge);
            let part = entries
                .first()
                .map_or(0, |entry| places[entry.axis as usize].0);
            let edges = &mut parts[part].1;
            edges.entries.extend(entries.iter().map(|entry| Entry {
                axis: places[entry.axis as usize].1,
                ..*entry
            }));
            edges.starts.push(edges.entries.len());
        }
        parts
    }

    /// The mean number of entries in an edge.
    pub fn mean_len(&self) -> usize {
        self.entries.len() / self.len()
    }

    #[inline]
    pub fn get(&self, edge: u32) -> &[Entry] {
        &self.entries[self.starts[edge as usize]..self.starts[edge as usize + 1]]
    }
}
