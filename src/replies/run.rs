//! Running a goal.

use super::{AnswerReply, Fault, StatisticsReply, Status};
use crate::{Answers, Diagnostic, Engine, Error, Limit, Severity};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct RunReply {
    pub status: Status,
    pub answers: Vec<AnswerReply>,
    pub output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<StatisticsReply>,
    #[serde(skip)]
    bytes: usize,
}

impl Default for RunReply {
    fn default() -> RunReply {
        RunReply { status: Status::No, answers: Vec::new(), output: String::new(), error: None, stats: None, bytes: 0 }
    }
}

impl RunReply {
    /// Adds the answer that has just been found, unless the answers would then take more than `room` bytes.
    pub fn add_answer(&mut self, answers: &mut Answers, with_text: bool, room: usize) -> Result<(), Error> {
        let answer = answers.current()?;
        let reply = AnswerReply::new(answers.engine(), &answer, with_text)?;
        self.bytes += reply.bytes();
        self.answers.push(reply);
        if self.bytes > room {
            Err(Error::limit(Limit::Memory, "the answers do not fit the memory limit"))
        } else {
            Ok(())
        }
    }

    pub fn end_with(&mut self, outcome: &Result<Status, Error>) {
        self.status = outcome.as_ref().map_or_else(Status::of_error, |&status| status);
        self.error = outcome.as_ref().err().and_then(Fault::unless_silent);
    }
}

/// Runs the directives, and gives the warnings and then the errors. With a goal to run, a directive that goes wrong is
/// only a warning, as in SWI-Prolog.
pub fn run_directives(engine: &mut Engine, has_goal: bool) -> Result<(Vec<Diagnostic>, Vec<Diagnostic>), Error> {
    let is_warning = |complaint: &Diagnostic| has_goal || complaint.severity == Severity::Warning;
    let (mut warnings, errors): (Vec<_>, Vec<_>) = engine.run_directives()?.into_iter().partition(is_warning);
    warnings.iter_mut().for_each(|warning| warning.severity = Severity::Warning);
    Ok((warnings, errors))
}
