//! Executable memory, and the calls into it and out of it.
//!
//! **Invariants.** The memory is filled while it is only writable, and is then made only executable. Its code was
//! translated from verified bytecode, and is run only with code that starts with that bytecode, on the state of an
//! engine of the same program. It does to that state only what the interpreter would. While it runs, nothing else holds
//! the interpreter, so the helpers that it calls may take it mutably. No panic of an embedder's closure unwinds through
//! it, because each is caught where the closure is called.
#![allow(unsafe_code)]

use crate::compile::Code;
use crate::compile::ir::Label;
use crate::interpreter::{Interpreter, Next, Stop};
use crate::load::ConstraintId;
use crate::term::Word;
use memmap2::{Mmap, MmapMut};

/// What `step` gives in place of a position when the interpreter has stopped.
const STOPPED: u64 = u32::MAX as u64;
/// Marks the position that `step` gives after more than one instruction, when what was known may no longer hold.
const DETOUR: u64 = 1 << 32;

/// The parts of one run that are not in the interpreter.
pub struct Activation<'c> {
    code: &'c Code,
    stop: Option<Box<Stop>>,
}

/// It takes a position to start at, and gives the position at which the interpreter must go on.
type Function = unsafe extern "C" fn(*mut Interpreter, *mut Activation, u64) -> u64;

pub struct Region {
    memory: Mmap,
    /// For each position, the number of its block, or zero. The machine code holds its address.
    entries: Box<[u32]>,
}

impl Region {
    pub fn new(machine_code: &[u8], entries: Box<[u32]>) -> std::io::Result<Region> {
        let mut memory = MmapMut::map_anon(machine_code.len())?;
        memory.copy_from_slice(machine_code);
        let memory = memory.make_exec()?;

        // Some processors must be told that these bytes are new instructions.
        // SAFETY: the range is the mapping's.
        let cleared = unsafe { icache::clear_cache(memory.as_ptr().cast(), memory.len()) };
        cleared.and_then(|()| icache::pipeline_flush_mt()).map_err(|error| std::io::Error::other(error.to_string()))?;
        Ok(Region { memory, entries })
    }

    /// The position after its last instruction.
    pub fn end(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn has_entry(&self, at: Label) -> bool {
        self.entries.get(at.index()).is_some_and(|&block| block != 0)
    }

    #[inline]
    pub fn run(&self, interpreter: &mut Interpreter, code: &Code, at: Label) -> Next {
        let mut activation = Activation { code, stop: None };
        // SAFETY: the module's invariants.
        let next = unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.memory.as_ptr());
            function(interpreter, &mut activation, at.0.into())
        };
        activation.stop.map_or(Ok(Label(next as u32)), Err)
    }
}

/// The runtime's functions as machine code calls them. Each takes the interpreter first.
pub mod helpers {
    use super::*;

    /// Runs one instruction. If that binds a constrained variable, it goes on until the watchers are being woken.
    pub extern "C" fn step(interpreter: &mut Interpreter, activation: &mut Activation, at: u64) -> u64 {
        let (mut at, mut mark) = (Label(at as u32), 0);
        loop {
            match interpreter.execute(activation.code, at) {
                Ok(next) if interpreter.state.heap.has_bindings() => (at, mark) = (next, DETOUR),
                Ok(next) => return u64::from(next.0) | mark,
                Err(stop) => {
                    activation.stop = Some(stop);
                    return STOPPED;
                }
            }
        }
    }

    pub extern "C" fn backtrack(interpreter: &mut Interpreter) -> u64 {
        interpreter.state.backtrack().0.into()
    }

    pub extern "C" fn identical(interpreter: &mut Interpreter, left: u64, right: u64) -> u64 {
        interpreter.state.heap.identical_structures(Word(left), Word(right)).into()
    }

    pub extern "C" fn is_ground(interpreter: &mut Interpreter, term: u64) -> u64 {
        interpreter.state.heap.is_ground(Word(term)).into()
    }

    pub extern "C" fn hash_part(interpreter: &mut Interpreter, hash: u64, term: u64) -> u64 {
        interpreter.state.heap.hash_part(hash, Word(term))
    }

    pub extern "C" fn insert(interpreter: &mut Interpreter, kind: u64, arity: u64) -> u64 {
        let state = &mut interpreter.state;
        state.store.insert(&mut state.heap, ConstraintId(kind as u32), state.registers.first(arity as usize)).0
    }

    pub extern "C" fn remove(interpreter: &mut Interpreter, constraint: u64) -> u64 {
        let state = &mut interpreter.state;
        state.store.remove(&mut state.heap, Word(constraint));
        0
    }
}
