//! The checked program.

use super::Bundle;
use super::library::{Library, MetaArgument};
use crate::layout::ConstraintId;
use crate::signatures::{Signature, Signatures};
use crate::syntax;
use chr_parser::{Clause, Diagnostic, DoubleQuotes, Name, Operators, Place, Rule, Source, Span, Syntax, Term};
use hashbrown::HashMap;
use std::sync::Arc;

/// How many modules may pass a name on, one to the next.
const LONGEST_IMPORT_CHAIN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub u32);

impl ModuleId {
    /// The library's module, which every other one sees.
    pub const SYSTEM: ModuleId = ModuleId(0);
    /// The module of files that declare none. Every other one but the library's sees it.
    pub const USER: ModuleId = ModuleId(1);
}

/// A rule, numbered in order of loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

/// `module:name/arity`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key {
    pub module: ModuleId,
    pub name: Name,
    pub arity: usize,
}

impl Key {
    /// The key of an atom or a compound.
    pub fn of(module: ModuleId, goal: &Term) -> Option<Key> {
        let (chr_parser::Kind::Atom(name) | chr_parser::Kind::Compound(name, _)) = goal.kind() else { return None };
        Some(Key { module, name: name.clone(), arity: goal.args().len() })
    }

    pub fn in_module(&self, module: ModuleId) -> Key {
        Key { module, ..self.clone() }
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", Term::atom(self.name.clone()), self.arity)
    }
}

#[derive(Clone)]
pub enum Definition {
    Clauses(Vec<Clause>),
    /// A dynamic predicate, with the clauses that it starts with.
    Dynamic(Vec<Clause>),
    Constraint(ConstraintId),
}

impl Definition {
    pub fn clauses(&self) -> &[Clause] {
        match self {
            Definition::Clauses(clauses) | Definition::Dynamic(clauses) => clauses,
            Definition::Constraint(_) => &[],
        }
    }
}

pub struct Constraint {
    pub key: Key,
    /// The declared mode and type of each argument; empty if none were declared.
    pub modes: Vec<Term>,
    pub is_declared: bool,
    /// Where it is declared, or else first used.
    pub span: Span,
}

pub struct LoadedRule {
    pub module: ModuleId,
    pub rule: Rule,
    /// The constraint of each head.
    pub constraints: Vec<ConstraintId>,
    /// `check_guard_bindings` is off.
    pub guard_may_bind: bool,
}

/// What a goal's name stands for.
pub enum Callee<'d> {
    Constraint(ConstraintId),
    Clauses(Key, &'d [Clause]),
    Dynamic(ModuleId),
    Primitive(Signature),
    /// A control construct, or a test or an operation that compiles to instructions.
    Inline,
    /// Nothing yet; the program may still assert it.
    Unknown,
}

