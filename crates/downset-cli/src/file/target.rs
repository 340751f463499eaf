//! Where a path leads, and whether two paths lead to the same file.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn directory(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// What the path of an output names.
pub enum Target {
    Stdout,
    Stderr,
    /// A device or a pipe, which must be written and not replaced.
    Special,
    /// The path at the end of all links, and the file there, if any.
    Regular(PathBuf, Option<Metadata>),
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        if is_standard(path) {
            return Ok(Self::Stdout);
        }
        let existing = match fs::metadata(path) {
            Ok(file) if file.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(file) => match Identity::of_file(path) {
                id @ Some(_) if id == Identity::of_stream(io::stdout()) => return Ok(Self::Stdout),
                id @ Some(_) if id == Identity::of_stream(io::stderr()) => return Ok(Self::Stderr),
                _ if !file.is_file() => return Ok(Self::Special),
                // Renaming would replace even a file that is protected from writing.
                _ => File::options().write(true).open(path).map(|_| Some(file))?,
            },
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // `metadata` has refused a loop of links.
        let mut path = path.to_owned();
        while let Ok(link) = path.read_link() {
            path = directory(&path).join(link);
        }
        // `file_name` overlooks a final `/` or `/.`, with which the path can only be a folder's.
        let name = path.file_name().map(|name| name.as_encoded_bytes());
        if !name.is_some_and(|name| path.as_os_str().as_encoded_bytes().ends_with(name)) {
            return Err(io::Error::other(
                "this is the path of a folder, not of a file",
            ));
        }
        Ok(Self::Regular(path, existing))
    }
}

/// The same for all the names of a file, whether it exists or is still to be written.
#[derive(PartialEq)]
pub enum Identity {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
        regular: bool,
    },
    Path(PathBuf),
}

impl Identity {
    /// Whether writing would lose what it holds. A terminal may well be both input and output.
    pub fn is_regular(&self) -> bool {
        match *self {
            #[cfg(unix)]
            Self::Inode { regular, .. } => regular,
            Self::Path(_) => true,
        }
    }

    /// That of a file that does not exist. `path` is no link.
    pub fn of_new(path: &Path) -> Option<Self> {
        let mut name = path.file_name()?.to_owned();
        if cfg!(any(windows, target_os = "macos")) {
            name.make_ascii_lowercase();
        }
        Some(Self::Path(directory(path).canonicalize().ok()?.join(name)))
    }
}

#[cfg(unix)]
impl Identity {
    pub fn of_file(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::inode)
    }

    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let file = File::from(stream.as_fd().try_clone_to_owned().ok()?);
        file.metadata().ok().map(Self::inode)
    }

    fn inode(file: Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self::Inode {
            device: file.dev(),
            number: file.ino(),
            regular: file.is_file(),
        }
    }
}

#[cfg(not(unix))]
impl Identity {
    pub fn of_file(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self::Path)
    }

    pub fn of_stream<S>(_: S) -> Option<Self> {
        None
    }
}
