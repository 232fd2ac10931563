//! `library(clpfd)`: labelling gives exactly the solutions that enumeration does, in order.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::support::{self, chr, text};
use crate::{commas, list};

const IMPORT: &str = ":- use_module(library(clpfd)).\n";
const VARIABLES: usize = 3;

const FUNCTIONS: &[&str] = &["+", "+", "-", "-", "*", "//", "div", "mod", "rem", "^", "min", "max"];
const COMPARISONS: &[&str] = &["#=", "#\\=", "#<", "#>", "#=<", "#>="];
const CONNECTIVES: &[&str] = &["#/\\", "#\\/", "#\\", "#==>", "#<==", "#<==>"];

#[derive(Clone, Debug)]
enum Expression {
    Variable(usize),
    Constant(i128),
    Abs(Box<Expression>),
    Function(&'static str, Box<Expression>, Box<Expression>),
}

impl Expression {
    /// `None` where a function has no value.
    fn value(&self, values: &[i128]) -> Option<i128> {
        match self {
            Expression::Variable(index) => Some(values[*index]),
            Expression::Constant(value) => Some(*value),
            Expression::Abs(inner) => Some(inner.value(values)?.abs()),
            Expression::Function(name, left, right) => apply(name, left.value(values)?, right.value(values)?),
        }
    }
}

fn apply(function: &str, x: i128, y: i128) -> Option<i128> {
    let modulo = || Some((x.checked_rem(y)? + y) % y);
    match function {
        "+" => Some(x + y),
        "-" => Some(x - y),
        "*" => Some(x * y),
        "//" => x.checked_div(y),
        "rem" => x.checked_rem(y),
        "mod" => modulo(),
        "div" => Some((x - modulo()?) / y),
        "^" => (y >= 0 || x.abs() <= 1).then(|| x.pow(y.unsigned_abs() as u32)),
        "min" => Some(x.min(y)),
        "max" => Some(x.max(y)),
        _ => unreachable!("{function}"),
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expression::Variable(index) => write!(out, "X{index}"),
            Expression::Constant(value) => write!(out, "{value}"),
            Expression::Abs(inner) => write!(out, "abs({inner})"),
            Expression::Function(name, left, right) => write!(out, "{name}({left},{right})"),
        }
    }
}

