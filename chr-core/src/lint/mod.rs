//! Likely mistakes in a program that loads.

mod calls;
mod goals;
mod guards;
mod heads;
mod ordering;
mod singletons;
mod types;

pub use calls::{callable_names, suggestion};

use crate::load::{Definitions, ModuleId};
use chr_parser::{Diagnostic, Fix, Span, Term};

/// What is worth saying each time that a program is loaded.
pub fn at_load_time(program: &Definitions) -> Vec<Diagnostic> {
    let mut linter = Linter { program, found: program.warnings.clone() };
    linter.constraints_in_guards();
    linter.pragmas();
    linter.found
}

pub fn all(program: &Definitions) -> Vec<Diagnostic> {
    let mut linter = Linter { program, found: at_load_time(program) };
    linter.unknown_predicates();
    linter.near_misses();
    linter.heads();
    linter.slips_in_goals();
    linter.singletons();
    linter.bindings_in_guards();
    linter.shadowed_rules();
    linter.late_duplicate_removal();
    linter.broken_declarations();
    linter
        .found
        .sort_by_cached_key(|lint| lint.place.as_ref().map(|place| (place.file.clone(), place.line, place.column)));
    linter.found.dedup();
    linter.found
}

struct Linter<'p> {
    program: &'p Definitions,
    found: Vec<Diagnostic>,
}

impl<'p> Linter<'p> {
    fn warn(&mut self, span: Span, message: String, help: Option<String>) {
        let mut lint = Diagnostic::warning(message).at(self.program.place(span));
        lint.help = help;
        self.found.push(lint);
    }

    /// Gives the latest warning an edit.
    fn offer(&mut self, old: &str, new: &str) {
        self.found.last_mut().into_iter().filter(|_| old != new).for_each(|lint| lint.fix = Fix::replace(old, new));
    }

    /// Every guard, body and directive.
    fn bodies(&self) -> Vec<(ModuleId, &'p Term)> {
        let rules = self
            .program
            .rules
            .iter()
            .flat_map(|loaded| [(loaded.module, &loaded.rule.guard), (loaded.module, &loaded.rule.body)]);
        let directives = self.program.startup.iter().map(|(module, goal)| (*module, goal));
        rules.chain(self.program.clauses().map(|(module, clause)| (module, &clause.body))).chain(directives).collect()
    }
}