pub struct Definitions {
    /// The source that a span numbers `n` is at `n - 1`; zero is for text that is in no file.
    pub sources: Vec<Source>,
    /// Those of them that were asked for by name, and not by a directive.
    pub inputs: Vec<Source>,
    /// Each term of the sources as it was written, with its module.
    pub written: Vec<(ModuleId, Term)>,
    pub modules: Vec<Name>,
    /// For each block of tests, the module that it sees into.
    pub parents: HashMap<ModuleId, ModuleId>,
    /// The unit and the name of each test.
    pub tests: Vec<(Term, Term)>,
    /// Where a goal from outside runs.
    pub main: ModuleId,
    pub predicates: HashMap<Key, Definition>,
    pub imports: HashMap<Key, Key>,
    /// For a meta-predicate, which arguments are goals.
    pub meta_arguments: HashMap<Key, Vec<MetaArgument>>,
    pub constraints: Vec<Constraint>,
    pub rules: Vec<LoadedRule>,
    /// The arguments of the `chr_type` declarations.
    pub types: Vec<Term>,
    /// The goals to run at the start: directives, then `initialization` goals.
    pub startup: Vec<(ModuleId, Term)>,
    /// The goal of `initialization(Goal, main)`.
    pub main_goal: Option<Term>,
    pub operators: Operators,
    pub double_quotes: DoubleQuotes,
    pub library: Arc<Library>,
    pub builtins: Signatures,
    /// The bundled solvers. An answer shows what each makes of its constraints, in their place.
    pub solvers: Vec<ModuleId>,
    /// The program names `setarg/3` or its like.
    pub changes_terms: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Definitions {
    /// A program with nothing of its own.
    pub fn new(bundle: Bundle, builtins: Signatures) -> Definitions {
        Definitions::with_library(Arc::new(Library::index(bundle)), builtins)
    }

    fn with_library(library: Arc<Library>, builtins: Signatures) -> Definitions {
        Definitions {
            sources: Vec::new(),
            inputs: Vec::new(),
            written: Vec::new(),
            modules: vec!["system".into(), "user".into()],
            parents: HashMap::new(),
            tests: Vec::new(),
            main: ModuleId::USER,
            predicates: HashMap::new(),
            imports: HashMap::new(),
            meta_arguments: HashMap::new(),
            constraints: Vec::new(),
            rules: Vec::new(),
            types: Vec::new(),
            startup: Vec::new(),
            main_goal: None,
            operators: Operators::standard().clone(),
            double_quotes: DoubleQuotes::default(),
            library,
            builtins,
            solvers: Vec::new(),
            changes_terms: false,
            warnings: Vec::new(),
        }
    }

    /// The predicates whose names are `wanted`, without any rule or directive.
    pub fn clauses_only(&self, wanted: impl Fn(&str) -> bool) -> Definitions {
        let kept = self
            .predicates
            .iter()
            .filter(|(key, definition)| wanted(&key.name) && !matches!(definition, Definition::Constraint(_)));
        Definitions {
            modules: self.modules.clone(),
            parents: self.parents.clone(),
            predicates: kept.map(|(key, definition)| (key.clone(), definition.clone())).collect(),
            imports: self.imports.clone(),
            meta_arguments: self.meta_arguments.clone(),
            operators: self.operators.clone(),
            changes_terms: self.changes_terms,
            ..Definitions::with_library(self.library.clone(), self.builtins.clone())
        }
    }

    /// The dynamic predicates that `body` visibly adds to or takes from.
    pub fn changed_by(&self, module: ModuleId, body: &Term) -> Vec<Key> {
        let changed = body.subterms().filter_map(|goal| {
            let ("assert" | "asserta" | "assertz" | "retract" | "retractall", [clause]) = goal.parts()? else {
                return None;
            };
            let path = clause.operands(":-")[0].operands(":");
            let qualifier = path.iter().rev().nth(1).and_then(|name| name.as_atom());
            Key::of(qualifier.map_or(module, |name| self.module_named(name)), path.last()?)
        });
        let homes = changed.filter_map(|key| match self.resolve(&key) {
            Callee::Dynamic(home) => Some(key.in_module(home)),
            Callee::Unknown => Some(key),
            _ => None,
        });
        homes.collect()
    }

    /// Which arguments of a predicate are goals.
    pub fn meta_arguments_of(&self, key: &Key) -> &[MetaArgument] {
        match self.definition(key) {
            Some((home, _)) => self.meta_arguments.get(home).map_or(&[], Vec::as_slice),
            None => self.library.meta_arguments(key),
        }
    }

    /// What `key` means in its module. The program's own definitions hide the library's, and only the library sees the
    /// names that start with `$`.
    pub fn resolve(&self, key: &Key) -> Callee<'_> {
        if let Some((key, definition)) = self.definition(key) {
            return match definition {
                Definition::Clauses(clauses) => Callee::Clauses(key.clone(), clauses),
                Definition::Dynamic(_) => Callee::Dynamic(key.module),
                Definition::Constraint(constraint) => Callee::Constraint(*constraint),
            };
        }
        if key.name.starts_with('$') && key.module != ModuleId::SYSTEM {
            Callee::Unknown
        } else if syntax::is_inline(&key.name, key.arity) {
            Callee::Inline
        } else if let Some(primitive) = self.builtins.get(&key.name, key.arity) {
            Callee::Primitive(primitive)
        } else if let Some(clauses) = self.library.clauses(key) {
            Callee::Clauses(key.in_module(ModuleId::SYSTEM), clauses)
        } else {
            Callee::Unknown
        }
    }

