//! Finding files and reading their items.

use super::library::Library;
use super::{Bundle, Definition, Definitions, Key, ModuleId};
use crate::syntax;
use chr_parser::{
    Clause, Diagnostic, DoubleQuotes, Item, Operators, Reader, Source, Span, SyntaxError,
    Term, Syntax,
};
use hashbrown::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Where a source came from, which decides what the names in its `use_module` directives mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    File(PathBuf),
    Bundled(&'static str),
    Text,
}

#[derive(Clone)]
pub struct Input {
    pub source: Source,
    pub origin: Origin,
}

impl Input {
    pub fn file(path: &Path) -> Result<Input, Diagnostic> {
        let source = Source::read(&path.display().to_string(), std::fs::File::open(path))?;
        Ok(Input { source, origin: Origin::File(path.canonicalize().unwrap_or_else(|_| path.into())) })
    }

    pub fn bundled(bundle: Bundle, name: &str) -> Option<Input> {
        let name = name.strip_suffix(".chr").unwrap_or(name);
        let (path, text) = bundle.iter().find(|(path, _)| path.strip_suffix(".chr") == Some(name))?;
        Some(Input { source: Source::new(name, text), origin: Origin::Bundled(path) })
    }
}

/// What a module file offers to those that load it.
#[derive(Clone, Default)]
pub struct Exports {
    pub predicates: Vec<Key>,
    /// `op/3` goals.
    pub operators: Vec<Term>,
}

/// The file being read.
pub struct File {
    pub origin: Origin,
    pub module: ModuleId,
    /// Set by a `module` directive.
    pub exports: Option<Exports>,
    /// The number of the source that began this file; included ones share it.
    pub unit: u32,
    /// For each open `:- if`, whether its present branch is read, and whether one has been.
    pub conditions: Vec<(bool, bool)>,
}

/// A program while it is being read.
pub struct Loading {
    pub program: Definitions,
    pub errors: Vec<Diagnostic>,
    pub bundle: Bundle,
    pub may_read_files: bool,
    pub initializations: Vec<(ModuleId, Term)>,
    /// The files that declare a constraint, and the file of each rule.
    pub declaring_units: HashSet<u32>,
    pub rule_units: Vec<u32>,
    loaded: HashMap<Origin, Exports>,
    open: Vec<Origin>,
}

impl Loading {
    pub fn new(bundle: Bundle, may_read_files: bool, builtins: crate::signatures::Signatures) -> Loading {
        let program = Definitions {
            sources: Vec::new(),
            inputs: Vec::new(),
            modules: vec!["system".into(), "user".into()],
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
            library: Library::index(bundle),
            builtins,
solvers: Vec::new(),
changes_terms: false,
            warnings: Vec::new(),
        };
        Loading {
            program,
            errors: Vec::new(),
            bundle,
            may_read_files,
            initializations: Vec::new(),
            declaring_units: HashSet::new(),
            rule_units: Vec::new(),
            loaded: HashMap::new(),
            open: Vec::new(),
        }
    }

    /// Reads `inputs` as one program. Goals run in the first one's module, with its operators.
    pub fn load(mut self, inputs: &[Input]) -> Result<Definitions, Vec<Diagnostic>> {
        for (position, input) in inputs.iter().enumerate() {
            self.program.inputs.push(input.source.clone());
            self.consult(input, ModuleId::USER, position == 0);
        }
        self.resolve_heads();
        self.program.startup.append(&mut self.initializations);
        if self.errors.is_empty() { Ok(self.program) } else { Err(self.errors) }
    }

    /// Reads a file, unless it has been read, and imports what it exports into `module`.
    pub fn consult(&mut self, input: &Input, module: ModuleId, is_main: bool) {
        if input.origin == Origin::Text || !self.loaded.contains_key(&input.origin) {
            self.loaded.insert(input.origin.clone(), Exports::default());
            let outer = (self.program.operators.clone(), self.program.double_quotes);
            let unit = self.program.sources.len() as u32 + 1;
            let mut file = File { origin: input.origin.clone(), module, exports: None, unit, conditions: Vec::new() };
            self.read(&input.source, &mut file);
            if is_main {
                self.program.main = file.module;
            } else if file.exports.is_some() {
                (self.program.operators, self.program.double_quotes) = outer;
            }
            self.loaded.insert(input.origin.clone(), file.exports.unwrap_or_default());
        }
        let Exports { predicates, operators } = self.loaded[&input.origin].clone();
        self.program.imports.extend(predicates.into_iter().map(|key| (key.in_module(module), key)));
        operators.iter().for_each(|goal| self.declare_operator(goal));
    }

