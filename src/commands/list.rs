//! `chr list`.

use crate::cli::{Outcome, Status, print};
use chr::{Bundled, Diagnostic};

/// List the bundled programs, or show the source of one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr list course/gcd")]
pub struct List {
    /// The program to show
    name: Option<String>,
}

impl List {
    pub fn run(self) -> Outcome {
        let Some(name) = self.name else {
            return print(chr::bundled_programs().map(entry).collect::<Vec<_>>().join("\n")).map(|()| Status::Yes);
        };
        let missing = || {
            Diagnostic::error(format!("there is no bundled program called {name}"))
                .with_help("`chr list` shows them all")
        };
        print(chr::rule_file(&name).ok_or_else(missing)?)?;
        Ok(Status::Yes)
    }
}

fn entry(Bundled { name, summary, goal, .. }: Bundled) -> String {
    format!("{name}: {summary}\n    chr run {name} -g {}\n", chr_analysis::shell_quote(goal))
}
