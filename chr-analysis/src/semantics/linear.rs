//! Linear expressions over integers, and comparisons of them with zero.

use super::{Tree, Var};
use num_integer::Integer;
use std::collections::BTreeMap;

/// A sum of multiples of variables, and a constant. An operation that would overflow gives `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear {
    pub terms: BTreeMap<Var, i64>,
    pub constant: i64,
}

/// Numbers stay below this, so that negating one or adding one to it is safe.
const MAX_MAGNITUDE: i64 = 1 << 60;

impl Linear {
    pub fn constant(constant: i64) -> Linear {
        Linear { terms: BTreeMap::new(), constant }
    }

    pub fn var(var: Var) -> Linear {
        Linear { terms: [(var, 1)].into(), constant: 0 }
    }

    pub fn from_tree(tree: &Tree) -> Option<Linear> {
        match tree {
            Tree::Var(var) => Some(Linear::var(*var)),
            Tree::Int(value) => Linear::default().plus(1, &Linear::constant(*value)),
            _ => {
                Linear::combine(tree.parts().0, &tree.args().iter().map(Linear::from_tree).collect::<Option<Vec<_>>>()?)
            }
        }
    }

    /// The value of a function, if it is linear.
    pub fn combine(function: &str, operands: &[Linear]) -> Option<Linear> {
        match (function, operands) {
            ("+", [left, right]) => left.plus(1, right),
            ("-", [left, right]) => left.plus(-1, right),
            ("-", [operand]) => Some(operand.negated()),
            ("*", [factor, other] | [other, factor]) if factor.terms.is_empty() => {
                Linear::default().plus(factor.constant, other)
            }
            _ => None,
        }
    }

