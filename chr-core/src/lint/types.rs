//! Literals that break a constraint's declared types or modes.

use super::Linter;
use crate::load::{Callee, Key, ModuleId};
use crate::syntax;
use chr_parser::{Kind, Style, Syntax, Term};
use hashbrown::HashMap;

/// How many definitions one check may unfold. Beyond that, the literal gets the benefit of the doubt.
const MAX_UNFOLDINGS: usize = 10_000;

impl Linter<'_> {
    pub(super) fn broken_declarations(&mut self) {
        for loaded in &self.program.rules {
            loaded.rule.heads.iter().for_each(|head| self.check_arguments(loaded.module, &head.term));
        }
        for (module, body) in self.bodies() {
            syntax::called_goals(body).into_iter().for_each(|goal| {
                self.check_arguments(module, goal);
                self.check_ground_arguments(module, goal);
            });
        }
    }

    /// The arguments of `goal` with their declared mode and type, if it is a constraint.
    fn declared<'t>(&self, module: ModuleId, goal: &'t Term) -> Vec<(&'t Term, Term)> {
        let Some(Callee::Constraint(id)) = Key::of(module, goal).map(|key| self.program.resolve(&key)) else {
            return Vec::new();
        };
        goal.args().iter().zip(self.program.constraint(id).modes.iter().cloned()).collect()
    }

    fn check_arguments(&mut self, module: ModuleId, goal: &Term) {
        for (arg, mode) in self.declared(module, goal) {
            let show = |term| self.program.operators.show(term, Style::GOAL).brief();
            if mode.name() == Some("-") && arg.as_var().is_none() {
                self.warn(
                    arg.span(),
                    format!("{} declares this argument unbound (`-`), but it is {}", goal.indicator(), show(arg)),
                    None,
                );
            } else if let [kind] = mode.args()
                && !self.has_type(arg, kind, &mut { MAX_UNFOLDINGS })
            {
                self.warn(
                    arg.span(),
                    format!(
                        "{} declares this argument of type {}, but it is {}",
                        goal.indicator(),
                        show(kind),
                        show(arg)
                    ),
                    None,
                );
            }
        }
    }

    fn check_ground_arguments(&mut self, module: ModuleId, goal: &Term) {
        for (arg, _) in self.declared(module, goal).into_iter().filter(|(_, mode)| mode.name() == Some("+")) {
            if let Some(unbound) = arg.subterms().find(|part| part.is_anonymous()) {
                self.warn(
                    unbound.span(),
                    format!("{} declares this argument ground (`+`), but `_` is unbound", goal.indicator()),
                    None,
                );
            }
        }
    }

    fn has_type(&self, term: &Term, kind: &Term, budget: &mut usize) -> bool {
        *budget = budget.saturating_sub(1);
        let is_integer = matches!(term.kind(), Kind::Int(_) | Kind::BigInt(_));
        match kind.as_atom() {
            _ if term.as_var().is_some() || *budget == 0 => true,
            Some("int") => is_integer,
            Some("natural" | "dense_int") => is_integer && !term.to_string().starts_with('-'),
            Some("float") => matches!(term.kind(), Kind::Float(_)),
            Some("number") => is_integer || matches!(term.kind(), Kind::Float(_)),
            _ => chr_parser::with_stack(|| self.has_defined_type(term, kind, budget)),
        }
    }

    fn has_defined_type(&self, term: &Term, kind: &Term, budget: &mut usize) -> bool {
        let defines =
            |definition: &&Term| definition.args().first().is_some_and(|name| name.indicator() == kind.indicator());
        let Some((relation, [name, definition])) = self.program.types.iter().find(defines).and_then(Term::parts) else {
            return true;
        };
        let parameters: HashMap<_, _> = name.args().iter().filter_map(Term::as_var).zip(kind.args()).collect();
        // A type that grows each time that it unfolds is charged for its size.
        *budget = budget.saturating_sub(kind.subterms().take(MAX_UNFOLDINGS).count());
        if *budget == 0 {
            return true;
        }
        let definition = definition.rewrite(&mut |part| parameters.get(part.as_var()?).map(|&kind| kind.clone()));
        if relation == "==" {
            return self.has_type(term, &definition, budget);
        }
        definition.operands(";").into_iter().any(|constructor| match constructor.args() {
            [] => constructor == term,
            kinds => {
                constructor.indicator() == term.indicator()
                    && term.args().iter().zip(kinds).all(|(arg, kind)| self.has_type(arg, kind, budget))
            }
        })
    }
}
