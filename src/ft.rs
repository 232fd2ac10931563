//! Constraints over feature trees: file systems and records.
//!
//! A symbolic interpreter posts what each command does, asks what it needs to know, and undoes to try another branch:
//!
//! ```
//! use chr::ft::{self, Formula, Theory, Verdict};
//!
//! let mut solver = ft::solver(Theory::Files)?;
//! // `mkdir /etc` takes the root r0 to r1.
//! solver.post(&Formula::parse(Theory::Files, "r0[etc]^ & r0 ~{etc} r1 & r1[etc]d & d[{}]")?)?;
//! assert_eq!(solver.entails(&Formula::noresolve("r1", "/", "etc/passwd"))?, Verdict::Entailed);
//!
//! let before = solver.mark();
//! solver.post(&(Formula::feature("r0", "usr", "u") & Formula::absent("r1", "usr")))?;
//! assert!(!solver.is_satisfiable()?);
//! solver.undo(before);
//!
//! let model = solver.model()?.expect("the clash has been undone");
//! assert_eq!(model.to_string(), "r0: dir\nr1: dir\n└── etc: dir (d)\n");
//! # Ok::<(), chr::Error>(())
//! ```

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
