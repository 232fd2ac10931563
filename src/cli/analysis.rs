//! What the analyses have in common on the command line.

use super::{Files, Outcome, limits::seconds, print, print_json};
use chr_analysis::{Options, Report};
use std::time::Duration;

#[derive(clap::Args)]
pub struct AnalysisFlags {
    #[command(flatten)]
    pub files: Files,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    timeout: Timeout,
}

#[derive(clap::Args)]
pub struct Timeout {
    /// Give up with `unknown` after about this long. More than 3 s also raises the bound on work
    #[arg(long = "timeout", value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<Duration>,
}

impl AnalysisFlags {
    pub fn options(&self) -> Options {
        Options { time: self.timeout.time, file: self.files.as_words(), ..Options::default() }
    }
}

pub fn print_report(report: &Report, as_json: bool) -> Outcome {
    if as_json { print_json(report) } else { print(&report.text) }?;
    Ok(report.conclusion.into())
}
