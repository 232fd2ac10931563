//! `chr ft script`, by example and against the real shell.
#![cfg(all(target_os = "linux", feature = "scripts"))]

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod asking;
mod bad_input;
mod corners;
mod examples;
mod generated;
mod real_shell;
mod utilities;
