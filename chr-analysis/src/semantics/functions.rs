//! Integer functions that are not linear: products, remainders, quotients, `min`, `max`, `abs` and `gcd`.
//!
//! An application to unknowns is given a name, by a waiting goal such as `R is M mod N`. Comparisons then speak of the
//! name, and stay linear. Equal applications get one name.

use super::{Comparison, Integers, Linear, Relation, Scratch, State, Tree, Var, spend};
use num_integer::Integer;

/// `result is function(operands)`.
#[derive(Clone)]
pub struct Application {
    pub function: &'static str,
    pub operands: Vec<Linear>,
    pub result: Linear,
}

/// The order and the grouping of their operands do not matter.
const ASSOCIATIVE: [&str; 4] = ["*", "min", "max", "gcd"];
const DIVISIONS: [&str; 4] = ["mod", "rem", "//", "div"];
const MAX_OPERANDS: usize = 12;

fn function_of(tree: &Tree) -> Option<&'static str> {
    match tree.functor() {
        ("abs", 1) => Some("abs"),
        (name, 2) => ASSOCIATIVE.into_iter().chain(DIVISIONS).find(|known| *known == name),
        _ => None,
    }
}

/// Whether `expression` has an integer value whenever its variables have.
pub fn keeps_integers(expression: &Tree) -> bool {
    match (expression, expression.functor()) {
        (Tree::Var(_) | Tree::Int(_), _) => true,
        (Tree::Constant(term), _) => matches!(term.kind(), chr_parser::Kind::BigInt(_)),
        (_, ("round" | "truncate" | "floor" | "ceiling" | "integer" | "msb", 1)) => true,
        (_, ("+" | "-" | ">>" | "<<" | "/\\" | "\\/" | "xor", 2) | ("-" | "+" | "sign", 1)) => {
            expression.args().iter().all(keeps_integers)
        }
        _ => function_of(expression).is_some() && expression.args().iter().all(keeps_integers),
    }
}

impl Application {
    /// The application that a waiting goal names, if it names one.
    pub fn of(goal: &Tree) -> Option<Application> {
        let ("is", [result @ (Tree::Var(_) | Tree::Int(_)), value]) = goal.parts() else { return None };
        let function = function_of(value)?;
        spend(8 * value.subtrees().count());
        let (mut operands, mut rest) = (Vec::new(), value.args());
        while let [inner, last] = rest
            && ASSOCIATIVE.contains(&function)
            && function_of(inner) == Some(function)
        {
            operands.push(Linear::from_tree(last)?);
            rest = inner.args();
        }
        operands.splice(0..0, rest.iter().map(Linear::from_tree).collect::<Option<Vec<_>>>()?);
        Some(Application { function, operands, result: Linear::from_tree(result)? })
    }

    pub fn to_goal(&self) -> Tree {
        let mut operands = self.operands.clone();
        if ASSOCIATIVE.contains(&self.function) {
            operands.sort();
        }
        let value = match &operands[..] {
            [only] => Some(Tree::node(self.function, [only.to_tree()])),
            all => all.iter().map(Linear::to_tree).reduce(|left, right| Tree::node(self.function, [left, right])),
        };
        Tree::node("is", [self.result.to_tree()].into_iter().chain(value))
    }

    /// Whether it has a value for all the operands that `known` allows.
    pub fn is_total(&self, known: &Integers) -> bool {
        !DIVISIONS.contains(&self.function)
            || known.entails(&Comparison::new(Relation::Unequal, self.operands[1].clone())) == Some(true)
    }
}

fn evaluate(function: &str, operands: &[i64]) -> Option<i64> {
    match (function, operands) {
        ("abs", [value]) => Some(value.abs()),
        ("*", [left, right]) => left.checked_mul(*right),
        ("min", [left, right]) => Some(*left.min(right)),
        ("max", [left, right]) => Some(*left.max(right)),
        ("gcd", [left, right]) => Some(left.gcd(right)),
        (_, [_, 0]) => None,
        ("mod", [left, right]) => Some(left.mod_floor(right)),
        ("rem", [left, right]) => Some(left % right),
        ("//", [left, right]) => Some(left / right),
        ("div", [left, right]) => Some(Integer::div_floor(left, right)),
        _ => None,
    }
}

impl State {
    pub fn applications(&self) -> impl Iterator<Item = Application> {
        self.pending.iter().filter_map(|(_, goal)| Application::of(goal))
    }

