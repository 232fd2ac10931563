//! `--lines`: one problem a line, and one result a line.

use super::Task;
use crate::cli::{self, Outcome, Status, print_line};
use chr::ft::Solver;
use chr::replies::{Fault, TreeReply, to_json};
use chr::{Error, Source};
use serde_json::json;
use std::num::NonZeroUsize;
use std::ops::Range;

const MAX_JOBS: usize = 256;

impl Task {
    pub(super) fn each_line(&self, source: &Source, new_solver: impl Fn() -> Result<Solver, Error>) -> Outcome {
        let lines = problem_lines(source.text());
        let jobs = self.input().jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let worker = |_| {
            new_solver().map(|mut solver| {
                move |line: &Range<usize>| self.one_line(self.report(&mut solver, source, line.clone()))
            })
        };
        let workers = (0..jobs.min(lines.len()).min(MAX_JOBS)).map(worker).collect::<Result<_, _>>()?;
        let mut worst = Status::Yes;
        cli::in_order(&lines, workers, |(status, line)| {
            if worst != Status::Error && matches!(status, Status::Error | Status::Undecided) {
                worst = status;
            }
            print_line(line)
        })?;
        Ok(worst)
    }

    fn one_line(&self, reply: Result<TreeReply, Error>) -> (Status, String) {
        match reply {
            Ok(reply) => (reply.status, if self.input().json { to_json(&reply) } else { reply.one_line() }),
            Err(error) => failure(&error, self.input().json),
        }
    }
}

/// The lines that hold more than a comment.
fn problem_lines(text: &str) -> Vec<Range<usize>> {
    let ranges =
        text.split('\n').scan(0, |start, line| Some(std::mem::replace(start, *start + line.len() + 1)..*start - 1));
    ranges.filter(|line| text[line.clone()].trim_start().chars().next().is_some_and(|first| first != '%')).collect()
}

fn failure(error: &Error, as_json: bool) -> (Status, String) {
    let status = if matches!(error, Error::Limit { .. }) { Status::Undecided } else { Status::Error };
    let cause = error.diagnostics().first().map_or(error.to_string(), |first| {
        match first.place.as_ref().filter(|_| status == Status::Error) {
            Some(place) => format!("{}:{}:{}: {}", place.file, place.line, place.column, first.message),
            None => first.message.clone(),
        }
    });
    let json = || json!({ "verdict": status.name(), "error": Fault::of(error) }).to_string();
    (status, if as_json { json() } else { format!("{}\t{}", status.name(), cause.replace('\n', "\t")) })
}
