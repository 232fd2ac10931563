//! Weights and ranks found by linear programming.
//!
//! The coefficients of a rank are the unknowns. By Farkas' lemma, a move's tests imply that a linear expression is not
//! negative if it is a sum of multiples of those tests, so the multipliers are unknowns too. The solver works in floats,
//! which does no harm: its answer is only a guess, and is checked exactly.

use crate::evidence::stages::{Bounds, Measure, Move, Ranks, size_of_argument, value_of_argument};
use crate::semantics::{Functor, Integers, Linear, Relation, Tree, Var, functor_of, spend};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use std::collections::BTreeMap;

const MAX_UNKNOWNS: usize = 1500;
/// The greatest number by which a solution is multiplied to make it whole.
const MAX_SCALE: i64 = 720;

/// A sum of multiples of the unknowns.
type Sum = BTreeMap<usize, f64>;

/// A linear expression in a move's variables, whose coefficients are unknown. `None` stands for the constant.
type Form = BTreeMap<Option<Var>, Sum>;

struct LinearProgram {
    problem: Problem,
    unknowns: Vec<Variable>,
}

impl LinearProgram {
    fn new() -> LinearProgram {
        LinearProgram { problem: Problem::new(OptimizationDirection::Minimize), unknowns: Vec::new() }
    }

    fn unknown(&mut self, cost: f64, least: f64) -> usize {
        self.unknowns.push(self.problem.add_var(cost, (least, f64::INFINITY)));
        self.unknowns.len() - 1
    }

    fn require(&mut self, sum: &Sum, relation: ComparisonOp, value: f64) {
        let terms: Vec<(Variable, f64)> =
            sum.iter().map(|(&unknown, &factor)| (self.unknowns[unknown], factor)).collect();
        self.problem.add_constraint(terms, relation, value);
    }

    /// Requires `premises` to imply that `form` is at least `margin`.
    fn require_implied(&mut self, premises: &Integers, mut form: Form, margin: f64) {
        for premise in premises.0.iter().filter(|premise| premise.relation != Relation::Unequal) {
            let multiplier =
                self.unknown(0.0, if premise.relation == Relation::Equal { f64::NEG_INFINITY } else { 0.0 });
            add(&mut form, multiplier, 1.0, &premise.expression);
        }
        let constant = form.remove(&None).unwrap_or_default();
        self.require(&constant, ComparisonOp::Ge, margin);
        form.values().for_each(|coefficient| self.require(coefficient, ComparisonOp::Eq, 0.0));
    }

    /// The first `count` unknowns, scaled to whole numbers.
    fn solve(self, count: usize) -> Option<Vec<i64>> {
        spend(100 + self.unknowns.len().min(MAX_UNKNOWNS).pow(2) / 4);
        let solution =
            (self.unknowns.len() <= MAX_UNKNOWNS).then(|| self.problem.solve())?.ok()?.into_solution().ok()?;
        let values: Vec<f64> = self.unknowns[..count].iter().map(|&unknown| solution.var_value(unknown)).collect();
        let whole =
            |value: f64| ((value - value.round()).abs() < 1e-5 && value.abs() < 1e12).then(|| value.round() as i64);
        (1..=MAX_SCALE).find_map(|scale| values.iter().map(|value| whole(value * scale as f64)).collect())
    }
}

/// Adds `factor * unknown * expression` to `form`.
fn add(form: &mut Form, unknown: usize, factor: f64, expression: &Linear) {
    let terms = expression.terms.iter().map(|(&var, &coefficient)| (Some(var), coefficient));
    for (var, coefficient) in terms.chain([(None, expression.constant)]) {
        *form.entry(var).or_default().entry(unknown).or_default() += factor * coefficient as f64;
    }
}

/// The moves to make strictly lower: all at once, and then each alone.
fn targets(group: &[&Move]) -> impl Iterator<Item = Option<usize>> + use<> {
    [None].into_iter().chain(group.iter().map(|one| Some(one.id)).filter(|_| group.len() > 1).collect::<Vec<_>>())
}

pub fn weights(group: &[&Move], functors: Vec<Functor>) -> impl Iterator<Item = BTreeMap<Functor, u64>> {
    targets(group).filter_map(move |target| {
        let mut program = LinearProgram::new();
        functors.iter().for_each(|_| _ = program.unknown(1.0, 0.0));
        for one in group {
            let mut fall = Sum::new();
            let changes = one.rule.removed().map(|head| (head, 1.0)).chain(one.added.iter().map(|added| (added, -1.0)));
            for (constraint, sign) in changes {
                functors
                    .binary_search(&functor_of(constraint))
                    .iter()
                    .for_each(|&weight| *fall.entry(weight).or_default() += sign);
            }
            program.require(&fall, ComparisonOp::Ge, f64::from(target.is_none_or(|id| id == one.id)));
        }
        let weights = program.solve(functors.len())?.into_iter().map(i64::unsigned_abs);
        Some(functors.iter().cloned().zip(weights).collect())
    })
}

