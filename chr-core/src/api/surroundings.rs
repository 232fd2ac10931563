//! What the loader is given: the files that directives name, and engines for the goals that run while loading.

use super::{Engine, Program, Settings};
use crate::builtins::Primitive;
use crate::error::Error;
use crate::load::{Definitions, Input, Origin, Sandbox, Surroundings};
use crate::meter::{Limit, Limits};
use chr_parser::{Diagnostic, Source, Syntax, Term};
use hashbrown::HashMap;
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// What all the goals of one loading may use. A clause that is compiled for them counts as many steps.
const STEPS: u64 = 50_000_000;
const STEPS_FOR_A_CLAUSE: u64 = 100;
const MEMORY: usize = 256 << 20;
const TIME: Duration = Duration::from_secs(10);

pub struct LoaderSurroundings<'l> {
    settings: &'l Settings,
    primitives: Arc<[Primitive]>,
    budget: Rc<Budget>,
}

struct Budget {
    steps: Cell<u64>,
    time: Cell<Duration>,
}

impl<'l> LoaderSurroundings<'l> {
    pub fn new(settings: &'l Settings, primitives: Arc<[Primitive]>) -> LoaderSurroundings<'l> {
        LoaderSurroundings { settings, primitives, budget: Rc::new(Budget { steps: STEPS.into(), time: TIME.into() }) }
    }
}

/// The file at `path`, or what an editor holds for it.
pub fn read_file(path: &Path, unsaved: &HashMap<PathBuf, Source>) -> Result<Input, Diagnostic> {
    let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
    let saved = || Source::read(&path.display().to_string(), std::fs::File::open(path));
    let source = unsaved.get(&canonical).cloned().map_or_else(saved, Ok)?;
    Ok(Input { source, origin: Origin::File(canonical) })
}

impl Surroundings for LoaderSurroundings<'_> {
    fn may_read_files(&self) -> bool {
        self.settings.may_read_files
    }

    fn read(&self, path: &Path) -> Option<Result<Input, Diagnostic>> {
        let here = std::env::current_dir().unwrap_or_default();
        path.is_file().then(|| read_file(path.strip_prefix(here).unwrap_or(path), &self.settings.unsaved))
    }

    fn sandbox(&self, clauses: Definitions) -> Result<Box<dyn Sandbox>, Error> {
        let cost = (clauses.clauses().count() as u64 + 100) * STEPS_FOR_A_CLAUSE;
        let left = self.budget.steps.get().checked_sub(cost);
        self.budget.steps.set(left.ok_or_else(|| Error::limit(Limit::Steps, "the hooks' clauses change too often"))?);

        let program = Program::compile(clauses, self.primitives.clone(), self.settings);
        let mut engine = Engine::new(&program);
        engine.set_output(std::io::sink());
        engine.merge_error_output();
        Ok(Box::new(HookEngine { engine, budget: self.budget.clone() }))
    }
}

struct HookEngine {
    engine: Engine,
    budget: Rc<Budget>,
}

impl Sandbox for HookEngine {
    fn first(&mut self, goal: &Term, template: &Term) -> Result<Option<Term>, Error> {
        const RESULT: &str = "_ result";
        let Budget { steps, time } = &*self.budget;
        self.engine.set_limits(Limits { steps: Some(steps.get()), time: Some(time.get()), memory: MEMORY });

        let checked = Term::compound("must_be", [Term::atom("acyclic"), template.clone()]);
        let question =
            Term::conjunction([goal.clone(), checked, Term::compound("=", [Term::var(RESULT), template.clone()])]);
        let mut answers = self.engine.solve(&question);
        let found = answers.advance().map(|found| found.then(|| answers.engine().anonymous_value(RESULT)).flatten());
        drop(answers);

        let meter = &self.engine.state().meter;
        steps.set(steps.get().saturating_sub(meter.steps()));
        time.set(time.get().saturating_sub(meter.elapsed()));
        found
    }

    fn globals(&mut self) -> Term {
        let state = self.engine.state();
        let mut names = Vec::new();
        state.globals.each_name(&mut |word| names.extend(word.as_atom()));
        names.retain(|&name| state.globals.exists(name));
        let mut names: Vec<_> = names.into_iter().map(|name| state.atoms.name(name).clone()).collect();
        names.sort();
        names.dedup();

        let settings = names.into_iter().filter_map(|name| {
            let args = [Term::atom(name), Term::var("Value")];
            self.first(&Term::compound("nb_getval", args.clone()), &Term::compound("nb_setval", args)).ok()?
        });
        Term::conjunction(settings.collect::<Vec<_>>())
    }
}
