//! The real shell agrees with the verdicts on random scripts.
//!
//! `PROPTEST_RNG_SEED=7 PROPTEST_CASES=5000 cargo test --release --test scripts agreement -- --nocapture` runs more of
//! them, and counts the verdicts.

use crate::asking::{ARGUMENTS, CHECKER, Forecast, ask, forecast, formula, script, setting};
use crate::generated;
use crate::real_shell::{Sandbox, Tree};
use crate::support::{config, items, text};
use chr::ft::{Problem, Theory, Verdict};
use ft_scripts::Question;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Runs `check` on random cases, each of which it puts in a class. Each of the `expected` classes must be common.
fn classify<S: Strategy>(cases: u32, strategy: S, expected: &[&str], check: impl Fn(S::Value) -> String) {
    let counts = RefCell::new(BTreeMap::<String, usize>::new());
    let outcome = TestRunner::new(config(cases)).run(&strategy, |case| {
        let class = check(case);
        *counts.borrow_mut().entry(class).or_default() += 1;
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{error}"));

    let counts = counts.into_inner();
    let total: usize = counts.values().sum();
    println!("{counts:?}");
    assert!(expected.iter().all(|class| counts.get(*class).is_some_and(|count| count * 20 >= total)), "{counts:?}");
}

/// Every exact finding shows on its tree, and no tree breaks a `holds`.
fn agreed_verdict(script: &str, question: &Question, trees: &[Tree], is_broken_on: impl Fn(&Tree) -> bool) -> String {
    let report = ask(script, question, None);
    let exact: Vec<_> = items(&report["findings"]).iter().filter(|finding| finding["exact"] == true).collect();
    for finding in &exact {
        assert!(is_broken_on(&Tree::of_finding(finding)), "{script}\n{question:?}\ndoes not replay: {finding}");
    }

    let verdict = text(&report["verdict"]);
    for tree in trees.iter().filter(|_| verdict == "holds") {
        assert!(!is_broken_on(tree), "{script}\n{question:?}\nis said to hold, but not on {}", tree.formula("before"));
    }
    if verdict == "violated" && exact.is_empty() { "violated by a guess".into() } else { verdict }
}

fn trees() -> impl Strategy<Value = Vec<Tree>> {
    prop::collection::vec(generated::tree(), 6)
}

#[test]
fn on_whether_a_script_succeeds() {
    classify(100, (generated::script(), trees()), &["holds", "violated"], |(script, trees)| {
        let fails_on = |tree: &Tree| !Sandbox::new(tree).run(&script, &ARGUMENTS).has_succeeded;
        agreed_verdict(&script, &Question::Succeeds, &trees, fails_on)
    });
}

#[test]
fn on_whether_a_script_is_idempotent() {
    classify(100, (generated::script(), trees()), &["holds", "violated"], |(script, trees)| {
        agreed_verdict(&script, &Question::Idempotent, &trees, |tree| {
            let sandbox = Sandbox::new(tree);
            let first = sandbox.run(&script, &ARGUMENTS);
            first.has_succeeded && {
                let second = sandbox.run(&script, &ARGUMENTS);
                !second.has_succeeded || second.tree != first.tree
            }
        })
    });
}

#[test]
fn on_whether_a_script_keeps_a_promise() {
    let cases = (generated::script(), generated::promise(), trees());
    classify(100, cases, &["holds", "violated"], |(script, promise, trees)| {
        agreed_verdict(&script, &Question::Proves(formula(&promise.formula())), &trees, |tree| {
            let outcome = Sandbox::new(tree).run(&script, &ARGUMENTS);
            outcome.has_succeeded && !promise.is_kept(tree, &outcome.tree)
        })
    });
}

#[test]
fn on_all_that_a_script_does_to_one_tree() {
    classify(100, (generated::script(), generated::tree()), &["Right"], |(script, tree)| {
        let forecast = forecast(&script, &tree);
        assert_ne!(forecast, Forecast::Wrong, "{script}\non {}", tree.formula("before"));
        format!("{forecast:?}")
    });
}

#[test]
fn and_the_emitted_problem_has_a_model_if_there_is_a_finding() {
    classify(40, (generated::script(), any::<bool>()), &["sat", "unsat"], |(text, is_twice)| {
        let question = if is_twice { Question::Idempotent } else { Question::Succeeds };
        let problem = CHECKER.emit(&script(&text), &question, &setting(None), chr::Limits::default()).unwrap();

        let mut solver = chr::ft::solver(Theory::Files).unwrap();
        let mut limits = chr::Limits::default();
        limits.steps = Some(3_000_000);
        solver.set_limits(limits);
        let verdict = match solver.solve(&Problem::parse(Theory::Files, &problem).unwrap(), false) {
            Err(chr::Error::Limit { .. }) => return "too hard".into(),
            outcome => outcome.unwrap().verdict,
        };

        assert_eq!(verdict == Verdict::Sat, ask(&text, &question, None)["verdict"] == "violated", "{text}\n{problem}");
        verdict.to_string()
    });
}
