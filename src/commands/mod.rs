//! The subcommands.

mod check;
mod complete;
mod completions;
mod confluence;
mod equivalent;
mod explore;
mod ft;
mod list;
mod logic;
mod lsp;
mod play;
mod repl;
mod run;
mod termination;
mod test;
mod trace;

use crate::cli::Outcome;

/// Constraint Handling Rules: run rule files, solve feature-tree constraints, and study programs
#[derive(clap::Parser)]
#[command(name = "chr", version, after_help = "Example:\n  chr run course/leq -g 'leq(A, B), leq(B, C), leq(C, A)'")]
pub enum Command {
    Run(run::Run),
    Repl(repl::Repl),
    Check(check::Check),
    Test(test::Test),
    List(list::List),
    Ft(ft::Ft),
    Trace(trace::Trace),
    Explore(explore::Explore),
    Confluence(confluence::Confluence),
    Complete(complete::Complete),
    Termination(termination::Termination),
    Equivalent(equivalent::Equivalent),
    Logic(logic::Logic),
    Play(play::Play),
    Lsp(lsp::Lsp),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::Run(command) => command.run(),
            Command::Repl(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Test(command) => command.run(),
            Command::List(command) => command.run(),
            Command::Ft(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Explore(command) => command.run(),
            Command::Confluence(command) => command.run(),
            Command::Complete(command) => command.run(),
            Command::Termination(command) => command.run(),
            Command::Equivalent(command) => command.run(),
            Command::Logic(command) => command.run(),
            Command::Play(command) => command.run(),
            Command::Lsp(command) => command.run(),
            Command::Completions(command) => command.run(),
        }
    }

    /// If JSON is wanted: the field that says `error` or `limit` when the command cannot finish.
    pub fn error_field(&self) -> Option<&'static str> {
        match self {
            Command::Ft(command) => command.wants_json().then_some("verdict"),
            Command::Confluence(confluence::Confluence { flags, .. })
            | Command::Complete(complete::Complete { flags })
            | Command::Termination(termination::Termination { flags }) => flags.json.then_some("verdict"),
            Command::Equivalent(command) => command.json.then_some("verdict"),
            Command::Explore(command) => command.flags.json.then_some("status"),
            Command::Trace(trace::Trace { json, .. })
            | Command::Test(test::Test { json, .. })
            | Command::Logic(logic::Logic { json, .. }) => json.then_some("status"),
            _ => None,
        }
    }
}
