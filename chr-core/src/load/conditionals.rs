//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.

use super::files::File;
use super::{Callee, Loading};
use chr_parser::{Syntax, SyntaxError, Term};

impl Loading<'_> {
    /// Follows `if`, `elif`, `else` and `endif`, and tells whether `term` is one of them.
    pub(super) fn conditional(&mut self, term: &Term, file: &mut File) -> bool {
        let Some((":-", [goal])) = term.parts() else { return false };
        let (closes, condition) = match goal.parts() {
            Some(("if", [condition])) => (false, Some(condition.clone())),
            Some(("elif", [condition])) => (true, Some(condition.clone())),
            Some(("else", [])) => (true, Some(Term::atom("true"))),
            Some(("endif", [])) => (true, None),
            _ => return false,
        };
        let Some((_, settled)) = (if closes { file.conditions.pop() } else { Some((false, false)) }) else {
            self.error(SyntaxError::new("there is no `:- if` before this", goal.span()));
            return true;
        };
        if let Some(condition) = condition {
            let reading =
                !settled && file.conditions.iter().all(|&(reading, _)| reading) && self.holds(&condition, file);
            file.conditions.push((reading, settled || reading));
        }
        true
    }

    /// What portable programs ask about the system is decided here, and the rest by the clauses read so far.
    fn holds(&mut self, condition: &Term, file: &File) -> bool {
        chr_parser::with_stack(|| match condition.parts() {
            Some((truth @ ("true" | "false" | "fail"), [])) => truth == "true",
            Some(("\\+", [inner])) => !self.holds(inner, file),
            Some((",", [left, right])) if left.variables().is_empty() => {
                self.holds(left, file) && self.holds(right, file)
            }
            Some((";", [left, right])) => self.holds(left, file) || self.holds(right, file),
            Some(("exists_source", [spec])) => self.locate(spec, file).is_ok(),
            Some(("current_prolog_flag", [flag, value])) if flag.as_atom() == Some("dialect") => {
                value.as_atom() == Some("swi")
            }
            Some(("current_prolog_flag", [flag, value])) if flag.as_atom() == Some("bounded") => {
                value.as_atom() == Some("false")
            }
            Some(("current_predicate", spec)) => self
                .indicators(spec, file.module)
                .iter()
                .any(|key| !matches!(self.program.resolve(key), Callee::Unknown)),
            _ => self.ask(file.module, &self.with_load_context(condition, file), condition, condition.span()).is_some(),
        })
    }
}
