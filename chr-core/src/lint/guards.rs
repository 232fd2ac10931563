//! Guards that do more than test.

use super::Linter;
use crate::load::{Callee, Key};
use crate::syntax;
use chr_parser::{Syntax, Term};
use hashbrown::HashSet;

impl Linter<'_> {
    pub(super) fn constraints_in_guards(&mut self) {
        for loaded in &self.program.rules {
            for goal in syntax::called_goals(&loaded.rule.guard) {
                if let Some(key) = Key::of(loaded.module, goal)
                    .filter(|key| matches!(self.program.resolve(key), Callee::Constraint(_)))
                {
                    let message =
                        format!("this guard calls the constraint {key}, which posts it rather than looks for it");
                    self.warn(goal.span(), message, Some("make it a head, or test with find_chr_constraint/1".into()));
                }
            }
        }
    }

    pub(super) fn bindings_in_guards(&mut self) {
        for rule in self.program.rules.iter().filter(|loaded| !loaded.guard_may_bind).map(|loaded| &loaded.rule) {
            // The heads' variables that the guard has not yet shown to have a value.
            let mut open: HashSet<&str> = rule.heads.iter().flat_map(|head| head.term.variable_occurrences()).collect();
            let mut defined = open.clone();
            for goal in syntax::called_goals(&rule.guard) {
                let is_new = |term: &Term| term.as_var().is_some_and(|name| !defined.contains(name));
                let among = |terms: &[Term]| {
                    terms.iter().filter_map(Term::as_var).find(|name| open.contains(name)).map(String::from)
                };
                let found = match goal.parts() {
                    Some((operator @ ("=" | "\\="), sides @ [_, _])) if !sides.iter().any(is_new) => {
                        among(sides).map(|name| (operator, name))
                    }
                    Some(("is", [result, _])) => among(std::slice::from_ref(result)).map(|name| ("is", name)),
                    _ => None,
                };
                if let Some((operator, name)) = found {
                    self.binding_in_guard(goal, operator, &name);
                } else if !matches!(goal.name(), Some("var" | "==" | "\\==" | "=")) {
                    goal.variable_occurrences().for_each(|name| _ = open.remove(name));
                }
                defined.extend(goal.variable_occurrences());
            }
        }
    }

    fn binding_in_guard(&mut self, goal: &Term, operator: &str, name: &str) {
        let (message, help) = match operator {
            "\\=" => (
                format!("this test succeeds while {name} is unbound, because a guard cannot bind it"),
                format!("test `nonvar({name})` first, or write `\\==` if that is what you mean"),
            ),
            _ => (
                format!("a guard cannot bind {name}, which is in a head, so this fails while it is unbound"),
                format!(
                    "move it to the body; or, to test only, write `{}` or put the pattern in the head",
                    if operator == "is" { "=:=" } else { "==" }
                ),
            ),
        };
        self.warn(goal.span(), message, Some(help));
    }
}
