//! `--lines`: one problem a line, and one result a line.

use super::{Report, Task};
use crate::cli::{self, Outcome, Status, print_line};
use chr::ft::Solver;
use chr::{Error, Source};
use serde_json::{Value, json};
use std::num::NonZeroUsize;
use std::ops::Range;

const MAX_JOBS: usize = 256;

impl Task {
    pub(super) fn each_line(&self, source: &Source, new_solver: impl Fn() -> Result<Solver, Error>) -> Outcome {
        let lines = problem_lines(source.text());
        let jobs = self.input().jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let worker = |_| {
            new_solver().map(|mut solver| move |line: &Range<usize>| self.report(&mut solver, source, line.clone()))
        };
        let workers = (0..jobs.min(lines.len()).min(MAX_JOBS)).map(worker).collect::<Result<_, _>>()?;
        let mut worst = Status::Yes;
        cli::in_order(&lines, workers, |report| {
            let Report { status, text, json } = report.unwrap_or_else(|error| failure(&error));
            if worst != Status::Error && matches!(status, Status::Error | Status::Undecided) {
                worst = status;
            }
            print_line(if self.input().json { json.to_string() } else { one_line(&text, &json) })
        })?;
        Ok(worst)
    }
}

/// The lines that hold more than a comment.
fn problem_lines(text: &str) -> Vec<Range<usize>> {
    let ranges =
        text.split('\n').scan(0, |start, line| Some(std::mem::replace(start, *start + line.len() + 1)..*start - 1));
    ranges.filter(|line| text[line.clone()].trim_start().chars().next().is_some_and(|first| first != '%')).collect()
}

fn failure(error: &Error) -> Report {
    let status = if matches!(error, Error::Limit { .. }) { Status::Undecided } else { Status::Error };
    let cause = error.diagnostics().first().map_or(error.to_string(), |first| {
        match first.place.as_ref().filter(|_| status == Status::Error) {
            Some(place) => format!("{}:{}:{}: {}", place.file, place.line, place.column, first.message),
            None => first.message.clone(),
        }
    });
    Report {
        status,
        text: format!("{}\n{cause}", status.name()),
        json: json!({ "verdict": status.name(), "error": cli::error_json(error) }),
    }
}

/// A result's lines with tabs between them. A model, which has no one-line drawing, is given as JSON.
fn one_line(text: &str, json: &Value) -> String {
    let model = json.get("model").map(Value::to_string);
    let kept = if model.is_some() { 1 + usize::from(json.get("remainder").is_some()) } else { usize::MAX };
    text.lines().take(kept).map(str::trim).chain(model.as_deref()).collect::<Vec<_>>().join("\t")
}
