//! Where the sources name each of the program's constraints and predicates.

use crate::load::{Definition, Definitions, Key, ModuleId, single_sided};
use crate::syntax;
use chr_parser::{Item, Name, Span, Syntax, Term};

/// The meta-predicates whose first argument names a constraint or a predicate, and is not called.
const NOT_CALLING: &str = "current_chr_constraint assert asserta assertz retract retractall clause abolish listing \
    predicate_property dynamic";

/// One of the program's own constraints or predicates.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol {
    /// Its name.
    pub name: Name,
    /// Its number of arguments.
    pub arity: usize,
    /// The module that it is at home in.
    pub module: Name,
    /// Whether it is a constraint.
    pub is_constraint: bool,
}

/// The part that a name plays where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// In `:- chr_constraint`.
    Declaration,
    /// The head of a clause.
    ClauseHead,
    /// A head that a rule removes.
    Removed,
    /// A head that a rule keeps.
    Kept,
    /// A goal of a guard.
    Guard,
    /// A goal of a body or a directive.
    Goal,
    /// Named and not called, as in a list of exports.
    Named,
}

/// One place where a symbol is named.
#[derive(Clone, Debug)]
pub struct Mention {
    /// What is named.
    pub symbol: Symbol,
    /// The term whose name it is.
    pub term: Term,
    /// What it does there.
    pub part: Part,
}

struct Finder<'d> {
    program: &'d Definitions,
    found: Vec<Mention>,
}

pub fn mentions(program: &Definitions) -> Vec<Mention> {
    let mut finder = Finder { program, found: Vec::new() };
    program.written.iter().for_each(|(module, term)| finder.item(*module, term));
    finder.found.retain(|mention| mention.term.span() != Span::default());
    finder.found
}

impl Finder<'_> {
    fn item(&mut self, module: ModuleId, term: &Term) {
        match single_sided::translate(term).map_or_else(|| Item::from_term(term), |clause| Ok(Item::Clause(clause))) {
            Ok(Item::Rule(rule)) => {
                rule.heads.iter().for_each(|head| {
                    self.goals(module, &head.term, if head.removed { Part::Removed } else { Part::Kept })
                });
                self.goals(module, &rule.guard, Part::Guard);
                self.goals(module, &rule.body, Part::Goal);
            }
            // A grammar rule's goals have two more arguments than are written, but the same places.
            Ok(Item::Clause(clause)) => {
                self.note(module, &clause.head, clause.head.args().len(), Part::ClauseHead);
                self.goals(module, &clause.body, Part::Goal);
            }
            Ok(Item::Constraints(_)) => self.listed(module, term, Part::Declaration),
            Ok(Item::Directive(goal)) => self.directive(module, &goal),
            Err(_) => {}
        }
    }

    fn directive(&mut self, module: ModuleId, goal: &Term) {
        match goal.parts().unwrap_or_default() {
            ("initialization", [inner, ..]) => self.goals(module, inner, Part::Goal),
            (name, _)
                if syntax::is_listed(
                    "module use_module reexport export dynamic discontiguous multifile meta_predicate op",
                    name,
                ) =>
            {
                self.listed(module, goal, Part::Named)
            }
            _ => self.goals(module, goal, Part::Goal),
        }
    }

    /// The indicators, mode declarations and operators in a directive.
    fn listed(&mut self, module: ModuleId, directive: &Term, part: Part) {
        let mut pending = vec![directive];
        while let Some(term) = pending.pop() {
            match term.parts().unwrap_or_default() {
                (slash @ ("/" | "//"), [name, arity]) if name.as_atom().is_some() => {
                    let arity = arity.as_int().and_then(|arity| usize::try_from(arity).ok());
                    arity
                        .iter()
                        .for_each(|arity| _ = self.note(module, name, arity.saturating_add(2 * slash.len() - 2), part));
                }
                ("op", [_, specifier, name]) => {
                    _ = self.note(
                        module,
                        name,
                        specifier.as_atom().map_or(0, |letters| letters.len().saturating_sub(1)),
                        Part::Named,
                    )
                }
                ("module" | "use_module" | "reexport", [_, rest @ ..]) => pending.extend(rest),
                (_, args) if self.note(module, term, args.len(), part) => {}
                (_, args) => pending.extend(args),
            }
        }
    }

    fn goals(&mut self, module: ModuleId, body: &Term, part: Part) {
        // Each goal comes with the number of arguments that a meta-predicate adds to it.
        let mut pending = vec![(module, body, 0usize, part)];
        while let Some((module, goal, added, part)) = pending.pop() {
            let Some(key) = Key::of(module, goal) else { continue };
            let key = Key { arity: key.arity.saturating_add(added), ..key };
            let is_own = self.note(module, goal, key.arity, part);

            match (&*key.name, goal.args()) {
                (":", [name, inner]) => {
                    let module = name.as_atom().map_or(module, |name| self.program.module_named(name));
                    pending.push((module, inner, added, part));
                }
                ("call", [closure, extra @ ..]) => {
                    pending.push((module, closure, added.saturating_add(extra.len()), part))
                }
                (">>", [parameters, inner]) if !is_own => {
                    let parameters = parameters.operands("/").pop().and_then(Term::as_list);
                    let taken = parameters.map_or(0, |parameters| parameters.len());
                    pending.push((module, inner, added.saturating_sub(taken), part));
                }
                ("find_chr_constraint", [inner]) => pending.push((module, inner, 0, Part::Named)),
                ("/", [_, arity]) if part == Part::Named && arity.as_int().is_some() => self.listed(module, goal, part),
                ("current_predicate", [indicator]) if !is_own => self.listed(module, indicator, Part::Named),
                (":-", [head, body]) => pending.extend([(module, head, 0, part), (module, body, 0, part)]),
                (name, args) => {
                    pending
                        .extend(syntax::inner_goals(goal).into_iter().flatten().map(|inner| (module, inner, 0, part)));

                    let part = if !is_own && syntax::is_listed(NOT_CALLING, name) { Part::Named } else { part };
                    let passed = args.iter().zip(self.program.meta_arguments_of(&key));
                    pending.extend(passed.filter_map(|(closure, added)| Some((module, closure, (*added)?, part))));
                }
            }
        }
    }

    /// Tells whether the program defines the name of `term` with this arity.
    fn note(&mut self, module: ModuleId, term: &Term, arity: usize, part: Part) -> bool {
        let key = Key::of(module, term).map(|key| Key { arity, ..key });
        let Some((home, definition)) = key.as_ref().and_then(|key| self.program.definition(key)) else { return false };
        let symbol = Symbol {
            name: home.name.clone(),
            arity,
            module: self.program.modules[home.module.0 as usize].clone(),
            is_constraint: matches!(definition, Definition::Constraint(_)),
        };
        self.found.push(Mention { symbol, term: term.clone(), part });
        true
    }
}