    pub fn to_tree(&self) -> Tree {
        match [self.positive_part(), self.negated().positive_part()] {
            _ if self.terms.is_empty() => Tree::Int(self.constant),
            [added, Tree::Int(0)] => added,
            both => Tree::node("-", both),
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn as_var(&self) -> Option<Var> {
        self.terms.keys().next().copied().filter(|&var| *self == Linear::var(var))
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: i64, other: &Linear) -> Option<Linear> {
        let add = |own: i64, theirs: i64| {
            own.checked_add(factor.checked_mul(theirs)?).filter(|sum| sum.unsigned_abs() < MAX_MAGNITUDE as u64)
        };
        let mut sum = Linear { terms: self.terms.clone(), constant: add(self.constant, other.constant)? };
        for (&var, &coefficient) in &other.terms {
            sum.terms.insert(var, add(self.coefficient(var), coefficient)?);
        }
        sum.terms.retain(|_, coefficient| *coefficient != 0);
        Some(sum)
    }

    pub fn negated(&self) -> Linear {
        Linear {
            terms: self.terms.iter().map(|(&var, coefficient)| (var, -coefficient)).collect(),
            constant: -self.constant,
        }
    }

    pub fn offset(&self, by: i64) -> Linear {
        Linear { terms: self.terms.clone(), constant: self.constant + by }
    }

    pub fn coefficient(&self, var: Var) -> i64 {
        self.terms.get(&var).copied().unwrap_or(0)
    }

    /// The terms with positive coefficients, as a tree.
    fn positive_part(&self) -> Tree {
        let multiple = |(&var, &factor): (&Var, &i64)| {
            if factor == 1 { Tree::Var(var) } else { Tree::node("*", [Tree::Int(factor), Tree::Var(var)]) }
        };
        let terms = self.terms.iter().filter(|(_, factor)| **factor > 0).map(multiple);
        let terms = terms.chain((self.constant > 0).then_some(Tree::Int(self.constant)));
        terms.reduce(|sum, term| Tree::node("+", [sum, term])).unwrap_or(Tree::Int(0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    AtMost,
    Equal,
    Unequal,
}

/// `expression =< 0`, `expression =:= 0` or `expression =\= 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Comparison {
    pub relation: Relation,
    pub expression: Linear,
}

impl Comparison {
    /// With no common factor in the coefficients, which over the integers may tighten it.
    pub fn new(relation: Relation, mut expression: Linear) -> Comparison {
        let divisor = expression.terms.values().fold(0, |divisor: i64, coefficient| divisor.gcd(coefficient)).max(1);
        if relation != Relation::AtMost && expression.constant % divisor != 0 {
            expression = Linear::constant(1);
        } else {
            expression.terms.values_mut().for_each(|coefficient| *coefficient /= divisor);
            expression.constant = Integer::div_ceil(&expression.constant, &divisor);
        }
        Comparison { relation, expression }
    }

    /// Whether `goal` is a comparison of numbers, or an `is`.
    pub fn is_arithmetic(goal: &Tree) -> bool {
        matches!(goal.functor(), ("<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "is", 2))
    }

    /// The test that holds where the test `goal` does not.
    pub fn opposite(goal: &Tree) -> Option<Tree> {
        let opposites = [["<", ">="], [">", "=<"], ["=:=", "=\\="]];
        let (name, sides @ [_, _]) = goal.parts() else { return None };
        let other =
            opposites.into_iter().find(|both| both.contains(&name))?.into_iter().find(|other| *other != name)?;
        Some(Tree::node(other, sides.to_vec()))
    }

    /// Such a goal, if both sides are linear.
    pub fn from_goal(goal: &Tree) -> Option<Comparison> {
        let (name, [left, right]) = goal.parts() else { return None };
        if !Comparison::is_arithmetic(goal) || (name == "is" && !left.args().is_empty()) {
            return None;
        }
        Comparison::between(name, &Linear::from_tree(left)?, &Linear::from_tree(right)?)
    }

    pub fn between(operator: &str, left: &Linear, right: &Linear) -> Option<Comparison> {
        let difference = left.plus(-1, right)?;
        Some(match operator {
            "=<" => Comparison::new(Relation::AtMost, difference),
            "<" => Comparison::new(Relation::AtMost, difference.offset(1)),
            ">=" => Comparison::new(Relation::AtMost, difference.negated()),
            ">" => Comparison::new(Relation::AtMost, difference.negated().offset(1)),
            "=:=" | "is" => Comparison::new(Relation::Equal, difference),
            "=\\=" => Comparison::new(Relation::Unequal, difference),
            _ => return None,
        })
    }

    pub fn to_goal(&self) -> Tree {
        let is_strict = self.relation == Relation::AtMost && self.expression.constant == 1;
        let (name, expression) = match self.relation {
            _ if is_strict => ("<", self.expression.offset(-1)),
            Relation::AtMost => ("=<", self.expression.clone()),
            Relation::Equal => ("=:=", self.expression.clone()),
            Relation::Unequal => ("=\\=", self.expression.clone()),
        };
        Tree::node(name, [expression.positive_part(), expression.negated().positive_part()])
    }

    /// This equation as `var is ...`, if it can be solved for `var`.
    pub fn as_definition(&self, var: Var) -> Option<Tree> {
        let factor = Some(self.expression.coefficient(var))
            .filter(|factor| self.relation == Relation::Equal && factor.abs() == 1)?;
        let value = Linear::var(var).plus(-factor, &self.expression)?;
        Some(Tree::node("is", [Tree::Var(var), value.to_tree()]))
    }

    pub fn negation(&self) -> Comparison {
        match self.relation {
            Relation::AtMost => Comparison::new(Relation::AtMost, self.expression.negated().offset(1)),
            Relation::Equal => Comparison::new(Relation::Unequal, self.expression.clone()),
            Relation::Unequal => Comparison::new(Relation::Equal, self.expression.clone()),
        }
    }

    /// Its truth, if it has no variable.
    pub fn value(&self) -> Option<bool> {
        self.expression.terms.is_empty().then_some(match self.relation {
            Relation::AtMost => self.expression.constant <= 0,
            Relation::Equal => self.expression.constant == 0,
            Relation::Unequal => self.expression.constant != 0,
        })
    }
}
