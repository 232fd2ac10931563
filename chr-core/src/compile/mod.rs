//! Plans and clauses to code: a [`Builder`](builder::Builder) makes each procedure's graph, the passes of [`ir`] work on
//! it, and it is laid out and verified as bytecode.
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
mod fixed;
mod goal;
mod guard;
mod image;
pub mod ir;
mod linker;
mod occurrences;
mod scope;
mod tables;
mod terms;
mod verify;

pub use code::{Code, Instrumentation, Variant};
pub use image::{Constants, Image};
pub use linker::Linker;
