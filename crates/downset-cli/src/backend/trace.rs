//! The file of `--trace`: one set operation a line, in the format that the benchmarks replay.
//!
//! It is written as the run goes, and any whole lines from its start are a trace too. It is
//! created at the first operation, so bad input leaves an earlier trace as it was.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use anyhow::{Context, Result};
use downset::Coord;

use crate::file;
use crate::output::BUFFER_BYTES;

static PATH: OnceLock<PathBuf> = OnceLock::new();

/// The file, or the first error in writing it. Nothing allocates under this lock.
static TRACE: OnceLock<Mutex<io::Result<BufWriter<File>>>> = OnceLock::new();

/// A line being written.
pub struct Line(Vec<u8>);

impl Line {
    pub fn number(mut self, number: u64) -> Self {
        self.0.push(b' ');
        self.0
            .extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        self
    }

    pub fn coords<T: Coord>(self, coords: &[T]) -> Self {
        coords
            .iter()
            .fold(self, |line, coord| line.number(coord.to_u64()))
    }

    pub fn vectors<T: Coord>(self, dim: usize, vectors: &[Vec<T>]) -> Self {
        let line = self.number(dim as u64).number(vectors.len() as u64);
        vectors
            .iter()
            .fold(line, |line, vector| line.coords(vector))
    }
}

pub fn request(path: PathBuf) {
    PATH.get_or_init(|| path);
}

fn create(path: &Path) -> io::Result<BufWriter<File>> {
    let file = match file::is_standard_stream(path) {
        // It must follow the verdict, so it waits in a file without a name.
        true => tempfile::tempfile()?,
        false => File::create(path)?,
    };
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
    out.write_all(b"downset-trace 1\n").map(|()| out)
}

#[inline]
pub fn is_on() -> bool {
    PATH.get().is_some()
}

pub fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Relaxed)
}

/// Writes a line that starts with `verb` and the set `id`, and goes on with `rest`.
#[cold]
pub fn record(verb: &str, id: u64, rest: &dyn Fn(Line) -> Line) {
    let Some(path) = PATH.get() else { return };
    let trace = TRACE.get_or_init(|| Mutex::new(create(path)));
    let Line(mut line) = rest(Line(verb.into()).number(id));
    line.push(b'\n');
    let mut trace = trace.lock().unwrap();
    if let Ok(out) = &mut *trace
        && let Err(error) = out.write_all(&line)
    {
        *trace = Err(error);
    }
}

/// Completes the file, if one was requested.
pub fn finish() -> Result<()> {
    let Some(path) = PATH.get() else {
        return Ok(());
    };
    // Not `get_or_init`: a limit may have struck inside it.
    let written = match TRACE.get() {
        Some(trace) => mem::replace(&mut *trace.lock().unwrap(), Err(ErrorKind::Other.into())),
        None => create(path),
    };
    let flushed = written.and_then(|out| Ok(out.into_inner()?));
    let mut written = flushed.with_context(|| file::cannot_write(path))?;
    if file::is_standard_stream(path) {
        written.rewind()?;
        file::write(path, |out| io::copy(&mut written, out).map(drop))?;
    }
    Ok(())
}
