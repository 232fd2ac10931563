//! Shorthands for the unit tests.

use crate::semantics::{Budget, Scratch, State, System, Tree};
use chr_core::{Loader, Program};

pub fn load(source: &str) -> Program {
    Loader::with_bundle(&[]).text("test", source).load().unwrap()
}

pub fn system(program: &Program) -> System<'_> {
    System::for_analysis(program, Budget::new(program, None).into()).unwrap()
}

/// The state that `goal` spells. Its variables are global, and numbered in order of appearance.
pub fn state(system: &System, goal: &str) -> State {
    let mut names = Vec::new();
    let goal = Tree::from_term(&system.program.parse(goal).unwrap(), &mut names).unwrap();
    system.run(None, &goal, Scratch::new(State::with_globals(names.len()), true)).unwrap().remove(0)
}
