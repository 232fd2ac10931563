//! `chr equivalent`.

use crate::cli::{Files, Outcome, Timeout, print_report};
use chr_analysis::Options;
use std::path::PathBuf;

/// Check whether two programs give the same answers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr equivalent course/gcd my_gcd.chr")]
pub struct Equivalent {
    /// A path, `-` for standard input, or the name of a bundled program
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The program to compare it with
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Ask only about goals that have no variables
    #[arg(long)]
    ground: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    timeout: Timeout,
}

impl Equivalent {
    pub fn run(self) -> Outcome {
        if [&self.first, &self.second].iter().all(|path| path.as_os_str() == "-") {
            return Err(chr::Error::from(chr::Diagnostic::error(
                "only one of the programs can come from standard input",
            ))
            .into());
        }
        let [first, second] = [self.first, self.second].map(|path| Files { paths: vec![path] });
        let options = Options { time: self.timeout.time, is_ground: self.ground, ..Options::default() };
        print_report(&chr_analysis::equivalent([&first.load()?, &second.load()?], &options)?, self.json)
    }
}
