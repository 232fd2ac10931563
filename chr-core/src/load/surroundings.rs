//! What loading needs from above: the text of files, and an engine to run hooks on.

use super::{Bundle, Definitions};
use crate::error::Error;
use chr_parser::{Diagnostic, Source, Term};
use std::path::{Path, PathBuf};

/// Where a source came from, which decides what the names in its `use_module` directives mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    File(PathBuf),
    Bundled(&'static str),
    Text,
}

#[derive(Clone)]
pub struct Input {
    pub source: Source,
    pub origin: Origin,
}

impl Input {
    /// A bundled program or a part of one, by its path with or without the ending.
    pub fn bundled(bundle: Bundle, name: &str) -> Option<Input> {
        let name = without_ending(name);
        let (path, text) = bundle.iter().find(|(path, _)| !path.starts_with("lib/") && without_ending(path) == name)?;
        Some(Input { source: Source::new(name, text), origin: Origin::Bundled(path) })
    }
}

fn without_ending(path: &str) -> &str {
    path.strip_suffix(".chr").or(path.strip_suffix(".pl")).unwrap_or(path)
}

pub trait Surroundings {
    fn may_read_files(&self) -> bool;

    /// The file at `path`, if there is one.
    fn read(&self, path: &Path) -> Option<Result<Input, Diagnostic>>;

    /// An engine for some of the clauses that have been read. All such engines share one bounded budget, and have no
    /// input, output or files.
    fn sandbox(&self, clauses: Definitions) -> Result<Box<dyn Sandbox>, Error>;
}

pub trait Sandbox {
    /// `template` as the first solution of `goal` leaves it. Its variables are new.
    fn first(&mut self, goal: &Term, template: &Term) -> Result<Option<Term>, Error>;

    /// A goal that gives another sandbox this one's global variables.
    fn globals(&mut self) -> Term;
}
