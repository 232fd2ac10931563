//! Constraints over feature trees: file systems and records.
//!
//! [`solver`] gives an incremental solver. [The crate's guide](crate#the-feature-tree-solver) shows it in use.

use crate::{Error, Program};
use std::sync::OnceLock;

pub use ft_builtins::{
    Checkpoint, Conjunct, Explanation, Formula, Model, Node, Problem, Solution, Solver, Theory, Verdict,
};

/// A solver on the bundled rule file for `theory`.
pub fn solver(theory: Theory) -> Result<Solver, Error> {
    static PROGRAMS: [OnceLock<Result<Program, Error>>; 2] = [const { OnceLock::new() }; 2];
    let load = || crate::loader().bundled(&format!("ft/{}", theory.name())).load();
    let program = PROGRAMS[usize::from(theory == Theory::Records)].get_or_init(load).as_ref().map_err(Error::clone)?;
    Ok(Solver::with_rules(theory, program))
}
