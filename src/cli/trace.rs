//! A trace as JSON, and as a page that holds that JSON.

use super::{Status, answer_json, answer_text, error_json};
use crate::playground::asset;
use chr::{Engine, Error};
use chr_analysis::Trace;
use serde_json::{Value, json};

/// The version of the format. A later `chr` adds fields, and changes none without raising this.
const VERSION: u32 = 1;

pub fn trace_status(trace: &Trace) -> Status {
    trace.outcome.as_ref().map_or_else(Status::of_error, |answer| answer.is_some().into())
}

pub fn trace_json(trace: &Trace, engine: &Engine, goal: &str) -> Result<String, Error> {
    let mut head =
        json!({ "version": VERSION, "goal": goal, "status": trace_status(trace).name(), "answer": Value::Null });
    match &trace.outcome {
        Ok(Some(answer)) => {
            head["answer"] = answer_json(engine, answer)?;
            head["answer"]["text"] = answer_text(engine, answer)?.into();
        }
        Err(error) if !error.diagnostics().is_empty() => head["error"] = error_json(error),
        _ => {}
    }
    (head["output"], head["cut"], head["rules"]) = (json!(trace.output), json!(trace.cut), trace.rules_json());
    // Step by step, because a tree of the whole would take many times the memory of its text.
    let (head, steps) = (head.to_string(), trace.steps_json().map(|step| step.to_string()).collect::<Vec<_>>());
    Ok(format!("{},\"steps\":[{}]}}", &head[..head.len() - 1], steps.join(",")))
}

pub fn trace_page(json: &str) -> String {
    let page = asset("trace.html").unwrap_or_default().to_string();
    let page = ["viewer.css", "viewer.js"]
        .iter()
        .fold(page, |page, name| page.replacen(&format!("{{{{{name}}}}}"), asset(name).unwrap_or_default(), 1));
    // A `<` can only be inside a JSON string, where its escape means the same and cannot end the script.
    page.replacen("{{trace}}", &json.replace('<', "\\u003c"), 1)
}
