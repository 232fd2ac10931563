//! What the commands share.

mod access;
mod allocator;
mod analysis;
mod batch;
mod engine;
mod facts;
mod files;
mod input;
mod limits;
mod messages;
mod progress;

pub use allocator::prefer_large_pages;
pub use analysis::{AnalysisFlags, Timeout, print_report};
pub use batch::in_order;
pub use chr::replies::Status;
pub use engine::EngineFlags;
pub use facts::FactFlags;
pub use files::{Files, bundled_at, read_source};
pub use input::read_line;
pub use limits::LimitFlags;
pub use messages::{print_diagnostics, print_warnings, report_failure};
pub use progress::LiveCounts;

use chr::{Diagnostic, Error};
use std::io::{self, Write};

pub type Outcome = Result<Status, Error>;

/// Writes to standard output, which may have been closed.
pub fn print(text: impl std::fmt::Display) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    write!(out, "{text}").and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Error::OutputClosed,
        _ => Diagnostic::error(format!("cannot write the output: {error}")).into(),
    })
}

pub fn print_line(text: impl std::fmt::Display) -> Result<(), Error> {
    print(format!("{text}\n"))
}

pub fn print_json(reply: &impl serde::Serialize) -> Result<(), Error> {
    print_line(chr::replies::to_json(reply))
}

/// Writes to standard error. If that is closed, there is nobody to tell.
pub fn note(text: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "{text}");
}