#[derive(Clone, Debug)]
enum Formula {
    Comparison(&'static str, Expression, Expression),
    Not(Box<Formula>),
    Connective(&'static str, Box<Formula>, Box<Formula>),
}

impl Formula {
    fn holds(&self, values: &[i128]) -> bool {
        match self {
            Formula::Comparison(name, left, right) => {
                left.value(values).zip(right.value(values)).is_some_and(|(x, y)| compares(name, x, y))
            }
            Formula::Not(inner) => !inner.holds(values),
            Formula::Connective(name, left, right) => connects(name, left.holds(values), right.holds(values)),
        }
    }
}

fn compares(comparison: &str, x: i128, y: i128) -> bool {
    match comparison {
        "#=" => x == y,
        "#\\=" => x != y,
        "#<" => x < y,
        "#>" => x > y,
        "#=<" => x <= y,
        "#>=" => x >= y,
        _ => unreachable!("{comparison}"),
    }
}

fn connects(connective: &str, p: bool, q: bool) -> bool {
    match connective {
        "#/\\" => p && q,
        "#\\/" => p || q,
        "#\\" => p != q,
        "#==>" => !p || q,
        "#<==" => p || !q,
        "#<==>" => p == q,
        _ => unreachable!("{connective}"),
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Formula::Comparison(name, left, right) => write!(out, "{name}({left},{right})"),
            Formula::Not(inner) => write!(out, "#\\({inner})"),
            Formula::Connective(name, left, right) => write!(out, "{name}({left},{right})"),
        }
    }
}

type Domain = BTreeSet<i128>;

proptest! {
    #![proptest_config(support::config(48))]

    /// As a clause's body, the formulas are also compiled for known integers.
    #[test]
    fn labelling_gives_every_solution(formulas in vec(formula(), 1..3), domains in domains(VARIABLES), order in 0..3) {
        let (declared, posted) = (declarations(&domains), commas(&formulas));
        let body = match order {
            0 => format!("{declared}, {posted}, label(Xs)"),
            1 => format!("{posted}, {declared}, label(Xs)"),
            _ => format!("{declared}, label(Xs), {posted}"),
        };
        let expected = assignments(&domains).into_iter().filter(|row| formulas.iter().all(|one| one.holds(row)));
        prop_assert_eq!(solutions(VARIABLES, &body), list(expected.map(list)));
    }

    #[test]
    fn an_answer_has_the_solutions_of_its_goal(formula in formula(), domains in domains(VARIABLES)) {
        let posted = format!("{}, {formula}, copy_term(Xs, Ys, Goals)", declarations(&domains));
        let body = format!("findall(Ys-Goals, ({posted}), [Xs-Shown]), maplist(call, Shown), label(Xs)");
        let expected = assignments(&domains).into_iter().filter(|row| formula.holds(row));
        prop_assert_eq!(solutions(VARIABLES, &body), list(expected.map(list)));
    }

    #[test]
    fn every_strategy_finds_the_cheapest_solutions_first(
        formula in formula(),
        domains in domains(VARIABLES),
        selection in select(&["leftmost", "ff", "ffc", "min", "max"][..]),
        order in select(&["up", "down"][..]),
        branching in select(&["step", "enum", "bisect"][..]),
    ) {
        let options = format!("[{selection}, {order}, {branching}, min(X0 * X1), max(X0), min(X1), max(X2)]");
        let body = format!("{}, {formula}, labeling({options}, Xs)", declarations(&domains));
        let mut expected: Vec<_> = assignments(&domains).into_iter().filter(|row| formula.holds(row)).collect();
        expected.sort_by_key(|row| (row[0] * row[1], -row[0], row[1], -row[2]));
        prop_assert_eq!(solutions(VARIABLES, &body), list(expected.into_iter().map(list)));
    }

    /// Unifying two variables afterwards leaves a sum that has one of them twice.
    #[test]
    fn a_long_sum_keeps_every_solution(
        coefficients in vec(-4..5_i128, 5),
        domains in vec(btree_set(-2..4_i128, 1..5), 5),
        comparison in select(COMPARISONS),
        total in -6..7_i128,
        alias in 0..5_usize,
    ) {
        let sum = format!("scalar_product({}, Xs, {comparison}, {total})", list(&coefficients));
        let body = format!("{}, {sum}, X0 = X{alias}, label(Xs)", declarations(&domains));
        let value = |row: &[i128]| row.iter().zip(&coefficients).map(|(x, c)| x * c).sum();
        let mut expected = assignments(&domains);
        expected.retain(|row| row[0] == row[alias] && compares(comparison, value(row), total));
        prop_assert_eq!(solutions(5, &body), list(expected.into_iter().map(list)));
    }

    /// A wide spacing takes the domains from bits to lists of intervals.
    #[test]
    fn all_distinct_keeps_only_values_that_are_in_a_solution(
        small in vec(btree_set(0..6_i128, 1..4), 5),
        spacing in select(&[1, 100, 1_000_000][..]),
    ) {
        let domains: Vec<Domain> = small.iter().map(|set| set.iter().map(|value| value * spacing).collect()).collect();
        let mut rows = assignments(&domains);
        rows.retain(|row| row.iter().collect::<BTreeSet<_>>().len() == row.len());
        let supported = (0..domains.len()).map(|index| rows.iter().map(|row| row[index]).collect::<Domain>().len());
        let expected = if rows.is_empty() { vec![] } else { vec![list(supported)] };

        let goal = format!("{}, Xs = {}, all_distinct(Xs)", declarations(&domains), variables(domains.len()));
        let sizes = format!("findall(Sizes, ({goal}, maplist(fd_size, Xs, Sizes)), All), print(All)");
        prop_assert_eq!(output("", &sizes), list(expected));
    }
}

#[test]
fn goals_print_what_they_do_in_swi_prolog() {
    for line in include_str!("../cases/clpfd.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (template, goal) = (text(&case["template"]), text(&case["goal"]));
        let all = format!("catch(findall({template}, ({goal}), Found), error(Found, _), true)");
        assert_eq!(
            output("", &format!("{all}, numbervars(Found, 0, _), print(Found)")),
            text(&case["found"]),
            "{goal}"
        );
    }
}

#[test]
fn what_remains_is_shown_as_it_was_written() {
    assert_eq!(answer("", "X in 1..5, X #\\= 3"), "X in 1..2\\/4..5.");
    assert_eq!(answer("", "X #< Y"), "X#<Y.");
    assert_eq!(answer("", "3 #= X + Y + Z"), "X+Y+Z#=3.");
    assert_eq!(answer("", "X*Y + Z #> 3"), "X*Y+Z#>3.");
    assert_eq!(answer("", "X #= 1 #\\/ Y #> Z"), "X#=1#\\/Y#>Z.");
    assert_eq!(answer("", "X #< Y, X in 1..2, Y in 3..4"), "X in 1..2, Y in 3..4.");
    assert_eq!(answer("", "X in 1..3, Y in 2..5, X = Y"), "X = Y, X in 2..3.");
    assert_eq!(answer("", "X #= 2 #<==> B, X in 1..3"), "X in 1..3, B in 0..1, X#=2#<==>B.");
    assert_eq!(
        answer("", "[X,Y,Z] ins 1..3, all_different([X,Y,Z]), X = 1"),
        "X = 1, Y in 2..3, Z in 2..3, all_different([Y, Z])."
    );
}

#[test]
fn the_store_shows_only_the_users_constraints() {
    let goal = "X in 1..3, dom(X), findall(C, find_chr_constraint(C), Store)";
    assert_eq!(answer(":- chr_constraint dom/1.", goal), "Store = [dom(_A)], dom(X), X in 1..3.");
}

#[test]
fn a_copy_comes_with_the_goals_that_are_connected_to_it() {
    let goal = "X #< Y, Y #< Z, Other in 1..2, copy_term(X, x, Goals), numbervars(Goals, 0, _), print(Goals)";
    assert_eq!(output("", goal), "[x#<A,A#<B]");
}

#[test]
fn tests_for_single_values_follow_the_domain() {
    let posted = "X in 1..4, A #<==> X #= 1, B #<==> X #= 3, C #<==> X #= 4, D #<==> X #= 7";
    let truths = |change: &str| output("", &format!("{posted}, {change}, include(integer, [A,B,C,D], L), print(L)"));
    assert_eq!(truths("true"), "[0]");
    assert_eq!(truths("X #\\= 3"), "[0,0]");
    assert_eq!(truths("Y in 2..3, E #<==> Y #= 2, X = Y, E = 0"), "[0,1,0,0]");
}

#[test]
fn known_integers_in_guards_and_bodies_fire_no_rule_of_the_solver() {
    let program = ":- chr_constraint gcd/1.
        zero @ gcd(0) <=> true.
        step @ gcd(N) \\ gcd(M) <=> N #=< M, Rest #= M mod N | Next #= Rest, gcd(Next).";
    let finished = chr(&["trace", "-", "-g", "gcd(12), gcd(18)"], format!("{IMPORT}{program}"));

    let fired: Vec<&str> = finished.out.lines().filter(|line| line.starts_with(char::is_numeric)).collect();
    assert_eq!(fired, ["1. step", "2. step", "3. zero"]);
    assert!(finished.out.ends_with("gcd(6).\n"), "{}", finished.out);
}

#[test]
fn showing_an_answer_counts_for_no_rule() {
    let finished = chr(&["run", "-", "--json", "--stats", "-g", "X in 1..3"], IMPORT);
    let reply: Value = serde_json::from_str(&finished.out).unwrap();
    let rules = reply["stats"]["rules"].as_array().unwrap();
    let firings = |name: &str| rules.iter().find(|work| work["rule"] == name).unwrap()["firings"].as_u64().unwrap();
    assert_eq!((firings("declare_new"), firings("show_domain")), (1, 0));
}

#[test]
fn a_guard_may_narrow_a_domain_but_binds_nothing() {
    let program = ":- chr_constraint big/1, one/1. big(X) <=> X #> 3 | true. one(X) <=> X #= 1 | true.";
    assert_eq!(answer(program, "big(X)"), "X in 4..sup.");
    assert_eq!(answer(program, "X in 1..3, big(X)"), "big(X), X in 1..3.");
    assert_eq!(answer(program, "X in 1..4, big(X)"), "big(X), X in 1..4.");
    assert_eq!(answer(program, "one(X)"), "one(X).");
    assert_eq!(answer(program, "one(X), X #= 2 - 1"), "X = 1.");
}

#[test]
fn a_program_keeps_its_own_definitions() {
    let own = "X #= Y :- X = own(Y). Y in [Y|_]. go(X, Y) :- X #= 1 + 2, Y in [a].";
    let without_import = chr(&["run", "-", "-g", "go(X, Y)"], format!(":- op(700, xfx, [#=, in]). {own}"));
    assert_eq!(without_import.out, "X = own(1+2),\nY = a.\n");
    assert_eq!(answer(own, "go(X, Y)"), "X = own(1+2), Y = a.");
}

#[test]
fn an_error_names_its_cause_and_the_users_line() {
    let finished = chr(&["run", "-", "-g", "half(7, X)"], format!("{IMPORT}half(N, X) :- X #= N / 2."));
    assert_eq!(finished.code, 2);
    assert!(finished.err.contains("found 7/2: divide with // or div"), "{}", finished.err);
    assert!(finished.err.contains("2 | half(N, X) :- X #= N / 2."), "{}", finished.err);
}

#[test]
fn the_benchmarks_solve_their_problems() {
    let printed = |program: &str, goal: &str| chr(&["run", "-", "--quiet", "-g", goal], program).out;
    assert_eq!(printed(include_str!("../../benches/clpfd/queens.pl"), "main(8)"), "92\n");
    assert_eq!(printed(include_str!("../../benches/clpfd/golomb.pl"), "main(6)"), "[0,1,4,10,12,17]\n");
    assert_eq!(printed(include_str!("../../benches/clpfd/magic_series.pl"), "main(7)"), "[3,2,1,1,0,0,0]\n");
}

#[test]
fn a_rule_wakes_when_the_solver_binds_its_variable() {
    let program = ":- chr_constraint wait/1. wait(X) <=> integer(X), X #> 1 | print(X).";
    assert_eq!(output(program, "X in 1..2, wait(X), write(before), X #\\= 1"), "before2");
}

#[test]
fn a_watcher_sees_each_narrowing() {
    let program = "show(X) :- fd_dom(X, Domain), print(Domain), nl.";
    let goal = "[X,Y] ins 1..9, X #< Y, fd_watch([X], show(X)), Y #< 6, X #\\= 2, Y = 2";
    assert_eq!(output(program, goal), "1..8\n1..4\n1\\/3..4\n1..1\n");
}

#[test]
fn creeping_along_an_unbounded_domain_ends() {
    let goals = ["X #> Y, Y #> X, X #> 0", "X #> X*X, X #> 0", "X #= Y + 1, Y #= X + 1, X #\\= 0", "X #> 0, X #= 2^X"];
    for goal in goals {
        assert_eq!(output("", &format!("{goal}, \\+ X = 1000, write(ended)")), "ended");
    }
}

#[test]
fn a_recursion_on_unbounded_variables_takes_linear_time() {
    let program = "size([], 0). size([_|Xs], N) :- N #> 0, N #= M + 1, size(Xs, M).";
    assert_eq!(output(program, "length(Xs, 2000), size(Xs, N), print(N)"), "2000");
}

#[test]
fn variables_that_are_bound_leave_nothing_in_the_store() {
    let program = "pairs(0) :- !.
        pairs(N) :- [X,Y] ins 1..2, all_different([X,Y]), X = 1, M is N - 1, pairs(M).";
    let peak = |goal: &str| {
        let finished = chr(&["run", "-", "--json", "--stats", "-g", goal], format!("{IMPORT}{program}"));
        serde_json::from_str::<Value>(&finished.out).unwrap()["stats"]["peak_store"].as_u64().unwrap()
    };
    assert_eq!(peak("pairs(1000)"), peak("pairs(10)"));
}

#[test]
fn what_is_left_out_is_reported_by_name() {
    let finished = chr(&["run", "-", "-g", "automaton([], [], [])"], IMPORT);
    assert_eq!(finished.code, 2);
    assert!(finished.err.contains("automaton/3"), "{}", finished.err);
}

fn expression() -> impl Strategy<Value = Expression> {
    let leaf = || prop_oneof![3 => (0..VARIABLES).prop_map(Expression::Variable), 1 => (-3..5_i128).prop_map(Expression::Constant)];
    leaf().prop_recursive(2, 6, 2, move |inner| {
        // An exponent is a leaf, so that every value fits an `i128`.
        let function =
            (select(FUNCTIONS), inner.clone(), inner.clone(), leaf()).prop_map(|(name, left, right, small)| {
                Expression::Function(name, left.into(), if name == "^" { small } else { right }.into())
            });
        prop_oneof![6 => function, 1 => inner.prop_map(|inner| Expression::Abs(inner.into()))]
    })
}

fn formula() -> impl Strategy<Value = Formula> {
    let comparison = (select(COMPARISONS), expression(), expression());
    comparison.prop_map(|(name, left, right)| Formula::Comparison(name, left, right)).prop_recursive(2, 4, 2, |inner| {
        let connective = (select(CONNECTIVES), inner.clone(), inner.clone())
            .prop_map(|(name, left, right)| Formula::Connective(name, left.into(), right.into()));
        prop_oneof![4 => connective, 1 => inner.prop_map(|inner| Formula::Not(inner.into()))]
    })
}

fn domains(count: usize) -> impl Strategy<Value = Vec<Domain>> {
    vec(btree_set(-4..6_i128, 1..7), count)
}

fn variables(count: usize) -> String {
    list((0..count).map(|index| format!("X{index}")))
}

fn declarations(domains: &[Domain]) -> String {
    commas(domains.iter().enumerate().map(|(index, domain)| format!("X{index} in {{{}}}", commas(domain))))
}

/// Every choice of a value from each domain, in the order of `label/1`.
fn assignments(domains: &[Domain]) -> Vec<Vec<i128>> {
    domains.iter().fold(vec![vec![]], |rows, domain| {
        rows.iter().flat_map(|row| domain.iter().map(move |&value| [row.as_slice(), &[value]].concat())).collect()
    })
}

/// The list of the values that `body` gives to `Xs`, the list of the variables.
fn solutions(count: usize, body: &str) -> String {
    let program = format!("solution(Xs) :- Xs = {}, {body}.", variables(count));
    output(&program, "findall(Xs, solution(Xs), All), print(All)")
}

/// What a goal prints. It must succeed, in a number of steps that rules out a runaway propagation.
fn output(program: &str, goal: &str) -> String {
    let finished = chr(&["run", "-", "--quiet", "--max-steps", "10000000", "-g", goal], format!("{IMPORT}{program}"));
    assert_eq!(finished.code, 0, "{goal}: {}", finished.err);
    finished.out
}

/// The answer to a goal, on one line.
fn answer(program: &str, goal: &str) -> String {
    let finished = chr(&["run", "-", "-g", goal], format!("{IMPORT}{program}"));
    assert_eq!(finished.code, 0, "{goal}: {}", finished.err);
    finished.out.trim_end().replace('\n', " ")
}
