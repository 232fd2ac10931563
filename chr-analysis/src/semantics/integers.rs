//! Conjunctions of linear comparisons, decided by Fourier-Motzkin elimination.
//!
//! Over the integers an elimination is exact when one of each two coefficients is 1, as it always is for differences.
//! Otherwise it can still refute, but not confirm. `None` means that the answer is not known.

use super::{Comparison, Linear, Relation, Tree, Var, spend};
use std::collections::BTreeSet;

/// The most comparisons in one conjunction, and the most cases to split disequalities into.
const MAX_COMPARISONS: usize = 200;
const MAX_CASES: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Integers(pub BTreeSet<Comparison>);

impl Integers {
    pub fn add(&mut self, comparison: Comparison) {
        if comparison.value() != Some(true) {
            self.0.insert(comparison);
        }
    }

    /// Adds a comparison of two expressions, unless their numbers are too large to keep.
    pub fn state(&mut self, operator: &str, left: &Linear, right: &Linear) {
        Comparison::between(operator, left, right).into_iter().for_each(|comparison| self.add(comparison));
    }

    pub fn proves(&self, operator: &str, left: &Linear, right: &Linear) -> bool {
        Comparison::between(operator, left, right).is_some_and(|comparison| self.entails(&comparison) == Some(true))
    }

    pub fn with(&self, comparison: Comparison) -> Integers {
        let mut more = self.clone();
        more.add(comparison);
        more
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        self.0.iter().flat_map(|comparison| comparison.expression.terms.keys().copied()).collect()
    }

    pub fn goals(&self) -> impl Iterator<Item = Tree> {
        self.0.iter().map(Comparison::to_goal)
    }

    /// The same comparisons with each variable replaced, if they stay linear.
    pub fn map_vars(&self, replace: &mut impl FnMut(Var) -> Tree) -> Option<Integers> {
        let mut mapped = Integers::default();
        for Comparison { relation, expression } in &self.0 {
            let mut sum = Linear::constant(expression.constant);
            for (&var, &factor) in &expression.terms {
                sum = sum
                    .plus(factor, &Linear::from_tree(&Some(replace(var)).filter(|value| value.args().is_empty())?)?)?;
            }
            mapped.add(Comparison::new(*relation, sum));
        }
        Some(mapped)
    }

    pub fn is_satisfiable(&self) -> Option<bool> {
        self.search(&mut { MAX_CASES })
    }

    pub fn entails(&self, comparison: &Comparison) -> Option<bool> {
        if comparison.value() == Some(true) || self.0.contains(comparison) {
            return Some(true);
        }
        self.with(comparison.negation()).is_satisfiable().map(|has_counterexample| !has_counterexample)
    }

    fn search(&self, cases: &mut usize) -> Option<bool> {
        *cases = cases.checked_sub(1)?;
        let (unequal, others): (BTreeSet<_>, _) =
            self.0.iter().cloned().partition(|known| known.relation == Relation::Unequal);
        let (relaxed, is_exact) = Integers(others).project(|_| false)?;
        if !relaxed.0.is_empty() {
            return Some(false);
        }
        let Some(split) = unequal.first() else { return is_exact.then_some(true) };
        let mut rest = self.clone();
        rest.0.remove(split);
        let mut outcome = Some(false);
        for side in [split.expression.clone(), split.expression.negated()] {
            match rest.with(Comparison::new(Relation::AtMost, side.offset(1))).search(cases) {
                Some(true) => return Some(true),
                other => outcome = outcome.and(other),
            }
        }
        outcome
    }

    /// What follows about the variables to `keep`, and whether that is all that follows.
    pub fn project(&self, keep: impl Fn(Var) -> bool) -> Option<(Integers, bool)> {
        let (mut rest, mut is_exact) = (self.clone(), true);
        // A variable that an equation defines goes first, because that loses nothing.
        while let Some(var) =
            rest.vars().into_iter().filter(|&var| !keep(var)).min_by_key(|&var| rest.definition(var).is_none())
        {
            let (smaller, was_exact) = rest.eliminate(var)?;
            (rest, is_exact) = (smaller, is_exact && was_exact);
        }
        Some((rest, is_exact))
    }

