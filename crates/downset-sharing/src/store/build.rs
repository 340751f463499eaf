//! Building a minimal graph bottom-up, from vectors in descending lexicographic order (Daciuk, Mihov,
//! Watson and Watson, Computational Linguistics 2000).

use downset_core::Coord;
use downset_core::internal::Rows;

use crate::store::{Edge, Link, Store};

/// Adds the graph whose paths are `rows`, which have one length and may repeat.
pub fn from_rows<T: Coord>(store: &mut Store<T>, rows: &Rows<T>) -> Option<Link> {
    let mut rows = rows.iter();
    if rows.len() <= 1 {
        return rows.next().map(|row| store.prefix(row, Link::END));
    }
    let mut rows: Vec<_> = rows.map(|row| (leading_bits(row), row)).collect();
    rows.sort_unstable_by(|a, b| b.cmp(a));
    rows.dedup();
    store.reserve_paths(rows.len());

    // The branches on the path of the current row: the depth of each, and where its edges start.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut edges = Vec::with_capacity(rows.len().min(32));
    for (index, &(_, row)) in rows.iter().enumerate() {
        let fork = rows
            .get(index + 1)
            .map(|(_, next)| common_prefix(row, next));
        // The finished part of the row is `row[done..]`.
        let (mut link, mut done) = (Link::END, row.len());
        while let Some((depth, start)) = open.pop_if(|&mut (depth, _)| Some(depth) > fork) {
            edges.push(Edge {
                value: row[depth],
                link: store.prefix(&row[depth + 1..done], link),
            });
            (link, done) = (store.join(&mut edges[start..])?, depth);
            edges.truncate(start);
        }
        let Some(depth) = fork else {
            return Some(store.prefix(&row[..done], link));
        };
        if open.last().is_none_or(|&(deepest, _)| deepest < depth) {
            open.push((depth, edges.len()));
        }
        edges.push(Edge {
            value: row[depth],
            link: store.prefix(&row[depth + 1..done], link),
        });
    }
    None
}

/// The first 64 bits of a row, which decide most comparisons without a look at the row itself.
fn leading_bits<T: Coord>(row: &[T]) -> u64 {
    let fitting = row.iter().take((u64::BITS / T::BITS) as usize);
    fitting.fold(0, |bits: u64, coord| {
        bits.unbounded_shl(T::BITS) | coord.to_u64()
    })
}

/// The number of leading coordinates in which two slices agree.
#[inline]
pub fn common_prefix<T: Coord>(a: &[T], b: &[T]) -> usize {
    // Whole blocks are compared as one register.
    const BLOCK: usize = 16;
    let blocks = a
        .as_chunks::<BLOCK>()
        .0
        .iter()
        .zip(b.as_chunks::<BLOCK>().0);
    let skip = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    skip + a[skip..]
        .iter()
        .zip(&b[skip..])
        .take_while(|(a, b)| a == b)
        .count()
}
