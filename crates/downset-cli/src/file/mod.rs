//! Output files, which appear whole or not at all.

mod check;
mod draft;
mod target;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result};

pub use self::check::Files;
use self::draft::Draft;
use self::target::Target;
pub use self::target::{cannot_write, is_standard};
use crate::output;
use crate::process::outcome;

/// What was written to files that are really standard output. It must follow the verdict.
static DEFERRED: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Writes the file at `path`. The answer must be known by now: the limits end here.
///
/// On any failure or interrupt, an earlier file of that name stays as it was. A symbolic link is
/// followed. If `path` is `-` or names standard output, the text is printed last of all.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    outcome::claim_for_answer();
    let outcome = Target::of(path).and_then(|target| match target {
        Target::Stdout => content(&mut *DEFERRED.lock().unwrap()),
        Target::Stderr => write_buffered(io::stderr(), content),
        Target::Special => write_buffered(File::options().write(true).open(path)?, content),
        Target::Regular(path, existing) => {
            let draft = Draft::beside(&path)?;
            if let Some(existing) = existing {
                // Some file systems have no permissions to set.
                draft.file().set_permissions(existing.permissions()).ok();
            }
            write_buffered(draft.file(), content)?;
            draft.publish(&path)
        }
    });
    match outcome {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.with_context(|| cannot_write(path)),
    }
}

/// Whether text for `path` would go to standard output or error.
pub fn is_standard_stream(path: &Path) -> bool {
    matches!(Target::of(path), Ok(Target::Stdout | Target::Stderr))
}

/// Prints what [`write`] has kept for standard output.
pub fn print_deferred() -> Result<()> {
    let text = std::mem::take(&mut *DEFERRED.lock().unwrap());
    if text.is_empty() {
        Ok(())
    } else {
        output::print(|out| out.write_all(&text))
    }
}

fn write_buffered(
    file: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(output::BUFFER_BYTES, file);
    content(&mut out)?;
    out.flush()
}