    fn definition(&self, var: Var) -> Option<&Linear> {
        let defines =
            |known: &&Comparison| known.relation == Relation::Equal && known.expression.coefficient(var).abs() == 1;
        self.0.iter().find(defines).map(|known| &known.expression)
    }

    fn eliminate(&self, var: Var) -> Option<(Integers, bool)> {
        let mut result = Integers::default();
        spend(4 * self.0.len());
        if let Some(definition) = self.definition(var) {
            for Comparison { relation, expression } in &self.0 {
                result.add(Comparison::new(
                    *relation,
                    expression.plus(-expression.coefficient(var) * definition.coefficient(var), definition)?,
                ));
            }
            return Some((result, true));
        }
        let (mut bounds, mut has_holes) = (Vec::new(), false);
        for known in &self.0 {
            match known.relation {
                _ if known.expression.coefficient(var) == 0 => result.add(known.clone()),
                Relation::AtMost => bounds.push(known.expression.clone()),
                Relation::Equal => bounds.extend([known.expression.clone(), known.expression.negated()]),
                Relation::Unequal => has_holes = true,
            }
        }
        let (uppers, lowers): (Vec<_>, Vec<_>) = bounds.iter().partition(|bound| bound.coefficient(var) > 0);
        let mut is_exact = !has_holes || uppers.is_empty() || lowers.is_empty();
        for (upper, lower) in uppers.iter().flat_map(|upper| lowers.iter().map(move |lower| (upper, lower))) {
            let (above, below) = (upper.coefficient(var), -lower.coefficient(var));
            spend(2);
            is_exact &= above == 1 || below == 1;
            result.add(Comparison::new(Relation::AtMost, Linear::default().plus(below, upper)?.plus(above, lower)?));
        }
        (result.0.len() <= MAX_COMPARISONS).then_some((result, is_exact))
    }

    /// What `expression` is equal to, in the variables to `keep`.
    pub fn express(&self, expression: &Linear, keep: impl Fn(Var) -> bool) -> Option<Linear> {
        if expression.terms.keys().all(|&var| keep(var)) {
            return Some(expression.clone());
        }
        let value = Var(u32::MAX);
        let named = self.with(Comparison::between("=:=", expression, &Linear::var(value))?);
        let (projected, _) = named.project(|var| var == value || keep(var))?;
        let definition = projected.definition(value)?;
        Linear::var(value).plus(-definition.coefficient(value), definition)
    }

    /// A constant that `expression` is never below.
    pub fn lower_bound(&self, expression: &Linear) -> Option<i64> {
        let value = Var(u32::MAX);
        let (projected, _) = self
            .with(Comparison::new(Relation::Equal, expression.plus(-1, &Linear::var(value))?))
            .project(|var| var == value)?;
        let bound = |Comparison { relation, expression }: &Comparison| match (relation, expression.coefficient(value)) {
            (Relation::AtMost, -1) => Some(expression.constant),
            (Relation::Equal, factor @ (1 | -1)) => Some(-factor * expression.constant),
            _ => None,
        };
        projected.0.iter().filter_map(bound).max()
    }

    /// An equation that follows, between a variable and another one or an integer.
    pub fn implied_equation(&self) -> Option<(Var, Tree)> {
        let vars: Vec<Var> = self.vars().into_iter().collect();
        let equation =
            |var: Var, value: &Tree| Comparison::from_goal(&Tree::node("=:=", [Tree::Var(var), value.clone()]));
        let holes = self.0.iter().filter(|known| known.relation == Relation::Unequal).count() as i64;
        vars.iter().enumerate().find_map(|(position, &var)| {
            let constants = self
                .lower_bound(&Linear::var(var))
                .into_iter()
                .flat_map(|lowest| lowest..=lowest + holes)
                .map(Tree::Int);
            let mut values = constants.chain(vars[..position].iter().copied().map(Tree::Var));
            Some((
                var,
                values
                    .find(|value| equation(var, value).is_some_and(|equation| self.entails(&equation) == Some(true)))?,
            ))
        })
    }

    /// The same without the comparisons that follow from the others.
    pub fn pruned(mut self) -> Integers {
        for comparison in self.0.clone() {
            self.0.remove(&comparison);
            if self.entails(&comparison) != Some(true) {
                self.0.insert(comparison);
            }
        }
        self
    }
}
