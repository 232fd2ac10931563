//! `chr logic`.

use crate::cli::{Files, Outcome, print_report};

/// Print the logical reading of each rule
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr logic course/leq")]
pub struct Logic {
    #[command(flatten)]
    files: Files,
    /// Write LaTeX rather than Unicode
    #[arg(long)]
    latex: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Logic {
    pub fn run(self) -> Outcome {
        print_report(&chr_analysis::logic(&self.files.load()?, self.latex), self.json)
    }
}
