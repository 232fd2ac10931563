//! What feature trees need from Rust: sets of features, a reader and a writer for the notation, and models.
//!
//! No inference is here. A [`Solver`] posts formulas to a CHR program, such as `ft/files`, and reads its answers. This
//! crate uses the engine as any other embedding code would.
//!
//! This crate is a part of `chr`. Only what `chr` re-exports is a stable interface.

mod drawing;
mod explain;
mod formula;
mod lowering;
mod model;
mod problem;
mod reader;
mod sets;
mod slips;
mod solver;
mod tokens;
mod writer;

pub use explain::{Conjunct, Explanation};
pub use formula::{Formula, Theory};
pub use model::{Model, Node};
pub use problem::{Problem, Solution, Verdict};
pub use sets::with_feature_sets;
pub use solver::{Checkpoint, Solver};
