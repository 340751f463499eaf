//! Output files, which appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result};

use crate::{output, process};

/// The files that exist and are going to be replaced.
static OUTPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// What was written to files that are really standard output. It must follow the verdict.
static DEFERRED: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Fails now, before any long work, if [`write`] could not create `path`.
pub fn reserve(path: &Path) -> Result<()> {
    let probe = || {
        if let Target::Regular(path, existing) = Target::of(path)? {
            Draft::create(directory(&path))?;
            if existing.is_some() {
                let path = path.canonicalize()?;
                OUTPUTS.lock().unwrap().push(path);
            }
        }
        io::Result::Ok(())
    };
    probe().with_context(|| cannot_write(path))
}

/// Whether `path` is a file that was given to [`reserve`].
pub fn is_output(path: &Path) -> bool {
    let outputs = OUTPUTS.lock().unwrap();
    !outputs.is_empty()
        && path
            .canonicalize()
            .is_ok_and(|path| outputs.contains(&path))
}

/// Writes the file at `path`. The answer must be known by now: the limits end here.
///
/// On any failure or interrupt, an earlier file of that name stays as it was. A symbolic link is
/// followed. If `path` is `-` or names standard output, the text is printed last of all.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    process::settle();
    let outcome = Target::of(path).and_then(|target| match target {
        Target::Stdout => content(&mut *DEFERRED.lock().unwrap()),
        Target::Stderr => write_buffered(io::stderr(), content),
        Target::Special => write_buffered(File::options().write(true).open(path)?, content),
        Target::Regular(path, existing) => {
            let draft = Draft::create(directory(&path))?;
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

/// Prints what [`write`] has kept for standard output.
pub fn print_deferred() -> Result<()> {
    let text = std::mem::take(&mut *DEFERRED.lock().unwrap());
    if text.is_empty() {
        Ok(())
    } else {
        output::print(|out| out.write_all(&text))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn write_buffered(
    file: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    content(&mut out)?;
    out.flush()
}

fn directory(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

enum Target {
    Stdout,
    Stderr,
    /// A device or a pipe, which must be written and not replaced.
    Special,
    /// The path at the end of all links, and the file there, if any.
    Regular(PathBuf, Option<Metadata>),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        if is_standard(path) {
            return Ok(Self::Stdout);
        }
        let existing = match fs::metadata(path) {
            Ok(file) if file.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(file) => match standard_stream(&file) {
                Some(stream) => return Ok(stream),
                None if !file.is_file() => return Ok(Self::Special),
                // Renaming would replace even a file that is protected from writing.
                None => File::options().write(true).open(path).map(|_| Some(file))?,
            },
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // `metadata` has refused a loop of links.
        let mut path = path.to_owned();
        while let Ok(link) = path.read_link() {
            path = directory(&path).join(link);
        }
        Ok(Self::Regular(path, existing))
    }
}

#[cfg(unix)]
fn standard_stream(file: &Metadata) -> Option<Target> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let is = |stream: BorrowedFd| {
        let stream = stream
            .try_clone_to_owned()
            .and_then(|fd| File::from(fd).metadata());
        stream.is_ok_and(|stream| (stream.dev(), stream.ino()) == (file.dev(), file.ino()))
    };
    let stdout = is(io::stdout().as_fd()).then_some(Target::Stdout);
    stdout.or_else(|| is(io::stderr().as_fd()).then_some(Target::Stderr))
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<Target> {
    None
}

/// A file being written, which vanishes unless it is published.
enum Draft {
    /// It has no name yet, so not even a killed process leaves it behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(tempfile::NamedTempFile),
}

impl Draft {
    fn create(directory: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if Path::new("/proc/self/fd").exists() {
            use rustix::fs::{Mode, OFlags, open};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            match open(directory, flags, Mode::from_raw_mode(0o666)) {
                Ok(file) => return Ok(Self::Unnamed(file.into())),
                Err(rustix::io::Errno::OPNOTSUPP | rustix::io::Errno::ISDIR) => {}
                Err(error) => return Err(error.into()),
            }
        }
        hidden_names()
            .make_in(directory, |path| File::create_new(path))
            .map(Self::Named)
    }

    fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    fn publish(self, path: &Path) -> io::Result<()> {
        let named = match self {
            // A link cannot replace a file, so an existing one takes a link and then a rename.
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => match link(&file, path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => hidden_names()
                    .make_in(directory(path), |to| link(&file, to))?
                    .into_temp_path(),
                outcome => return outcome,
            },
            // Network file systems report a full disk only now.
            Self::Named(file) => file.as_file().sync_all().map(|()| file.into_temp_path())?,
        };
        Ok(named.persist(path)?)
    }
}

fn hidden_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".downset-");
    builder
}

#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}
