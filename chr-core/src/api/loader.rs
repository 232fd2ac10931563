//! Gathering what a program is made of.

use super::{Builtin, Call, Program};
use crate::builtins::Primitive;
use crate::load::{Bundle, Input, Loading, Origin};
use crate::plan::Optimisations;
use crate::{Error, Exception};
use chr_parser::{Diagnostic, DiagnosticExt, Name, Source};
use std::path::Path;
use std::sync::Arc;

/// Collects sources and built-ins, and loads them as one [`Program`].
#[derive(Clone)]
#[must_use]
pub struct Loader {
    bundle: Bundle,
    inputs: Vec<Result<Input, Diagnostic>>,
    builtins: Vec<((Name, usize), Primitive)>,
    may_read_files: bool,
    optimisations: Optimisations,
}

impl Loader {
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
        self.inputs.push(Input::file(path.as_ref()));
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
        self.builtins.push(((name.into(), arity), Primitive::Extension(Arc::new(builtin))));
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
    pub fn without_file_access(self) -> Loader {
        Loader { may_read_files: false, ..self }
    }

    /// Reads and compiles the sources. The error lists all that is wrong with them.
    pub fn load(self) -> Result<Program, Error> {
        let mut loading = Loading::new(self.bundle, self.may_read_files);
        loading.program.extensions.extend(self.builtins);
        let inputs = self.inputs.into_iter().filter_map(|input| input.map_err(|error| loading.errors.push(error)).ok());
        let inputs: Vec<Input> = inputs.collect();
        loading
            .load(&inputs)
            .and_then(|definitions| Program::compile(definitions, self.optimisations))
            .map_err(Error::Invalid)
    }
}

/// What `chr` and its tests need, and users do not.
#[doc(hidden)]
#[easy_ext::ext(LoaderExt)]
pub impl Loader {
    fn with_bundle(bundle: Bundle) -> Loader {
        let optimisations = Optimisations::from_bits(u32::MAX);
        Loader { bundle, inputs: Vec::new(), builtins: Vec::new(), may_read_files: true, optimisations }
    }

    fn optimisations(self, optimisations: Optimisations) -> Loader {
        Loader { optimisations, ..self }
    }
}
