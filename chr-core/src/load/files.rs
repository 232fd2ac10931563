//! Reading the items of each file.

use super::conditionals::Conditional;
use super::imports::Exports;
use super::questions::Questions;
use super::units::OpenUnit;
use super::{Bundle, Definition, Definitions, Input, Key, ModuleId, Origin, Surroundings};
use crate::signatures::Signatures;
use crate::syntax::{self, MAX_ARITY};
use chr_parser::{Clause, Diagnostic, Item, Reader, Severity, Source, Span, Syntax, SyntaxError, Term, with_stack};
use hashbrown::{HashMap, HashSet};
use std::path::Path;

/// After this many errors, a file is not what its user takes it for.
const MOST_ERRORS: usize = 20;

/// The file being read.
pub struct File {
    pub origin: Origin,
    pub module: ModuleId,
    /// Set by a `module` directive.
    pub exports: Option<Exports>,
    /// The number of the source that began this file; included ones share it.
    pub unit: u32,
    /// The `:- if` directives that are open.
    pub conditions: Vec<Conditional>,
    pub tests: Option<OpenUnit>,
}

impl File {
    pub fn folder(&self) -> &Path {
        match &self.origin {
            Origin::File(path) => path.parent().unwrap_or(path),
            Origin::Bundled(path) => Path::new(path).parent().unwrap_or(Path::new("")),
            Origin::Text => Path::new(""),
        }
    }

    pub fn is_skipping(&self) -> bool {
        self.conditions.iter().any(|conditional| !conditional.is_reading)
    }
}

/// A program while it is being read.
pub struct Loading<'s> {
    pub(super) program: Definitions,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) bundle: Bundle,
    pub(super) surroundings: &'s dyn Surroundings,
    pub(super) questions: Questions,
    /// Whether any module has a hook for expansion.
    pub(super) has_hooks: bool,
    /// Whether any source names `prolog_load_context/2`.
    pub(super) asks_for_context: bool,
    /// The imports that were asked for, and did not merely come along.
    pub(super) chosen_imports: HashSet<Key>,
    pub(super) initializations: Vec<(ModuleId, Term)>,
    /// The files that declare a constraint, those whose guards may bind, and the file of each rule.
    pub(super) declaring_units: HashSet<u32>,
    /// The dynamic predicates that the directives so far will visibly change.
    pub(super) changed_at_start: HashSet<Key>,
    pub(super) unchecked_units: HashSet<u32>,
    pub(super) rule_units: Vec<u32>,
    /// The predicates that have a clause with `=>`.
    pub(super) single_sided: HashSet<Key>,
    loaded: HashMap<Origin, Exports>,
    open: Vec<Origin>,
}

