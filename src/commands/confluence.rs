//! `chr confluence`.

use crate::cli::{AnalysisFlags, Files, Outcome, print_report};
use chr_analysis::Options;
use chr_core::Outline;
use std::path::PathBuf;

/// Check whether the order of firings can change the result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr confluence course/water")]
pub struct Confluence {
    #[command(flatten)]
    pub flags: AnalysisFlags,
    /// Ask only about goals that have no variables
    #[arg(long)]
    ground: bool,
    /// Show every pair, with the derivations that join
    #[arg(short, long)]
    verbose: bool,
    /// Take termination for granted
    #[arg(long)]
    assume_terminating: bool,
    /// Rules that fail on the states that cannot occur
    #[arg(long, value_name = "FILE")]
    invariant: Option<PathBuf>,
}

impl Confluence {
    pub fn run(self) -> Outcome {
        let loader = self.flags.files.loader()?;
        let mut program = loader.clone().load()?;
        let mut invariant_from = None;
        if let Some(path) = self.invariant {
            invariant_from = Some(Outline(&program).rules().count());
            program = Files { paths: vec![path] }.add_to(loader)?.load()?;
        }

        let options = Options {
            assume_terminating: self.assume_terminating,
            is_ground: self.ground,
            is_verbose: self.verbose,
            invariant_from,
            ..self.flags.options()
        };
        print_report(&chr_analysis::confluence(&program, &options)?, self.flags.json)
    }
}
