//! The input of the search: a hypergraph whose vertices have heights.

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
    /// The values of each axis. An entry's rank is a position here for now.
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

    /// Adds an entry to the current edge. `value` has a successor, and `axis` is new to the edge.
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

    /// The entries of an average edge, if there are any edges.
    pub fn mean_len(&self) -> usize {
        self.entries.len() / self.len()
    }

    #[inline]
    pub fn get(&self, edge: u32) -> &[Entry] {
        &self.entries[self.starts[edge as usize]..self.starts[edge as usize + 1]]
    }
}
