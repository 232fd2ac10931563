//! How a question ends.

use crate::{Diagnostic, Error};
use chr_analysis::Conclusion;
use serde::{Serialize, Serializer};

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
    /// The exit code.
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

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl From<bool> for Status {
    fn from(holds: bool) -> Status {
        if holds { Status::Yes } else { Status::No }
    }
}

impl From<Conclusion> for Status {
    fn from(conclusion: Conclusion) -> Status {
        match conclusion {
            Conclusion::Holds => Status::Yes,
            Conclusion::Fails => Status::No,
            Conclusion::Unknown => Status::Undecided,
        }
    }
}

/// The first message of an error, with its place.
#[derive(Clone, Debug, Serialize)]
pub struct Fault {
    pub message: String,
    #[serde(flatten)]
    pub place: Option<Position>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Position {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl From<&crate::Place> for Position {
    fn from(place: &crate::Place) -> Position {
        Position { file: place.file.clone(), line: place.line, column: place.column }
    }
}

impl Fault {
    pub fn of(error: &Error) -> Fault {
        let Some(Diagnostic { message, place, notes, help, .. }) = error.diagnostics().first() else {
            return Fault { message: error.to_string(), place: None };
        };
        let lines: Vec<&str> = std::iter::once(message).chain(notes).chain(help).map(String::as_str).collect();
        Fault { message: lines.join("\n"), place: place.as_deref().map(Position::from) }
    }

    /// `None` for a program that has only halted, or lost its reader.
    pub fn unless_silent(error: &Error) -> Option<Fault> {
        (!error.diagnostics().is_empty()).then(|| Fault::of(error))
    }
}
