//! Reading `X in A..B` as a constraint of three arguments, so that an analysis can speak of `A` and `B`.

use super::{
    Functor, Kind, Names, Position, Rule, System, Tree, Var, arguments, functor_of, inner_goals, simple_goals,
};
use std::collections::BTreeMap;

/// For each argument, the compound that it is wherever the rules have it, if there is one.
type Shapes = BTreeMap<Position, Option<Functor>>;

impl<'p> System<'p> {
    /// The same rules with such compounds replaced by their arguments, if there are any. Each new constraint is named
    /// after its pattern, as `'_ in _.._'`.
    pub fn flattened(&self) -> Option<System<'p>> {
        let mut shapes = Shapes::new();
        for rule in &self.rules {
            let posted =
                simple_goals(&rule.body).into_iter().filter(|goal| self.kind(rule.home, goal) == Kind::Constraint);
            for (position, argument) in rule.head_trees().chain(posted).flat_map(arguments) {
                let shape = (!argument.args().is_empty()).then(|| functor_of(argument));
                let known = shapes.entry(position).or_insert(shape.clone());
                known.take_if(|known| Some(&*known) != shape.as_ref());
            }
        }
        shapes.values().flatten().next()?;

        let mut flat = self.with_rules(Vec::new());
        for rule in &self.rules {
            let mut rule = Rule { body: self.flatten(&flat, &shapes, rule.home, &rule.body), ..rule.clone() };
            rule.heads.iter_mut().for_each(|head| head.tree = self.flatten(&flat, &shapes, rule.home, &head.tree));
            flat.rules.push(rule);
        }
        Some(flat)
    }

    fn flatten(&self, flat: &System, shapes: &Shapes, home: Option<usize>, goal: &Tree) -> Tree {
        if let Some(inner) = inner_goals(goal) {
            return Tree::node(goal.parts().0, inner.iter().map(|part| self.flatten(flat, shapes, home, part)));
        }
        let is_compound = |position: &Position| shapes.get(position).is_some_and(Option::is_some);
        if self.kind(home, goal) != Kind::Constraint || !arguments(goal).any(|(position, _)| is_compound(&position)) {
            return goal.clone();
        }

        let (mut pattern, mut parts) = (Vec::new(), Vec::new());
        let hole = || Tree::Var(Var(0));
        for (position, argument) in arguments(goal) {
            if is_compound(&position) {
                pattern.push(Tree::node(argument.parts().0, argument.args().iter().map(|_| hole())));
                parts.extend_from_slice(argument.args());
            } else {
                pattern.push(hole());
                parts.push(argument.clone());
            }
        }
        let constraint = Tree::node(&Names::anonymous(self.program).show(&Tree::node(goal.parts().0, pattern)), parts);
        flat.declare(home, &constraint);
        constraint
    }
}
