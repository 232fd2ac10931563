//! The world outside an engine. The embedder supplies all of it: nothing here reads a clock or opens a file by itself.

use super::streams::{Sink, Streams};
use crate::meter::Clock;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A file of this many bytes.
    File(u64),
    /// A folder.
    Folder,
}

/// The files that a program may use. A refusal is an error of the kind `PermissionDenied`, whose text says how to get
/// leave.
pub trait Files: Send + Sync {
    /// Opens a file to read.
    fn read(&self, path: &Path) -> io::Result<Box<dyn Read + Send>>;
    /// Opens a file to write, and makes it if need be.
    fn write(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write + Send>>;
    /// What is at `path`.
    fn entry(&self, path: &Path) -> io::Result<Entry>;
    /// The names in a folder.
    fn list(&self, path: &Path) -> io::Result<Vec<String>>;
    /// Removes a file, or an empty folder.
    fn remove(&self, path: &Path, is_folder: bool) -> io::Result<()>;
    /// Makes a folder.
    fn make_folder(&self, path: &Path) -> io::Result<()>;
    /// The folder that relative paths start from.
    fn working_folder(&self) -> PathBuf;
}

pub struct Host {
    pub streams: Streams,
    clock: Clock,
    created: Duration,
    random: fastrand::Rng,
    files: Option<Arc<dyn Files>>,
}

impl Host {
    pub fn new(clock: Clock, seed: u64, output: Sink, errors: Sink) -> Host {
        let (created, random) = (clock(), fastrand::Rng::with_seed(seed));
        Host { streams: Streams::new(output, errors), clock, created, random, files: None }
    }

    pub fn clock(&self) -> Clock {
        self.clock.clone()
    }

    /// The time since 1970.
    pub fn now(&self) -> Duration {
        (self.clock)()
    }

    /// The time since the engine was made.
    pub fn age(&self) -> Duration {
        self.now().saturating_sub(self.created)
    }

    pub fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    pub fn set_files(&mut self, files: Arc<dyn Files>) {
        self.files = Some(files);
    }

    pub fn files(&self) -> io::Result<&dyn Files> {
        let refusal = || io::Error::new(io::ErrorKind::PermissionDenied, "programs may not use files here");
        self.files.as_deref().ok_or_else(refusal)
    }
}
