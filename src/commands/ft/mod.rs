//! `chr ft solve` and `chr ft simplify`.

mod lines;
#[cfg(feature = "scripts")]
mod script;

use crate::cli::{self, Files, LimitFlags, LiveCounts, Outcome, print, print_json};
use chr::ft::{Problem, Solver, Theory};
use chr::replies::{TreeQuestion, TreeReply};
use chr::{Diagnostic, Error, Source};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

/// Solve and simplify constraints over feature trees
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr ft solve -e 'x[etc]y & x ~{tmp} z' --model")]
pub struct Ft {
    #[command(subcommand)]
    command: FtCommand,
}

#[derive(clap::Subcommand)]
enum FtCommand {
    #[command(flatten)]
    Formulas(Task),
    #[cfg(feature = "scripts")]
    Script(script::CheckScript),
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
    #[arg(long, default_value = "files", value_parser = theories())]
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

fn theories() -> impl TypedValueParser<Value = Theory> {
    PossibleValuesParser::new([Theory::Files.name(), Theory::Records.name()])
        .map(|name| if name == Theory::Records.name() { Theory::Records } else { Theory::Files })
}

impl Ft {
    pub fn wants_json(&self) -> bool {
        match &self.command {
            FtCommand::Formulas(task) => task.input().json,
            #[cfg(feature = "scripts")]
            FtCommand::Script(command) => command.json,
        }
    }

    pub fn run(self) -> Outcome {
        match self.command {
            FtCommand::Formulas(task) => task.run(),
            #[cfg(feature = "scripts")]
            FtCommand::Script(command) => command.run(),
        }
    }
}

impl Task {
    fn input(&self) -> &Input {
        let (Task::Solve { input, .. } | Task::Simplify { input }) = self;
        input
    }

    fn run(self) -> Outcome {
        let input = self.input();
        let source = match &input.file {
            Some(file) if file.as_os_str() != "-" && matches!(file.try_exists(), Ok(false)) => {
                let missing = Diagnostic::error(format!("there is no file called {}", file.display()));
                return Err(missing.with_help("to give the problem itself, put `-e` before it").into());
            }
            Some(file) => cli::read_source(file)?,
            None => Source::new("problem", input.expression.as_deref().unwrap_or_default()),
        };
        let path = input.rules.clone().unwrap_or_else(|| format!("ft/{}", input.theory.name()).into());
        let rules = match input.rules {
            Some(_) => Files { paths: vec![path] }.load_with(input.limits.loader())?,
            None => input.limits.loader().bundled(&path.to_string_lossy()).load()?,
        };
        let new_solver = || {
            let mut solver = Solver::with_rules(input.theory, &rules);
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
        let reply = report?;
        if input.json { print_json(&reply) } else { print(&reply) }?;
        Ok(reply.status)
    }

    fn report(&self, solver: &mut Solver, source: &Source, range: Range<usize>) -> Result<TreeReply, Error> {
        let theory = self.input().theory;
        let problem = Problem::parse_part(theory, source, range)?;
        cli::print_diagnostics(&problem.warnings);

        let Task::Solve { model, dot, explain, .. } = *self else {
            return TreeReply::new(solver, theory, &problem, TreeQuestion::Simplify);
        };
        let reply = TreeReply::new(solver, theory, &problem, TreeQuestion::Solve { model: model || dot, explain })?;
        Ok(if dot { reply.with_dot() } else { reply })
    }
}
