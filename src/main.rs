//! The `chr` command. `commands` has one file for each subcommand, and `cli` has what they share.

mod cli;
mod commands;
mod playground;
mod repl;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    cli::prefer_large_pages();
    env_logger::init();
    let command = commands::Command::parse();
    let (wants_json, outcome) = (command.error_field(), command.run());
    ExitCode::from(outcome.unwrap_or_else(|error| cli::report_failure(&error, wants_json)).code())
}
