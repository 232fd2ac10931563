//! Rules that take a remainder, as Euclid's does, in place of subtracting again and again.
//!
//! In `gcd(N) \ gcd(M) <=> 0 < N, N =< M | R is M mod N, gcd(R)`, put `M - N` for `M mod N`. Each firing of the old rule
//! is then a run of firings of the new one, and the final states are the same. So if the new program is confluent and
//! the old one terminates, the old one is confluent too.

use crate::semantics::{Comparison, Integers, Linear, Rule, Tree, conjunction, conjuncts};

/// The rule that subtracts, if `rule` is of this kind.
pub fn with_subtraction(rule: &Rule) -> Option<Rule> {
    let [removed] = rule.removed().collect::<Vec<_>>()[..] else { return None };
    let [definition, added] = conjuncts(&rule.body)[..] else { return None };
    let ("is", [rest @ Tree::Var(result), remainder]) = definition.parts() else { return None };
    let ("mod" | "rem", operands @ [Tree::Var(dividend), Tree::Var(divisor)]) = remainder.parts() else { return None };

    let uses = |var| rule.head_trees().flat_map(Tree::vars).filter(|&used| used == var).count();
    let puts_back = removed.map_vars(&mut |var| Tree::Var(if var == *dividend { *result } else { var })) == *added;
    let is_in_place =
        removed.vars().any(|var| var == *dividend) && uses(*dividend) == 1 && uses(*result) == 0 && uses(*divisor) > 0;

    // What the guard says of the dividend must be only that it is no less than a positive divisor.
    let mut wanted = Integers::default();
    wanted.state(">", &Linear::var(*divisor), &Linear::default());
    wanted.state("=<", &Linear::var(*divisor), &Linear::var(*dividend));
    let tests: Vec<Comparison> = rule.guard.iter().map(Comparison::from_goal).collect::<Option<_>>()?;
    let guard = Integers(tests.iter().cloned().collect());
    let is_about = |test: &Comparison, var| test.expression.coefficient(var) != 0;
    let asks_only_that = wanted.0.iter().all(|test| guard.entails(test) == Some(true))
        && tests
            .iter()
            .all(|test| !is_about(test, *result) && (!is_about(test, *dividend) || wanted.entails(test) == Some(true)));

    let subtraction = Tree::node("is", [rest.clone(), Tree::node("-", operands.to_vec())]);
    let body = conjunction([subtraction, added.clone()].into_iter());
    (puts_back && is_in_place && asks_only_that).then(|| Rule { body, ..rule.clone() })
}

#[cfg(test)]
mod tests {
    use crate::testing::{load, system};

    #[test]
    fn the_guard_must_hold_all_the_way_down() {
        let fits = |guard: &str| {
            let program = load(&format!("g(N) \\ g(M) <=> {guard} | R is M mod N, g(R)."));
            super::with_subtraction(&system(&program).rules[0]).is_some()
        };
        assert!(fits("0 < N, N =< M"));
        assert!(!fits("0 < N, N < M"));
        assert!(!fits("0 < N"));
    }
}
