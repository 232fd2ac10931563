//! The product end to end, through the binary and the public API.

#[path = "../support/mod.rs"]
mod support;

mod analyses;
mod applications;
mod branching;
mod brute_force;
mod cases;
mod commands;
mod embedding;
mod engine;
mod equivalence;
mod executors;
mod facts;
mod file_trees;
mod files;
mod hooks;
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
mod slips;
mod tables;
mod unit_tests;
