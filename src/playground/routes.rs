//! What each route does. They call the same code as the commands, under tight limits and with no access to files.

use crate::cli::{self, Status, error_json};
use chr::ft::{Problem, Verdict};
use chr::{Bundled, Diagnostic, Engine, Error, Limits, Program, Severity, Source};
use chr_analysis::{ConfluenceOptions, Exploration, ExploreOptions, Picture, TraceOptions};
use serde_json::{Value, json};
use std::time::Duration;

const RUN_TIME: Duration = Duration::from_secs(5);
const ANALYSIS_TIME: Duration = Duration::from_secs(3);
const MAX_STEPS: u64 = 100_000_000;
const MAX_MEMORY: usize = 256 << 20;
const MAX_ANSWERS: usize = 20;
const MAX_OUTPUT_CHARACTERS: usize = 200_000;
const MAX_TRACE_STEPS: usize = 5000;
const MAX_STATES: usize = 1000;
const MAX_NODES_DRAWN: usize = 200;

pub fn start(file: Option<&Source>) -> Value {
    let example = |example: Bundled| {
        let Bundled { name, summary, goal, source, .. } = example;
        json!({ "name": name, "summary": summary, "goal": goal, "program": source })
    };
    let file = file.map(|file| json!({ "name": file.name(), "program": file.text() }));
    json!({ "file": file, "examples": chr::bundled_programs().map(example).collect::<Value>() })
}

/// The reply's text, if there is such a route.
pub fn call(route: &str, arguments: &Value) -> Option<String> {
    let request = Arguments(arguments);
    let reply = match route {
        "trace" => {
            return Some(request.trace().unwrap_or_else(|error| json!({ "error": error_json(&error) }).to_string()));
        }
        "check" => Ok(request.check()),
        "run" => request.run(),
        "explore" => request.explore(),
        "confluence" => request.confluence(),
        "termination" => {
            request.program().and_then(|program| Ok(chr_analysis::termination(&program, ANALYSIS_TIME)?.json))
        }
        "complete" => request.program().and_then(|program| Ok(chr_analysis::complete(&program, ANALYSIS_TIME)?.json)),
        "logic" => request.program().map(|program| chr_analysis::logic(&program, false).json),
        "ft" => request.feature_trees(),
        _ => return None,
    };
    Some(reply.unwrap_or_else(|error| json!({ "error": error_json(&error) })).to_string())
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.steps, limits.time, limits.memory) = (Some(MAX_STEPS), Some(RUN_TIME), MAX_MEMORY);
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

fn abridged(mut output: String) -> String {
    if let Some((end, _)) = output.char_indices().nth(MAX_OUTPUT_CHARACTERS) {
        output.replace_range(end.., "\n(the rest of the output is left out)");
    }
    output
}

struct Arguments<'a>(&'a Value);

impl Arguments<'_> {
    fn text(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap_or_default()
    }

    fn program(&self) -> Result<Program, Error> {
        chr::loader().without_file_access().text("program", self.text("program")).load()
    }

    fn check(&self) -> Value {
        let diagnostics = self.program().map_or_else(|error| error.diagnostics().to_vec(), |program| program.lints());
        let describe = |Diagnostic { severity, message, place, help, .. }: &Diagnostic| {
            let (file, line, column, length) = place
                .as_ref()
                .map_or(("program", 1, 1, 1), |place| (&place.file, place.line, place.column, place.length));
            let severity = if *severity == Severity::Error { "error" } else { "warning" };
            json!({
                "severity": severity,
                "message": message,
                "file": file,
                "line": line,
                "column": column,
                "length": length,
                "help": help,
            })
        };
        json!({ "diagnostics": diagnostics.iter().take(200).map(describe).collect::<Value>() })
    }

    fn run(&self) -> Result<Value, Error> {
        let program = self.program()?;
        let (goal, mut engine, mut found) = (program.parse(self.text("goal"))?, engine(&program), Vec::new());
        let mut answers = engine.solve(&goal);
        let mut collect = || {
            while found.len() < MAX_ANSWERS && answers.advance()? {
                let answer = answers.current()?;
                let mut json = cli::answer_json(answers.engine(), &answer)?;
                json["text"] = abridged(cli::answer_text(answers.engine(), &answer)?).into();
                found.push(json);
            }
            Ok(Status::from(!found.is_empty()))
        };
        let outcome = collect();
        Ok(cli::run_json(&outcome, found, abridged(answers.take_output())))
    }

    fn trace(&self) -> Result<String, Error> {
        let program = self.program()?;
        let (goal, mut engine) = (program.parse(self.text("goal"))?, engine(&program));
        let options = TraceOptions {
            verbose: self.0["verbose"] == true,
            rules: Vec::new(),
            max_steps: MAX_TRACE_STEPS,
            max_constraints: 100 * MAX_TRACE_STEPS,
        };
        let mut trace = chr_analysis::trace(&program, &mut engine, &goal, &options);
        trace.output = abridged(trace.output);
        cli::trace_json(&trace, &engine, self.text("goal"))
    }

    fn explore(&self) -> Result<Value, Error> {
        let (program, options) = (
            self.program()?,
            ExploreOptions { max_states: MAX_STATES, history: self.0["history"] != false, time: ANALYSIS_TIME },
        );
        let Exploration { mut report, picture } =
            chr_analysis::explore(&program, &program.parse(self.text("goal"))?, options)?;
        report.json["svg"] = json!(drawn(&picture));
        Ok(report.json)
    }

    fn confluence(&self) -> Result<Value, Error> {
        let options = ConfluenceOptions {
            assume_terminating: false,
            invariant_from: None,
            file: String::new(),
            time: ANALYSIS_TIME,
        };
        Ok(chr_analysis::confluence(&self.program()?, &options)?.json)
    }

    fn feature_trees(&self) -> Result<Value, Error> {
        let theory = cli::theory_named(self.text("theory"));
        let (problem, mut solver) = (Problem::parse(theory, self.text("problem"))?, chr::ft::solver(theory)?);
        solver.set_limits(limits());
        let solution = solver.solve(&problem, true)?;
        let explanation = if solution.verdict == Verdict::Unsat { solver.explain(&problem)? } else { None };
        let mut json = cli::solution_json(theory, &solution, explanation.as_ref());
        if let Some(model) = &solution.model {
            json["drawing"] = abridged(model.to_string()).into();
            json["svg"] = json!(drawn(&cli::model_picture(model)));
        }
        Ok(json)
    }
}

fn drawn(picture: &Picture) -> Option<String> {
    (1..=MAX_NODES_DRAWN).contains(&picture.nodes.len()).then(|| picture.to_svg())
}
