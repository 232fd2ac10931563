//! States, and the scratch state in which a rule's guard and body are worked through.

use super::functions::Application;
use super::{Bindings, Facts, Integers, Tree, Undecided, Var, spend};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeSet;

/// The most constraints in one state.
const MAX_CONSTRAINTS: usize = 200;

/// Each propagation that has fired: the rule, and the positions of its constraints.
pub type History = BTreeSet<(usize, Vec<usize>)>;

/// Equations have been applied throughout. All failed states are [`State::failed`].
#[derive(Clone, Default)]
pub struct State {
    pub is_failed: bool,
    /// The value of each of the goal's variables.
    pub globals: Vec<Tree>,
    pub constraints: Vec<Tree>,
    pub integers: Integers,
    /// Built-ins that cannot be evaluated yet, each with the rule in whose module it runs.
    pub pending: Vec<(Option<usize>, Tree)>,
    pub history: History,
    /// No variable has this number or a higher one.
    pub fresh: u32,
}

impl State {
    pub fn failed() -> State {
        State { is_failed: true, ..State::default() }
    }

    /// A state that knows nothing of its `count` global variables.
    pub fn with_globals(count: usize) -> State {
        State {
            globals: (0..count as u32).map(|number| Tree::Var(Var(number))).collect(),
            fresh: count as u32,
            ..State::default()
        }
    }

    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.globals.iter().chain(&self.constraints).chain(self.pending.iter().map(|(_, goal)| goal))
    }

    /// Whether it might be equivalent to a state that looks different, or even be failed.
    pub fn is_vague(&self) -> bool {
        let visible: HashSet<Var> = self.trees().flat_map(Tree::vars).collect();
        !self.pending.is_empty()
            || !self.integers.vars().iter().all(|var| visible.contains(var))
            || self.integers.is_satisfiable().is_none()
    }

    /// This state without the constraints at the `removed` positions.
    pub fn without(&self, removed: &[usize]) -> State {
        let moved = |&position: &usize| {
            (!removed.contains(&position)).then(|| position - removed.iter().filter(|&&gone| gone < position).count())
        };
        let history = self
            .history
            .iter()
            .filter_map(|(rule, tuple)| Some((*rule, tuple.iter().map(moved).collect::<Option<_>>()?)));
        let kept = self.constraints.iter().enumerate().filter(|(position, _)| !removed.contains(position));
        State {
            constraints: kept.map(|(_, constraint)| constraint.clone()).collect(),
            history: history.collect(),
            ..self.clone()
        }
    }

    fn trees_mut(&mut self) -> impl Iterator<Item = &mut Tree> {
        self.globals.iter_mut().chain(&mut self.constraints).chain(self.pending.iter_mut().map(|(_, goal)| goal))
    }
}

/// A state that is being changed.
#[derive(Clone)]
pub struct Scratch {
    pub state: State,
    /// Applied to the state already, but not to the goals that are still to come.
    pub bindings: Bindings,
    /// The state stands for all its instances, so nothing may be concluded from a variable's being unbound.
    pub is_generic: bool,
    /// Whether the comparisons have changed since their consequences were drawn.
    pub has_new_comparisons: bool,
}

impl Scratch {
    pub fn new(state: State, is_generic: bool) -> Scratch {
        Scratch { state, bindings: Bindings::default(), is_generic, has_new_comparisons: false }
    }

    /// Makes room for `count` variables, and gives the number of the first.
    pub fn allocate(&mut self, count: usize) -> u32 {
        self.state.fresh += count as u32;
        self.state.fresh - count as u32
    }

    /// Whether the state says nothing of `var`, and so does not care what it is bound to.
    pub fn is_new(&self, var: Var) -> bool {
        spend(4 * self.state.trees().count());
        !self.state.trees().flat_map(Tree::vars).chain(self.state.integers.vars()).any(|known| known == var)
    }

    pub fn add_constraint(&mut self, constraint: Tree) -> Result<(), Undecided> {
        self.state.constraints.push(constraint);
        if self.state.constraints.len() > MAX_CONSTRAINTS {
            Err(format!("a state has more than {MAX_CONSTRAINTS} constraints"))
        } else {
            Ok(())
        }
    }

    /// Adds an equation, and tells whether it has a solution.
    pub fn unify(&mut self, left: &Tree, right: &Tree) -> Result<bool, Undecided> {
        if !self.bindings.unify(left, right)? {
            return Ok(false);
        }
        for tree in self.state.trees_mut() {
            *tree = self.bindings.apply(tree)?;
        }
        let value = &mut |var| self.bindings.0.get(&var).cloned().unwrap_or(Tree::Var(var));
        let integers = self.state.integers.map_vars(value).ok_or("something that is no small integer is compared")?;
        self.has_new_comparisons |= integers != self.state.integers || self.state.applications().next().is_some();
        self.state.integers = integers;
        Ok(true)
    }

    /// Applies the equations that the comparisons imply, and tells whether they may have a solution.
    pub fn settle(&mut self) -> Result<bool, Undecided> {
        while std::mem::take(&mut self.has_new_comparisons) {
            let facts = Facts::of(&self.state);
            if facts.are_contradictory() {
                return Ok(false);
            }
            let known = if let [only] = &facts.0[..] { only } else { &self.state.integers };
            if let Some((var, value)) = known.implied_equation() {
                self.unify(&Tree::Var(var), &value)?;
            }
        }
        Ok(true)
    }

    /// The state, with what it says of vanished variables dropped, and the others numbered in order of appearance.
    pub fn finish(self) -> State {
        let (mut state, mut numbers) = (self.state, HashMap::new());
        spend(10 + 4 * state.trees().count());
        state.forget_unused_applications();
        let mut renumber = |var: Var| {
            let next = Var(numbers.len() as u32);
            Tree::Var(*numbers.entry(var).or_insert(next))
        };
        let visible: HashSet<Var> = state.trees().flat_map(Tree::vars).collect();
        if let Some((projected, true)) = state.integers.project(|var| visible.contains(&var)) {
            state.integers = projected.pruned();
            state.forget_unused_applications();
        }
        state.trees_mut().for_each(|tree| *tree = tree.map_vars(&mut renumber));
        state.integers = state.integers.map_vars(&mut renumber).expect("renaming keeps a comparison linear");
        // The order of operands follows the new numbers.
        for (_, goal) in &mut state.pending {
            *goal = Application::of(goal).map_or(goal.clone(), |application| application.to_goal());
        }
        state.fresh = numbers.len() as u32;
        state
    }
}