    /// Drops the names that nothing uses.
    pub(super) fn forget_unused_applications(&mut self) {
        let is_unused = |state: &State, goal: &Tree| {
            Application::of(goal).is_some_and(|application| {
                application.result.as_var().is_some_and(|name| {
                    state.trees().flat_map(Tree::vars).filter(|&var| var == name).count() == 1
                        && !state.integers.vars().contains(&name)
                        && application.is_total(&state.integers)
                })
            })
        };
        while let Some(position) = self.pending.iter().position(|(_, goal)| is_unused(self, goal)) {
            self.pending.remove(position);
        }
    }
}

impl Scratch {
    /// An arithmetic goal as a linear comparison, for which applications are named. Without one, nothing changes.
    pub fn linearise(&mut self, goal: &Tree) -> Option<Comparison> {
        let (name, [left, right]) = goal.parts() else { return None };
        if !Comparison::is_arithmetic(goal) || (name == "is" && !left.args().is_empty()) {
            return None;
        }
        let (waiting, fresh) = (self.state.pending.len(), self.state.fresh);
        let comparison = self.value(left).and_then(|left| Comparison::between(name, &left, &self.value(right)?));
        if comparison.is_none() {
            self.state.pending.truncate(waiting);
            self.state.fresh = fresh;
        }
        comparison
    }

    fn value(&mut self, expression: &Tree) -> Option<Linear> {
        if expression.args().is_empty() {
            return Linear::from_tree(expression);
        }
        let operands: Vec<Linear> = expression.args().iter().map(|arg| self.value(arg)).collect::<Option<_>>()?;
        Linear::combine(expression.parts().0, &operands).or_else(|| self.apply(function_of(expression)?, operands))
    }

    fn apply(&mut self, function: &'static str, mut operands: Vec<Linear>) -> Option<Linear> {
        if let Some(values) = operands.iter().map(Linear::as_constant).collect::<Option<Vec<_>>>() {
            return Linear::from_tree(&Tree::Int(evaluate(function, &values)?));
        }
        let (known, named) = (&self.state.integers, self.state.applications().collect::<Vec<_>>());
        if ASSOCIATIVE.contains(&function) {
            let parts = |operand: Linear| {
                let names_it = |inner: &&Application| inner.function == function && inner.result == operand;
                let inner = named.iter().find(names_it).filter(|_| operand.as_var().is_some());
                inner.map_or_else(|| vec![operand.clone()], |inner| inner.operands.clone())
            };
            operands = operands.into_iter().flat_map(parts).collect();
            operands.sort();
        }
        let is_at_most = |left: &Linear, right: &Linear| known.proves("=<", left, right);
        match (function, &operands[..]) {
            (_, all) if all.len() > MAX_OPERANDS => return None,
            (_, [_, divisor]) if DIVISIONS.contains(&function) && divisor.as_constant() == Some(0) => return None,
            ("abs", [value]) if is_at_most(&Linear::default(), value) => return Some(value.clone()),
            ("abs", [value]) if is_at_most(value, &Linear::default()) => return Some(value.negated()),
            ("min", _) => operands = undominated(operands, is_at_most),
            ("max", _) => operands = undominated(operands, |left, right| is_at_most(right, left)),
            _ => {}
        }
        if function != "abs" && operands.len() == 1 {
            return operands.pop();
        }
        let is_same = |other: &&Application| {
            let mut theirs = other.operands.clone();
            if ASSOCIATIVE.contains(&function) {
                theirs.sort();
            }
            (other.function, theirs.len()) == (function, operands.len())
                && operands.iter().zip(&theirs).all(|(own, their)| own == their || known.proves("=:=", own, their))
        };
        if let Some(same) = named.iter().find(is_same) {
            return Some(same.result.clone());
        }
        let result = Linear::var(Var(self.allocate(1)));
        self.state.pending.push((None, Application { function, operands, result: result.clone() }.to_goal()));
        Some(result)
    }
}

fn undominated(operands: Vec<Linear>, beats: impl Fn(&Linear, &Linear) -> bool) -> Vec<Linear> {
    operands.into_iter().fold(Vec::new(), |mut kept, operand| {
        if !kept.iter().any(|rival| beats(rival, &operand)) {
            kept.retain(|rival| !beats(&operand, rival));
            kept.push(operand);
        }
        kept
    })
}
