//! The toplevel's program and store.

use crate::cli::{EngineFlags, Files, LiveCounts, print_diagnostics, print_line, print_warnings};
use chr::{Answers, Engine, Error, EventKind, Mark, Program, Term};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Session {
    files: Vec<PathBuf>,
    /// The rules, clauses and declarations that have been typed.
    typed: Vec<String>,
    flags: EngineFlags,
    live: LiveCounts,
    is_tracing: bool,
    pub program: Program,
    pub engine: Engine,
    pub keeps: bool,
    /// Each kept goal, with the state before it.
    kept: Vec<(Mark, Term)>,
}

impl Session {
    pub fn new(files: Vec<PathBuf>, flags: EngineFlags) -> Result<Session, Error> {
        if let Err(error) = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed)) {
            log::warn!("Ctrl-C will end the program: {error}");
        }
        let (program, (typed, live, is_tracing, keeps, kept)) = (chr::load("")?, Default::default());
        let mut session =
            Session { files, typed, flags, live, is_tracing, engine: Engine::new(&program), program, keeps, kept };
        session.reload().map(|()| session)
    }

    /// Loads the program anew, and runs the kept goals on it. If it does not load, nothing changes.
    pub fn reload(&mut self) -> Result<(), Error> {
        // Each is a source of its own, so that a declaration in one does not make the others need theirs.
        let loader = Files { paths: self.files.clone() }.add_to(self.flags.loader())?;
        let program = self.typed.iter().fold(loader, |loader, text| loader.text("typed", text)).load()?;
        print_diagnostics(&program.warnings());
        let (mut engine, live) = (self.flags.engine(&program)?, self.live.clone());
        engine.on_progress(move |progress| {
            if IS_INTERRUPTED.swap(false, Ordering::Relaxed) { ControlFlow::Break(()) } else { live.update(progress) }
        });
        print_warnings(engine.run_directives()?);
        (self.program, self.engine) = (program, engine);
        self.engine.set_output(std::io::sink());
        for (_, goal) in std::mem::take(&mut self.kept) {
            if !matches!(self.attempt(&goal, |answers| answers.advance()), Ok(true)) {
                print_line(format!("the kept goal {} no longer succeeds, and is dropped.", self.program.show(&goal)))?;
            }
        }
        self.engine.use_standard_output();
        self.set_tracing(self.is_tracing);
        Ok(())
    }

    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        let is_closed = chr_parser::Reader::new(text, 0, 0).end_of_clause().is_some();
        self.typed.push(format!("{text}{}\n", if is_closed { "" } else { "\n." }));
        self.reload().inspect_err(|_| drop(self.typed.pop()))
    }

    pub fn add_file(&mut self, path: PathBuf) -> Result<(), Error> {
        self.files.push(path);
        self.reload().inspect_err(|_| drop(self.files.pop()))
    }

    pub fn set_tracing(&mut self, is_tracing: bool) {
        self.is_tracing = is_tracing;
        if !is_tracing {
            return self.engine.stop_observing();
        }
        self.engine.observe(|event| match event.kind() {
            EventKind::Fire | EventKind::Backtrack if print_line(format!("% {event}")).is_err() => {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        });
    }

    /// Lets `browse` go through the goal's answers, and tell whether it has settled on one.
    pub fn run(&mut self, goal: &Term, browse: impl FnOnce(&mut Answers) -> Result<bool, Error>) -> Result<(), Error> {
        IS_INTERRUPTED.store(false, Ordering::Relaxed);
        let outcome = self.attempt(goal, browse);
        self.live.clear();
        outcome.map(drop)
    }

    fn attempt(
        &mut self,
        goal: &Term,
        browse: impl FnOnce(&mut Answers) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let before = self.engine.mark();
        let mut answers = self.engine.solve(goal);
        let outcome = browse(&mut answers);
        answers.keep();
        if self.keeps && matches!(outcome, Ok(true)) {
            self.kept.push((before, goal.clone()));
        } else {
            self.engine.undo(before);
        }
        outcome
    }

    /// Takes back the latest kept goal, if there is one.
    pub fn undo(&mut self) -> bool {
        self.kept.pop().is_some_and(|(before, _)| self.engine.undo(before))
    }

    pub fn clear(&mut self) {
        while self.undo() {}
    }
}
