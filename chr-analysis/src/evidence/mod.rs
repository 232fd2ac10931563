//! The evidence for verdicts, and its checks.
//!
//! The analyses search, guess and solve linear programs. Nothing here does: each check replays what it is given, one
//! step of the semantics at a time. So a fault in a search can lose a verdict, but cannot make a wrong one.

mod closure;
mod derivation;
mod divergence;
mod join;
mod regrowth;
mod remainders;
pub mod stages;

pub use closure::computes_a_closure;
pub use derivation::Derivation;
pub use divergence::Divergence;
pub use join::{Fork, Join, Sides};
pub use regrowth::Regrowth;
pub use remainders::with_subtraction;

/// The reason for an `unknown` whose evidence did not stand.
pub const FAILED_CHECK: &str = "the evidence that was found failed its check";
