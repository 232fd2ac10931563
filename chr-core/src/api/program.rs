//! A loaded program.

use super::{Outline, Settings};
use crate::builtins::Primitive;
use crate::compile::Image;
use crate::error::Error;
use crate::lint;
use crate::load::Definitions;
use crate::plan::Plan;
use chr_parser::{Diagnostic, Reader, Source, Style, Syntax, Term};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

pub(super) struct Shared {
    pub definitions: Arc<Definitions>,
    pub plan: Arc<Plan>,
    pub primitives: Arc<[Primitive]>,
    pub settings: Settings,
    has_had_engine: AtomicBool,
    whole: OnceLock<Start>,
}

/// What an engine starts from.
#[derive(Clone)]
pub(super) struct Start {
    pub image: Arc<Image>,
    /// The machine code that has been made of the image so far, unless none is to be.
    #[cfg(feature = "native")]
    pub native: Option<Arc<crate::native::Cache>>,
}

/// A compiled program. It never changes, cloning it is cheap, and any number of threads can run it at once.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Shared>);

impl Program {
    pub(super) fn compile(definitions: Definitions, primitives: Arc<[Primitive]>, settings: &Settings) -> Program {
        let plan = Plan::new(&definitions, settings.tuning.optimisations, settings.join_order);
        let (definitions, plan, settings) = (Arc::new(definitions), Arc::new(plan), settings.clone());
        Program(Arc::new(Shared {
            definitions,
            plan,
            primitives,
            settings,
            has_had_engine: false.into(),
            whole: OnceLock::new(),
        }))
    }

    /// Most programs have one engine, which compiles only what it calls. Any later ones share the whole program's code.
    pub(super) fn start(&self) -> Start {
        let Shared { definitions, plan, settings, has_had_engine, whole, .. } = &*self.0;
        let from = |image: Image| Start {
            #[cfg(feature = "native")]
            native: settings
                .is_native
                .then(|| crate::native::Cache::new(&image.code, settings.tuning.compiles_at_once)),
            image: Arc::new(image),
        };
        if has_had_engine.swap(true, Ordering::Relaxed) || settings.tuning.compiles_at_once {
            whole.get_or_init(|| from(Image::whole(definitions.clone(), plan.clone(), None))).clone()
        } else {
            from(Image::bare(definitions.clone(), plan.clone()))
        }
    }

    /// Reads a term or a goal with the program's operators. The final full stop is optional.
    pub fn parse(&self, text: &str) -> Result<Term, Error> {
        let source = Source::new("goal", text);
        let mut reader = Reader::new(source.text(), 0, 0);
        reader.double_quotes = self.0.definitions.double_quotes;
        reader.only_term(Outline(self).operators()).map_err(|error| error.in_source(&source).into())
    }

    /// A term as `writeq` prints it, with the program's operators.
    pub fn show(&self, term: &Term) -> String {
        Outline(self).operators().show(term, Style::QUOTED).to_string()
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

/// A goal without the prompt that may have been copied with it.
pub(super) fn without_prompt(goal: &Term) -> &Term {
    if let Some(("?-", [inner])) = goal.parts() { inner } else { goal }
}
