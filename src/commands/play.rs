//! `chr play`.

use crate::cli::{Outcome, bundled_at, read_source};
use crate::playground;
use chr::Source;
use std::path::PathBuf;

/// Serve the playground, to edit and study programs in a browser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr play course/leq --port 0")]
pub struct Play {
    /// The program to start with: a path, or the name of a bundled program
    file: Option<PathBuf>,
    /// The port to listen on, on this machine only. 0 picks a free one
    #[arg(long, default_value_t = 7470)]
    port: u16,
}

impl Play {
    pub fn run(self) -> Outcome {
        let source = |path: PathBuf| match bundled_at(&path) {
            Some(program) => Ok(Source::new(program.name, program.source)),
            None => read_source(&path),
        };
        playground::serve(self.port, self.file.map(source).transpose()?)
    }
}
