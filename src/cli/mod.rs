//! What the commands share.

mod analysis;
mod answer;
mod batch;
mod files;
mod limits;
mod messages;
mod progress;
mod solution;
mod statistics;
mod trace;

pub use analysis::{AnalysisFlags, print_report, status_of};
pub use answer::{answer_json, answer_text, run_json};
pub use batch::in_order;
pub use files::{Files, bundled_at, read_source};
pub use limits::LimitFlags;
pub use messages::{error_json, print_diagnostics, print_warnings, report_failure};
pub use progress::LiveCounts;
pub use solution::{model_picture, solution_json, solution_text, theory_named};
pub use statistics::{statistics_json, statistics_table};
pub use trace::{trace_json, trace_page, trace_status};

use chr::{Diagnostic, Error};
use std::io::{self, Write};

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Success, `sat`, or the property holds.
    Yes,
    /// Failure, `unsat`, or the property does not hold.
    No,
    Error,
    /// A limit was reached, or the verdict is `unknown`.
    Undecided,
    /// The program called `halt/1`.
    Halted(u8),
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Yes => 0,
            Status::No => 1,
            Status::Error => 2,
            Status::Undecided => 3,
            Status::Halted(code) => code,
        }
    }

    pub fn of_error(error: &Error) -> Status {
        match error {
            Error::Limit { .. } => Status::Undecided,
            Error::Halted(0) | Error::OutputClosed => Status::Yes,
            Error::Halted(code) => Status::Halted(*code as u8),
            _ => Status::Error,
        }
    }

    /// The `status` of a run, in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Status::Yes => "success",
            Status::No | Status::Halted(_) => "failure",
            Status::Error => "error",
            Status::Undecided => "limit",
        }
    }
}

impl From<bool> for Status {
    fn from(holds: bool) -> Status {
        if holds { Status::Yes } else { Status::No }
    }
}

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

/// Writes to standard error. If that is closed, there is nobody to tell.
pub fn note(text: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "{text}");
}
