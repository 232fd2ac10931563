//! `chr ft solve` and `chr ft simplify`.

use crate::cli::{self, Files, LimitFlags, LiveCounts, Outcome, Status, print, print_line};
use chr::ft::{Problem, Solver, Theory, Verdict};
use chr::{Error, Source};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ft_builtins::ProblemExt;
use serde_json::{Value, json};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

/// Solve and simplify constraints over feature trees
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr ft solve -e 'x[etc]y & x ~{tmp} z' --model")]
pub struct Ft {
    #[command(subcommand)]
    task: Task,
}

#[derive(clap::Subcommand)]
enum Task {
    /// Decide a formula, or an entailment
    #[command(after_help = "Example:\n  chr ft solve -e 'x[etc]y & x ~{tmp} z |= z[etc]y'")]
    Solve {
        #[command(flatten)]
        input: Input,
        /// Draw a model; for `undetermined`, a counterexample
        #[arg(long)]
        model: bool,
        /// Give the model as a Graphviz graph
        #[arg(long, conflicts_with = "lines")]
        dot: bool,
        /// For `unsat`, show a minimal set of conjuncts that clash
        #[arg(long)]
        explain: bool,
    },
    /// Print an equivalent formula: a disjunction of satisfiable solved forms, or `false`
    #[command(after_help = "Example:\n  chr ft simplify -e 'x ~{f} y & y ~{g} z & x[h]^'")]
    Simplify {
        #[command(flatten)]
        input: Input,
    },
}

#[derive(clap::Args)]
struct Input {
    /// A file with the problem, or `-` for standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The problem itself
    #[arg(short, value_name = "PROBLEM")]
    expression: Option<String>,
    /// Which trees the problem speaks of
    #[arg(long, default_value = "files", value_parser = PossibleValuesParser::new(["files", "records"]).map(|name| cli::theory_named(&name)))]
    theory: Theory,
    /// Use this rule file in place of the bundled one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Read one problem a line, and write one result a line
    #[arg(long)]
    lines: bool,
    /// How many problems to work on at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitFlags,
}

/// One problem's result, in both forms.
struct Report {
    status: Status,
    text: String,
    json: Value,
}

impl Ft {
    fn input(&self) -> &Input {
        let (Task::Solve { input, .. } | Task::Simplify { input }) = &self.task;
        input
    }

    pub fn wants_json(&self) -> bool {
        self.input().json
    }

    pub fn run(self) -> Outcome {
        let input = self.input();
        let source = match &input.file {
            Some(file) => cli::read_source(file)?,
            None => Source::new("problem", input.expression.as_deref().unwrap_or_default()),
        };
        let rules = input.rules.clone().map(|path| Files { paths: vec![path] }.load()).transpose()?;
        let new_solver = || {
            let own = rules.as_ref().map(|rules| Ok(Solver::with_rules(input.theory, rules)));
            let mut solver = own.unwrap_or_else(|| chr::ft::solver(input.theory))?;
            solver.set_limits(input.limits.limits());
            Ok(solver)
        };
        if input.lines {
            return self.each_line(&source, new_solver);
        }
        let (mut solver, live) = (new_solver()?, LiveCounts::default());
        let counts = live.clone();
        solver.on_progress(move |progress| counts.update(progress));
        let report = self.report(&mut solver, &source, 0..source.text().len());
        live.clear();
        let Report { status, text, json } = report?;
        if input.json { print_line(json) } else { print(text) }.map(|()| status)
    }

    fn each_line(&self, source: &Source, new_solver: impl Fn() -> Result<Solver, Error>) -> Outcome {
        let lines = problem_lines(source.text());
        let jobs = self.input().jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let worker = |_| {
            new_solver().map(|mut solver| move |line: &Range<usize>| self.report(&mut solver, source, line.clone()))
        };
        let (mut had_error, mut met_limit) = (false, false);
        cli::in_order(&lines, (0..jobs.min(lines.len()).min(256)).map(worker).collect::<Result<_, _>>()?, |report| {
            let Report { status, text, json } = report.unwrap_or_else(|error| failure(&error));
            (had_error, met_limit) = (had_error || status == Status::Error, met_limit || status == Status::Undecided);
            print_line(if self.input().json { json.to_string() } else { one_line(&text, &json) })
        })?;
        Ok(if had_error {
            Status::Error
        } else if met_limit {
            Status::Undecided
        } else {
            Status::Yes
        })
    }

    fn report(&self, solver: &mut Solver, source: &Source, range: Range<usize>) -> Result<Report, Error> {
        let problem = Problem::parse_part(self.input().theory, source, range)?;
        let Task::Solve { model, dot, explain, ref input } = self.task else {
            let simplified = solver.simplify(&problem)?;
            let is_satisfiable = !simplified.is_false();
            let json =
                json!({ "verdict": if is_satisfiable { "sat" } else { "unsat" }, "formula": simplified.to_string() });
            return Ok(Report { status: is_satisfiable.into(), text: format!("{simplified}\n"), json });
        };
        let solution = solver.solve(&problem, model || dot)?;
        let explanation = if explain && solution.verdict == Verdict::Unsat { solver.explain(&problem)? } else { None };
        let mut json = cli::solution_json(input.theory, &solution, explanation.as_ref());
        let graph = solution.model.as_ref().filter(|_| dot).map(|model| model.to_dot());
        let text = match graph.inspect(|graph| json["dot"] = graph.as_str().into()) {
            Some(graph) => format!("{}\n{graph}", solution.verdict),
            None if input.json => String::new(),
            None => cli::solution_text(&solution, explanation.as_ref()),
        };
        Ok(Report { status: matches!(solution.verdict, Verdict::Sat | Verdict::Entailed).into(), text, json })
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
