//! From a table to its ranks: load the keys, sort the rows, and pick a method by the dimension.

use std::ops::Range;

use downset_core::internal::sweep::in_plane;

use crate::pivots::{self, Pivots};
use crate::points::Source;
use crate::sort::Sorter;
use crate::{Columns, Error, Repeats, Wanted, scan, sweep, tree};

/// The rows that are loaded at once, so that they stay in the cache from column to column.
const BLOCK: usize = 32 * pivots::GROUP;

pub(crate) fn nondominated(source: &dyn Source, repeats: Repeats) -> Result<Vec<bool>, Error> {
    let (columns, survivors) = match Pivots::choose(source) {
        Some(pivots) => load_survivors(source, &pivots).map(|(keys, rows)| (keys, Some(rows)))?,
        None => (load_all(source)?, None),
    };
    let in_table = |row: u32| survivors.as_ref().map_or(row, |rows| rows[row as usize]) as usize;
    let mut sorter = Sorter::default();
    let order = sorter.order(&columns);
    let ranks = rank_distinct(&columns, &order.distinct, Wanted::FirstFront, &mut sorter);
    let mut mask = vec![false; source.rows()];
    for (&row, rank) in order.distinct.iter().zip(ranks) {
        mask[in_table(row)] = rank == 0;
    }
    if repeats == Repeats::All {
        for (repeat, first) in order.repeats {
            mask[in_table(repeat)] = mask[in_table(first)];
        }
    }
    Ok(mask)
}

pub(crate) fn ranks(source: &dyn Source) -> Result<Vec<u32>, Error> {
    let columns = load_all(source)?;
    let mut sorter = Sorter::default();
    let order = sorter.order(&columns);
    let sorted = rank_distinct(&columns, &order.distinct, Wanted::Rank, &mut sorter);
    let mut ranks = vec![0; source.rows()];
    for (&row, rank) in order.distinct.iter().zip(sorted) {
        ranks[row as usize] = rank;
    }
    for (repeat, first) in order.repeats {
        ranks[repeat as usize] = ranks[first as usize];
    }
    Ok(ranks)
}

pub(crate) fn distinct(source: &dyn Source) -> Result<Vec<bool>, Error> {
    let mut mask = vec![true; source.rows()];
    for (repeat, _) in Sorter::default().order(&load_all(source)?).repeats {
        mask[repeat as usize] = false;
    }
    Ok(mask)
}

/// The rank of each of `rows`, which are distinct and in lexicographic order. So a row can be
/// dominated only by an earlier one, and the first column needs no further look.
fn rank_distinct(columns: &Columns, rows: &[u32], wanted: Wanted, sorter: &mut Sorter) -> Vec<u32> {
    match (columns, wanted) {
        ([] | [_], Wanted::FirstFront) => (0..rows.len()).map(|i| u32::from(i > 0)).collect(),
        ([] | [_], Wanted::Rank) => (0..rows.len() as u32).collect(),
        ([_, y], Wanted::FirstFront) => in_plane(y, rows),
        ([_, y], Wanted::Rank) => sweep::ranks_in_plane(y, rows),
        ([_, y, z], Wanted::FirstFront) => sweep::front_in_space(y, z, rows, sorter),
        ([_, y, z], Wanted::Rank) => {
            // The first front is often most of the table, and the sweep is quicker than the tree.
            let mut ranks = sweep::front_in_space(y, z, rows, sorter);
            let dominated = rows.iter().zip(&ranks).filter(|&(_, &rank)| rank > 0);
            let rest: Vec<u32> = dominated.map(|(&row, _)| row).collect();
            let later = search(columns, &rest, wanted, sorter);
            for (rank, later) in ranks.iter_mut().filter(|rank| **rank > 0).zip(later) {
                *rank += later;
            }
            ranks
        }
        _ => search(columns, rows, wanted, sorter),
    }
}

fn search(columns: &Columns, rows: &[u32], wanted: Wanted, sorter: &mut Sorter) -> Vec<u32> {
    match rows.len() <= scan::MAX_ROWS {
        true => scan::ranks(columns, rows, sorter),
        false => tree::ranks(columns, rows, wanted, sorter),
    }
}

fn blocks(rows: usize) -> impl Iterator<Item = Range<usize>> {
    let block = move |start: usize| start..rows.min(start + BLOCK);
    (0..rows).step_by(BLOCK).map(block)
}

fn load_all(source: &dyn Source) -> Result<Vec<Vec<u64>>, Error> {
    let mut columns: Vec<_> = (0..source.dim()).map(|_| vec![0; source.rows()]).collect();
    for block in blocks(source.rows()) {
        let outs = columns.iter_mut().map(|keys| &mut keys[block.clone()]);
        load_block(source, block.clone(), outs)?;
    }
    Ok(columns)
}

/// The keys and the numbers of the rows that no pivot dominates.
fn load_survivors(
    source: &dyn Source,
    pivots: &Pivots,
) -> Result<(Vec<Vec<u64>>, Vec<u32>), Error> {
    let mut loaded = vec![vec![0; BLOCK]; source.dim()];
    let mut columns = vec![Vec::new(); source.dim()];
    let (mut rows, mut kept) = (Vec::new(), Vec::new());
    for block in blocks(source.rows()) {
        let outs = loaded.iter_mut().map(|keys| &mut keys[..block.len()]);
        load_block(source, block.clone(), outs)?;
        pivots.survivors(&loaded, block.len(), &mut kept);
        rows.extend(kept.iter().map(|&row| (block.start + row) as u32));
        for (column, keys) in columns.iter_mut().zip(&loaded) {
            column.extend(kept.iter().map(|&row| keys[row]));
        }
    }
    Ok((columns, rows))
}

fn load_block<'a>(
    source: &dyn Source,
    block: Range<usize>,
    outs: impl Iterator<Item = &'a mut [u64]>,
) -> Result<(), Error> {
    let mut first_nan = None;
    for (column, out) in outs.enumerate() {
        if source.load(column, block.start, 1, out) {
            let is_nan = |&row: &usize| source.load(column, row, 1, &mut [0]);
            let found = block.clone().find(is_nan).map(|row| (row, column));
            first_nan = first_nan.into_iter().chain(found).min();
        }
    }
    first_nan.map_or(Ok(()), |(row, column)| {
        Err(Error::NotANumber { row, column })
    })
}
