//! Gathering what a program is made of.

use super::surroundings::{LoaderSurroundings, read_file};
use super::{Program, system};
use crate::builtins::{self, Builtin, Call, Primitive};
use crate::error::Error;
use crate::exception::Exception;
use crate::load::{Bundle, Definitions, Input, Loading, Origin};
use crate::meter::Clock;
use crate::plan::{JoinOrder, Optimisations};
use chr_parser::{Diagnostic, Name, Source, Syntax};
use hashbrown::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Switches that must not change what a program does, so that tests can show that they do not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// Which optimisations the compiler makes.
    pub optimisations: Optimisations,
    /// Collect garbage at every safe point, which exposes a missing root.
    pub stresses_collector: bool,
    /// Compile all code to machine code before it runs, hot or not.
    pub compiles_at_once: bool,
}

impl Tuning {
    /// A debug build reads `CHR_TUNING`, so that the whole test suite can run under `native`, `stress` or both.
    fn from_environment() -> Tuning {
        let words = std::env::var("CHR_TUNING").ok().filter(|_| cfg!(debug_assertions)).unwrap_or_default();
        Tuning {
            compiles_at_once: words.contains("native"),
            stresses_collector: words.contains("stress"),
            ..Tuning::default()
        }
    }
}

#[derive(Clone)]
pub(super) struct Settings {
    pub tuning: Tuning,
    pub join_order: JoinOrder,
    pub is_native: bool,
    pub clock: Clock,
    pub may_read_files: bool,
    pub is_for_tests: bool,
    /// Texts that stand in for files, by canonical path.
    pub unsaved: HashMap<PathBuf, Source>,
}

/// Collects sources and built-ins, and loads them as one [`Program`].
#[derive(Clone)]
#[must_use]
pub struct Loader {
    bundle: Bundle,
    inputs: Vec<Result<Input, Diagnostic>>,
    builtins: Vec<(Name, usize, Arc<dyn Builtin>)>,
    settings: Settings,
}

impl Loader {
    /// An empty loader that has these files for its library and its bundled programs.
    #[doc(hidden)]
    pub fn with_bundle(bundle: Bundle) -> Loader {
        let (tuning, clock) = (Tuning::from_environment(), system::clock());
        let settings = Settings {
            tuning,
            join_order: JoinOrder::default(),
            is_native: true,
            clock,
            may_read_files: true,
            is_for_tests: false,
            unsaved: HashMap::new(),
        };
        Loader { bundle, inputs: Vec::new(), builtins: Vec::new(), settings }
    }

    /// Adds a source. Messages call it `name`.
    pub fn text(self, name: &str, text: &str) -> Loader {
        self.source(Source::new(name, text))
    }

    /// Adds a source that has been decoded.
    pub fn source(mut self, source: Source) -> Loader {
        self.inputs.push(Ok(Input { source, origin: Origin::Text }));
        self
    }

    /// Adds a file.
    pub fn file(mut self, path: impl AsRef<Path>) -> Loader {
        self.inputs.push(read_file(path.as_ref(), &self.settings.unsaved));
        self
    }

    /// Adds a bundled program, such as `course/leq`.
    pub fn bundled(mut self, name: &str) -> Loader {
        let missing = || Diagnostic::error(format!("there is no bundled program called {name}"));
        self.inputs.push(Input::bundled(self.bundle, name).ok_or_else(missing));
        self
    }

    /// Adds a built-in predicate. It hides a library predicate of the same name and arity.
    pub fn builtin(mut self, name: &str, arity: usize, builtin: impl Builtin) -> Loader {
        self.builtins.push((name.into(), arity, Arc::new(builtin)));
        self
    }

    /// The same for a closure.
    pub fn closure<F>(self, name: &str, arity: usize, closure: F) -> Loader
    where
        F: Fn(&mut Call) -> Result<bool, Exception> + Send + Sync + 'static,
    {
        self.builtin(name, arity, closure)
    }

    /// Lets the program's directives load only bundled programs, and no files.
    pub fn without_file_access(mut self) -> Loader {
        self.settings.may_read_files = false;
        self
    }

    /// From now on, reads `source` in place of the file at `path`.
    #[doc(hidden)]
    pub fn unsaved(mut self, path: &Path, source: Source) -> Loader {
        self.settings.unsaved.insert(path.canonicalize().unwrap_or_else(|_| path.into()), source);
        self
    }

    /// Sets the order in which a rule with three or more heads looks for its partners.
    pub fn join_order(mut self, order: JoinOrder) -> Loader {
        self.settings.join_order = order;
        self
    }

    /// Leaves all running to the interpreter, so that no machine code is made.
    pub fn without_native_code(mut self) -> Loader {
        self.settings.is_native = false;
        self
    }

    /// Replaces the system's clock, for time limits and for programs. It gives the time since 1970, and never goes back.
    pub fn clock(mut self, clock: impl Fn() -> Duration + Send + Sync + 'static) -> Loader {
        self.settings.clock = Arc::new(clock);
        self
    }

    /// Leaves out the directives that would run the unit tests.
    #[doc(hidden)]
    pub fn for_tests(mut self) -> Loader {
        self.settings.is_for_tests = true;
        self
    }

    /// Sets the switches for tests.
    #[doc(hidden)]
    pub fn tuning(mut self, tuning: Tuning) -> Loader {
        self.settings.tuning = tuning;
        self
    }

    /// Reads and compiles the sources. The error lists all that is wrong with them.
    pub fn load(self) -> Result<Program, Error> {
        let (definitions, primitives, errors) = self.read();
        if errors.is_empty() {
            Ok(Program::compile(definitions, primitives, &self.settings))
        } else {
            Err(Error::Invalid(errors))
        }
    }

    /// As much of the program as can be read, with the errors: for an editor, whose text is often half typed.
    #[doc(hidden)]
    pub fn load_partly(self) -> (Program, Vec<Diagnostic>) {
        let (definitions, primitives, errors) = self.read();
        (Program::compile(definitions, primitives, &self.settings), errors)
    }

    fn read(&self) -> (Definitions, Arc<[Primitive]>, Vec<Diagnostic>) {
        let (mut signatures, mut primitives) = builtins::standard();
        for (name, arity, builtin) in &self.builtins {
            signatures.add(name, *arity, builtin.purity());
            primitives.push(Primitive::Extension(builtin.clone()));
        }

        let primitives: Arc<[Primitive]> = primitives.into();
        let surroundings = LoaderSurroundings::new(&self.settings, primitives.clone());
        let (mut definitions, errors) = Loading::new(self.bundle, signatures, &surroundings).load(self.inputs.clone());
        if self.settings.is_for_tests {
            definitions.startup.retain(|(_, goal)| goal.subterms().all(|part| part.name() != Some("run_tests")));
        }
        (definitions, primitives, errors)
    }
}