    /// The program's own definition of `key`, and where it is at home.
    pub fn definition(&self, key: &Key) -> Option<(&Key, &Definition)> {
        let visible = |key: &Key| {
            let homes = std::iter::successors(Some(key), |key| self.imports.get(*key));
            homes.take(LONGEST_IMPORT_CHAIN).find_map(|home| self.predicates.get_key_value(home))
        };
        match key.module {
            ModuleId::SYSTEM => None,
            ModuleId::USER => visible(key),
            module => {
                let in_parent = || visible(&key.in_module(*self.parents.get(&module)?));
                visible(key).or_else(in_parent).or_else(|| visible(&key.in_module(ModuleId::USER)))
            }
        }
    }

    /// The positions of the arguments that are goals, and must say that they come from the module of `key`. A goal
    /// that reaches the library without a module runs in the main one.
    pub fn arguments_to_qualify(&self, key: &Key, at_run_time: bool) -> Vec<usize> {
        let arguments: &[MetaArgument] = match (self.definition(key), &*key.name, key.arity) {
            (Some(_), ..) => self.meta_arguments_of(key),
            _ if key.module == self.main => &[],
            (_, "call", 1..) if key.module != ModuleId::SYSTEM || !at_run_time => &[Some(0)],
            (_, "catch", 3) => &[Some(0), None, Some(0)],
            _ => self.library.meta_arguments(key),
        };
        (0..arguments.len()).filter(|&position| arguments[position].is_some()).collect()
    }

    /// The module called `name`. Library modules such as `lists`, and any other unknown name, see what `user` sees.
    pub fn module_named(&self, name: &str) -> ModuleId {
        self.modules.iter().position(|module| &**module == name).map_or(ModuleId::USER, |at| ModuleId(at as u32))
    }

    /// The atom that names `module`.
    pub fn module_term(&self, module: ModuleId) -> Term {
        Term::atom(self.modules[module.0 as usize].clone())
    }

    /// All of the program's own clauses.
    pub fn clauses(&self) -> impl Iterator<Item = (ModuleId, &Clause)> {
        self.predicates
            .iter()
            .flat_map(|(key, definition)| definition.clauses().iter().map(|clause| (key.module, clause)))
    }

    pub fn constraint(&self, constraint: ConstraintId) -> &Constraint {
        &self.constraints[constraint.0 as usize]
    }

    /// Whether an error in a module's code is blamed on the goal that called it.
    pub fn is_bundled(&self, module: ModuleId) -> bool {
        module == ModuleId::SYSTEM || self.solvers.contains(&module)
    }

    /// Whether a constraint is a part of a bundled solver's workings.
    pub fn is_hidden(&self, constraint: ConstraintId) -> bool {
        self.solvers.contains(&self.constraint(constraint).key.module)
    }

    pub fn rule(&self, rule: RuleId) -> &LoadedRule {
        &self.rules[rule.0 as usize]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    /// A rule's name; for one without, `rule` and its number.
    pub fn rule_name(&self, rule: RuleId) -> String {
        self.rule(rule).rule.name.as_ref().map_or_else(|| format!("rule{}", rule.0 + 1), Term::to_string)
    }

    pub fn source(&self, span: Span) -> Option<&Source> {
        self.sources.get((span.source as usize).checked_sub(1)?)
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        Some(self.source(span)?.place(span))
    }
}
