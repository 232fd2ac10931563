//! Questions about a state's global variables, on whose answer a guard waits.

use super::{Comparison, Linear, Scratch, State, System, Tree, Var};

/// A division of the ground instances of a state into cases. The variable numbered `n` stands for global number `n`.
#[derive(Clone, PartialEq)]
pub enum Split {
    /// An arithmetic comparison, and its opposite.
    Comparison(Tree),
    /// Two terms are the same, or they are not.
    Identity([Tree; 2]),
    /// The first term comes before the second, or is it, or comes after it.
    Order([Tree; 2]),
}

impl Split {
    pub fn cases(&self) -> Vec<Tree> {
        let (names, sides): (&[&str], _) = match self {
            Split::Identity(sides) => (&["=", "\\=="], &sides[..]),
            Split::Order(sides) => (&["@<", "=", "@>"], &sides[..]),
            Split::Comparison(goal) => match goal.parts() {
                ("<" | ">=", sides) => (&["<", ">="], sides),
                (">" | "=<", sides) => (&[">", "=<"], sides),
                (_, sides) => (&["=:=", "=\\="], sides),
            },
        };
        names.iter().map(|name| Tree::node(name, sides.to_vec())).collect()
    }

    pub fn sides(&self) -> &[Tree] {
        match self {
            Split::Identity(sides) | Split::Order(sides) => sides,
            Split::Comparison(goal) => goal.args(),
        }
    }

    /// The splits that say more than the tests that wait in `state`, as `X @< Y` and `X = Y` do beside `X @=< Y`.
    pub fn sharpening(state: &State) -> impl Iterator<Item = Split> {
        let loose = state.pending.iter().filter(|(_, goal)| matches!(goal.functor(), ("@=<" | "@>=", 2)));
        loose.filter_map(|(_, goal)| Split::settling(goal, state))
    }

    /// What would settle `goal`, if that can be said of the globals of `state`.
    fn settling(goal: &Tree, state: &State) -> Option<Split> {
        let number = |var: Var| state.globals.iter().position(|global| *global == Tree::Var(var));
        let of_globals = |tree: &Tree| {
            let is_global = tree.vars().all(|var| number(var).is_some());
            is_global.then(|| tree.map_vars(&mut |var| Tree::Var(Var(number(var).unwrap_or(0) as u32))))
        };
        let (name, [left, right]) = goal.parts() else { return None };
        let sides = || Some([of_globals(left)?, of_globals(right)?]);
        match (name, Comparison::from_goal(goal)) {
            ("=" | "==", _) => sides().map(Split::Identity),
            ("@<" | "@=<" | "@>" | "@>=", _) => sides().map(Split::Order),
            (_, Some(Comparison { relation, expression })) => {
                let expression: Linear = state.integers.express(&expression, |var| number(var).is_some())?;
                of_globals(&Comparison::new(relation, expression).to_goal()).map(Split::Comparison)
            }
            _ => of_globals(goal).filter(|goal| Comparison::is_arithmetic(goal) && name != "is").map(Split::Comparison),
        }
    }
}

impl System<'_> {
    /// What `state` is in one case of a split.
    pub fn in_case(&self, state: &State, case: &Tree) -> Option<State> {
        if state.is_failed {
            return Some(State::failed());
        }
        let goal = case.map_vars(&mut |Var(number)| state.globals[number as usize].clone());
        let states = self.run(None, &goal, Scratch::new(state.clone(), true)).ok()?;
        <[State; 1]>::try_from(states).ok().map(|[only]| only)
    }

    /// Runs `task`, and gives the splits that would have let more guards be decided in it.
    pub fn noting_splits<R>(&self, task: impl FnOnce() -> R) -> (R, Vec<Split>) {
        let outer = self.splits.replace(Some(Vec::new()));
        (task(), self.splits.replace(outer).unwrap_or_default())
    }

    pub(super) fn note_open(&self, goal: &Tree, scratch: &Scratch) {
        if let Some(splits) = self.splits.borrow_mut().as_mut().filter(|splits| splits.len() < 40) {
            splits.extend(Split::settling(goal, &scratch.state).filter(|split| !splits.contains(split)));
        }
    }
}
