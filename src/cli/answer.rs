//! An answer, for people and as JSON.

use super::{Outcome, Status, error_json};
use chr::{Answer, Engine, Error, Term};
use chr_parser::{Operators, Style};
use serde_json::{Map, Value, json};
use std::collections::HashMap;

/// As a Prolog toplevel shows it, without the full stop. Aliased variables make one chain: `A = B, B = C`.
pub fn answer_text(engine: &Engine, answer: &Answer) -> Result<String, Error> {
    let mut lines: Vec<String> = Vec::new();
    let mut chains: HashMap<&str, (usize, &str)> = HashMap::new();
    for (name, value) in &answer.bindings {
        match value.as_var().map(|first| (first, chains.get_mut(first))) {
            Some((_, Some((line, last)))) => lines[*line] += &format!(", {} = {name}", std::mem::replace(last, name)),
            Some((first, None)) => {
                chains.insert(first, (lines.len(), name));
                lines.push(format!("{first} = {name}"));
            }
            None if value.as_atom().is_some_and(|atom| Operators::standard().is_operator(atom)) => {
                lines.push(format!("{name} = ({value})"))
            }
            None => lines.push(format!("{name} = {}", engine.show(value, Style { priority: 699, ..Style::GOAL })?)),
        }
    }
    for goal in answer.store.iter().chain(&answer.waiting) {
        lines.push(engine.show(goal, Style::GOAL)?);
    }
    Ok(if lines.is_empty() { "true".into() } else { lines.join(",\n") })
}

pub fn answer_json(engine: &Engine, answer: &Answer) -> Result<Value, Error> {
    let show = |term: &Term| engine.show(term, Style::QUOTED).map(Value::from);
    let show_all = |terms: &[Term]| terms.iter().map(show).collect::<Result<Value, _>>();
    let bindings = answer.bindings.iter().map(|(name, value)| Ok((name.clone(), show(value)?)));
    let mut json =
        json!({ "bindings": bindings.collect::<Result<Map<_, _>, Error>>()?, "store": show_all(&answer.store)? });
    if !answer.waiting.is_empty() {
        json["waiting"] = show_all(&answer.waiting)?;
    }
    Ok(json)
}

/// A whole run: how it ended, its answers, and what the program wrote.
pub fn run_json(outcome: &Outcome, answers: Vec<Value>, output: String) -> Value {
    let status = outcome.as_ref().map_or_else(Status::of_error, |&status| status);
    let mut json = json!({ "status": status.name() });
    (json["answers"], json["output"]) = (answers.into(), output.into());
    if let Err(error) = outcome
        && !error.diagnostics().is_empty()
    {
        json["error"] = error_json(error);
    }
    json
}
