//! Workloads of any coordinate width, and the files that they are handed over in.

use std::fs;
use std::marker::PhantomData;
use std::path::Path;

use crate::workloads::{Answer, Family, Job, Operation, Rows};
use anyhow::{Context, Error, Result};
use downset::{Backend, Coord};
use downset_core::with_narrowest;

use crate::backends;
use crate::cell::{Cell, JobCell};
use crate::maps::{InsertCell, MAP, MapJob, MapOperation};
use crate::trace::{ReplayCell, Trace};
use crate::whole::{SOLVE, WholeJob};

/// The one operation of a trace.
pub(crate) const REPLAY: &str = "replay";

/// An operation with its operands and its answer.
pub trait Workload {
    /// The name of the operation.
    fn operation(&self) -> &'static str;

    /// The benchmark of one backend on it.
    ///
    /// # Errors
    /// If there is no such backend, or it lacks the operation.
    fn cell(&self, backend: &str) -> Result<Box<dyn Cell + '_>>;

    /// The name and the contents of each file of the peer protocol.
    fn files(&self) -> Vec<(&'static str, Vec<u8>)>;

    /// Writes those into `folder`.
    ///
    /// # Errors
    /// If one cannot be written.
    fn write(&self, folder: &Path) -> Result<()> {
        let write = |(name, bytes)| fs::write(folder.join(name), bytes);
        let written =
            fs::create_dir_all(folder).and_then(|()| self.files().into_iter().try_for_each(write));
        written.with_context(|| format!("cannot write in {}", folder.display()))
    }
}

pub(crate) enum Task<T> {
    Job(Job<T>),
    /// A trace, and the text that it was read from.
    Replay(Trace<T>, String),
}

impl<T: Coord> Task<T> {
    pub(crate) fn cell_of<B: Backend>(&self) -> Box<dyn Cell + '_> {
        match self {
            Self::Job(job) => Box::new(JobCell::<B::Set<T>>(job, PhantomData)),
            Self::Replay(trace, _) => Box::new(ReplayCell::<B::Set<T>>(trace, PhantomData)),
        }
    }
}

impl<T: Coord> Workload for Task<T> {
    fn operation(&self) -> &'static str {
        match self {
            Self::Job(job) => job.operation.name(),
            Self::Replay(..) => REPLAY,
        }
    }

    fn cell(&self, backend: &str) -> Result<Box<dyn Cell + '_>> {
        if let (Self::Job(job), MAP) = (self, backend)
            && job.operation == Operation::Insert
        {
            return Ok(Box::new(InsertCell(job)));
        }
        backends::cell(self, backend).with_context(|| format!("there is no backend `{backend}`"))
    }

    fn files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let job = match self {
            Self::Job(job) => job,
            Self::Replay(_, text) => return vec![("trace", text.clone().into())],
        };
        let expected = match &job.answer {
            Answer::Maxima(rows) => encode(rows.coords()),
            Answer::Members(members) => members.iter().map(|&b| u8::from(b)).collect(),
        };
        let [left, right] = [&job.left, &job.right].map(|rows| encode(rows.coords()));
        vec![("left", left), ("right", right), ("expected", expected)]
    }
}

pub(crate) fn encode<T: Coord>(coords: &[T]) -> Vec<u8> {
    let mut bytes = vec![0; size_of_val(coords)];
    for (place, x) in bytes.chunks_exact_mut(size_of::<T>()).zip(coords) {
        place.copy_from_slice(&x.to_u64().to_le_bytes()[..size_of::<T>()]);
    }
    bytes
}

pub(crate) fn decode<T: Coord>(dim: usize, bytes: &[u8]) -> Rows<T> {
    let value = |bytes: &[u8]| bytes.iter().rfold(0, |x, &byte| x << 8 | u64::from(byte));
    let coords = bytes
        .chunks_exact(size_of::<T>())
        .map(value)
        .map(T::saturating_from_u64);
    Rows::new(dim, coords.collect())
}

/// The bytes of the narrowest coordinate type of this build that holds `largest`.
pub(crate) fn width_for(largest: u64) -> usize {
    match with_narrowest!(largest, T => size_of::<T>()) {
        2 if !cfg!(feature = "all-widths") => 4,
        width => width,
    }
}

/// Evaluates `$body` with `$T` the coordinate type of `$width` bytes, if this build has it.
macro_rules! at_width {
    ($width:expr, $T:ident => $body:expr) => {{
        let width: usize = $width;
        let largest = u64::MAX >> (64 - 8 * width.clamp(1, 8));
        let made = cfg_select! {
            feature = "all-widths" => { with_narrowest!(largest, $T => (size_of::<$T>() == width).then(|| $body)) }
            _ => { with_narrowest!(largest, $T in [u8, u32] => (size_of::<$T>() == width).then(|| $body)) }
        };
        made.with_context(|| format!("coordinates of {width} bytes need the feature `all-widths`"))?
    }};
}

pub(crate) fn draw(
    family: &Family,
    seed: u64,
    operations: &[Operation],
) -> Result<Vec<Box<dyn Workload>>> {
    at_width!(width_for(family.largest()), T => {
        let jobs = family.jobs::<T>(seed, operations).map_err(Error::msg)?;
        Ok(jobs.into_iter().map(|job| Box::new(Task::Job(job)) as _).collect())
    })
}

/// The workload of the trace `text`, with coordinates of `width` bytes.
///
/// # Errors
/// If it is no trace, or this build lacks the width.
pub fn replay(text: &str, width: usize) -> Result<Box<dyn Workload>> {
    at_width!(width, T => Ok(Box::new(Task::Replay(Trace::<T>::parse(text)?, text.to_owned())) as _))
}

/// Reads what [`Workload::write`] wrote.
///
/// # Errors
/// If a file cannot be read, or this build lacks the operation or the width.
pub fn read_workload(
    operation: &str,
    dim: usize,
    width: usize,
    folder: &Path,
) -> Result<Box<dyn Workload>> {
    fn read<T: Coord>(
        operation: Operation,
        dim: usize,
        folder: &Path,
    ) -> Result<Box<dyn Workload>> {
        let rows = |name| fs::read(folder.join(name)).map(|bytes| decode::<T>(dim, &bytes));
        let expected = fs::read(folder.join("expected"))?;
        let answer = match operation.is_query() {
            true => Answer::Members(expected.iter().map(|&b| b == 1).collect()),
            false => Answer::Maxima(decode(dim, &expected)),
        };
        let (left, right) = (rows("left")?, rows("right")?);
        Ok(Box::new(Task::Job(Job {
            operation,
            left,
            right,
            answer,
        })))
    }
    if operation == REPLAY {
        return replay(&fs::read_to_string(folder.join("trace"))?, width);
    }
    if operation == SOLVE {
        return Ok(Box::new(WholeJob::read(folder)?));
    }
    if let Some(operation) = MapOperation::parse(operation) {
        return Ok(Box::new(MapJob::read(operation, dim, folder)?));
    }
    let operation = operation.parse().map_err(Error::msg)?;
    at_width!(width, T => read::<T>(operation, dim, folder))
}
