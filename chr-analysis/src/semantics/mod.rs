//! The abstract semantics of CHR.

mod ask;
mod display;
mod equivalence;
mod host;
mod integers;
mod linear;
mod rules;
mod state;
mod step;
mod tell;
mod tree;

pub use ask::Truth;
pub use display::{Names, letter};
pub use equivalence::{Fingerprint, equivalent};
pub use integers::Integers;
pub use linear::{Comparison, Linear, Relation};
pub use rules::{Kind, Rule, System};
pub use state::{Scratch, State};
pub use step::injections;
pub use tree::{Bindings, Tree, Var};

/// Why the semantics cannot say what happens.
pub type Undecided = String;

pub const OUT_OF_TIME: &str = "the time for the analysis ran out";
