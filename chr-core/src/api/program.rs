//! A loaded program.

use crate::compile::{Code, Linker};
use crate::load::{Callee, Definitions, Key, RuleId};
use crate::plan::{Effects, Optimisations, Plan};
use crate::term::{Atoms, Heap};
use crate::{Error, lint};
use chr_parser::{Diagnostic, Operators, Place, Reader, Rule, Source, Span, Style, Term};
use std::sync::Arc;

pub(crate) struct Compiled {
    pub definitions: Definitions,
    pub plan: Plan,
    pub code: Arc<Code>,
    pub atoms: Atoms,
    /// The heap that every engine starts with, which holds the program's ground terms.
    pub statics: Heap,
}

/// A compiled program. It never changes, cloning it is cheap, and any number of threads can run it at once.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Compiled>);

/// What a goal is, for the analyses.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    Constraint,
    /// A built-in or a predicate whose outcome depends on its arguments alone.
    Pure,
    /// One that writes, or uses the database or random numbers, but leaves the store alone.
    Effectful,
    /// One that may post constraints or look at them.
    Opaque,
    Unknown,
}

impl Program {
    pub(super) fn compile(definitions: Definitions, optimisations: Optimisations) -> Result<Program, Vec<Diagnostic>> {
        let plan = Plan::new(&definitions, optimisations);
        let (mut code, mut atoms, mut statics) = (Code::new(), Atoms::new(), Heap::new());
        Linker::new(&definitions, &plan, &mut code, &mut atoms).link_program(&mut statics)?;
        log::info!("{} rules compiled to {} instructions", definitions.rules.len(), code.here().0);
        Ok(Program(Arc::new(Compiled { definitions, plan, code: Arc::new(code), atoms, statics })))
    }

    /// Reads a term or a goal with the program's operators. The final full stop is optional.
    pub fn parse(&self, text: &str) -> Result<Term, Error> {
        let source = Source::new("goal", text);
        let mut reader = Reader::new(source.text(), 0, 0);
        reader.double_quotes = self.0.definitions.double_quotes;
        reader.only_term(self.operators()).map_err(|error| error.in_source(&source).into())
    }

    /// A term as `writeq` prints it, with the program's operators.
    pub fn show(&self, term: &Term) -> String {
        self.operators().show(term, Style::QUOTED).to_string()
    }

    /// What looked wrong while loading.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        lint::at_load_time(&self.0.definitions)
    }

    /// The warnings, and the likely mistakes that `chr check` looks for.
    pub fn lints(&self) -> Vec<Diagnostic> {
        lint::all(&self.0.definitions)
    }
}

/// What the commands and the analyses need, and users do not.
#[doc(hidden)]
impl Program {
    pub fn describe_plan(&self) -> String {
        self.0.plan.describe(&self.0.definitions)
    }

    pub fn operators(&self) -> &Operators {
        &self.0.definitions.operators
    }

    /// Each rule with its name.
    pub fn rules(&self) -> impl Iterator<Item = (String, &Rule)> {
        self.0
            .definitions
            .rule_ids()
            .map(|rule| (self.0.definitions.rule_name(rule), &self.0.definitions.rule(rule).rule))
    }

    pub fn sources(&self) -> &[Source] {
        &self.0.definitions.sources
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        self.0.definitions.place(span)
    }

    pub fn main_goal(&self) -> Option<&Term> {
        self.0.definitions.main_goal.as_ref()
    }

    /// What `goal` is in the module of the rule numbered `rule`, or else in the main one; and that module's name.
    pub fn classify(&self, rule: Option<usize>, goal: &Term) -> (GoalKind, Term) {
        let program = &self.0.definitions;
        let module = rule.map_or(program.main, |rule| program.rule(RuleId(rule as u32)).module);
        let kind = match Key::of(module, goal).map(|key| program.resolve(&key)) {
            Some(Callee::Constraint(_)) => GoalKind::Constraint,
            None | Some(Callee::Unknown) => GoalKind::Unknown,
            _ => {
                [GoalKind::Pure, GoalKind::Effectful, GoalKind::Opaque][Effects::new(program).of(module, goal) as usize]
            }
        };
        (kind, program.module_term(module))
    }

    /// The names that a goal can call.
    pub fn callable_names(&self) -> Vec<String> {
        lint::callable_names(&self.0.definitions)
    }
}
