//! The library as other languages call it: an object takes a request in JSON, and gives a reply in JSON.
//!
//! The npm package and the Python package each put their language's idiom on top. This is not a stable interface.
#![allow(missing_docs, reason = "the requests are named after the methods of the Rust API")]

mod engine;
mod program;
mod tokens;
mod trees;

pub use engine::EngineObject;
pub use program::{ProgramObject, load};
pub use tokens::Flat;
pub use trees::SolverObject;

use crate::replies::{Remark, to_json};
use crate::{Diagnostic, Error, Limit, Limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The reply's JSON, or that of a failure.
pub type Reply = Result<String, String>;

/// All that another language needs to raise an [`Error`] of its own.
#[derive(Serialize)]
struct Failure {
    #[serde(flatten)]
    kind: FailureKind,
    message: String,
    /// As the command would print it.
    text: String,
    /// Only those that have a place.
    diagnostics: Vec<Remark>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum FailureKind {
    Invalid,
    Exception { ball: Flat },
    Limit { limit: &'static str },
    Halted { code: i32 },
}

pub fn failure(error: &Error) -> String {
    let kind = match error {
        Error::Exception { ball, .. } => FailureKind::Exception { ball: Flat::from(ball) },
        Error::Limit { limit, .. } => FailureKind::Limit { limit: limit_name(*limit) },
        Error::Halted(code) => FailureKind::Halted { code: *code },
        _ => FailureKind::Invalid,
    };
    let (text, all) = (error.to_string(), error.diagnostics());
    let message = all.first().map_or(text.clone(), |first| first.message.clone());
    let diagnostics = all.iter().filter(|diagnostic| diagnostic.place.is_some()).cloned().map(Remark::from).collect();
    to_json(&Failure { kind, message, text, diagnostics })
}

fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Steps => "steps",
        Limit::Time => "time",
        Limit::Memory => "memory",
        Limit::IntegerSize => "integer_size",
        _ => "interrupted",
    }
}

/// Reads a request, and lets `act` answer it.
fn serve<Request: DeserializeOwned>(request: &str, act: impl FnOnce(Request) -> Result<String, Error>) -> Reply {
    let request =
        serde_json::from_str(request).map_err(|error| Diagnostic::error(format!("a value is wrong: {error}")).into());
    request.and_then(act).map_err(|error| failure(&error))
}

#[derive(Clone, Copy, Default, Deserialize)]
struct LimitsRequest {
    steps: Option<u64>,
    seconds: Option<f64>,
    memory: Option<u64>,
}

fn duration(seconds: f64) -> Result<Duration, Error> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| Diagnostic::error(format!("{seconds} is not a number of seconds")).into())
}

impl LimitsRequest {
    fn limits(self) -> Result<Limits, Error> {
        let mut limits = Limits::default();
        limits.steps = self.steps;
        limits.time = self.seconds.map(duration).transpose()?;
        limits.memory = self.memory.map_or(limits.memory, |bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        Ok(limits)
    }
}
