//! `chr termination`.

use crate::cli::{AnalysisFlags, Outcome, print_report};

/// Prove that every derivation ends, or find a goal that loops
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr termination course/water")]
pub struct Termination {
    #[command(flatten)]
    pub flags: AnalysisFlags,
}

impl Termination {
    pub fn run(self) -> Outcome {
        print_report(&chr_analysis::termination(&self.flags.files.load()?, &self.flags.options())?, self.flags.json)
    }
}
