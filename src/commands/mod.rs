//! The subcommands.

mod check;
mod completions;
mod ft;
mod list;
mod run;

use crate::cli::Outcome;

/// Constraint Handling Rules: run rule files, solve feature-tree constraints, and study programs.
#[derive(clap::Parser)]
#[command(name = "chr", version, after_help = "Example:\n  chr run course/leq -g 'leq(A, B), leq(B, C), leq(C, A)'")]
pub enum Command {
    Run(run::Run),
    Check(check::Check),
    List(list::List),
    Ft(ft::Ft),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::Run(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Ft(command) => command.run(),
            Command::List(command) => command.run(),
            Command::Completions(command) => command.run(),
        }
    }

    /// If JSON is wanted: the field that says `error` or `limit` when the command cannot finish.
    pub fn error_field(&self) -> Option<&'static str> {
        match self {
            Command::Ft(command) if command.wants_json() => Some("verdict"),
            _ => None,
        }
    }
}