/// What a rank may be made of. The coefficient of each feature is the unknown with its position.
struct Features(Vec<(Functor, Linear)>);

impl Features {
    /// The sizes of the arguments; or else their values, upwards and downwards, where all moves have numbers there.
    fn of(group: &[&Move], functors: &[Functor], are_values: bool) -> Features {
        let mut features = Vec::new();
        for functor in functors {
            let is_number = |index: usize, one: &Move, constraint: &Tree| match &constraint.args()[index] {
                Tree::Var(var) => {
                    one.numbers.contains(var) || one.rule.head_trees().flat_map(Tree::vars).any(|given| given == *var)
                }
                argument => matches!(argument, Tree::Int(_)),
            };
            let has_numbers = |&index: &usize| {
                group.iter().all(|one| {
                    let mut own =
                        one.rule.head_trees().chain(&one.added).filter(|constraint| functor_of(constraint) == *functor);
                    own.all(|constraint| is_number(index, one, constraint))
                })
            };
            let values =
                (0..functor.1).filter(has_numbers).map(value_of_argument).flat_map(|value| [value.negated(), value]);
            let parts: Vec<Linear> =
                if are_values { values.collect() } else { (0..functor.1).map(size_of_argument).collect() };
            features.extend(parts.into_iter().chain([Linear::constant(1)]).map(|feature| (functor.clone(), feature)));
        }
        Features(features)
    }

    fn covers(&self, constraint: &Tree) -> bool {
        self.0.iter().any(|(functor, _)| *functor == functor_of(constraint))
    }

    /// The sum of the ranks of some constraints, each with a sign.
    fn form(&self, constraints: &[(&Tree, f64)]) -> Form {
        let mut form = Form::new();
        for &(constraint, sign) in constraints {
            for (unknown, (_, feature)) in
                self.0.iter().enumerate().filter(|(_, (functor, _))| *functor == functor_of(constraint))
            {
                let values = Measure::Sum(feature.clone()).of(constraint);
                values.iter().flatten().for_each(|value| add(&mut form, unknown, sign, value));
            }
        }
        form
    }

    fn ranks(&self, coefficients: &[i64]) -> Option<Ranks> {
        let mut sums = BTreeMap::<Functor, Linear>::new();
        for ((functor, feature), &coefficient) in self.0.iter().zip(coefficients) {
            let sum = sums.entry(functor.clone()).or_default();
            *sum = sum.plus(coefficient, feature)?;
        }
        Some(Ranks(sums.into_iter().map(|(functor, sum)| (functor, vec![Measure::Sum(sum)])).collect()))
    }

    /// Each added constraint, a head that it must not outrank, and whether it must rank lower.
    fn comparisons<'m>(&self, one: &'m Move) -> Option<Vec<(&'m Tree, &'m Tree, bool)>> {
        let added = one.added.iter().filter(|added| self.covers(added));
        if one.rule.is_propagation() {
            let heads = || one.rule.head_trees().filter(|head| self.covers(head));
            return Some(added.flat_map(|new| heads().map(move |head| (new, head, true))).collect());
        }
        let removed: Vec<&Tree> = one.rule.removed().filter(|head| self.covers(head)).collect();
        let mut partners = Vec::new();
        for new in added.clone() {
            let likeness = |&head: &usize| (removed[head].functor() != new.functor(), partners.contains(&head));
            partners.push((0..removed.len()).min_by_key(likeness)?);
        }
        let is_shared = |head: usize| partners.iter().filter(|&&other| other == head).count() > 1;
        Some(added.zip(&partners).map(|(new, &head)| (new, removed[head], is_shared(head))).collect())
    }
}

pub fn ranks(group: &[&Move], functors: Vec<Functor>, bounds: &Bounds) -> impl Iterator<Item = Ranks> {
    let attempts =
        [false, true].into_iter().flat_map(|are_values| targets(group).map(move |target| (are_values, target)));
    attempts.filter_map(move |(are_values, target)| {
        let (features, mut program) = (Features::of(group, &functors, are_values), LinearProgram::new());
        features.0.iter().for_each(|_| _ = program.unknown(1.0, 0.0));
        for one in group {
            for (new, old, must_fall) in features.comparisons(one)? {
                let falls = must_fall || target.is_none_or(|id| id == one.id);
                for case in one.knowledge(are_values) {
                    program.require_implied(&case, features.form(&[(old, 1.0), (new, -1.0)]), f64::from(falls));
                    if falls {
                        let mut slope = features.form(&[(old, 1.0)]);
                        slope.remove(&None);
                        program.require_implied(&bounds.cone(one, &case), slope, 0.0);
                    }
                }
            }
        }
        features.ranks(&program.solve(features.0.len())?)
    })
}
