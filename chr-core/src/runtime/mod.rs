//! The state of an engine, and what both executors do to it.
//!
//! Everything that a program builds, its constraints included, is on one heap. So backtracking is the same for all of
//! it, and so is garbage collection. Each part of the [`State`] has an owner, which keeps its invariant behind private
//! fields. What takes several owners is a function in a file named for it.

pub mod arithmetic;
mod clause_index;
mod clause_keys;
mod collector;
mod compact;
mod control;
mod database;
mod event;
pub mod exceptions;
mod globals;
mod host;
pub mod meta_call;
pub mod observe;
mod registers;
pub mod report;
mod state;
pub mod store;
mod streams;
mod tidy;
mod variables;
pub mod wake;

#[cfg(feature = "native")]
pub use {collector::Collector, control::Choice, control::Control, observe::Tally};

pub use control::Level;
pub use database::{Access, PredicateId, stored_form};
pub use event::{Constraint, Event, EventKind, Miss};
pub use host::{Entry, Files, Host};
pub use registers::Registers;
pub use state::State;
pub use streams::{Arrival, Sink, StreamId, column_after};
