//! `chr test`, on a student's file and a teacher's.

use crate::support::{Finished, Folder, items, text};

const ANSWER: &str = ":- module(answer, [gcd/1]).
    :- chr_constraint gcd/1, spin/0.
    gcd(0) <=> true.
    gcd(N) \\ gcd(M) <=> N =< M | R is M mod N, gcd(R).
    spin <=> spin.";

fn mark(answer: &str, tests: &str, flags: &[&str]) -> Finished {
    let folder = Folder::with(&[("answer.pl", answer), ("marks.plt", tests)]);
    folder.chr(&[&["test", "answer.pl", "marks.plt"], flags].concat())
}

fn block(tests: &str) -> String {
    format!(":- begin_tests(gcd).\n{tests}\n:- end_tests(gcd).")
}

#[test]
fn each_option_lets_a_right_answer_pass() {
    let tests = ":- dynamic seen/1.
        four(4).
        test(plain) :- gcd(4).
        test(fresh_store, fail) :- find_chr_constraint(_).
        test(true, true(X == 2)) :- gcd(4), gcd(6), find_chr_constraint(gcd(X)).
        test(comparison, X =:= 2) :- X = 1 + 1.
        test(all, all(X == [1, 2])) :- member(X, [1, 2]).
        test(set, set(X == [2, 1])) :- member(X, [1, 2, 1]).
        test(throws, throws(oops(_))) :- throw(oops(1)).
        test(error, error(type_error(_, _))) :- atom_length(f(x), _).
        test(nondet, nondet) :- member(_, [1, 2]).
        test(forall, [forall(member(N, [4, 6])), true(X == N)]) :- gcd(N), find_chr_constraint(gcd(X)).
        test(setup, [setup(four(X)), true(X == 4)]) :- true.
        test(cleanup, [setup(assertz(seen(1))), cleanup(retractall(seen(_)))]) :- seen(1).
        test(cleaned, fail) :- seen(_).
        test(blocked, blocked('not yet')) :- fail.
        test(condition, condition(fail)) :- fail.";
    let marked = mark(ANSWER, &block(tests), &[]);
    assert!(marked.out.starts_with("gcd:blocked is blocked: not yet\n"), "{}", marked.out);
    assert!(marked.out.ends_with("13 passed, 0 failed, 2 blocked\n") && marked.code == 0, "{}", marked.out);
}

#[test]
fn a_failure_says_what_was_expected_and_found() {
    for (test, expected, found) in [
        ("test(t) :- fail.", "success", "failure"),
        ("test(t, X == 2) :- X = 1.", "2", "1"),
        ("test(t, true(X < 1)) :- X = 2.", "2<1 to hold", "that it does not"),
        ("test(t, all(X == [1, 2])) :- member(X, [2, 1]).", "[1, 2]", "[2, 1]"),
        ("test(t, set(X == [1, 2])) :- member(X, [1, 1]).", "[1, 2]", "[1]"),
        ("test(t, fail) :- true.", "failure", "success"),
        ("test(t, throws(oops)) :- true.", "the exception oops", "success"),
        ("test(t, error(a)) :- throw(b).", "the exception error(a, _)", "the exception b"),
        ("test(t) :- throw(b).", "no exception", "the exception b"),
        ("test(t, [forall(between(1, 3, X)), X == 1]) :- true.", "1", "2, for between(1, 3, 2)"),
        ("test(t, setup(fail)) :- true.", "its setup to succeed", "failure"),
        ("test(t, setup(throw(b))) :- true.", "its options to run", "the exception b"),
        ("test(t, flase) :- true.", "options that are known", "flase"),
        ("test(t) :- halt.", "the test to end", "that the program halted with code 0"),
    ] {
        let marked = mark(ANSWER, &block(test), &["--json"]);
        let reply = &marked.json()["tests"][0];
        assert_eq!([text(&reply["expected"]), text(&reply["found"])], [expected, found], "{test}");
        assert_eq!((marked.code, text(&reply["file"]), reply["line"].as_u64()), (1, "marks.plt".into(), Some(2)));
    }
}

#[test]
fn each_test_has_the_limits_to_itself() {
    let tests = block("test(endless) :- write(started), spin.\ntest(later) :- gcd(3).");
    let reply = mark(ANSWER, &tests, &["--max-steps", "10000", "--json"]).json();
    let [endless, later] = items(&reply["tests"]) else { panic!("{reply}") };
    assert!(text(&endless["found"]).contains("10000 steps"), "{endless}");
    assert_eq!([&endless["output"], &later["result"]], ["started", "passed"]);
}

#[test]
fn a_block_is_set_up_once_and_cleaned_up_after() {
    let tests = ":- dynamic n/1.
        :- begin_tests(first, [setup(assertz(n(1))), cleanup(retractall(n(_)))]).
        test(a, all(X == [1])) :- n(X), assertz(n(2)).
        test(b, all(X == [1, 2])) :- n(X).
        :- end_tests(first).
        :- begin_tests(second).
        test(c, fail) :- n(_).
        :- end_tests(second).
        :- begin_tests(third, [setup(throw(oops))]).
        test(d) :- true.
        :- end_tests(third).";
    let reply = mark(ANSWER, tests, &["--json"]).json();
    let results: Vec<String> = items(&reply["tests"]).iter().map(|test| text(&test["result"])).collect();
    assert_eq!(results, ["passed", "passed", "passed", "failed"]);
    assert_eq!(reply["tests"][3]["found"], "the exception oops");
}

#[test]
fn what_a_student_s_directives_post_is_not_in_the_store() {
    let tests = block("test(t, fail) :- find_chr_constraint(_).");
    mark("a, a <=> b.\n:- a.", &tests, &[]).answers("1 passed, 0 failed, 0 blocked");
}

#[test]
fn a_file_cannot_pass_by_halting_or_by_having_no_tests() {
    mark(":- halt.", &block("test(t) :- fail."), &[]).says(2, &["calls halt"]);
    mark(ANSWER, "", &[]).says(2, &["there are no tests"]);
}

#[test]
fn a_program_can_run_its_own_tests() {
    let folder = Folder::with(&[("main.pl", &block("test(right) :- true.\ntest(wrong, X == 2) :- X = 1."))]);
    folder.run("run_tests", &[]).says(1, &["gcd:wrong failed: expected 2, found 1", "1 passed, 1 failed"]);
}
