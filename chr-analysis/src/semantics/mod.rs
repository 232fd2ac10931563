//! The abstract semantics of CHR.

mod ask;
mod budget;
mod clauses;
mod critical;
mod display;
mod equivalence;
mod facts;
mod flattening;
mod functions;
mod groundness;
mod host;
mod integers;
mod linear;
mod modes;
mod order;
mod preconditions;
mod rules;
mod sorts;
mod splits;
mod state;
mod step;
mod tell;
mod tree;
mod types;

pub use ask::Truth;
pub use budget::{Budget, spend};
pub use clauses::{conjunction, conjuncts, inner_goals, simple_goals};
pub use critical::Goal;
pub use display::{Names, StateDetails, distinct_names, letter, show_functor};
pub use equivalence::{Fingerprint, equivalent, same};
pub use facts::Facts;
pub use functions::{Application, keeps_integers};
pub use groundness::{Functor, Groundness, Position, arguments, functor_of};
pub use integers::Integers;
pub use linear::{Comparison, Linear, Relation};
pub use rules::{Head, Kind, Rule, System};
pub use splits::Split;
pub use state::{History, Scratch, State};
pub use step::injections;
pub use tree::{Bindings, Tree, Var};
pub use types::Types;

/// Why the semantics cannot say what happens.
pub type Undecided = String;
