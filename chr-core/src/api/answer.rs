//! Answers, and the search for them.

use super::{Engine, Mark};
use crate::error::Error;
use crate::meter::Limit;
use crate::runtime::State;
use crate::term::Word;
use chr_parser::Term;

/// The bindings and the store after a goal has succeeded.
///
/// An unbound goal variable keeps its name, the first name of an aliased group stands for the group, and other
/// variables are `_A`, `_B`, and so on. A cyclic term is written through a variable's name, as in `X = f(X)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The goal's bound variables in order of appearance, except those whose names start with `_`.
    pub bindings: Vec<(String, Term)>,
    /// The constraints left: kind by kind as declared, and the newest first.
    pub store: Vec<Term>,
    /// The goals of `freeze/2`, `dif/2` and `when/2` that still wait, and what remains of `library(clpfd)`'s constraints.
    pub waiting: Vec<Term>,
}

impl Answer {
    /// The value of the variable called `name`, if it is bound.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.bindings.iter().find(|(bound, _)| bound == name).map(|(_, value)| value)
    }

    /// The present state as an answer. `waiting` is a list of goals.
    pub(super) fn of(state: &State, waiting: Word) -> Result<Answer, Error> {
        let State { heap, atoms, store, variables, program, .. } = state;
        let mut exporter = variables.naming(state.exporter()).lettered();
        let mut bindings = variables.bindings(&mut exporter);

        let shown = store.kinds().filter(|&kind| !program.definitions.is_hidden(kind));
        let constraints = shown.flat_map(|kind| store.of_kind(heap, kind, |_| true));
        let store = constraints.map(|constraint| store.export(heap, atoms, &mut exporter, constraint)).collect();
        let waiting = exporter.export(waiting).as_list().into_iter().flatten().cloned().collect();
        if exporter.overflowed() {
            return Err(Error::limit(Limit::Memory, "the answer is too large to show within the memory limit"));
        }

        bindings.extend(exporter.cycles.into_iter().map(|(name, value)| (name.to_string(), value)));
        Ok(Answer { bindings, store, waiting })
    }
}

/// The answers of a goal, found one at a time by backtracking. Dropping this undoes the goal.
pub struct Answers<'engine> {
    pub(super) engine: &'engine mut Engine,
    /// The state before the goal; `None` once the goal has been undone or kept.
    pub(super) start: Option<Mark>,
    /// The goal, until it has been started.
    pub(super) goal: Option<Term>,
}

/// A search for answers, apart from its engine. Until it is resumed, the engine may only be read.
pub struct Suspended {
    start: Option<Mark>,
    goal: Option<Term>,
}

impl Suspended {
    /// Goes on with the search, on the engine that it came from.
    pub fn resume(self, engine: &mut Engine) -> Answers<'_> {
        Answers { engine, start: self.start, goal: self.goal }
    }
}

impl<'engine> From<Answers<'engine>> for Suspended {
    fn from(mut answers: Answers<'engine>) -> Suspended {
        Suspended { start: answers.start.take(), goal: answers.goal.take() }
    }
}

impl Answers<'_> {
    /// Finds the next answer without building it, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let found = match (self.goal.take(), &self.start) {
            (Some(goal), _) => self.engine.report_directives().and_then(|()| {
                self.start = Some(self.engine.mark());
                self.engine.begin(&goal)
            }),
            (None, Some(_)) => self.engine.retry(),
            (None, None) => Ok(false),
        };
        if !matches!(found, Ok(true)) {
            self.abandon();
        }
        found
    }

    /// The engine, in the state of the latest answer.
    pub fn engine(&self) -> &Engine {
        self.engine
    }

    /// Ends the search, and leaves the engine in the state of the latest answer.
    pub fn keep(mut self) {
        self.start.take().into_iter().for_each(|start| self.engine.commit(start));
    }

    /// The answer that [`advance`](Self::advance) has found.
    pub fn current(&mut self) -> Result<Answer, Error> {
        self.engine.answer()
    }

    /// What the goal has written since the last call, if the output is being captured.
    pub fn take_output(&mut self) -> String {
        self.engine.take_output()
    }

    /// Whether there is surely no further answer.
    pub fn is_exhausted(&self) -> bool {
        self.goal.is_none() && self.start.as_ref().is_none_or(|start| self.engine.has_no_choice_since(start))
    }

    /// As [`Engine::take_open_line`].
    pub fn take_open_line(&mut self) -> bool {
        self.engine.take_open_line()
    }

    fn abandon(&mut self) {
        if let Some(start) = self.start.take() {
            self.engine.undo(start);
        }
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().and_then(|found| found.then(|| self.current()).transpose()).transpose()
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.abandon();
    }
}