impl<'s> Loading<'s> {
    pub fn new(bundle: Bundle, builtins: Signatures, surroundings: &'s dyn Surroundings) -> Loading<'s> {
        Loading {
            program: Definitions::new(bundle, builtins),
            errors: Vec::new(),
            bundle,
            surroundings,
            questions: Questions::default(),
            has_hooks: false,
            asks_for_context: false,
            chosen_imports: HashSet::new(),
            initializations: Vec::new(),
            changed_at_start: HashSet::new(),
            declaring_units: HashSet::new(),
            unchecked_units: HashSet::new(),
            rule_units: Vec::new(),
            single_sided: HashSet::new(),
            loaded: HashMap::new(),
            open: Vec::new(),
        }
    }

    /// Reads `inputs` as one program, and gives as much as could be read with the errors. Goals run in the first
    /// input's module, with its operators.
    pub fn load(mut self, inputs: Vec<Result<Input, Diagnostic>>) -> (Definitions, Vec<Diagnostic>) {
        for input in inputs {
            match input {
                Ok(input) => {
                    self.program.inputs.push(input.source.clone());
                    self.import(&input, None, ModuleId::USER, self.program.inputs.len() == 1);
                }
                Err(error) => self.errors.push(error),
            }
        }
        self.close_sandbox();
        self.close_single_sided();
        self.resolve_heads();
        self.keep_globals();

        if self.errors.len() > MOST_ERRORS {
            let others = self.errors.drain(MOST_ERRORS..).filter(|error| error.severity == Severity::Error).count();
            self.errors[MOST_ERRORS - 1].notes.push(format!("{others} more errors are not shown"));
        }
        (self.program, self.errors)
    }

    /// Reads a file into `module`, unless it has been read, and gives what it exports.
    pub(super) fn consult(&mut self, input: &Input, module: ModuleId, is_main: bool) -> Exports {
        if let Some(exports) = self.loaded.get(&input.origin).filter(|_| input.origin != Origin::Text) {
            return exports.clone();
        }
        self.loaded.insert(input.origin.clone(), Exports::default());
        let outer = (self.program.operators.clone(), self.program.double_quotes);
        let unit = self.program.sources.len() as u32 + 1;
        let mut file =
            File { origin: input.origin.clone(), module, exports: None, unit, conditions: Vec::new(), tests: None };

        let outer_initializations = std::mem::take(&mut self.initializations);
        self.read(&input.source, &mut file);
        self.close_conditionals(&mut file);
        self.take(&Term::atom("end_of_file"), &mut file);
        if file.tests.is_some() {
            self.end_tests(&Term::atom("end_tests"), &mut file);
        }
        self.program.startup.extend(std::mem::replace(&mut self.initializations, outer_initializations));

        if is_main {
            self.program.main = file.module;
        } else if file.exports.is_some() {
            (self.program.operators, self.program.double_quotes) = outer;
        }

        let exports = file.exports.unwrap_or_default();
        self.loaded.insert(input.origin.clone(), exports.clone());
        exports
    }

    /// Lets a file that this one goes on to load, and that loads it in turn, import from it.
    pub(super) fn publish_exports(&mut self, file: &File) {
        self.loaded.insert(file.origin.clone(), file.exports.clone().unwrap_or_default());
    }

    /// Reads a file as if its text stood in `file`.
    pub(super) fn include(&mut self, input: Input, file: &mut File, span: Span) {
        if self.open.contains(&input.origin) {
            return self.error(SyntaxError::new(format!("{} includes itself", input.source.name()), span));
        }
        let including = std::mem::replace(&mut file.origin, input.origin);
        self.read(&input.source, file);
        file.origin = including;
    }

    fn read(&mut self, source: &Source, file: &mut File) {
        log::debug!("reading {}", source.name());
        self.program.sources.push(source.clone());
        self.program.changes_terms |= source.text().contains("setarg");
        self.asks_for_context |= source.text().contains("prolog_load_context");
        self.open.push(file.origin.clone());

        let mut reader = Reader::new(source.text(), self.program.sources.len() as u32, 0);
        reader.double_quotes = self.program.double_quotes;
        reader.reads_dicts = true;
        while let Some(term) = reader.next_term(&self.program.operators) {
            match term {
                Ok(term) if self.conditional(&term, file) => {}
                _ if file.is_skipping() => {}
                Ok(term) if term.as_atom() == Some("end_of_file") => break,
                Ok(term) => {
                    self.take(&term, file);
                    self.program.written.push((file.module, term));
                }
                Err(error) => self.error(error),
            }
            reader.double_quotes = self.program.double_quotes;
        }
        self.open.pop();
    }

    fn take(&mut self, term: &Term, file: &mut File) {
        let expanded = self.expand_term(term, file);
        let terms = expanded.as_deref().unwrap_or(std::slice::from_ref(term));
        for term in terms.iter().filter(|term| term.as_atom() != Some("end_of_file")) {
            match self.single_sided(term, file).map_or_else(|| Item::from_term(term), |clause| Ok(Item::Clause(clause)))
            {
                Ok(Item::Clause(Clause { head, body })) => {
                    let body = syntax::refusal_of_dicts(&head).unwrap_or_else(|| self.expand_goals(&body, file));
                    let clause = self.note_test(Clause { head, body }, file);
                    self.add_clause(clause, file.module);
                }
                Ok(Item::Rule(rule)) => self.add_rule(rule, file),
                Ok(Item::Constraints(declarations)) => self.declare_constraints(declarations, file),
                Ok(Item::Directive(goal)) => with_stack(|| self.directive(&goal, file)),
                Err(error) => self.error(error),
            }
        }
    }

    pub(super) fn add_clause(&mut self, Clause { head, body }: Clause, written_in: ModuleId) {
        let (module, head, body) = match head.parts() {
            Some((":", [name, inner])) => {
                let module = self.program.module_named(name.name().unwrap_or("user")).max(ModuleId::USER);
                match inner.parts() {
                    Some((":-", [head, body])) => (module, head.clone(), body.clone()),
                    _ if module == written_in || body.as_atom() == Some("true") => (module, inner.clone(), body),
                    _ => (module, inner.clone(), Term::compound(":", [self.program.module_term(written_in), body])),
                }
            }
            _ => (written_in, head, body),
        };
        let Some(key) = Key::of(module, &head) else {
            return self.error(SyntaxError::new("a clause's head is an atom or a compound", head.span()));
        };

        match (&*key.name, key.arity) {
            _ if !self.has_allowed_arity(&key, head.span()) => return,
            (name, arity) if syntax::is_protected(name, arity) => {
                return self.warn(format!("{key} is built in, so this clause is ignored"), head.span());
            }
            ("term_expansion" | "goal_expansion", 2) => self.has_hooks = true,
            ("term_expansion" | "goal_expansion", 4) | ("portray", 1) => {
                self.warn(format!("{key} is a hook that is not supported, so it is never called"), head.span());
            }
            _ => {}
        }
        if self.changed_at_start.contains(&key) {
            // The directive above it has yet to run, and must not find it there.
            let clause = Term::compound(":-", [head.clone(), body]);
            let assertion = Term::compound("assertz", [clause]).at(head.span());
            self.expect_directive(module, &assertion);
            return self.program.startup.push((module, assertion));
        }
        self.expect_change(&key.name);
        match self.program.predicates.entry(key).or_insert(Definition::Clauses(Vec::new())) {
            Definition::Clauses(clauses) | Definition::Dynamic(clauses) => clauses.push(Clause { head, body }),
            Definition::Constraint(_) => self.clause_for_constraint(&head),
        }
    }

    /// Reports an arity that is too great.
    pub(super) fn has_allowed_arity(&mut self, key: &Key, span: Span) -> bool {
        if key.arity > MAX_ARITY {
            self.error(SyntaxError::new(format!("the arity of {key} is over the greatest, {MAX_ARITY}"), span));
        }
        key.arity <= MAX_ARITY
    }

    pub(super) fn error(&mut self, error: SyntaxError) {
        let diagnostic = match self.program.source(error.span).filter(|_| self.errors.len() < MOST_ERRORS) {
            Some(source) => error.in_source(source),
            None => Diagnostic::error(error.message),
        };
        self.errors.push(diagnostic);
    }

    pub(super) fn warn(&mut self, message: String, span: Span) {
        let warning = Diagnostic::warning(message).at(self.program.place(span));
        self.program.warnings.push(warning);
    }
}
