//! What checking a shell script needs from Rust: its syntax tree as a term, and the findings as a [`Report`].
//!
//! No reasoning is here. The shell, the utilities and the questions are the rule files under `rules/scripts`, which a
//! [`Checker`] runs on an engine. Nothing in this crate reads a file or executes a command.
//!
//! This crate is a part of `chr`, and is not a stable interface.

mod checker;
mod commands;
mod excerpt;
mod nesting;
mod reading;
mod report;
mod script;
mod text;
mod tokens;
mod tree;
mod words;

pub use checker::{Checker, Question, Setting};
pub use report::{Assumption, Finding, Location, Note, Report, Verdict};
pub use script::Script;
pub use tree::Tree;
