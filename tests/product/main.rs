//! The product end to end, through the binary and the public API.

#[path = "../support/mod.rs"]
mod support;

mod analyses;
mod branching;
mod cases;
mod commands;
mod embedding;
mod engine;
mod executors;
mod file_trees;
mod limits;
mod loading;
mod manual;
mod notation;
mod playground;
mod random_programs;
mod record_trees;
#[cfg(unix)]
mod repl;
mod rule_copies;
