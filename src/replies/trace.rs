//! A recorded run.

use super::{AnswerReply, Fault, Status};
use crate::{Engine, Error, Program};
use chr_analysis::{RuleText, Steps, TraceOptions};
use serde::Serialize;

/// The version of the format. A later `chr` adds fields, and changes none without raising this.
const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct TraceReply {
    pub version: u32,
    pub goal: String,
    pub status: Status,
    pub answer: Option<AnswerReply>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Fault>,
    pub output: String,
    pub cut: Option<String>,
    pub rules: Vec<RuleText>,
    pub steps: Steps,
    /// What `error` is a summary of.
    #[serde(skip)]
    pub cause: Option<Error>,
}

impl TraceReply {
    pub fn new(
        program: &Program,
        engine: &mut Engine,
        goal: &str,
        options: &TraceOptions,
    ) -> Result<TraceReply, Error> {
        let trace = chr_analysis::trace(program, engine, &program.parse(goal)?, options);
        let answer = trace.outcome.as_ref().ok().and_then(Option::as_ref);
        Ok(TraceReply {
            version: VERSION,
            goal: goal.into(),
            status: trace.outcome.as_ref().map_or_else(Status::of_error, |answer| answer.is_some().into()),
            answer: answer.map(|answer| AnswerReply::new(engine, answer, true)).transpose()?,
            error: trace.outcome.as_ref().err().and_then(Fault::unless_silent),
            output: trace.output,
            cut: trace.cut,
            rules: RuleText::all(program),
            steps: trace.steps,
            cause: trace.outcome.err(),
        })
    }

    /// The steps, and then the answer.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let answer = self.answer.as_ref().map_or(Some("false"), |answer| answer.text.as_deref());
        self.steps.lines().chain(answer.filter(|_| self.cause.is_none()).map(|text| format!("\n{text}.\n")))
    }

    /// A page that steps through the trace, and needs nothing else.
    pub fn page(&self) -> String {
        let asset = |name| crate::asset(name).unwrap_or_default();
        let mut page = asset("trace.html").to_string();
        for name in ["viewer.css", "viewer.js"] {
            page = page.replacen(&format!("{{{{{name}}}}}"), asset(name), 1);
        }
        // A `<` can only be inside a JSON string, where its escape means the same and cannot end the script.
        page.replacen("{{trace}}", &super::to_json(self).replace('<', "\\u003c"), 1)
    }
}
