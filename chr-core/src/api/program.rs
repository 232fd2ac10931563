//! A loaded program.

use super::{Outline, Settings};
use crate::builtins::Primitive;
use crate::compile::Image;
use crate::error::Error;
use crate::lint;
use crate::load::Definitions;
use crate::meter::Clock;
use crate::plan::Plan;
use chr_parser::{Diagnostic, Reader, Source, Style, Syntax, Term};
use std::sync::Arc;

pub(super) struct Shared {
    pub image: Arc<Image>,
    pub primitives: Arc<[Primitive]>,
    pub clock: Clock,
    pub stresses_collector: bool,
    /// The machine code that the program's engines have made so far, unless they are to make none.
    #[cfg(feature = "native")]
    pub native: Option<Arc<crate::native::Cache>>,
}

/// A compiled program. It never changes, cloning it is cheap, and any number of threads can run it at once.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Shared>);

impl Program {
    pub(super) fn compile(definitions: Definitions, primitives: Arc<[Primitive]>, settings: &Settings) -> Program {
        let plan = Plan::new(&definitions, settings.tuning.optimisations, settings.join_order);
        let image = Arc::new(Image::new(definitions, plan));
        Program(Arc::new(Shared {
            #[cfg(feature = "native")]
            native: settings.is_native.then(|| crate::native::Cache::new(&image.code, settings.tuning.compiles_at_once)),
            image,
            primitives,
            clock: settings.clock.clone(),
            stresses_collector: settings.tuning.stresses_collector,
        }))
    }

    /// Reads a term or a goal with the program's operators. The final full stop is optional.
    pub fn parse(&self, text: &str) -> Result<Term, Error> {
        let source = Source::new("goal", text);
        let mut reader = Reader::new(source.text(), 0, 0);
        reader.double_quotes = self.0.image.definitions.double_quotes;
        reader.only_term(Outline(self).operators()).map_err(|error| error.in_source(&source).into())
    }

    /// A term as `writeq` prints it, with the program's operators.
    pub fn show(&self, term: &Term) -> String {
        Outline(self).operators().show(term, Style::QUOTED).to_string()
    }

    /// What looked wrong while loading.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        lint::at_load_time(&self.0.image.definitions)
    }

    /// The warnings, and the likely mistakes that `chr check` looks for.
    pub fn lints(&self) -> Vec<Diagnostic> {
        lint::all(&self.0.image.definitions)
    }
}

/// A goal without the prompt that may have been copied with it.
pub(super) fn without_prompt(goal: &Term) -> &Term {
    if let Some(("?-", [inner])) = goal.parts() { inner } else { goal }
}
