//! The API is never silently wrong, and an engine outlasts whatever its goals do.

use chr::{Engine, Error, Limit, Limits, Program, Term};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

fn engine_with(program: &Program, change: impl FnOnce(&mut Limits)) -> Engine {
    let (mut engine, mut limits) = (Engine::new(program), Limits::default());
    change(&mut limits);
    engine.set_limits(limits);
    engine
}

fn post(program: &Program, engine: &mut Engine, goal: &str) -> Result<bool, Error> {
    engine.post(&program.parse(goal).unwrap())
}

#[test]
fn waiting_goals_are_listed_after_a_time_limit() {
    let program = chr::load("").unwrap();
    let mut engine = Engine::new(&program);
    assert!(post(&program, &mut engine, "dif(X, a)").unwrap());

    let mut limits = Limits::default();
    limits.time = Some(Duration::from_millis(1));
    engine.set_limits(limits);
    assert!(matches!(post(&program, &mut engine, "repeat, fail"), Err(Error::Limit { limit: Limit::Time, .. })));
    assert_eq!(engine.answer().unwrap().waiting, [program.parse("dif(X, a)").unwrap()]);
}

#[test]
fn a_long_list_is_given_whole() {
    let program = chr::load("").unwrap();
    let mut engine = engine_with(&program, |limits| limits.memory = 16 << 20);
    assert!(post(&program, &mut engine, "numlist(1, 200000, L)").unwrap());
    assert_eq!(engine.value("L").unwrap().as_list().unwrap().len(), 200_000);
}

#[test]
fn an_exception_in_a_directive_is_reported_once() {
    let program = chr::load(":- throw(oops).").unwrap();
    let mut engine = Engine::new(&program);
    assert!(
        matches!(post(&program, &mut engine, "true"), Err(Error::Exception { ball, .. }) if ball == Term::atom("oops"))
    );
    assert!(post(&program, &mut engine, "true").unwrap());
    assert!(Engine::new(&program).run_directives().unwrap()[0].message.contains("oops"));
}

#[test]
fn time_between_answers_does_not_count() {
    let seconds = Arc::new(AtomicU64::new(0));
    let now = seconds.clone();
    let program = chr::loader().clock(move || Duration::from_secs(now.load(Ordering::Relaxed))).load().unwrap();
    let mut engine = engine_with(&program, |limits| limits.time = Some(Duration::from_secs(1)));

    let answers = engine.solve(&program.parse("between(1, 3, X), forall(between(1, 5000, _), true)").unwrap());
    let slowly_read = answers.inspect(|_| _ = seconds.fetch_add(60, Ordering::Relaxed));
    assert_eq!(slowly_read.collect::<Result<Vec<_>, _>>().unwrap().len(), 3);
}

#[test]
fn a_full_database_can_be_emptied() {
    let program = chr::load(":- dynamic fact/1.").unwrap();
    let mut engine = engine_with(&program, |limits| limits.memory = 4 << 20);
    let filling = post(&program, &mut engine, "between(1, inf, N), assertz(fact(N)), fail");
    assert!(matches!(filling, Err(Error::Limit { limit: Limit::Memory, .. })));
    assert!(
        post(&program, &mut engine, "retractall(fact(_)), assertz(fact(again)), findall(X, fact(X), [again])").unwrap()
    );
}

#[test]
fn a_closure_that_panics_leaves_the_engine_as_it_was() {
    let program = chr::loader()
        .text("program", ":- chr_constraint c/0.")
        .closure("explode", 0, |_| panic!("on purpose"))
        .load()
        .unwrap();
    let mut engine = Engine::new(&program);
    engine.capture_output();

    let goal = "c, with_output_to(string(_), ( write(inner), explode ))";
    assert!(catch_unwind(AssertUnwindSafe(|| post(&program, &mut engine, goal))).is_err());
    assert!(post(&program, &mut engine, "write(outer)").unwrap());
    assert_eq!((engine.take_output().as_str(), engine.store().len()), ("outer", 0));
}

#[test]
fn goals_with_new_atoms_that_rules_remove_take_constant_space() {
    let program = chr::load("seen(_) <=> true.").unwrap();
    let mut engine = engine_with(&program, |limits| limits.memory = 2 << 20);
    for number in 0..200_000 {
        assert!(engine.post(&Term::compound("seen", [Term::atom(format!("name {number}"))])).unwrap());
    }
}
