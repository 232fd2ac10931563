//! The analyses against the engine, and against each other.

use crate::random_programs::{Flavour, goal, program};
use crate::support::{chr, config, essence, items, text};
use chr::Program;
use chr_analysis::Options;
use proptest::prelude::*;
use serde_json::Value;
use std::time::Duration;

const TIME: Duration = Duration::from_millis(300);

fn within(time: Duration) -> Options {
    Options { time: Some(time), ..Options::default() }
}

fn explore(program: &Program, goal: &str, time: Duration) -> Value {
    let options = Options { max_states: 300, ..within(time) };
    chr_analysis::explore(program, &program.parse(goal).unwrap(), &options).unwrap().report.json
}

fn confluence(program: &Program, time: Duration) -> Value {
    chr_analysis::confluence(program, &within(time)).unwrap().json
}

/// The final states in which every built-in has been decided.
fn finals(exploration: &Value) -> Vec<&Value> {
    items(&exploration["finals"]).iter().filter(|state| items(&state["built_ins"]).is_empty()).collect()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_engine_ends_in_one_of_the_final_states(source in program(Flavour::Logical), goal in goal(4)) {
        let exploration = explore(&chr::load(&source).unwrap(), &goal, TIME);
        prop_assume!(exploration["termination"] == "terminating");
        let ran = chr(&["run", "-", "-g", &goal, "--json"], &source).json();
        let is_the_answer = |state: &&Value| {
            state["failed"] == (ran["status"] == "failure") && essence(state) == essence(&ran["answers"][0])
        };
        prop_assert!(finals(&exploration).iter().any(is_the_answer), "{} is not in {}", ran, exploration);
    }

    #[test]
    fn verdicts_on_confluence_are_borne_out(
        source in program(Flavour::Logical),
        goals in proptest::collection::vec(goal(4), 4),
    ) {
        let program = chr::load(&source).unwrap();
        let report = confluence(&program, TIME);
        for goal in goals.iter().filter(|_| report["verdict"] == "confluent") {
            prop_assert!(finals(&explore(&program, goal, TIME)).len() <= 1, "{}", goal);
        }
        for pair in items(&report["pairs"]).iter().filter(|pair| pair["status"] == "does_not_join").take(2) {
            prop_assert!(items(&explore(&program, &text(&pair["goal"]), 30 * TIME)["finals"]).len() >= 2, "{}", pair);
        }
    }

    #[test]
    fn a_terminating_program_shows_no_cycle(source in program(Flavour::Recursive), goal in goal(3)) {
        let program = chr::load(&source).unwrap();
        prop_assume!(chr_analysis::termination(&program, &within(TIME)).unwrap().json["verdict"] == "terminating");
        let ground = goal.replace('A', "0").replace('B', "1").replace('C', "f(0)");
        prop_assert_ne!(&explore(&program, &ground, TIME)["termination"], "weakly_terminating");
    }

    #[test]
    fn equivalent_programs_give_the_same_answers_with_unbound_variables(
        source in program(Flavour::Logical),
        change in proptest::sample::select(vec![("X == Y", "true"), ("X = Y", "Y = X"), ("Z = 0", "true"), ("f(X)", "f(Y)")]),
        goals in proptest::collection::vec(goal(4), 4),
    ) {
        let programs = [source.clone(), source.replacen(change.0, change.1, 1)].map(|source| chr::load(&source).unwrap());
        let report = chr_analysis::equivalent(programs.each_ref(), &within(TIME)).unwrap().json;
        let answers = |goal: &str| {
            programs.each_ref().map(|program| finals(&explore(program, goal, 30 * TIME)).into_iter().map(essence).collect::<Vec<_>>())
        };
        for [first, second] in goals.iter().filter(|_| report["verdict"] == "equivalent").map(|goal| answers(goal)) {
            prop_assert_eq!(first, second);
        }
    }

    #[test]
    fn a_completed_program_keeps_its_rules_and_is_locally_confluent(
        rules in proptest::collection::vec(
            "[a-c](, [a-c])? <=> ([d-f]|[d-f], [d-f]|true|false)\\.\n|[d-f] <=> [g-h]\\.\n",
            2..5,
        ),
    ) {
        let source = rules.concat();
        let completed = chr_analysis::complete(&chr::load(&source).unwrap(), &within(TIME)).unwrap();
        prop_assume!(completed.json["verdict"] == "completed");
        prop_assert!(completed.text.starts_with(&source));
        let verdict = text(&confluence(&chr::load(&completed.text).unwrap(), 30 * TIME)["verdict"]);
        prop_assert!(verdict == "confluent" || verdict == "locally_confluent", "{}", completed.text);
    }
}

