//! What runs while a program loads: the hooks for expansion, and the conditions of `:- if`.

use crate::support::{Finished, Folder, chr};

fn run(program: &str, goal: &str) -> Finished {
    chr(&["run", "-", "-g", goal], program)
}

fn check(program: &str) -> Finished {
    chr(&["check", "-"], program)
}

#[test]
fn a_term_expands_to_clauses_or_a_rule() {
    let program = ":- op(1100, xfx, becomes).
        term_expansion(digits(N), Facts) :- findall(digit(I), between(1, N, I), Facts).
        term_expansion((Old becomes New), (Old <=> New)).
        digits(3).
        egg becomes hen.";
    run(program, "findall(D, digit(D), Ds), egg, expand_term(digits(1), L)")
        .answers("Ds = [1, 2, 3],\nL = [digit(1)],\nhen.");
}

#[test]
fn a_hook_keeps_its_state_from_term_to_term_and_into_the_run() {
    let program = ":- dynamic count/1.
        count(0).
        term_expansion(item(X), item(N, X)) :- retract(count(M)), N is M + 1, assertz(count(N)).
        term_expansion(end_of_file, [total(N), end_of_file]) :- count(N).
        item(a).
        item(b).";
    run(program, "item(N, b), total(T), count(C)").answers("N = 2,\nT = 2,\nC = 2.");
}

#[test]
fn goals_are_expanded_in_clauses_rules_and_all_solutions() {
    let program = "goal_expansion(next(X, Y), (One = 1, Y is X + One)).
        goal_expansion(some(X), member(X-_, [1-a, 2-b])).
        n(X) <=> next(X, Y), Y > 1 | next(Y, Z), m(Z).
        all(L) :- setof(Y, X^(some(X), next(X, Y)), L).";
    run(program, "n(1), all(L)").answers("L = [2, 3],\nm(3).");
    check(program).answers("");
}

#[test]
fn a_hook_is_told_which_module_is_being_read() {
    let hook = "term_expansion(here, here(Module)) :- prolog_load_context(module, Module).\n:- use_module(other).";
    let folder = Folder::with(&[("main.pl", hook), ("other.pl", ":- module(other, [here/1]).\nhere.")]);
    folder.run("here(M)", &[]).answers("M = other.");
}

#[test]
fn a_hook_has_no_output_input_or_files() {
    run("term_expansion(a, b) :- writeln(out), writeln(user_error, err).\na.", "b").answers("true.");
    run("term_expansion(a, b(X)) :- read(X).\na.", "b(X)").answers("X = end_of_file.");
    check("term_expansion(a, b) :- halt.\na.").says(2, &["halted", "stdin:2:1"]);

    let folder = Folder::with(&[("main.pl", "term_expansion(a, b) :- tell(note).\na.")]);
    folder.run("true", &["--allow-write=."]).says(2, &["may not use files"]);
    assert!(!folder.path("note").exists());
}

#[test]
fn a_hook_that_does_not_end_is_an_error_at_its_term() {
    for body in ["repeat, fail", "length(_, 100000000)", "numlist(1, 500000, L), repeat, msort(L, _), fail"] {
        check(&format!("term_expansion(a, b) :- {body}.\na.")).says(2, &["than loading allows", "stdin:2:1"]);
    }
}

#[test]
fn a_goal_may_be_expanded_64_times_over_and_into_10000_goals() {
    let chain = |length| format!("goal_expansion(a(N), a(M)) :- N > 0, M is N - 1.\na(0).\np :- a({length}).");
    run(&chain(64), "p").answers("true.");
    check(&chain(65)).says(2, &["keeps on expanding", "stdin:3:6"]);

    let tree = |depth| format!("goal_expansion(a(N), (a(M), a(M))) :- N > 0, M is N - 1.\na(0).\np :- a({depth}).");
    run(&tree(13), "p").answers("true.");
    check(&tree(40)).says(2, &["keeps on expanding"]);
}

#[test]
fn a_condition_asks_the_system_or_the_clauses_so_far() {
    for (condition, holds) in [
        ("speed(fast)", true),
        ("speed(slow)", false),
        ("(current_prolog_flag(version, V), V > 70000)", true),
        ("current_prolog_flag(dialect, swi)", true),
        ("current_prolog_flag(bounded, true)", false),
        ("current_predicate(speed/_)", true),
        ("current_predicate(colour/_)", false),
        ("exists_source(library(absent))", false),
        ("catch(absent, _, fail)", false),
        ("(speed(fast) -> fail ; true)", false),
    ] {
        let program = format!("speed(fast).\n:- if({condition}).\nheld(true).\n:- else.\nheld(false).\n:- endif.");
        let found = run(&program, "held(H)");
        assert_eq!((found.out, found.err), (format!("H = {holds}.\n"), String::new()), "{condition}");
    }
}

#[test]
fn an_unbalanced_conditional_is_named() {
    check(":- if(fail).\na <=> b.").says(0, &["no `:- endif`", "stdin:1:4"]);
    check(":- endif.").says(2, &["no `:- if`"]);
}
