//! Machine code does what the interpreter does: the same answers, output, steps and errors.
#![cfg(feature = "native")]

use crate::random_programs::{Flavour, crowded_goal, goal, program};
use crate::support::{chr, config};
use chr::{Engine, Limits, Loader};
use chr_core::Tuning;
use proptest::prelude::*;
use proptest::sample::select;

fn behaviour(loader: Loader, text: &str, goals: &[String]) -> Vec<String> {
    let program = loader.text("program", text).load().unwrap();
    let (mut engine, mut limits) = (Engine::new(&program), Limits::default());
    limits.steps = Some(20_000);
    engine.set_limits(limits);
    engine.capture_output();
    engine.merge_error_output();

    let run = |goal: &String| {
        let answers = engine.solve(&program.parse(goal).unwrap()).take(4);
        let answers: Vec<_> = answers.map(|answer| answer.map_err(|error| error.to_string())).collect();
        format!("{goal}: {answers:?}, writing {:?} in {} steps", engine.take_output(), engine.statistics().steps)
    };
    goals.iter().map(run).map(|text| without_addresses(&text)).collect()
}

/// A variable with no name is called after its place on the heap.
fn without_addresses(text: &str) -> String {
    text.split("_G").map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit())).collect::<Vec<_>>().join("_G")
}

fn assert_alike(text: &str, goals: &[String], stresses_collector: bool) {
    let interpreted = behaviour(chr::loader().tuning(Tuning::default()).without_native_code(), text, goals);
    let compiled = behaviour(
        chr::loader().tuning(Tuning { compiles_at_once: true, stresses_collector, ..Tuning::default() }),
        text,
        goals,
    );
    interpreted.iter().zip(&compiled).for_each(|(expected, found)| assert_eq!(found, expected, "in\n{text}"));
}

const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "7",
    "-8",
    "63",
    "1152921504606846975",
    "-1152921504606846976",
    "1152921504606846976",
    "2.5",
    "3+4",
    "1-9",
    "a",
    "_",
];

fn expression() -> impl Strategy<Value = String> {
    let operators = ["+", "-", "*", "//", "mod", "rem", "div", "/\\", "\\/", "xor", ">>", "min", "max"];
    select(vec!["A", "B", "A", "B", "4", "-3", "0", "abs(A)", "-B", "\\A", "(A << 3)"])
        .prop_map(String::from)
        .prop_recursive(2, 4, 2, move |inner| {
            (select(operators.to_vec()), inner.clone(), inner)
                .prop_map(|(name, left, right)| format!("'{}'({left}, {right})", name.replace('\\', "\\\\")))
        })
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn on_random_rules(text in program(Flavour::Procedural), goals in proptest::collection::vec(goal(9), 12), stress: bool) {
        assert_alike(&text, &goals, stress);
    }

    #[test]
    fn on_random_rules_that_backtrack_over_bindings(text in program(Flavour::Procedural), parts in proptest::collection::vec([goal(3), goal(2), goal(1)], 20)) {
        let search = |[before, between, after]: &[String; 3]| {
            format!("{before}, member(A, [0, a, B, f(C)]), {between}, ( B = 1 ; B = C ; true ), {after}, find_chr_constraint(K), functor(K, N, _), write(N), fail")
        };
        assert_alike(&text, &parts.iter().map(search).collect::<Vec<_>>(), false);
    }

    #[test]
    fn on_crowded_variables(text in program(Flavour::Procedural), goals in proptest::collection::vec(crowded_goal(), 6), stress: bool) {
        assert_alike(&text, &goals, stress);
    }

    /// Here machine code is made only once the rules are hot, and expects the operands that they have met.
    #[test]
    fn on_goals_that_the_profile_has_not_seen(text in program(Flavour::Procedural), warming in goal(9), later in proptest::collection::vec(prop_oneof![goal(9), crowded_goal()], 8)) {
        let warming = format!("with_output_to(string(_), forall(between(1, 150, _), ignore(({warming}))))");
        let goals = [vec![warming; 30], later].concat();
        let [interpreted, tiered] = [chr::loader().without_native_code(), chr::loader()].map(|loader| behaviour(loader, &text, &goals));
        prop_assert_eq!(tiered, interpreted);
    }

    #[test]
    fn on_random_arithmetic_at_the_edges_of_small_integers(value in expression(), left in expression(), right in expression()) {
        let text = format!("f(A, B, X) :- X is {value}, ( {left} < {right} -> write(less) ; A == B -> write(same) ; true ).");
        let goals: Vec<String> = NUMBERS.iter().flat_map(|a| NUMBERS.map(|b| format!("f({a}, {b}, X)"))).collect();
        assert_alike(&text, &goals, false);
    }
}

#[test]
fn backtracking_restores_the_only_constraint_of_an_index_after_its_key_was_bound() {
    let text = "wait(X) <=> nonvar(X) | write(X).  wait(X) # passive \\ ask(X) <=> true.";
    assert_alike(text, &["wait(X), member(X, [1, 2, 3])".into()], false);
}

#[test]
fn backtracking_parts_a_long_chain_of_unified_variables() {
    let text = "wait(X) <=> nonvar(X) | write(X).
        chain([_]).
        chain([A, B|Rest]) :- chain([B|Rest]), A = B.";
    let goal = "length(_L, 80), maplist(wait, _L), (chain(_L), _L = [a|_], fail ; numlist(1, 80, _L)), nl";
    let written: String = std::iter::repeat_n("a".into(), 80).chain((1..=80).map(|n: u8| n.to_string())).collect();
    assert_eq!(chr(&["run", "-", "--quiet", "-g", goal], text).out, written + "\n");
    assert_alike(text, &[goal.into()], false);
}

#[test]
fn a_hot_loop_meets_each_limit_at_the_same_step() {
    let stopped =
        |flags: &[&str]| chr(&[&["run", "-", "-g", "n(0)"], flags].concat(), "up @ n(N) <=> M is N + 1, n(M).");
    assert_eq!(stopped(&["--max-steps", "3000001"]).err, stopped(&["--max-steps", "3000001", "--no-native"]).err);
    assert!(stopped(&["--timeout", "0.5"]).err.contains("time limit"));
}

#[test]
fn a_hot_loop_reports_progress_and_can_be_stopped() {
    let program = chr::load("n(N) <=> M is N + 1, n(M).").unwrap();
    let mut engine = Engine::new(&program);
    engine.on_progress(|progress| {
        if progress.steps > 3_000_000 { std::ops::ControlFlow::Break(()) } else { std::ops::ControlFlow::Continue(()) }
    });
    let outcome = engine.post(&program.parse("n(0)").unwrap());
    assert!(matches!(outcome, Err(chr::Error::Limit { limit: chr::Limit::Interrupted, .. })));
}

#[cfg(target_os = "linux")]
#[test]
fn no_memory_is_writable_and_executable_at_once() {
    let program = chr::loader()
        .bundled("course/gcd")
        .tuning(Tuning { compiles_at_once: true, ..Tuning::default() })
        .load()
        .unwrap();
    assert!(Engine::new(&program).post(&program.parse("gcd(4), gcd(6)").unwrap()).unwrap());

    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let anonymous =
        maps.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|fields| fields.len() == 5);
    assert!(anonymous.into_iter().any(|fields| fields[1] == "r-xp") && !maps.contains("rwx"));
}
