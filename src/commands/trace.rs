//! `chr trace`.

use crate::cli::{self, Files, LimitFlags, Outcome, print, print_diagnostics, print_line};
use chr::{Diagnostic, Engine};
use chr_analysis::TraceOptions;
use chr_core::Outline;
use std::path::PathBuf;

/// About what a step, and a constraint shown in one, cost in memory.
const STEP_BYTES: usize = 4000;
const CONSTRAINT_BYTES: usize = 400;

/// Show each rule firing of a run, with the store afterwards
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr trace course/gcd -g 'gcd(12), gcd(8)'")]
pub struct Trace {
    #[command(flatten)]
    files: Files,
    /// The goal
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,
    /// Also show each activation, try and wake, and why rules do not fire
    #[arg(short, long)]
    verbose: bool,
    /// Show only this rule. May be repeated
    #[arg(long, value_name = "NAME")]
    rule: Vec<String>,
    /// Write a self-contained page that steps through the trace
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Trace {
    pub fn run(self) -> Outcome {
        let (program, limits) = (self.files.load()?, self.limits.limits());
        if let Some(unknown) = self.rule.iter().find(|&wanted| !Outline(&program).rules().any(|(name, _)| name == *wanted)) {
            let error = Diagnostic::error(format!("there is no rule called {unknown}"));
            return Err(error.with_help("a rule without a name is called `rule` and its number, as in rule1").into());
        }
        let (goal, mut engine) = (program.parse(&self.goal)?, Engine::new(&program));
        engine.set_limits(limits);
        engine.set_input(std::io::BufReader::new(std::io::stdin()));
        let (max_steps, max_constraints) = (limits.memory / STEP_BYTES, limits.memory / CONSTRAINT_BYTES);
        let options = TraceOptions { verbose: self.verbose, rules: self.rule, max_steps, max_constraints };
        let trace = chr_analysis::trace(&program, &mut engine, &goal, &options);
        if let Some(path) = &self.html {
            let page = cli::trace_page(&cli::trace_json(&trace, &engine, &self.goal)?);
            std::fs::write(path, page)
                .map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", path.display())))?;
        }
        if self.json {
            print_line(cli::trace_json(&trace, &engine, &self.goal)?)?;
        } else if self.html.is_none() {
            trace.lines().try_for_each(print)?;
            match &trace.outcome {
                Ok(Some(answer)) => print_line(format!("\n{}.", cli::answer_text(&engine, answer)?))?,
                Ok(None) => print_line("\nfalse.")?,
                Err(_) => {}
            }
        }
        if let Err(error) = &trace.outcome {
            print_diagnostics(error.diagnostics());
        }
        Ok(cli::trace_status(&trace))
    }
}
