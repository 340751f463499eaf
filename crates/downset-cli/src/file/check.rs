//! The check, before any work, that every output can be written and overwrites nothing in use.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::draft::Draft;
use super::target::{Identity, Target, cannot_write, is_standard};

/// The files of a run. Standard output is always one more.
#[derive(Debug)]
pub struct Files {
    pub inputs: Vec<PathBuf>,
    pub outputs: Vec<PathBuf>,
}

impl Files {
    /// Fails if an output cannot be created, or is an input or another output under any name.
    pub fn check(&self) -> Result<()> {
        // What each file is in use as.
        let mut uses = Vec::new();
        for path in &self.inputs {
            uses.push(match is_standard(path) {
                true => (Identity::of_stream(io::stdin()), "standard input".into()),
                false => (identity(path), format!("the input {}", path.display())),
            });
        }
        let ensure_unused = |uses: &[(Option<Identity>, String)], file: &Option<Identity>| {
            let regular = file.as_ref().is_some_and(Identity::is_regular);
            for (used, name) in uses {
                ensure!(!regular || used != file, "it is the same file as {name}");
            }
            Ok(())
        };
        ensure_unused(&uses, &Identity::of_stream(io::stdout()))
            .context("cannot write to standard output")?;
        for path in self.outputs.iter().filter(|path| !is_standard(path)) {
            let (file, context) = (identity(path), || cannot_write(path));
            ensure_unused(&uses, &file).with_context(context)?;
            match Target::of(path).with_context(context)? {
                // Texts for a stream follow one another, so none is lost.
                Target::Stdout | Target::Stderr => {}
                Target::Special => probe_special(path).with_context(context)?,
                Target::Regular(target, _) => {
                    Draft::beside(&target).with_context(context)?;
                    uses.push((file, format!("the output {}", path.display())));
                }
            }
        }
        Ok(())
    }
}

fn identity(path: &Path) -> Option<Identity> {
    Identity::of_file(path).or_else(|| match Target::of(path) {
        Ok(Target::Regular(target, _)) => Identity::of_new(&target),
        _ => None,
    })
}

fn probe_special(path: &Path) -> io::Result<()> {
    // Opening a named pipe would wait for its reader, and closing it would send the reader away.
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_fifo(&path.metadata()?.file_type()) {
        #[cfg(target_os = "linux")]
        rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?;
        return Ok(());
    }
    std::fs::File::options().write(true).open(path).map(drop)
}
