//! The Boolean and finite-domain solvers: labelling gives exactly the solutions that enumeration does, in order.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{answers, commas, list, support};

const VARIABLES: usize = 4;

/// Each solver's constraints, with their numbers of arguments.
const GATES: &[(&str, usize)] = &[("and", 3), ("or", 3), ("xor", 3), ("neg", 2), ("=", 2)];
const RELATIONS: &[(&str, usize)] = &[("le", 2), ("lt", 2), ("ne", 2), ("=", 2), ("add", 3), ("distinct", 3)];

#[derive(Clone, Debug)]
enum Argument {
    Variable(usize),
    Constant(i32),
}

#[derive(Clone, Debug)]
struct Constraint {
    name: &'static str,
    args: Vec<Argument>,
}

impl Constraint {
    fn holds(&self, values: &[i32]) -> bool {
        let value = |arg: &Argument| match *arg {
            Argument::Variable(index) => values[index],
            Argument::Constant(value) => value,
        };
        match (self.name, self.args.iter().map(value).collect::<Vec<_>>().as_slice()) {
            ("and", &[x, y, z]) => x & y == z,
            ("or", &[x, y, z]) => x | y == z,
            ("xor", &[x, y, z]) => x ^ y == z,
            ("add", &[x, y, z]) => x + y == z,
            ("distinct", &[x, y, z]) => x != y && x != z && y != z,
            ("neg" | "ne", &[x, y]) => x != y,
            ("le", &[x, y]) => x <= y,
            ("lt", &[x, y]) => x < y,
            ("=", &[x, y]) => x == y,
            _ => unreachable!("{self:?}"),
        }
    }

    fn goal(&self) -> String {
        let args = self.args.iter().map(|arg| match arg {
            Argument::Variable(index) => format!("X{index}"),
            Argument::Constant(value) => value.to_string(),
        });
        format!("{}({})", self.name, if self.name == "distinct" { list(args) } else { commas(args) })
    }
}

proptest! {
    #![proptest_config(support::config(64))]

    #[test]
    fn boolean_labelling_gives_the_truth_table(gates in vec(constraint(GATES, 0..=1), 1..5)) {
        let goal = commas(gates.iter().map(Constraint::goal));
        prop_assert_eq!(labelled("course/boolean", &goal), solutions(&gates, &vec![0..=1; VARIABLES]));
    }

    #[test]
    fn domain_labelling_gives_every_solution(
        constraints in vec(constraint(RELATIONS, -2..=3), 1..4),
        domains in vec((-2..=0, 0..=2).prop_map(|(low, high)| low..=high), VARIABLES),
        domains_first: bool,
    ) {
        let declared = domains.iter().enumerate().map(|(x, d)| format!("X{x} in {}..{}", d.start(), d.end()));
        let (declared, posted) = (commas(declared), commas(constraints.iter().map(Constraint::goal)));
        let goal = if domains_first { commas([declared, posted]) } else { commas([posted, declared]) };
        prop_assert_eq!(labelled("course/domain", &goal), solutions(&constraints, &domains));
    }
}

fn constraint(kinds: &'static [(&str, usize)], constants: RangeInclusive<i32>) -> impl Strategy<Value = Constraint> {
    let argument =
        prop_oneof![4 => (0..VARIABLES).prop_map(Argument::Variable), 1 => constants.prop_map(Argument::Constant)];
    (select(kinds), vec(argument, 3)).prop_map(|((name, arity), args)| Constraint { name, args: args[..arity].into() })
}

/// The values that labelling finds after `goal`. Each answer must leave the store empty.
fn labelled(program: &str, goal: &str) -> Vec<String> {
    let variables = list((0..VARIABLES).map(|index| format!("X{index}")));
    let found = answers(program, &format!("{goal}, Values = {variables}, label(Values)"));
    assert!(found.iter().all(|answer| answer.store.is_empty()), "constraints are left after {goal}");
    found.iter().map(|answer| answer.bindings["Values"].clone()).collect()
}

fn solutions(constraints: &[Constraint], domains: &[RangeInclusive<i32>]) -> Vec<String> {
    let rows = domains.iter().fold(vec![vec![]], |rows: Vec<Vec<i32>>, domain| {
        rows.iter().flat_map(|row| domain.clone().map(move |value| [row.as_slice(), &[value]].concat())).collect()
    });
    rows.iter().filter(|row| constraints.iter().all(|constraint| constraint.holds(row))).map(list).collect()
}
