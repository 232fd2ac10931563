//! `chr complete`.

use crate::cli::{AnalysisFlags, Outcome, print_report};

/// Add rules until every critical pair joins, and print the program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr complete course/water")]
pub struct Complete {
    #[command(flatten)]
    pub flags: AnalysisFlags,
}

impl Complete {
    pub fn run(self) -> Outcome {
        print_report(&chr_analysis::complete(&self.flags.files.load()?, &self.flags.options())?, self.flags.json)
    }
}
