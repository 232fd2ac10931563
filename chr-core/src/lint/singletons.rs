//! Variables that occur once.

use super::Linter;
use chr_parser::{Syntax, Term};
use hashbrown::HashMap;

impl Linter<'_> {
    pub(super) fn singletons(&mut self) {
        for rule in self.program.rules.iter().map(|loaded| &loaded.rule) {
            self.singletons_among(rule.heads.iter().map(|head| &head.term).chain([&rule.guard, &rule.body]));
        }
        for (_, clause) in self.program.clauses() {
            self.singletons_among([&clause.head, &clause.body].into_iter());
        }
    }

    fn singletons_among<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        let mut occurrences = HashMap::new();
        for term in terms.flat_map(Term::subterms) {
            if let Some(name) = term.as_var().filter(|name| !name.starts_with('_')) {
                occurrences.entry(name).or_insert((0, term.span())).0 += 1;
            }
        }
        for (name, (_, span)) in occurrences.into_iter().filter(|(_, (count, _))| *count == 1) {
            self.warn(
                span,
                format!("the variable {name} occurs only once"),
                Some(format!("if that is intended, call it _{name}")),
            );
            self.offer(name, &format!("_{name}"));
        }
    }
}
