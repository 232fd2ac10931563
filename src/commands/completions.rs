//! `chr completions`.

use crate::cli::{Outcome, Status, print};
use clap::CommandFactory;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr completions bash")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Command::command(), "chr", &mut script);
        print(String::from_utf8_lossy(&script)).map(|()| Status::Yes)
    }
}
