//! Evidence of an endless derivation that never repeats a state: its start comes back, as part of a later state.

use super::Derivation;
use crate::semantics::{Application, Facts, Kind, Rule, State, System, Tree, Var, conjuncts, keeps_integers};
use hashbrown::{HashMap, HashSet};

pub struct Regrowth {
    pub derivation: Derivation,
    /// Where the last state has each constraint of the first.
    pub copy: Vec<usize>,
}

impl Regrowth {
    /// What each variable of the start has become in the copy, if it is one, and no propagation has fired within it.
    fn values(&self) -> Option<HashMap<Var, Tree>> {
        let (start, end) = (&self.derivation.start, self.derivation.end());
        let mut values = HashMap::new();
        let mut constraints = start.constraints.iter().zip(&self.copy);
        let is_copy = self.copy.iter().collect::<HashSet<_>>().len() == start.constraints.len()
            && constraints.all(|(constraint, &position)| constraint.matches(&end.constraints[position], &mut values));
        let is_used = end.history.iter().any(|(_, fired)| fired.iter().all(|position| self.copy.contains(position)));
        (is_copy && !is_used && !self.derivation.steps.is_empty() && start.pending.is_empty()).then_some(values)
    }

    /// Whether the copy is the start again, up to the names of unbound variables.
    pub fn repeats_as_it_is(&self, system: &System) -> bool {
        let (start, end) = (&self.derivation.start, self.derivation.end());
        let is_renaming = |values: HashMap<Var, Tree>| {
            let images: HashSet<Var> = values.values().filter_map(Tree::as_var).collect();
            images.len() == values.len() && end.integers.vars().iter().all(|var| !images.contains(var))
        };
        start.integers.0.is_empty() && self.values().is_some_and(is_renaming) && self.derivation.is_possible(system)
    }

    /// The variables of the start that the derivation binds. It repeats only where these are unbound.
    pub fn outputs(&self) -> Vec<Var> {
        let globals = &self.derivation.end().globals;
        let is_untouched =
            |value: &Tree| value.as_var().is_some() && globals.iter().filter(|other| *other == value).count() == 1;
        (0..).map(Var).zip(globals).filter(|(_, value)| !is_untouched(value)).map(|(var, _)| var).collect()
    }

    /// Whether the steps apply to every instance of the start that meets its comparisons, and the copy is one of those.
    pub fn repeats_in_general(&self, system: &System) -> bool {
        let Some(values) = self.values() else { return false };
        let only_computes = |(rule, _): &(usize, State)| makes_no_test(system, &system.rules[*rule]);
        let (is_allowed, open_tests) = system.noting_splits(|| {
            self.derivation.states().all(|state| system.breaks_precondition(state, true) != Some(true))
        });
        self.derivation.steps.iter().all(only_computes)
            && is_allowed
            && open_tests.is_empty()
            && self.has_new_outputs(&values)
            && self.keeps_numbers(&values)
            && self.restricts_nothing()
            && self.derivation.replays(system, true)
    }

    /// The variables of the last state that stand for numbers.
    fn numbers(&self) -> HashSet<Var> {
        let end = self.derivation.end();
        end.integers.vars().into_iter().chain(end.pending.iter().flat_map(|(_, goal)| goal.vars())).collect()
    }

    /// Whether each output of the copy is a new variable of its own.
    fn has_new_outputs(&self, values: &HashMap<Var, Tree>) -> bool {
        let (outputs, numbers, end) = (self.outputs(), self.numbers(), self.derivation.end());
        let is_given = |var: Var| end.globals.contains(&Tree::Var(var));
        let uses = |var: Var| values.values().flat_map(Tree::vars).filter(|&used| used == var).count();
        let is_new = |var: Var| !numbers.contains(&var) && !is_given(var) && uses(var) == 1;
        let compared = self.derivation.start.integers.vars();
        outputs.iter().all(|output| {
            let is_structure = matches!(end.globals[output.0 as usize], Tree::Node(..));
            is_structure && !compared.contains(output) && values.get(output).and_then(Tree::as_var).is_some_and(is_new)
        })
    }

    /// Whether the copy has numbers where the start has, and they meet the start's comparisons.
    fn keeps_numbers(&self, values: &HashMap<Var, Tree>) -> bool {
        let (start, end, numbers) = (&self.derivation.start, self.derivation.end(), self.numbers());
        let is_number =
            |value: &Tree| matches!(value, Tree::Int(_)) || value.as_var().is_some_and(|var| numbers.contains(&var));
        let was_number = |var: &Var| {
            self.derivation.states().any(|state| {
                let value = state.globals[var.0 as usize].as_var();
                value.is_some_and(|var| state.integers.vars().contains(&var)) || is_number(&end.globals[var.0 as usize])
            })
        };
        let is_closed = start.integers.vars().iter().all(|var| values.contains_key(var));
        let facts = Facts::of(end);
        is_closed
            && values.iter().all(|(var, value)| !was_number(var) || is_number(value))
            && start
                .integers
                .map_vars(&mut |var| values[&var].clone())
                .is_some_and(|needed| needed.0.iter().all(|comparison| facts.entails(comparison) == Some(true)))
    }

    /// Whether the last state asks no more of the start's numbers than the start does.
    fn restricts_nothing(&self) -> bool {
        let (start, end) = (&self.derivation.start, self.derivation.end());
        let mut given: HashSet<Var> = end.globals.iter().filter_map(Tree::as_var).collect();
        let defines = |(_, goal): &(Option<usize>, Tree)| {
            let result = Application::of(goal).filter(|application| application.is_total(&end.integers));
            result.and_then(|application| application.result.as_var()).is_some_and(|var| given.insert(var))
        };
        let known = start.integers.map_vars(&mut |var| end.globals[var.0 as usize].clone());
        end.pending.iter().all(defines)
            && match (known, end.integers.project(|var| given.contains(&var))) {
                (Some(known), Some((asked, true))) => asked.0.iter().all(|test| known.entails(test) == Some(true)),
                _ => false,
            }
    }
}

/// Whether the body only posts constraints, names numbers and builds terms.
fn makes_no_test(system: &System, rule: &Rule) -> bool {
    let mut seen: HashSet<Var> = rule.head_trees().chain(&rule.guard).flat_map(Tree::vars).collect();
    conjuncts(&rule.body).into_iter().all(|goal| {
        let is_harmless = match goal.parts() {
            ("true", []) | ("=", [Tree::Var(_), Tree::Node(..)]) => true,
            ("is", [Tree::Var(result), value]) => {
                !seen.contains(result) && keeps_integers(value) && value.vars().all(|var| seen.contains(&var))
            }
            _ => matches!(system.kind(rule.home, goal), Kind::Constraint | Kind::Output),
        };
        seen.extend(goal.vars());
        is_harmless
    })
}
