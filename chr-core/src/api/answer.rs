//! Answers, and the search for them.

use super::{Engine, Mark};
use crate::machine::Machine;
use crate::term::{Exporter, Word};
use crate::{EngineExt, Error, ErrorExt, Limit};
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
    /// The goals of `freeze/2`, `dif/2` and `when/2` that still wait.
    pub waiting: Vec<Term>,
}

impl Answer {
    /// The value of the variable called `name`, if it is bound.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.bindings.iter().find(|(bound, _)| bound == name).map(|(_, value)| value)
    }
}

impl Machine {
    pub(super) fn bindings(&self, exporter: &mut Exporter) -> Vec<(String, Term)> {
        let mut bindings = Vec::new();
        for (name, value) in self.variables.iter().filter(|(name, _)| !name.starts_with('_')) {
            let value = exporter.export(*value);
            if value.as_var() != Some(name) {
                bindings.push((name.to_string(), value));
            } else if let Some(at) = exporter.cycles.iter().position(|(cyclic, _)| cyclic == name) {
                bindings.push((name.to_string(), exporter.cycles.remove(at).1));
            }
        }
        bindings
    }

    /// The present state as an answer. `waiting` is a list of goals.
    pub(super) fn answer(&self, waiting: Word) -> Result<Answer, Error> {
        let mut exporter = self.naming_exporter().lettered();
        let mut bindings = self.bindings(&mut exporter);
        let constraints = self.store.constraints(&self.heap, |_| true).into_iter();
        let store = constraints.map(|constraint| self.export_constraint(&mut exporter, constraint)).collect();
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

impl Answers<'_> {
    /// Finds the next answer without building it, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let found = match (self.goal.take(), &self.start) {
            (Some(goal), _) => self.engine.start_directives().and_then(|_| {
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

    fn abandon(&mut self) {
        if let Some(start) = self.start.take() {
            self.engine.undo(start);
        }
    }
}

/// What a toplevel needs, and users do not.
#[doc(hidden)]
#[easy_ext::ext(AnswersExt)]
pub impl Answers<'_> {
    /// Whether there is surely no further answer.
    fn is_exhausted(&self) -> bool {
        self.goal.is_none() && self.start.as_ref().is_none_or(|start| self.engine.has_no_choice_since(start))
    }

    /// Whether the output so far ends in the middle of a line. From now on it counts as ended.
    fn take_open_line(&mut self) -> bool {
        self.engine.take_open_line()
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
