//! The executor that runs hot code as machine code, which Cranelift makes.
//!
//! All that is hot is one [`Region`]: a function in which a call is a jump. It works on the interpreter's own registers,
//! frames and choice points, and keeps them up to date after every instruction. So it can stop before any instruction
//! and leave that to the interpreter, which is how it deals with rare cases, safe points and code that is still cold.
//!
//! **Invariant.** While machine code runs, no binding waits to wake its watchers. It binds only plain variables itself,
//! and the interpreter keeps control from any other binding up to the wake.

mod arithmetic;
mod changes;
mod control;
mod emitter;
mod joins;
mod knowledge;
mod profile;
mod region;
mod seen;
mod store;
mod terms;
mod translate;
mod unification;

use crate::compile::Code;
use crate::compile::ir::Label;
use crate::interpreter::{Interpreter, Stop};
use profile::Profile;
use region::Region;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a program's engines have learnt and compiled of the code that they share.
pub struct Cache {
    /// The length of that code. An engine may add its own.
    length: usize,
    is_eager: bool,
    shared: Mutex<Progress>,
}

#[derive(Clone, Default)]
struct Progress {
    profile: Profile,
    region: Option<Arc<Region>>,
    /// Machine code cannot be made or run here.
    is_refused: bool,
}

impl Cache {
    /// If it `is_eager`, code is compiled before it first runs.
    pub fn new(code: &Code, is_eager: bool) -> Arc<Cache> {
        Arc::new(Cache { length: code.len(), is_eager, shared: Mutex::default() })
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs an engine's code, each part by the executor that suits it.
pub struct Tier {
    cache: Arc<Cache>,
    own: Progress,
}

impl Tier {
    pub fn new(cache: &Arc<Cache>) -> Tier {
        Tier { cache: cache.clone(), own: cache.lock().clone() }
    }

    pub fn run(&mut self, interpreter: &mut Interpreter, code: &Code, mut at: Label) -> Stop {
        if self.own.profile.cover(code.len()) && self.cache.is_eager && self.own.profile.has_room() {
            self.own.profile.heat_all();
            self.compile(interpreter, code);
        }
        while !self.own.is_refused {
            match self.run_until_hot(interpreter, code, at) {
                Ok(next) => at = next,
                Err(stop) => return *stop,
            }
            self.compile(interpreter, code);
        }
        interpreter.run(code, at)
    }

    /// Gives where to go on when it has become worth compiling.
    fn run_until_hot(&mut self, interpreter: &mut Interpreter, code: &Code, mut at: Label) -> Result<Label, Box<Stop>> {
        let Progress { profile, region, .. } = &mut self.own;
        loop {
            at = profile.count_while_plain(at, |at| interpreter.execute(code, at))?;
            if let Some(region) = region.as_ref().filter(|region| region.has_entry(at))
                && !interpreter.state.heap.has_bindings()
            {
                at = region.run(interpreter, code, at)?;
                profile.note_exit(code, at);
            }
            let is_hot = profile.note(&interpreter.state, code, at);
            at = interpreter.step(code, at)?;
            if is_hot {
                return Ok(at);
            }
        }
    }

    #[cold]
    fn compile(&mut self, interpreter: &Interpreter, code: &Code) {
        if !self.own.profile.choose(code, interpreter.state.room()) {
            return;
        }
        match translate::translate(code, &self.own.profile, &interpreter.state.store) {
            Ok(region) => {
                self.own.profile.mark_entries(|at| region.has_entry(at));
                self.own.region = Some(Arc::new(region));
            }
            Err(reason) => {
                log::warn!("the interpreter runs instead of machine code: {reason}");
                self.own.is_refused = true;
            }
        }
        self.publish();
    }

    /// Leaves what has been learnt for later engines, as far as it is about the program's own code.
    fn publish(&self) {
        let is_shareable = self.own.region.as_ref().is_none_or(|region| region.end() <= self.cache.length);
        let mut shared = self.cache.lock();
        if is_shareable && self.own.profile.experience() >= shared.profile.experience() {
            shared.clone_from(&self.own);
            shared.profile.truncate(self.cache.length);
        }
    }
}

impl Drop for Tier {
    fn drop(&mut self) {
        self.publish();
    }
}
