//! `chr confluence`.

use crate::cli::{AnalysisFlags, Files, Outcome, print_report};
use chr_analysis::{ConfluenceOptions, shell_quote};
use chr_core::Outline;
use std::path::PathBuf;

/// Check whether the order of firings can change the result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr confluence course/water")]
pub struct Confluence {
    #[command(flatten)]
    pub flags: AnalysisFlags,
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
        let word = |path: &PathBuf| match path.to_string_lossy() {
            name if name.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) => name.into_owned(),
            name => shell_quote(&name),
        };
        let file = self.flags.files.paths.iter().map(word).collect::<Vec<_>>().join(" ");
        let options = ConfluenceOptions {
            assume_terminating: self.assume_terminating,
            invariant_from,
            file,
            time: self.flags.timeout,
        };
        print_report(&chr_analysis::confluence(&program, &options)?, self.flags.json)
    }
}
