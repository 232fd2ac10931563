//! A sequence of firings.

use crate::semantics::{State, System, same};

#[derive(Clone)]
pub struct Derivation {
    pub start: State,
    /// The number of each rule, and the state after it.
    pub steps: Vec<(usize, State)>,
}

impl Derivation {
    pub fn states(&self) -> impl Iterator<Item = &State> {
        [&self.start].into_iter().chain(self.steps.iter().map(|(_, state)| state))
    }

    pub fn end(&self) -> &State {
        self.steps.last().map_or(&self.start, |(_, state)| state)
    }

    /// Whether each step is a transition. If `is_generic`, it must be one in every instance of its state.
    pub fn replays(&self, system: &System, is_generic: bool) -> bool {
        self.states().zip(&self.steps).all(|(before, (rule, after))| {
            let successors = system.successors_by([*rule], before, is_generic);
            successors.states.iter().any(|(_, state)| same(state, after))
        })
    }

    /// Whether it can happen: it replays, and ends in a state whose built-ins are known to have a solution.
    pub fn is_possible(&self, system: &System) -> bool {
        let is_allowed = |state| system.breaks_precondition(state, false) == Some(false);
        !self.end().is_vague() && self.states().all(is_allowed) && self.replays(system, false)
    }

    /// Whether it can happen, and comes back to a state that it has been in.
    pub fn is_loop(&self, system: &System) -> bool {
        self.states().take(self.steps.len()).any(|earlier| same(earlier, self.end())) && self.is_possible(system)
    }

    /// A state on each line, after the rule that leads to it.
    pub fn text(&self, system: &System, globals: &[String]) -> String {
        let name = |rule: &usize| system.rules[*rule].name.as_str();
        let width = self.steps.iter().map(|(rule, _)| name(rule).chars().count()).max().unwrap_or(0).min(60);
        let line = |label: &str, arrow: &str, state: &State| {
            format!("  {label:width$} {arrow} {}\n", state.text(system.program, globals))
        };
        let steps = self.steps.iter().map(|(rule, state)| line(name(rule), "↦", state));
        [line("", " ", &self.start)].into_iter().chain(steps).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{load, state, system};

    #[test]
    fn a_step_that_no_rule_makes_is_refused() {
        let program = load("a <=> b.\nb <=> a.");
        let system = system(&program);
        let (a, b) = (state(&system, "a"), state(&system, "b"));
        let from_a = |steps| Derivation { start: a.clone(), steps };

        assert!(from_a(vec![(0, b.clone()), (1, a.clone())]).is_loop(&system));
        assert!(!from_a(vec![(0, b.clone())]).is_loop(&system));
        assert!(!from_a(vec![(0, a.clone())]).is_loop(&system));
        assert!(!from_a(vec![(1, b.clone())]).replays(&system, false));
    }
}
