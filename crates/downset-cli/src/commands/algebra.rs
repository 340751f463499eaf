//! The commands that work on vector files.

use std::path::PathBuf;

use anyhow::{Result, bail};
use downset::{Coord, CoveringDownset, Downset, KdTreeDownset, SharingDownset, Upset};
use downset_vectors::Table;

use super::vectors::{self, Rows};
use crate::backend::{self, ChosenSet, Kind};
use crate::output;
use crate::process::{Status, progress};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Also `max`, which is the union of one file.
    Union,
    Min,
    Intersect,
    Contains,
    Subset,
    Stats,
    Dot,
}

/// Reads the files, and does the task with the narrowest coordinates that fit.
pub fn run(task: Task, paths: &[PathBuf]) -> Result<Status> {
    let (tables, dim) = vectors::read(paths)?;
    let largest = tables.iter().map(Table::max).max().unwrap_or(0);
    downset_core::with_narrowest!(largest, T => run_at::<T>(task, tables, dim))
}

fn run_at<T: Coord>(task: Task, tables: Vec<Table>, dim: usize) -> Result<Status> {
    let (rows_read, largest) = (tables[0].len(), tables[0].max());
    progress::set(&format!(
        "reducing {} vectors",
        tables.iter().map(Table::len).sum::<usize>()
    ));
    let files: Vec<Rows<T>> = tables.into_iter().map(Rows::of).collect();
    let set = |file: &Rows<T>| ChosenSet::from_vectors(dim, file.iter());
    match task {
        Task::Union => {
            let union = set(&Rows::concat(dim, files));
            Rows::collect(dim, union.iter()).print()?;
        }
        Task::Min => {
            let upset = Upset::<ChosenSet<T>>::from_vectors(dim, files[0].iter());
            Rows::collect(dim, upset.iter()).print()?;
        }
        Task::Intersect => {
            let sets: Vec<_> = files.iter().map(set).collect();
            progress::set(&format!("intersecting {} sets", sets.len()));
            let meet = ChosenSet::intersect_all(&sets).expect("there is at least one file");
            Rows::collect(dim, meet.iter()).print()?;
        }
        Task::Contains => {
            let (set, queries) = (set(&files[0]), files[1].iter().collect::<Vec<_>>());
            progress::set(&format!("answering {} queries", queries.len()));
            let answers = set.contains_each(&queries);
            let line = |&yes: &bool| if yes { "true\n" } else { "false\n" };
            output::print(|out| {
                answers
                    .iter()
                    .try_for_each(|a| out.write_all(line(a).as_bytes()))
            })?;
        }
        Task::Subset => {
            return output::verdict(set(&files[0]).is_subset(&set(&files[1])), "true", "false");
        }
        Task::Stats => {
            let maximal = set(&files[0]).len();
            output::print(|out| {
                writeln!(out, "dimension: {dim}")?;
                writeln!(out, "vectors: {rows_read}")?;
                writeln!(out, "maximal: {maximal}")?;
                writeln!(out, "largest coordinate: {largest}")?;
                writeln!(out, "coordinate type: u{}", T::BITS)
            })?;
        }
        Task::Dot => {
            let drawing = draw(dim, &files[0])?;
            output::print(|out| out.write_all(drawing.as_bytes()))?;
        }
    }
    Ok(Status::Yes)
}

fn draw<T: Coord>(dim: usize, rows: &Rows<T>) -> Result<String> {
    let rows = rows.iter();
    Ok(match backend::kind() {
        Kind::KdTree => KdTreeDownset::from_vectors(dim, rows).dot().to_string(),
        Kind::Covering => CoveringDownset::from_vectors(dim, rows).dot().to_string(),
        Kind::Sharing | Kind::Adaptive => SharingDownset::from_vectors(dim, rows).dot().to_string(),
        kind => bail!(
            "the {} backend has no drawing: use sharing, covering or kdtree",
            kind.name()
        ),
    })
}
