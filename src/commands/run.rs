//! `chr run`.

use crate::cli::{
    self, EngineFlags, FactFlags, Files, LiveCounts, Outcome, Status, note, print_diagnostics, print_json, print_line,
};
use chr::replies::{self, RunReply};
use chr::{Engine, Error, Program, Term};
use chr_core::Outline;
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
    facts: FactFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Run {
    pub fn run(self) -> Outcome {
        let mut reply = RunReply::default();
        let outcome = self.files.load_with(self.engine.loader()).and_then(|program| {
            let (mut engine, live) = self.engine(&program)?;
            let outcome = self.execute(&program, &mut engine, &live, &mut reply);
            live.clear();
            reply.output = engine.take_output();
            reply.stats = self.stats.then(|| engine.statistics().into());
            // The process is about to end, which frees a large heap faster than dropping it would.
            std::mem::forget((engine, program));
            outcome
        });

        reply.end_with(&outcome);
        if let Err(error) = &outcome {
            cli::report_failure(error, None);
        }
        if self.json {
            print_json(&reply)?;
        } else if let Some(statistics) = &reply.stats {
            note(statistics);
        }
        Ok(reply.status)
    }

    fn engine(&self, program: &Program) -> Result<(Engine, LiveCounts), Error> {
        let (mut engine, live) = (self.engine.engine(program)?, LiveCounts::default());
        let counts = live.clone();
        engine.on_progress(move |progress| counts.update(progress));
        engine.share_budget(true);
        if self.json {
            engine.capture_output();
        }
        if self.stats {
            engine.count_work();
        }
        Ok((engine, live))
    }

    fn execute(&self, program: &Program, engine: &mut Engine, live: &LiveCounts, reply: &mut RunReply) -> Outcome {
        let goal = self.goal.as_deref().map(|goal| program.parse(goal)).transpose()?;
        let (warnings, errors) = replies::run_directives(engine, goal.is_some())?;
        print_diagnostics(&warnings);
        if !errors.is_empty() {
            return Err(Error::Invalid(errors));
        }

        let early = if goal.is_some() { engine.take_output() } else { String::new() };
        if !early.is_empty() {
            note(early.trim_end());
        }
        if !self.facts.post(program, engine)? {
            return self.answer(engine, &Term::atom("false"), live, reply);
        }

        match (goal, Outline(program).main_goal()) {
            (Some(goal), _) => self.answer(engine, &goal, live, reply),
            (None, Some(main)) => {
                let held = engine.post(main)?;
                if !held {
                    note(format!("the goal {main} failed"));
                }
                Ok(held.into())
            }
            (None, None) if self.facts.are_given() => self.answer(engine, &Term::atom("true"), live, reply),
            (None, None) => Ok(Status::from(warnings.is_empty())),
        }
    }

    fn answer(&self, engine: &mut Engine, goal: &Term, live: &LiveCounts, reply: &mut RunReply) -> Outcome {
        let wanted = self.limit.map_or(if self.all { usize::MAX } else { 1 }, NonZeroUsize::get);
        let (mut answers, mut found, room) = (engine.solve(goal), 0, self.engine.limits.limits().memory);
        while found < wanted && answers.advance()? {
            found += 1;
            live.clear();
            if self.json {
                reply.add_answer(&mut answers, false, room)?;
            } else if !self.quiet {
                let answer = answers.current()?;
                let gap = "\n".repeat(usize::from(answers.take_open_line()) + usize::from(found > 1));
                print_line(format!("{gap}{}.", replies::answer_text(answers.engine(), &answer)?))?;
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
