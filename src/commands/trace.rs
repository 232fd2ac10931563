//! `chr trace`.

use crate::cli::{EngineFlags, Files, Outcome, print, print_diagnostics, print_json};
use chr::Diagnostic;
use chr::replies::TraceReply;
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
    engine: EngineFlags,
}

impl Trace {
    pub fn run(self) -> Outcome {
        let (program, limits) = (self.files.load_with(self.engine.loader())?, self.engine.limits.limits());
        if let Some(unknown) =
            self.rule.iter().find(|&wanted| !Outline(&program).rules().any(|(name, _)| name == *wanted))
        {
            let error = Diagnostic::error(format!("there is no rule called {unknown}"));
            return Err(error.with_help("a rule without a name is called `rule` and its number, as in rule1").into());
        }

        let mut engine = self.engine.engine(&program)?;
        engine.share_budget(true);
        let (max_steps, max_constraints) = (limits.memory / STEP_BYTES, limits.memory / CONSTRAINT_BYTES);
        let options = TraceOptions { verbose: self.verbose, rules: self.rule, max_steps, max_constraints };
        let reply = TraceReply::new(&program, &mut engine, &self.goal, &options)?;

        if let Some(path) = &self.html {
            std::fs::write(path, reply.page())
                .map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", path.display())))?;
        }
        if self.json {
            print_json(&reply)?;
        } else if self.html.is_none() {
            reply.lines().try_for_each(print)?;
        }
        reply.cause.iter().for_each(|error| print_diagnostics(error.diagnostics()));
        Ok(reply.status)
    }
}