    /// Reads a file as if its text stood in `file`.
    pub fn include(&mut self, input: Input, file: &mut File, span: Span) {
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
        self.open.push(file.origin.clone());
        let mut reader = Reader::new(source.text(), self.program.sources.len() as u32, 0);
        reader.double_quotes = self.program.double_quotes;
        while let Some(term) = reader.next_term(&self.program.operators) {
            match term.and_then(|term| Item::from_term(&term)) {
                Ok(Item::Directive(goal)) if self.conditional(&goal, file) => {}
                _ if file.conditions.iter().any(|&(reading, _)| !reading) => {}
                Ok(Item::Clause(clause)) if clause.head.as_atom() == Some("end_of_file") => break,
                Ok(Item::Clause(clause)) => self.add_clause(clause, file.module),
                Ok(Item::Rule(rule)) => self.add_rule(rule, file),
                Ok(Item::Constraints(declarations)) => self.declare_constraints(declarations, file),
                Ok(Item::Directive(goal)) => chr_parser::with_stack(|| self.directive(&goal, file)),
                Err(error) => self.error(error),
            }
            reader.double_quotes = self.program.double_quotes;
        }
        self.open.pop();
    }

    fn add_clause(&mut self, Clause { head, body }: Clause, module: ModuleId) {
        let (module, head) = match head.parts() {
            Some((":", [module, head])) => (self.program.module_named(module.name().unwrap_or("user")), head.clone()),
            _ => (module, head),
        };
        let Some(key) = Key::of(module, &head) else {
            return self.error(SyntaxError::new("a clause's head is an atom or a compound", head.span()));
        };
        if syntax::is_protected(&key.name, key.arity) {
            return self.warn(format!("{key} is built in, so this clause is ignored"), head.span());
        } else if matches!(&*key.name, "term_expansion" | "goal_expansion" | "portray") {
            self.warn(format!("{key} is a hook that is not supported, so it is never called"), head.span());
        }
        match self.program.predicates.entry(key).or_insert(Definition::Clauses(Vec::new())) {
            Definition::Clauses(clauses) | Definition::Dynamic(clauses) => clauses.push(Clause { head, body }),
            Definition::Constraint(_) => self.clause_for_constraint(&head),
        }
    }

    /// The file that `spec` names in `file`. `None` for a library whose predicates are always there.
    pub fn locate(&self, spec: &Term, file: &File) -> Result<Option<Input>, Diagnostic> {
        let refuse = |diagnostic: Diagnostic| Err(diagnostic.at(self.program.place(spec.span())));
        if let Some(("library", [name])) = spec.parts() {
            let name = path_text(name);
            return match Input::bundled(self.bundle, &name) {
                None if !syntax::is_standard_library(&name) => {
                    refuse(Diagnostic::warning(format!("library({name}) is not available")))
                }
                found => Ok(found),
            };
        }
        let name = path_text(spec);
        let folder = match &file.origin {
            Origin::File(path) => path.parent().unwrap_or(path),
            Origin::Bundled(path) => Path::new(path).parent().unwrap_or(Path::new("")),
            Origin::Text => Path::new(""),
        };
        if !matches!(file.origin, Origin::Bundled(_)) && self.may_read_files {
            let mut paths = [".pl", ".chr", ""].into_iter().map(|ending| folder.join(format!("{name}{ending}")));
            if let Some(path) = paths.find(|path| path.is_file()) {
                let here = std::env::current_dir().unwrap_or_default();
                return Input::file(path.strip_prefix(here).unwrap_or(&path)).map(Some).or_else(refuse);
            }
        }
        let sibling = folder.join(&name).to_string_lossy().replace('\\', "/");
        match Input::bundled(self.bundle, &sibling).or_else(|| Input::bundled(self.bundle, &name)) {
            None if self.may_read_files => refuse(Diagnostic::error(format!("cannot find the file `{name}`"))),
            None => refuse(Diagnostic::error(format!("cannot load `{name}`: this program may not read files"))),
            found => Ok(found),
        }
    }

    pub fn error(&mut self, error: SyntaxError) {
        let diagnostic = match self.program.source(error.span) {
            Some(source) => error.in_source(source),
            None => Diagnostic::error(error.message),
        };
        self.errors.push(diagnostic);
    }

    pub fn warn(&mut self, message: String, span: Span) {
        let warning = Diagnostic::warning(message).at(self.program.place(span));
        self.program.warnings.push(warning);
    }
}

/// The path that an atom, a string or `folder/name` spells.
fn path_text(spec: &Term) -> String {
    let plain = |part| Operators::standard().show(part, chr_parser::Style::PLAIN).to_string();
    spec.operands("/").into_iter().map(plain).collect::<Vec<_>>().join("/")
}
