//! Plans and clauses to register code.
//!
//! There is one file of registers. A call passes its arguments in the first ones, and saves those that it still needs
//! in a frame. Frames never change, so a choice point can share them, and the collector knows what is in each.

mod arithmetic;
mod body;
mod builder;
mod calls;
mod clauses;
mod code;
mod firing;
mod fuse;
mod goal;
mod guard;
mod instruction;
mod linker;
mod occurrences;
mod terms;

pub use code::{Code, Instrumentation, Owner, Probe, Site, SwitchTable};
pub use instruction::{Address, IndexId, Instruction, REGISTERS, Reg, Regs};
pub use linker::Linker;
