//! What must not change a run: optimisations, garbage collection, observers, and work that is undone.

use crate::random_programs::{Flavour, crowded_goal, goal, program};
use crate::support::config;
use chr::{Answer, Engine, Program, Term};
use chr_core::{Optimisations, Tuning};
use proptest::prelude::*;
use std::ops::ControlFlow;

fn tuned(text: &str, tuning: Tuning) -> Program {
    chr::loader().text("random", text).tuning(tuning).load().unwrap()
}

fn load(text: &str, optimisations: u32) -> Program {
    tuned(text, Tuning { optimisations: Optimisations::from_bits(optimisations), ..Tuning::default() })
}

fn stressed(text: &str, stresses_collector: bool) -> Program {
    tuned(text, Tuning { stresses_collector, ..Tuning::default() })
}

/// The first answers, and the output on the way to them.
fn behaviour(program: &Program, goal: &str, prepare: impl FnOnce(&mut Engine)) -> (Vec<Answer>, String) {
    let mut engine = Engine::new(program);
    engine.capture_output();
    prepare(&mut engine);
    let answers = engine.solve(&program.parse(goal).unwrap()).take(4).collect::<Result<_, _>>().unwrap();
    (answers, engine.take_output())
}

/// Whether the run is short enough to repeat many times.
fn is_short(program: &Program, goal: &str) -> bool {
    let (mut engine, mut limits) = (Engine::new(program), chr::Limits::default());
    limits.steps = Some(3000);
    engine.set_limits(limits);
    engine.capture_output();
    engine.solve(&program.parse(goal).unwrap()).take(4).all(|answer| answer.is_ok())
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn no_optimisation_changes_answers_or_the_order_of_firings(
        text in program(Flavour::Procedural),
        goal in goal(9),
        mixture: u32,
    ) {
        let plain = load(&text, 0);
        prop_assume!(is_short(&plain, &goal));
        let expected = behaviour(&plain, &goal, |_| {});
        for optimisations in (0..9).map(|bit| 1 << bit).chain([mixture, u32::MAX]) {
            let found = behaviour(&load(&text, optimisations), &goal, |_| {});
            prop_assert_eq!(&found, &expected, "with {:#b}", optimisations);
        }
    }

    #[test]
    fn indexes_find_the_same_partners_as_variables_become_crowded(
        text in program(Flavour::Procedural),
        goal in crowded_goal(),
        stress: bool,
    ) {
        const WITHOUT_INDEXES: u32 = !1;
        let scanning = load(&text, WITHOUT_INDEXES);
        prop_assume!(is_short(&scanning, &goal));
        prop_assert_eq!(behaviour(&stressed(&text, stress), &goal, |_| {}), behaviour(&scanning, &goal, |_| {}));
    }

    #[test]
    fn collecting_garbage_observing_and_counting_change_nothing(text in program(Flavour::Procedural), goal in goal(9)) {
        let program = load(&text, u32::MAX);
        prop_assume!(is_short(&program, &goal));
        let expected = behaviour(&program, &goal, |_| {});
        prop_assert_eq!(&behaviour(&stressed(&text, true), &goal, |_| {}), &expected);
        prop_assert_eq!(&behaviour(&program, &goal, Engine::count_work), &expected);
        prop_assert_eq!(&behaviour(&program, &goal, |engine| engine.observe(|_| ControlFlow::Continue(()))), &expected);
    }

    #[test]
    fn backtracking_restores_the_store_and_the_history(
        text in program(Flavour::Procedural),
        before in goal(5),
        undone in goal(5),
        after in goal(4),
        stress: bool,
    ) {
        let program = load(&text, u32::MAX);
        let [direct, detour] = ["true".into(), format!("with_output_to(string(_), ignore(( {undone}, fail )))")]
            .map(|middle| format!("_ = A-B-C, {before}, {middle}, {after}"));
        prop_assume!(is_short(&program, &detour));
        prop_assert_eq!(behaviour(&stressed(&text, stress), &detour, |_| {}), behaviour(&program, &direct, |_| {}));
    }
}

#[test]
fn collecting_garbage_at_every_safe_point_changes_no_known_answer() {
    for line in include_str!("../cases/programs.jsonl").lines().filter(|line| line.contains(r#""status": "success""#)) {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let (text, goal) = (case["program"].as_str().unwrap(), case["goal"].as_str().unwrap());
        let [plain, stressed] = [false, true].map(|stress| behaviour(&stressed(text, stress), goal, |_| {}));
        assert_eq!(stressed, plain, "{goal}");
    }
}

proptest! {
    #![proptest_config(config(100))]

    /// Asking often enough by one argument makes an index. It must give what filtering the whole store gives.
    #[test]
    fn reading_the_store_by_an_argument_follows_each_change(steps in proptest::collection::vec(proptest::sample::select(vec![
        "cell(1, new)", "cell(2, new)", "cell(V, open)", "drop(1)", "drop(2)", "ignore(V = 2)", "( drop(1) ; true )",
        "( cell(1, tried) ; true )", "( ignore(V = 1) ; true )", "member(_, [a, b])", "same", "same", "\\+ \\+ ( drop(2), same )",
    ]), 3..12)) {
        let text = "cell(K, _), drop(K) <=> true.\ndrop(_) <=> true.
            alike(K) :- findall(K-X, find_chr_constraint(cell(K, X)), Found),
                findall(K-X, ( find_chr_constraint(C), C = cell(K, X) ), All), ( Found == All -> true ; throw(Found-All) ).
            same :- forall(between(1, 3, _), ( alike(1), alike(2) )).";
        let goal = format!("cell(1, old), cell(2, old), {}, same, fail", steps.join(", "));
        prop_assert_eq!(behaviour(&load(text, u32::MAX), &goal, |_| {}).0, []);
    }
}

#[test]
fn a_store_moves_between_threads_and_undoes_to_a_mark() {
    let program = chr::load("key, lock <=> door.").unwrap();
    let mut engine = Engine::new(&program);
    assert!(engine.post(&Term::atom("key")).unwrap());
    let (before, mark) = (engine.store(), engine.mark());
    let mut engine =
        std::thread::spawn(move || engine.post(&Term::atom("lock")).map(|_| engine)).join().unwrap().unwrap();
    assert_eq!(engine.answer().unwrap().store, [Term::atom("door")]);
    assert!(engine.undo(mark));
    assert_eq!(engine.store(), before);
}