#[test]
fn a_verbose_trace_says_why_a_rule_does_not_fire() {
    let traced = chr(
        &["trace", "-", "--verbose", "--json", "-g", "p(A), A = 0"],
        "one @ p(_), q ==> r.\ntwo @ p(X) <=> X == 1 | true.\nthree @ p(_) ==> s.",
    )
    .json();
    let reasons: Vec<String> = items(&traced["steps"])
        .iter()
        .filter(|step| step["event"] == "miss")
        .map(|step| text(&step["rule"]) + " " + &text(&step["reason"]))
        .collect();
    assert_eq!(
        reasons,
        ["one no_partner", "two guard_failed", "one no_partner", "two guard_failed", "three already_fired"]
    );
}

#[test]
fn a_ranking_on_sizes_does_not_lean_on_integers_unsaid() {
    let report = chr(&["termination", "-", "--json"], "p(X) <=> X > 0, X < 1 | p(X).").json();
    assert!(items(&report["ground"]).iter().any(|demand| demand["integer"] == true), "{report}");
}

#[test]
fn a_completed_program_with_arithmetic_runs() {
    let completed = chr(&["complete", "-"], "p(X) <=> Y is X + 1, q(Y).\np(X) <=> r(X).");
    assert_eq!(chr(&["run", "-", "-g", "r(1)"], completed.out).out, "q(2).\n");
}

#[test]
fn every_analysis_answers_on_every_bundled_program() {
    for program in chr::bundled_programs() {
        for command in [&["confluence"][..], &["complete"], &["termination"], &["explore", "-g", program.goal]] {
            let finished = chr(&[command, &[program.name, "--timeout", "0.2"]].concat(), "");
            assert!(matches!(finished.code, 0 | 1 | 3), "{command:?} {}: {}", program.name, finished.err);
        }
        assert!(chr(&["logic", program.name], "").out.contains(['→', '↔']));
        assert_eq!(chr(&["trace", program.name, "-g", program.goal], "").code, 0, "{}", program.name);
    }
}

#[test]
fn pictures_keep_markup_as_text() {
    let [svg, dot] = ["--svg", "--dot"]
        .map(|format| chr(&["explore", "-", "-g", "p('</script><img src=\"x\">')", format], "p(X) <=> q(X).").out);
    assert!(svg.contains("&lt;/script&gt;&lt;img") && !svg.contains("<img"), "{svg}");
    assert!(dot.contains(r#"src=\"x\""#), "{dot}");
}

#[test]
fn most_course_programs_get_a_verdict_from_both_analyses() {
    let is_undecided =
        |name: &&str| ["confluence", "termination"].iter().any(|command| chr(&[command, name], "").code > 1);
    let course = chr::bundled_programs().map(|program| program.name).filter(|name| name.starts_with("course/"));
    assert_eq!(course.filter(is_undecided).collect::<Vec<_>>(), ["course/rewriting", "course/walk"]);
}

#[test]
fn an_unknown_names_the_bound_that_it_met() {
    let reason =
        |flags: &[&str]| text(&chr(&[&["confluence", "ft/files", "--json"], flags].concat(), "").json()["reason"]);
    assert!(reason(&[]).contains("the bound on work"));
    assert!(reason(&["--timeout", "0.01"]).contains("the time"));
}
