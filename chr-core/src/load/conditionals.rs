//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.

use super::files::File;
use super::{Callee, Loading};
use chr_parser::{Span, Syntax, SyntaxError, Term};

/// An `:- if` whose `:- endif` is still to come.
pub struct Conditional {
    /// Whether the present branch is read.
    pub is_reading: bool,
    /// Whether it or an earlier one is.
    is_settled: bool,
    span: Span,
}

impl Loading<'_> {
    /// Follows `if`, `elif`, `else` and `endif`, and tells whether `term` is one of them.
    pub(super) fn conditional(&mut self, term: &Term, file: &mut File) -> bool {
        let Some((":-", [goal])) = term.parts() else { return false };
        let (open, condition) = match goal.parts() {
            Some(("if", [condition])) => {
                (Some(Conditional { is_reading: false, is_settled: false, span: goal.span() }), Some(condition.clone()))
            }
            Some(("elif", [condition])) => (file.conditions.pop(), Some(condition.clone())),
            Some(("else", [])) => (file.conditions.pop(), Some(Term::atom("true"))),
            Some(("endif", [])) => (file.conditions.pop(), None),
            _ => return false,
        };
        let Some(Conditional { is_settled, span, .. }) = open else {
            self.error(SyntaxError::new("there is no `:- if` before this", goal.span()));
            return true;
        };

        if let Some(condition) = condition {
            let is_reading = !is_settled && !file.is_skipping() && self.holds(&condition, file);
            file.conditions.push(Conditional { is_reading, is_settled: is_settled || is_reading, span });
        }
        true
    }

    pub(super) fn close_conditionals(&mut self, file: &mut File) {
        for Conditional { span, .. } in std::mem::take(&mut file.conditions) {
            self.warn("this has no `:- endif`, so it reaches to the end of the file".into(), span);
        }
    }

    /// What portable programs ask about the system is decided here, and the rest by the clauses read so far.
    pub(super) fn holds(&mut self, condition: &Term, file: &File) -> bool {
        chr_parser::with_stack(|| match condition.parts() {
            Some((truth @ ("true" | "false" | "fail"), [])) => truth == "true",
            Some(("\\+", [inner])) => !self.holds(inner, file),
            Some((",", [left, right])) if left.variables().is_empty() => {
                self.holds(left, file) && self.holds(right, file)
            }
            Some((";", [left, right])) if !matches!(left.name(), Some("->" | "*->")) => {
                self.holds(left, file) || self.holds(right, file)
            }
            Some(("exists_source", [spec])) => self.locate(spec, file).is_ok(),
            Some(("current_predicate", spec)) if condition.variables().is_empty() => self
                .indicators(spec, file.module)
                .iter()
                .any(|key| !matches!(self.program.resolve(key), Callee::Unknown)),
            _ => {
                let question = self.with_load_context(condition, file);
                self.ask(file.module, &question, &Term::atom("true"), condition.span()).is_some()
            }
        })
    }
}
