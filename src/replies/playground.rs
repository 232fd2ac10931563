//! What each of the playground's routes does: the same as a command, under tight limits and with no access to files.

use super::{CheckReply, Fault, Remark, RunReply, Status, TraceReply, TreeQuestion, TreeReply, model_picture, to_json};
use crate::ft::{Problem, Theory};
use crate::{Bundled, Engine, Error, Limits, Loader, Program, Source};
use chr_analysis::{Exploration, Options, Picture, TraceOptions};
use serde::Serialize;
use serde_json::Value;
use std::time::Duration;

const RUN_TIME: Duration = Duration::from_secs(5);
const MAX_STEPS: u64 = 100_000_000;
const MAX_MEMORY: usize = 256 << 20;
const MAX_ANSWERS: usize = 20;
const MAX_OUTPUT_CHARACTERS: usize = 200_000;
const MAX_TRACE_STEPS: usize = 5000;
const MAX_STATES: usize = 1000;
const MAX_NODES_DRAWN: usize = 200;

/// What the page begins with.
#[derive(Serialize)]
pub struct Start {
    file: Option<OpenFile>,
    examples: Vec<Example>,
}

#[derive(Serialize)]
struct OpenFile {
    name: String,
    program: String,
}

#[derive(Serialize)]
struct Example {
    name: &'static str,
    summary: &'static str,
    goal: &'static str,
    program: &'static str,
}

impl Start {
    pub fn new(file: Option<&Source>) -> Start {
        let example = |Bundled { name, summary, goal, source }| Example { name, summary, goal, program: source };
        let file = file.map(|file| OpenFile { name: file.name().into(), program: file.text().into() });
        Start { file, examples: crate::bundled_programs().map(example).collect() }
    }
}

/// A reply with its pictures.
#[derive(Serialize)]
struct Illustrated<Reply> {
    #[serde(flatten)]
    reply: Reply,
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<String>,
    svg: Option<String>,
}

/// A reply with the slips that were found in its question.
#[derive(Serialize)]
struct Warned<Reply> {
    #[serde(flatten)]
    reply: Reply,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Remark>,
}

#[derive(Serialize)]
struct Refusal {
    error: Fault,
}

/// The reply as JSON, if there is such a route.
pub fn respond(route: &str, arguments: &Value) -> Option<String> {
    let request = Request(arguments);
    Some(match route {
        "check" => to_json(&CheckReply::new(request.loader())),
        "run" => json_of(request.run()),
        "trace" => json_of(request.trace()),
        "explore" => json_of(request.explore()),
        "confluence" => {
            json_of(request.program().and_then(|program| chr_analysis::confluence(&program, &request.options())))
        }
        "termination" => {
            json_of(request.program().and_then(|program| chr_analysis::termination(&program, &request.options())))
        }
        "complete" => {
            json_of(request.program().and_then(|program| chr_analysis::complete(&program, &request.options())))
        }
        "logic" => json_of(request.program().map(|program| chr_analysis::logic(&program, false))),
        "ft" => json_of(request.feature_trees()),
        #[cfg(feature = "scripts")]
        "script" => request.script(),
        _ => return None,
    })
}

fn json_of(reply: Result<impl Serialize, Error>) -> String {
    reply.map_or_else(|error| to_json(&Refusal { error: Fault::of(&error) }), |reply| to_json(&reply))
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.steps = Some(MAX_STEPS);
    limits.time = Some(RUN_TIME);
    limits.memory = MAX_MEMORY;
    limits
}

fn engine(program: &Program) -> Engine {
    let mut engine = Engine::new(program);
    engine.set_limits(limits());
    engine.share_budget(true);
    engine.capture_output();
    engine.merge_error_output();
    engine
}

fn abridge(text: &mut String) {
    if let Some((end, _)) = text.char_indices().nth(MAX_OUTPUT_CHARACTERS) {
        text.replace_range(end.., "\n(the rest of the output is left out)");
    }
}

/// The picture as SVG, unless it is too large to be of use.
pub fn drawn(picture: &Picture) -> Option<String> {
    (1..=MAX_NODES_DRAWN).contains(&picture.nodes.len()).then(|| picture.to_svg())
}

struct Request<'a>(&'a Value);

impl Request<'_> {
    fn text(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap_or_default()
    }

    fn loader(&self) -> Loader {
        crate::loader().without_file_access().text("program", self.text("program"))
    }

    fn program(&self) -> Result<Program, Error> {
        self.loader().load()
    }

    fn run(&self) -> Result<RunReply, Error> {
        let program = self.program()?;
        let (goal, mut engine, mut reply) = (program.parse(self.text("goal"))?, engine(&program), RunReply::default());
        let mut collect = || {
            engine.run_directives()?;
            let mut answers = engine.solve(&goal);
            while reply.answers.len() < MAX_ANSWERS && answers.advance()? {
                reply.add_answer(&mut answers, true, MAX_MEMORY)?;
            }
            Ok(Status::from(!reply.answers.is_empty()))
        };

        let outcome = collect();
        reply.end_with(&outcome);
        reply.output = engine.take_output();
        reply.answers.iter_mut().flat_map(|answer| &mut answer.text).chain([&mut reply.output]).for_each(abridge);
        Ok(reply)
    }

    fn trace(&self) -> Result<TraceReply, Error> {
        let program = self.program()?;
        let options = TraceOptions {
            verbose: self.0["verbose"] == true,
            rules: Vec::new(),
            max_steps: MAX_TRACE_STEPS,
            max_constraints: 100 * MAX_TRACE_STEPS,
        };
        let mut reply = TraceReply::new(&program, &mut engine(&program), self.text("goal"), &options)?;
        abridge(&mut reply.output);
        reply.steps.keep_output(reply.output.len());
        Ok(reply)
    }

    fn options(&self) -> Options {
        Options {
            time: Some(RUN_TIME),
            max_states: MAX_STATES,
            has_history: self.0["history"] != false,
            is_ground: self.0["ground"] == true,
            ..Options::default()
        }
    }

    fn explore(&self) -> Result<impl Serialize, Error> {
        let program = self.program()?;
        let Exploration { report, picture } =
            chr_analysis::explore(&program, &program.parse(self.text("goal"))?, &self.options())?;
        Ok(Illustrated { reply: report, drawing: None, svg: drawn(&picture) })
    }

    #[cfg(feature = "scripts")]
    fn script(&self) -> String {
        let form = super::scripts::ScriptForm {
            script: self.text("script"),
            arguments: self.text("arguments"),
            question: self.text("question"),
            promise: self.text("promise"),
            assumption: self.text("assumption"),
        };
        form.check(limits()).map_or_else(|error| to_json(&Refusal { error }), |reply| to_json(&reply))
    }

    fn feature_trees(&self) -> Result<impl Serialize, Error> {
        let theory = if self.text("theory") == Theory::Records.name() { Theory::Records } else { Theory::Files };
        let (problem, mut solver) = (Problem::parse(theory, self.text("problem"))?, crate::ft::solver(theory)?);
        solver.set_limits(limits());

        let reply = TreeReply::new(&mut solver, theory, &problem, TreeQuestion::Solve { model: true, explain: true })?;
        let model = reply.model.as_ref().map(|model| &model.whole);
        let (mut drawing, svg) = (model.map(ToString::to_string), model.and_then(|model| drawn(&model_picture(model))));
        drawing.iter_mut().for_each(abridge);

        let warnings = problem.warnings.into_iter().map(Remark::from).collect();
        Ok(Warned { reply: Illustrated { reply, drawing, svg }, warnings })
    }
}
