//! A loaded program.

use crate::compile::{Code, Linker};
use crate::load::{Callee, Definitions, Key, ModuleId, RuleId};
use crate::plan::{Effect, Effects, Optimisations, Plan};
use crate::term::{Atoms, Heap};
use crate::{Error, lint, syntax};
use chr_parser::{Diagnostic, Operators, Place, Reader, Rule, Source, SourceExt, Span, Style, Term};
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// The constraint with this number.
    Constraint(u32),
    /// A built-in that ends, has at most one solution, and depends on its arguments alone.
    Function,
    /// A predicate that depends on its arguments alone.
    Pure,
    /// Anything else.
    Opaque,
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

    fn module(&self, rule: Option<usize>) -> ModuleId {
        rule.map_or(self.0.definitions.main, |rule| self.0.definitions.rule(RuleId(rule as u32)).module)
    }
}

/// What the commands and the analyses need, and users do not.
#[doc(hidden)]
#[easy_ext::ext(ProgramExt)]
pub impl Program {
    fn describe_plan(&self) -> String {
        self.0.plan.describe(&self.0.definitions)
    }

    fn operators(&self) -> &Operators {
        &self.0.definitions.operators
    }

    /// Each rule with its name.
    fn rules(&self) -> impl Iterator<Item = (String, &Rule)> {
        self.0
            .definitions
            .rule_ids()
            .map(|rule| (self.0.definitions.rule_name(rule), &self.0.definitions.rule(rule).rule))
    }

    /// The sources that were given to the loader, without those that they load.
    fn inputs(&self) -> &[Source] {
        &self.0.definitions.inputs
    }

    /// A rule's text as it was written, and its first line.
    fn written(&self, rule: &Rule) -> Option<(&str, usize)> {
        self.0.definitions.source(rule.span).map(|source| (source.slice(rule.span), source.line(rule.span)))
    }

    fn place(&self, span: Span) -> Option<Place> {
        self.0.definitions.place(span)
    }

    fn main_goal(&self) -> Option<&Term> {
        self.0.definitions.main_goal.as_ref()
    }

    /// The name of the module of the rule numbered `rule`, or else of the main one.
    fn module_of(&self, rule: Option<usize>) -> Term {
        self.0.definitions.module_term(self.module(rule))
    }

    /// What `goal` is in that module.
    fn classify(&self, rule: Option<usize>, goal: &Term) -> GoalKind {
        let (program, module) = (&self.0.definitions, self.module(rule));
        match Key::of(module, goal).map(|key| program.resolve(&key)) {
            Some(Callee::Constraint(id)) => GoalKind::Constraint(id.0),
            _ if Effects::new(program).of(module, goal) != Effect::None => GoalKind::Opaque,
            Some(Callee::Primitive(_) | Callee::Inline) if syntax::inner_goals(goal).is_none() => GoalKind::Function,
            _ => GoalKind::Pure,
        }
    }

    /// The names that a goal can call.
    fn callable_names(&self) -> Vec<String> {
        lint::callable_names(&self.0.definitions)
    }
}
