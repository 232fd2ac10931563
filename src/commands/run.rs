//! `chr run`.

use crate::cli::{self, Files, LimitFlags, LiveCounts, Outcome, note, print_line, print_warnings};
use chr::{Engine, Error, Limit, Program, Severity, Term};
use chr_core::{Outline};
use serde_json::Value;
use std::num::NonZeroUsize;

/// Run a goal, and print the bindings and the final store
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr run course/leq -g 'leq(A, B), leq(B, C), leq(C, A), leq(C, D)'")]
pub struct Run {
    #[command(flatten)]
    files: Files,
    /// The goal. Without one, only the files' directives and initialization goals run
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// Find every answer, by backtracking
    #[arg(long)]
    all: bool,
    /// Find at most this many answers
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
    /// Print only what the program itself writes
    #[arg(short, long)]
    quiet: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Report each rule's tries, firings and share of the work
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Run {
    pub fn run(self) -> Outcome {
        let (mut answers, mut output, mut statistics) = (Vec::new(), String::new(), None);
        let outcome = self.files.load().and_then(|program| {
            let (mut engine, live) = self.engine(&program);
            let outcome = self.execute(&program, &mut engine, &live, &mut answers);
            live.clear();
            (output, statistics) = (engine.take_output(), self.stats.then(|| engine.statistics()));
            // The process is about to end, which frees a large heap faster than dropping it would.
            std::mem::forget((engine, program));
            outcome
        });
        let status = outcome.as_ref().map_or_else(|error| cli::report_failure(error, None), |&status| status);
        if self.json {
            let mut json = cli::run_json(&outcome, answers, output);
            if let Some(statistics) = statistics {
                json["stats"] = cli::statistics_json(&statistics);
            }
            print_line(json)?;
        } else if let Some(statistics) = statistics {
            note(cli::statistics_table(&statistics));
        }
        Ok(status)
    }

    fn engine(&self, program: &Program) -> (Engine, LiveCounts) {
        let (mut engine, live) = (Engine::new(program), LiveCounts::default());
        engine.set_limits(self.limits.limits());
        engine.set_input(std::io::BufReader::new(std::io::stdin()));
        let counts = live.clone();
        engine.on_progress(move |progress| counts.update(progress));
        if self.json {
            engine.capture_output();
        }
        if self.stats {
            engine.count_work();
        }
        (engine, live)
    }

    fn execute(&self, program: &Program, engine: &mut Engine, live: &LiveCounts, answers: &mut Vec<Value>) -> Outcome {
        let goal = self.goal.as_deref().map(|goal| program.parse(goal)).transpose()?;
        let complaints = engine.run_directives()?;
        let has_failed = !complaints.is_empty();
        // With a goal to run, a directive that goes wrong is only a warning, as in SWI-Prolog.
        let (errors, warnings): (Vec<_>, Vec<_>) =
            complaints.into_iter().partition(|complaint| goal.is_none() && complaint.severity == Severity::Error);
        print_warnings(warnings);
        if !errors.is_empty() {
            return Err(Error::Invalid(errors));
        }
        match (goal, Outline(&program).main_goal()) {
            (Some(goal), _) => {
                let early = engine.take_output();
                if !early.is_empty() {
                    note(early.trim_end());
                }
                self.answer(engine, &goal, live, answers)
            }
            (None, Some(main)) => {
                let held = engine.post(main)?;
                if !held {
                    note(format!("the goal {main} failed"));
                }
                Ok(held.into())
            }
            (None, None) => Ok((!has_failed).into()),
        }
    }

    fn answer(&self, engine: &mut Engine, goal: &Term, live: &LiveCounts, collected: &mut Vec<Value>) -> Outcome {
        let wanted = self.limit.map_or(if self.all { usize::MAX } else { 1 }, NonZeroUsize::get);
        let (mut answers, mut found, mut bytes) = (engine.solve(goal), 0, 0);
        while found < wanted && answers.advance()? {
            found += 1;
            live.clear();
            if self.json {
                let answer = answers.current()?;
                let json = cli::answer_json(answers.engine(), &answer)?;
                bytes += 4 * json.to_string().len() + 800;
                collected.push(json);
                if bytes > self.limits.limits().memory {
                    return Err(Error::limit(Limit::Memory, "the answers do not fit the memory limit"));
                }
            } else if !self.quiet {
                let answer = answers.current()?;
                let gap = "\n".repeat(usize::from(answers.take_open_line()) + usize::from(found > 1));
                print_line(format!("{gap}{}.", cli::answer_text(answers.engine(), &answer)?))?;
            }
        }
        live.clear();
        if found == 0 && !self.json && !self.quiet {
            print_line(if answers.take_open_line() { "\nfalse." } else { "false." })?;
        }
        if found == wanted {
            answers.keep();
        }
        Ok((found > 0).into())
    }
}
