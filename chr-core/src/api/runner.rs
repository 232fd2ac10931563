//! Running a query to its next solution: choosing the executor, linking what is missing, and catching exceptions.

use super::Program;
use crate::compile::ir::{Label, ProcedureId};
use crate::compile::{Code, Linker};
use crate::error::Error;
use crate::interpreter::{Interpreter, Next, Stop};
use crate::load::Key;
use crate::runtime::report::report;
use crate::runtime::{Host, State, exceptions};
use crate::term::Word;
use std::sync::Arc;

pub struct Runner {
    interpreter: Interpreter,
    compiles_at_once: bool,
    #[cfg(feature = "native")]
    tier: Option<crate::native::Tier>,
}

impl Runner {
    pub fn new(program: &Program, host: Host) -> Runner {
        let start = program.start();
        Runner {
            compiles_at_once: program.0.settings.tuning.compiles_at_once,
            interpreter: Interpreter::new(State::new(start.image.clone(), host), program.0.primitives.clone()),
            #[cfg(feature = "native")]
            tier: start.native.as_ref().map(crate::native::Tier::new),
        }
    }

    pub fn state(&self) -> &State {
        &self.interpreter.state
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.interpreter.state
    }

    /// Runs a procedure to its first solution. It pushes a barrier, which only failure drops.
    pub fn start(&mut self, key: &Key, args: &[Word]) -> Result<bool, Error> {
        let procedure = self.link(key);
        self.switch_variant();

        let state = self.state_mut();
        state.push_barrier();
        state.control.push_frame(&state.code, &state.registers, state.code.fixed().succeeded);
        state.registers.first_mut(args.len()).copy_from_slice(args);
        let entry = self.entry(procedure);
        self.run(entry)
    }

    /// Backtracks for the next solution.
    pub fn retry(&mut self) -> Result<bool, Error> {
        self.switch_variant();
        self.run(self.state().code.fixed().fail)
    }

    fn run(&mut self, mut at: Label) -> Result<bool, Error> {
        loop {
            at = match self.execute(at) {
                Stop::Finished { succeeded } => {
                    let state = self.state_mut();
                    let flushed = state.host.streams.finish(false);
                    return flushed.map(|()| succeeded).map_err(|exception| report(state, exception, None));
                }
                Stop::Unlinked { missing, at } => {
                    self.link(&missing);
                    at
                }
                Stop::Entering(procedure) => {
                    self.switch_variant();
                    self.entry(procedure)
                }
                Stop::Raised { exception, at } => {
                    let state = self.state_mut();
                    let Some(recovery) = exceptions::catch(state, &exception) else {
                        // What has stopped the goal matters more than output that cannot be written.
                        _ = state.host.streams.finish(true);
                        state.meter.drop_deadlines(0);
                        return Err(report(state, exception, Some(at)));
                    };
                    recovery
                }
            };
        }
    }

    fn execute(&mut self, at: Label) -> Stop {
        let code = self.state().code.clone();
        #[cfg(feature = "native")]
        if let Some(tier) = self.tier.as_mut().filter(|_| code.variant() == Default::default()) {
            return tier.run(&mut self.interpreter, &code, at);
        }
        if cfg!(target_family = "wasm") {
            return run_in_stretches(&mut self.interpreter, &code, at);
        }
        self.interpreter.run(&code, at)
    }

    fn entry(&mut self, procedure: ProcedureId) -> Label {
        if self.compiles_at_once && self.state().code.procedure(procedure).entry.is_none() {
            self.change_code(|linker| linker.compile_all(None));
        }
        self.state()
            .code
            .procedure(procedure)
            .entry
            .unwrap_or_else(|| self.change_code(|linker| linker.compile(procedure)))
    }

    fn link(&mut self, key: &Key) -> ProcedureId {
        self.state().code.find(key).unwrap_or_else(|| self.change_code(|linker| linker.procedure(key)))
    }

    fn switch_variant(&mut self) {
        let wanted = self.state().observation.variant();
        if wanted != self.state().code.variant() {
            self.change_code(|linker| linker.switch_to(wanted));
        }
    }

    /// The code is the program's until the engine first adds to it.
    fn change_code<R>(&mut self, change: impl FnOnce(&mut Linker) -> R) -> R {
        let State { program, code, atoms, constants, heap, registers, .. } = self.state_mut();
        let known = constants.cells.len();
        let result =
            change(&mut Linker::new(&program.definitions, &program.plan, Arc::make_mut(code), atoms, constants));
        constants.update(heap, known);
        registers.grow_to(code.registers());
        result
    }
}

/// A browser optimises a hot WebAssembly function only for its later calls, so one long call would stay slow.
fn run_in_stretches(interpreter: &mut Interpreter, code: &Code, mut at: Label) -> Stop {
    loop {
        match run_stretch(interpreter, code, at) {
            Ok(next) => at = next,
            Err(stop) => return *stop,
        }
    }
}

#[inline(never)]
fn run_stretch(interpreter: &mut Interpreter, code: &Code, mut at: Label) -> Next {
    const INSTRUCTIONS: u32 = 10_000;
    for _ in 0..INSTRUCTIONS {
        at = interpreter.execute(code, at)?;
    }
    Ok(at)
}
