//! Writing a file so that it appears whole or not at all.

mod access;
mod blocks;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Error;

/// Creates or replaces a file with what `fill` writes to a buffered stream.
///
/// The new contents take the old ones' place in one step, and only if `fill` and every write
/// succeeded. A replaced file keeps its access, and one that may not be written is refused. A
/// symbolic link is followed. A pipe or a device is written to directly.
///
/// On Linux the new file has no name until it is complete, so a killed process leaves nothing
/// behind. On other systems, and file systems that cannot do that, see [`abandon_writes`]. Data
/// that replaces a file is forced to the disk first, so a power cut leaves the old file or the new.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.txt");
/// mwr_io::write_file(&path, |out| Ok(out.write_all(b"first")?))?;
///
/// let failed = mwr_io::write_file(&path, |out| {
///     out.write_all(b"second")?;
///     Err::<(), _>(std::io::Error::other("no more").into())
/// });
/// assert!(failed.is_err());
/// assert_eq!(std::fs::read(&path)?, b"first");
/// # Ok::<(), mwr_io::Error>(())
/// ```
pub fn write_file<T>(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let path = path.as_ref();
    let attempt = || {
        let draft = Draft::open(path)?;
        let mut out = blocks::Blocks::new(&draft.file);
        let value = fill(&mut out)?;
        out.flush()?;
        draft.finish()?;
        Ok(value)
    };
    attempt().map_err(|error| match error {
        Error::Io(cause) => Error::Write { path: path.to_owned(), cause },
        error => error.in_file(path),
    })
}

/// Deletes the temporary files of unfinished writes, and makes those and all later writes fail.
///
/// A program calls this when it is interrupted, just before it exits. It takes a lock, so call it
/// from a thread that waits for signals and not from a raw signal handler.
pub fn abandon_writes() {
    for name in temporaries().take().into_iter().flatten() {
        let _ = fs::remove_file(name);
    }
}

/// The named temporary files that exist now, or `None` once writing has been abandoned.
static TEMPORARIES: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn temporaries() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file being written.
struct Draft {
    file: File,
    /// The path that it will take, or `None` for a pipe or a device.
    target: Option<PathBuf>,
    /// Its name meanwhile, if it needs one.
    temporary: Option<Temporary>,
    replaces: bool,
}

impl Draft {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening without truncating changes nothing, and asks whether we may write here.
        let old = match File::options().write(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => Some(file),
            Ok(file) => return Ok(Self { file, target: None, temporary: None, replaces: false }),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = follow_links(path);
        let (file, temporary) = match nameless::create(folder(&target)) {
            Some(file) => (file, None),
            None => {
                let (file, name) = Temporary::make(folder(&target), |at| File::create_new(at))?;
                (file, Some(name))
            }
        };
        if let Some(old) = &old {
            access::inherit(&file, old)?;
        }
        Ok(Self { file, target: Some(target), temporary, replaces: old.is_some() })
    }

    fn finish(self) -> io::Result<()> {
        let Some(target) = self.target else { return Ok(()) };
        if self.replaces {
            // Some file systems cannot be asked for this.
            let cannot = |e: &io::Error| {
                matches!(e.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
            };
            self.file
                .sync_all()
                .or_else(|error| if cannot(&error) { Ok(()) } else { Err(error) })?;
        }
        // NFS and quotas report a failed write at any closing, and dropping a `File` ignores that.
        #[cfg(unix)]
        nix::unistd::close(self.file.try_clone()?)?;
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None if temporaries().is_none() => return Err(abandoned()),
            // A link cannot replace a file, so an existing one is reached by way of a rename.
            None if nameless::link(&self.file, &target).is_ok() => return Ok(()),
            None => Temporary::make(folder(&target), |at| nameless::link(&self.file, at))?.1,
        };
        drop(self.file);
        fs::rename(&temporary.0, target)
    }
}

/// The name of a temporary file, which is deleted on dropping or by [`abandon_writes`].
struct Temporary(PathBuf);

impl Temporary {
    fn make<T>(folder: &Path, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        let mut guard = temporaries();
        let names = guard.as_mut().ok_or_else(abandoned)?;
        let made = tempfile::Builder::new().prefix(".mwr-").make_in(folder, create)?;
        let (value, name) = made.keep().map_err(|failure| failure.error)?;
        names.push(name.clone());
        Ok((value, Self(name)))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        if let Some(names) = temporaries().as_mut() {
            names.retain(|name| *name != self.0);
        }
    }
}

fn abandoned() -> io::Error {
    io::Error::other("the program is being stopped")
}

/// The folder that holds a path, which for a bare name is the current one.
pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    // Opening has refused a loop already; the bound is for one made since.
    for _ in 0..64 {
        let Ok(next) = fs::read_link(&path) else { break };
        path = folder(&path).join(next);
    }
    path
}

/// Files that vanish with the process unless they are given a name.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
