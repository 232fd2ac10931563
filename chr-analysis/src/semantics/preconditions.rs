//! Rules that only throw an error. They say which goals the program is meant for.

use super::{Comparison, Rule, State, System, Tree};
use hashbrown::HashMap;

fn only_throws(rule: &Rule) -> bool {
    matches!(
        rule.body.functor(),
        ("throw" | "instantiation_error", 1) | ("type_error" | "domain_error" | "existence_error", 2)
    )
}

impl System<'_> {
    /// Takes such rules out of the system, to be assumed never to fire.
    pub fn assume_preconditions(&mut self) {
        (self.preconditions, self.rules) = std::mem::take(&mut self.rules).into_iter().partition(only_throws);
    }

    /// Whether `state` breaks a precondition: the rule applies, and no rule above it does. `None` if it might.
    pub fn breaks_precondition(&self, state: &State, is_generic: bool) -> Option<bool> {
        let mut answer = Some(false);
        for precondition in &self.preconditions {
            let applies = self.applies(precondition, None, state, is_generic);
            let mut above = self.rules.iter().enumerate().filter(|(_, rule)| rule.home < precondition.home);
            let shields = |(number, rule): (usize, &Rule)| {
                let takes = |head: &Tree| rule.removed().any(|removed| removed.functor() == head.functor());
                precondition.head_trees().any(takes)
                    && self.applies(rule, Some(number), state, is_generic) != Some(false)
            };
            match applies {
                Some(false) => {}
                _ if above.any(shields) => {}
                Some(true) => return Some(true),
                None => answer = None,
            }
        }
        answer
    }

    /// The comparisons that hold of `constraint` because a precondition refuses their opposites.
    pub fn granted(&self, constraint: &Tree) -> Vec<Tree> {
        let granted_by = |precondition: &Rule| {
            let ([head], [guard]) = (&precondition.heads[..], &precondition.guard[..]) else { return None };
            let demanded = match guard.parts() {
                ("\\+", [test]) => Comparison::opposite(test).map(|_| test.clone())?,
                _ => Comparison::opposite(guard)?,
            };
            let mut above = self.rules.iter().filter(|rule| rule.home < precondition.home).flat_map(Rule::removed);
            let mut values = HashMap::new();
            let is_tested = !above.any(|removed| removed.functor() == constraint.functor())
                && head.tree.matches(constraint, &mut values)
                && demanded.vars().all(|var| values.get(&var).is_some_and(|value| value.args().is_empty()));
            is_tested.then(|| demanded.map_vars(&mut |var| values[&var].clone()))
        };
        self.preconditions.iter().filter_map(granted_by).collect()
    }

    pub fn precondition_note(&self) -> Option<String> {
        let names: Vec<&str> = self.preconditions.iter().map(|rule| rule.name.as_str()).collect();
        match names[..] {
            [] => None,
            [only] => Some(format!("{only} only throws an error, and is assumed never to fire")),
            _ => Some(format!("{} only throw an error, and are assumed never to fire", names.join(", "))),
        }
    }
}
