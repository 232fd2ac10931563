//! `chr repl`.

use crate::cli::{EngineFlags, Outcome};
use std::path::PathBuf;

/// Run goals and add rules interactively
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr repl course/leq")]
pub struct Repl {
    /// A path, or the name of a bundled program. Several are one program
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Repl {
    pub fn run(self) -> Outcome {
        crate::repl::run(self.files, self.engine)
    }
}
