//! A file that takes its name only once it is complete.

use std::fs::File;
use std::io;
use std::path::Path;

use super::target::directory;

/// A file being written, which vanishes unless it is published.
pub enum Draft {
    /// It has no name yet, so not even a killed process leaves it behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(tempfile::NamedTempFile),
}

impl Draft {
    /// A draft in the folder of `path`.
    pub fn beside(path: &Path) -> io::Result<Self> {
        let directory = directory(path);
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

    pub fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    pub fn publish(self, path: &Path) -> io::Result<()> {
        let named = match self {
            // A link cannot replace a file, so an existing one takes a link and then a rename.
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => match link(&file, path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => hidden_names()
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
