//! What a state says about integers: its comparisons, and the linear consequences of its applications.

use super::functions::Application;
use super::{Comparison, Integers, Linear, State};

/// Beyond this many cases, only the bounds of `min`, `max` and `abs` are used.
const MAX_CASES: usize = 32;

/// A disjunction. It is true of the state, but where there are applications it may not be all that is.
pub struct Facts(pub Vec<Integers>);

impl Facts {
    pub fn of(state: &State) -> Facts {
        let applications: Vec<Application> = state.applications().collect();
        let mut cases = vec![state.integers.clone()];
        for application in &applications {
            let may_split = cases.len() * application.operands.len().max(2) <= MAX_CASES;
            let consequences = |known| consequences(application, &applications, known, may_split);
            cases = cases.into_iter().flat_map(consequences).collect();
        }
        Facts(cases)
    }

    pub fn entails(&self, comparison: &Comparison) -> Option<bool> {
        let answers: Vec<_> = self.0.iter().map(|case| case.entails(comparison)).collect();
        if answers.contains(&Some(false)) {
            Some(false)
        } else {
            answers.into_iter().try_fold(true, |_, answer| answer)
        }
    }

    pub fn are_contradictory(&self) -> bool {
        self.0.iter().all(|case| case.is_satisfiable() == Some(false))
    }
}

fn consequences(application: &Application, all: &[Application], mut known: Integers, may_split: bool) -> Vec<Integers> {
    let Application { function, operands, result } = application;
    let (zero, one) = (&Linear::default(), &Linear::constant(1));
    match (*function, &operands[..]) {
        ("min" | "max" | "abs", _) => {
            let candidates = match &operands[..] {
                [value] => vec![value.clone(), value.negated()],
                _ => operands.clone(),
            };
            let relation = if *function == "min" { "=<" } else { ">=" };
            candidates.iter().for_each(|candidate| known.state(relation, result, candidate));
            if may_split {
                let equal_to = |candidate| {
                    let mut case = known.clone();
                    case.state("=:=", result, candidate);
                    (case.is_satisfiable() != Some(false)).then_some(case)
                };
                return candidates.iter().filter_map(equal_to).collect();
            }
        }
        ("*", [left, right]) if left == right => {
            [zero, left, &left.negated()].into_iter().for_each(|bound| known.state(">=", result, bound));
        }
        ("*", _) if operands.iter().all(|factor| known.proves(">=", factor, one)) => {
            operands.iter().for_each(|factor| known.state(">=", result, factor));
            for (factor, other) in [(0, 1), (1, 0)] {
                if known.proves(">", &operands[other], one) {
                    known.state(">", result, &operands[factor]);
                }
            }
        }
        ("*", _) if operands.iter().all(|factor| known.proves(">=", factor, zero)) => known.state(">=", result, zero),
        ("gcd", _) => known.state(">=", result, zero),
        ("mod" | "rem", [dividend, divisor]) => {
            if divides(divisor, dividend, all, &known) {
                known.state("=:=", result, zero);
            }
            remainder(*function == "mod", [result, dividend, divisor], &mut known);
        }
        ("//" | "div", [dividend, divisor]) => {
            _ = quotient(*function == "div", [result, dividend, divisor], &mut known)
        }
        _ => {}
    }
    vec![known]
}

/// Whether a chain of remainders that are zero leads from `divisor` to `dividend`.
fn divides(divisor: &Linear, dividend: &Linear, all: &[Application], known: &Integers) -> bool {
    let is_exact = |other: &&Application| ["mod", "rem"].contains(&other.function) && other.result == Linear::default();
    let mut multiples = vec![divisor];
    while let Some(next) = all
        .iter()
        .filter(is_exact)
        .find(|other| multiples.contains(&&other.operands[1]) && !multiples.contains(&&other.operands[0]))
    {
        multiples.push(&next.operands[0]);
    }
    multiples.into_iter().any(|multiple| known.proves("=:=", multiple, dividend))
}

fn remainder(is_floored: bool, [result, dividend, divisor]: [&Linear; 3], known: &mut Integers) {
    let zero = &Linear::default();
    if known.proves(">", divisor, zero) {
        let is_natural = known.proves(">=", dividend, zero);
        known.state("<", result, divisor);
        known.state(">", result, &if is_floored || is_natural { Linear::constant(-1) } else { divisor.negated() });
        if !is_natural {
            return;
        }
        known.state("=<", result, dividend);
        if known.proves("<", dividend, divisor) {
            known.state("=:=", result, dividend);
        } else if known.proves("<", result, dividend) || known.proves(">=", dividend, divisor) {
            dividend.plus(-1, divisor).into_iter().for_each(|rest| known.state("=<", result, &rest));
        }
    } else if is_floored && known.proves("<", divisor, zero) {
        known.state(">", result, divisor);
        known.state("=<", result, zero);
    }
}

fn quotient(is_floored: bool, [result, dividend, divisor]: [&Linear; 3], known: &mut Integers) -> Option<()> {
    let zero = &Linear::default();
    let is_natural = known.proves(">=", dividend, zero);
    if let Some(constant) = divisor.as_constant().filter(|constant| *constant != 0) {
        let (rest, size) = (dividend.plus(-constant, result)?, Linear::constant(constant.abs()));
        known.state("<", &rest, &size);
        known.state(">", &rest, &size.negated());
        // What is left over has the sign of the divisor for `div`, and of the dividend for `//`.
        if if is_floored { constant > 0 } else { is_natural } {
            known.state(">=", &rest, zero);
        } else if is_floored || known.proves("=<", dividend, zero) {
            known.state("=<", &rest, zero);
        }
    } else if is_natural && known.proves(">", divisor, zero) {
        let times = if known.proves(">", divisor, &Linear::constant(1)) { 2 } else { 1 };
        known.state(">=", result, zero);
        known.state("=<", &zero.plus(times, result)?, dividend);
    }
    Some(())
}
