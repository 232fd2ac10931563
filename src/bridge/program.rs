//! Loading a program, and asking about it.

use super::{EngineObject, Flat, Reply, duration, serve};
use crate::replies::{Remark, drawn, to_json};
use crate::{Error, JoinOrder, Loader, Program, Term};
use chr_analysis::{Options, Report};
use chr_core::Outline;
use chr_parser::Style;
use serde::{Deserialize, Serialize};

const LONGEST_TEXT: usize = 1 << 26;

#[derive(Clone)]
pub struct ProgramObject(pub(super) Program);

#[derive(Deserialize)]
struct LoadRequest {
    sources: Vec<SourceRequest>,
    #[serde(default)]
    written_join_order: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum SourceRequest {
    Text { name: String, text: String },
    File(String),
    Bundled(String),
}

/// A goal as text, or built from values.
#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Goal {
    Text(String),
    Built(Flat),
}

impl Goal {
    pub fn term(self, program: &Program) -> Result<Term, Error> {
        match self {
            Goal::Text(text) => program.parse(&text),
            Goal::Built(flat) => flat.try_into(),
        }
    }
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
enum Request {
    Parse { text: String },
    Show { term: Flat },
    Warnings,
    Lints,
    Logic,
    Explore { goal: Goal, options: OptionsRequest },
    Confluence { options: OptionsRequest },
    Termination { options: OptionsRequest },
    Complete { options: OptionsRequest },
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct OptionsRequest {
    seconds: Option<f64>,
    max_states: Option<usize>,
    ground: bool,
    assume_terminating: bool,
}

impl OptionsRequest {
    fn options(self) -> Result<Options, Error> {
        let usual = Options::default();
        Ok(Options {
            time: self.seconds.map(duration).transpose()?,
            max_states: self.max_states.unwrap_or(usual.max_states),
            is_ground: self.ground,
            assume_terminating: self.assume_terminating,
            ..usual
        })
    }
}

#[derive(Serialize)]
struct Analysed {
    /// The command's JSON.
    data: Report,
    text: String,
    svg: Option<String>,
}

fn analysed(report: Report, svg: Option<String>) -> String {
    to_json(&Analysed { text: report.text.clone(), data: report, svg })
}

/// `loader` may have built-ins of the other language's.
pub fn load(loader: Loader, request: &str) -> Result<ProgramObject, String> {
    let mut loaded = None;
    serve(request, |LoadRequest { sources, written_join_order }| {
        let loader = sources.into_iter().fold(loader, |loader, source| match source {
            SourceRequest::Text { name, text } => loader.text(&name, &text),
            SourceRequest::File(path) => loader.file(path),
            SourceRequest::Bundled(name) => loader.bundled(&name),
        });
        loaded =
            Some(loader.join_order(if written_join_order { JoinOrder::Written } else { JoinOrder::Planned }).load()?);
        Ok(String::new())
    })?;
    Ok(ProgramObject(loaded.expect("a load that succeeds gives a program")))
}

impl ProgramObject {
    pub fn engine(&self) -> EngineObject {
        EngineObject::new(&self.0)
    }

    pub fn call(&self, request: &str) -> Reply {
        let program = &self.0;
        let remarks = |all: Vec<_>| to_json(&all.into_iter().map(Remark::from).collect::<Vec<_>>());
        serve(request, |request| {
            Ok(match request {
                Request::Parse { text } => to_json(&Flat::from(&program.parse(&text)?)),
                Request::Show { term } => {
                    let term = term.try_into()?;
                    let text = Outline(program).operators().show(&term, Style::GOAL).within(LONGEST_TEXT);
                    to_json(&text.unwrap_or_else(|start| start + "..."))
                }
                Request::Warnings => remarks(program.warnings()),
                Request::Lints => remarks(program.lints()),
                Request::Logic => analysed(chr_analysis::logic(program, false), None),
                Request::Explore { goal, options } => {
                    let found = chr_analysis::explore(program, &goal.term(program)?, &options.options()?)?;
                    analysed(found.report, drawn(&found.picture))
                }
                Request::Confluence { options } => {
                    analysed(chr_analysis::confluence(program, &options.options()?)?, None)
                }
                Request::Termination { options } => {
                    analysed(chr_analysis::termination(program, &options.options()?)?, None)
                }
                Request::Complete { options } => analysed(chr_analysis::complete(program, &options.options()?)?, None),
            })
        })
    }

    /// `options` is as in the other analyses' requests.
    pub fn equivalent(&self, other: &ProgramObject, options: &str) -> Reply {
        serve(options, |options: OptionsRequest| {
            Ok(analysed(chr_analysis::equivalent([&self.0, &other.0], &options.options()?)?, None))
        })
    }
}
