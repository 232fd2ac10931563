//! The files that `--allow-read` and `--allow-write` let a program use.
//!
//! **Invariant.** Unless all files are allowed, each is reached through the handle of an allowed folder, which neither
//! `..` nor a link can lead out of.

use cap_std::fs::{Dir, OpenOptions};
use chr::{Diagnostic, Error};
use chr_core::{Entry, Files};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

pub struct Access {
    reading: Leave,
    writing: Leave,
}

struct Leave {
    flag: &'static str,
    /// Each folder's absolute path, as it was given and without links, and its handle.
    folders: Vec<(PathBuf, PathBuf, Dir)>,
}

impl Access {
    pub fn new(readable: &[PathBuf], writable: &[PathBuf]) -> Result<Access, Error> {
        Ok(Access { reading: Leave::new("--allow-read", readable)?, writing: Leave::new("--allow-write", writable)? })
    }
}

impl Leave {
    fn new(flag: &'static str, folders: &[PathBuf]) -> Result<Leave, Error> {
        let open = |path: &PathBuf| -> io::Result<_> {
            Ok((
                std::path::absolute(path)?,
                path.canonicalize()?,
                Dir::open_ambient_dir(path, cap_std::ambient_authority())?,
            ))
        };
        let opened = folders.iter().map(|path| {
            open(path).map_err(|error| {
                Diagnostic::error(format!("{flag} cannot open the folder {}: {error}", path.display()))
            })
        });
        Ok(Leave { flag, folders: opened.collect::<Result<_, _>>()? })
    }

    /// Does something to `path` in the first folder that it is inside.
    fn within<R>(&self, path: &Path, act: impl Fn(&Dir, &Path) -> io::Result<R>) -> io::Result<R> {
        let absolute = std::path::absolute(path).map_err(|_| ErrorKind::NotFound)?;
        let by_parent = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
        let spellings = [Some(absolute.clone()), absolute.canonicalize().ok().or_else(by_parent)];

        for (given, real, folder) in &self.folders {
            for spelling in spellings.iter().flatten() {
                let Ok(inside) = spelling.strip_prefix(real).or(spelling.strip_prefix(given)) else { continue };
                match act(folder, &Path::new(".").join(inside)) {
                    // An error of the system's own has a number; an attempt to leave the folder has none.
                    Err(error) if error.kind() == ErrorKind::PermissionDenied && error.raw_os_error().is_none() => {}
                    outcome => return outcome,
                }
            }
        }
        let flag = self.flag;
        let reason = if self.folders.is_empty() {
            format!("run with {flag}, or with {flag}=DIR for one folder")
        } else {
            format!("it is outside the folders given to {flag}")
        };
        Err(io::Error::new(ErrorKind::PermissionDenied, reason))
    }
}

/// A pipe or a device could keep the engine waiting past its limits.
fn irregular() -> io::Error {
    io::Error::other("it is not a regular file")
}

impl Files for Access {
    fn read(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        self.reading.within(path, |folder, path| match folder.metadata(path)?.is_file() {
            true => Ok(Box::new(folder.open(path)?) as Box<dyn Read + Send>),
            false => Err(irregular()),
        })
    }

    fn write(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write + Send>> {
        let options = OpenOptions::new().create(true).write(true).append(appends).truncate(!appends).clone();
        let is_null = path == Path::new("/dev/null");
        self.writing.within(path, |folder, path| match folder.metadata(path) {
            Ok(found) if !found.is_file() && !is_null => Err(irregular()),
            _ => Ok(Box::new(folder.open_with(path, &options)?) as Box<dyn Write + Send>),
        })
    }

    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let look = |leave: &Leave| leave.within(path, |folder, path| folder.metadata(path));
        let found = look(&self.reading).or_else(|refusal| match look(&self.writing) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => Err(refusal),
            outcome => outcome,
        })?;
        Ok(if found.is_dir() { Entry::Folder } else { Entry::File(found.len()) })
    }

    fn list(&self, path: &Path) -> io::Result<Vec<String>> {
        let entries = self.reading.within(path, |folder, path| folder.read_dir(path))?;
        entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    }

    fn remove(&self, path: &Path, is_folder: bool) -> io::Result<()> {
        self.writing
            .within(path, |folder, path| if is_folder { folder.remove_dir(path) } else { folder.remove_file(path) })
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        self.writing.within(path, |folder, path| folder.create_dir(path))
    }

    fn working_folder(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }
}
