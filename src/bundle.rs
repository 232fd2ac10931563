//! The files that are embedded: those under `rules/`, and the playground's page.

use crate::{Error, Loader, Program};

static FILES: chr_core::Bundle = include!(concat!(env!("OUT_DIR"), "/bundle.rs"));

static ASSETS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

/// A file of the playground's page.
pub fn asset(name: &str) -> Option<&'static str> {
    ASSETS.iter().find(|asset| asset.0 == name).map(|asset| asset.1)
}

/// Any rule file, even one that is only a part of a program.
pub fn rule_file(name: &str) -> Option<&'static str> {
    FILES.iter().find(|file| file.0.strip_suffix(".chr") == Some(name)).map(|file| file.1)
}

/// An empty [`Loader`] that knows the library, the bundled programs and the feature-set built-ins.
pub fn loader() -> Loader {
    ft_builtins::with_feature_sets(Loader::with_bundle(FILES))
}

/// Loads a program from one text.
pub fn load(text: &str) -> Result<Program, Error> {
    loader().text("program", text).load()
}

/// A program that comes with `chr`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bundled {
    /// What [`Loader::bundled`] and the `chr` command call it.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// A goal to try.
    pub goal: &'static str,
    /// Its text.
    pub source: &'static str,
}

/// The bundled programs, by name.
pub fn bundled_programs() -> impl Iterator<Item = Bundled> {
    // A file with no goal to try is a part of another.
    FILES.iter().filter_map(|&(path, source)| {
        let goal = source.lines().find_map(|line| line.strip_prefix("% Try: "))?;
        let summary = source.lines().next()?.trim_start_matches(['%', ' ']);
        Some(Bundled { name: path.strip_suffix(".chr")?, summary, goal, source })
    })
}
