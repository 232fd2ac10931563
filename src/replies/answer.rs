//! One answer of a goal.

use crate::{Answer, Engine, Error, Term};
use chr_parser::{Operators, Style};
use serde::Serialize;
use std::collections::HashMap;

#[derive(Clone, Debug, Serialize)]
pub struct AnswerReply {
    #[serde(serialize_with = "super::as_object")]
    pub bindings: Vec<(String, String)>,
    pub store: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waiting: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

impl AnswerReply {
    pub fn new(engine: &Engine, answer: &Answer, with_text: bool) -> Result<AnswerReply, Error> {
        let show = |term: &Term| engine.show(term, Style::QUOTED);
        let bindings = answer.bindings.iter().map(|(name, value)| Ok((name.clone(), show(value)?)));
        Ok(AnswerReply {
            bindings: bindings.collect::<Result<_, Error>>()?,
            store: answer.store.iter().map(show).collect::<Result<_, _>>()?,
            waiting: answer.waiting.iter().map(show).collect::<Result<_, _>>()?,
            text: with_text.then(|| answer_text(engine, answer)).transpose()?,
        })
    }

    /// About how much memory it takes, with its JSON.
    pub(super) fn bytes(&self) -> usize {
        let values = self.bindings.iter().map(|(_, value)| value);
        let texts = values.chain(&self.store).chain(&self.waiting).chain(&self.text);
        800 + texts.map(|text| 4 * text.len() + 64).sum::<usize>()
    }
}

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
