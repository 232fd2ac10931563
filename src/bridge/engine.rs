//! An engine, with at most one open search for answers.

use super::program::Goal;
use super::{Flat, LimitsRequest, Reply, serve};
use crate::replies::{StatisticsReply, TraceReply, answer_text, to_json};
use crate::{Answer, Diagnostic, Engine, Error, Mark, Program};
use chr_analysis::TraceOptions;
use chr_core::Suspended;
use serde::{Deserialize, Serialize};

const MAX_TRACE_STEPS: usize = 10_000;

pub struct EngineObject {
    program: Program,
    engine: Engine,
    /// Searches and marks are known by numbers that are never used again.
    latest_number: u64,
    search: Option<(u64, Suspended)>,
    marks: Vec<(u64, Mark)>,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
enum Request {
    Limits(LimitsRequest),
    Post {
        goal: Goal,
    },
    /// Gives the search's number. It lasts until it is closed, or anything else changes the engine.
    Solve {
        goal: Goal,
    },
    Next {
        search: u64,
    },
    Close {
        search: u64,
        keep: bool,
    },
    Store,
    Value {
        name: String,
    },
    Mark,
    Undo {
        mark: u64,
    },
    Commit {
        mark: u64,
    },
    Output,
    Statistics,
    Trace {
        goal: Goal,
        verbose: bool,
    },
}

#[derive(Serialize)]
struct FlatAnswer {
    bindings: Vec<(String, Flat)>,
    store: Vec<Flat>,
    waiting: Vec<Flat>,
    text: String,
}

#[derive(Serialize)]
struct Traced {
    /// The command's JSON.
    data: TraceReply,
    text: String,
    page: String,
}

impl EngineObject {
    pub(super) fn new(program: &Program) -> EngineObject {
        let mut engine = Engine::new(program);
        engine.capture_output();
        engine.merge_error_output();
        EngineObject { program: program.clone(), engine, latest_number: 0, search: None, marks: Vec::new() }
    }

    /// For setting a progress callback.
    pub fn engine(&mut self) -> &mut Engine {
        &mut self.engine
    }

    pub fn call(&mut self, request: &str) -> Reply {
        serve(request, |request| self.act(request))
    }

    fn act(&mut self, request: Request) -> Result<String, Error> {
        use Request::*;
        if matches!(request, Post { .. } | Solve { .. } | Mark | Undo { .. } | Commit { .. } | Trace { .. }) {
            self.close(false);
        }
        // A trace that a panic has ended must not go on recording.
        self.engine.stop_observing();
        self.latest_number += 1;

        Ok(match request {
            Limits(limits) => to_json(&self.engine.set_limits(limits.limits()?)),
            Post { goal } => to_json(&self.engine.post(&goal.term(&self.program)?)?),
            Solve { goal } => {
                self.search = Some((self.latest_number, self.engine.solve(&goal.term(&self.program)?).into()));
                to_json(&self.latest_number)
            }
            Next { search } => to_json(&self.next(search)?),
            Close { search, keep } => {
                to_json(&self.search.as_ref().is_some_and(|open| open.0 == search).then(|| self.close(keep)).is_some())
            }
            Store => to_json(&self.engine.store().iter().map(|stored| Flat::from(&stored.term)).collect::<Vec<_>>()),
            Value { name } => to_json(&self.engine.value(&name).as_ref().map(Flat::from)),
            Mark => {
                self.marks.push((self.latest_number, self.engine.mark()));
                to_json(&self.latest_number)
            }
            Undo { mark } => to_json(&self.take_mark(mark).is_some_and(|mark| self.engine.undo(mark))),
            Commit { mark } => to_json(&self.take_mark(mark).map(|mark| self.engine.commit(mark)).is_some()),
            Output => to_json(&self.engine.take_output()),
            Statistics => to_json(&StatisticsReply::from(self.engine.statistics())),
            Trace { goal, verbose } => to_json(&self.trace(goal, verbose)?),
        })
    }

    fn close(&mut self, keep: bool) {
        let answers = self.search.take().map(|(_, search)| search.resume(&mut self.engine));
        answers.into_iter().filter(|_| keep).for_each(crate::Answers::keep);
    }

    fn next(&mut self, number: u64) -> Result<Option<FlatAnswer>, Error> {
        let ended = || Diagnostic::error("this search has ended, because the engine has been changed since");
        let (_, search) = self.search.take_if(|open| open.0 == number).ok_or_else(ended)?;
        let mut answers = search.resume(&mut self.engine);
        let Some(answer) = answers.next().transpose()? else { return Ok(None) };

        let text = answer_text(answers.engine(), &answer)?;
        self.search = Some((number, answers.into()));
        let Answer { bindings, store, waiting, .. } = answer;
        let bindings = bindings.into_iter().map(|(name, value)| (name, Flat::from(&value))).collect();
        Ok(Some(FlatAnswer {
            bindings,
            store: store.iter().map(Flat::from).collect(),
            waiting: waiting.iter().map(Flat::from).collect(),
            text,
        }))
    }

    /// Ending a mark ends those made after it.
    fn take_mark(&mut self, number: u64) -> Option<Mark> {
        let position = self.marks.iter().position(|open| open.0 == number)?;
        self.marks.drain(position..).next().map(|(_, mark)| mark)
    }

    fn trace(&mut self, goal: Goal, verbose: bool) -> Result<Traced, Error> {
        let text = match goal {
            Goal::Text(text) => text,
            built => self.engine.show(&built.term(&self.program)?, chr_parser::Style::GOAL)?,
        };
        let options = TraceOptions {
            verbose,
            rules: Vec::new(),
            max_steps: MAX_TRACE_STEPS,
            max_constraints: 100 * MAX_TRACE_STEPS,
        };
        let data = TraceReply::new(&self.program, &mut self.engine, &text, &options)?;
        Ok(Traced { text: data.lines().collect(), page: data.page(), data })
    }
}
