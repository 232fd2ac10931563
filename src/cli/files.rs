//! The `FILE` arguments.

use super::print_diagnostics;
use chr::{Bundled, Diagnostic, Error, Loader, Program, Source};
use std::path::{Path, PathBuf};

#[derive(clap::Args, Clone)]
pub struct Files {
    /// A path, `-` for standard input, or the name of a bundled program. Several are one program
    #[arg(value_name = "FILE", required = true)]
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn loader(&self) -> Result<Loader, Error> {
        self.add_to(chr::loader())
    }

    pub fn add_to(&self, loader: Loader) -> Result<Loader, Error> {
        self.paths.iter().try_fold(loader, |loader, path| {
            let name = path.to_string_lossy();
            Ok(if name == "-" {
                loader.source(read_source(path)?)
            } else if bundled_at(path).is_some() {
                loader.bundled(&name)
            } else if !path.exists() {
                let missing = Diagnostic::error(format!("there is no file, and no bundled program, called {name}"));
                let help =
                    if name.contains('(') { "a goal goes after `-g`" } else { "`chr list` shows the bundled programs" };
                return Err(missing.with_help(help).into());
            } else {
                loader.file(path)
            })
        })
    }

    /// The paths as a shell would have to be given them.
    pub fn as_words(&self) -> String {
        let word = |path: &PathBuf| match path.to_string_lossy() {
            name if name.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) => name.into_owned(),
            name => chr_analysis::shell_quote(&name),
        };
        self.paths.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    /// Loads the program, and prints its warnings.
    pub fn load(&self) -> Result<Program, Error> {
        self.load_with(chr::loader())
    }

    pub fn load_with(&self, loader: Loader) -> Result<Program, Error> {
        let program = self.add_to(loader)?.load()?;
        print_diagnostics(&program.warnings());
        Ok(program)
    }
}

/// The bundled program that `path` stands for. A file of the same name comes first.
pub fn bundled_at(path: &Path) -> Option<Bundled> {
    chr::bundled_programs().find(|program| path.as_os_str() == program.name && !path.is_file())
}

/// The text of a file, or of standard input for `-`.
pub fn read_source(path: &Path) -> Result<Source, Error> {
    Ok(match path.to_str() {
        Some("-") => Source::read("stdin", Ok(std::io::stdin()))?,
        _ => Source::read(&path.to_string_lossy(), std::fs::File::open(path))?,
    })
}
