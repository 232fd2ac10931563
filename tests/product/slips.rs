//! The slips that students make, and programs that only look as if they had one.

use crate::support::chr;

#[test]
fn each_slip_is_named() {
    for (program, words) in [
        ("a # Id, b <=> true pragma pasive(Id).", "did you mean passive?"),
        ("a # _One, b <=> true pragma passive(_Other).", "`passive(_Other)` names no head"),
        ("a # passive, b # passive <=> true.", "can never fire"),
        ("bird(X), not(penguin(X)) ==> flies(X).", "cannot ask for a constraint to be absent"),
        ("size(N) / size(M) <=> N =< M | true.", "by a backslash"),
        ("rain <=> wet /\\ cold.", "joined by a comma"),
        ("count(N) <=> N > 0 | M is N - 1, cuont(M).", "did you mean count/1?"),
        ("edge(A, _) <=> edge(A).", "did you mean edge/2?"),
        ("show(X) <=> wirte(X).", "did you mean write/1?"),
        ("n(I) \\ n(J) <=> J mod I = 0 | true.", "compare numbers with `=:=`"),
        ("show(A) <=> format(\"~w and ~w~n\", [A]).", "this format takes 2"),
        ("X leq X <=> true.", ":- op(700, xfx, leq)."),
    ] {
        let checked = chr(&["check", "-"], program);
        assert!(checked.err.contains(words), "{program}\n{}", checked.err);
    }
}

#[test]
fn results_that_no_rule_mentions_raise_no_alarm() {
    let program = "mother(X, Y) ==> parent(X, Y).
        parent(X, Y), parent(X, Z) ==> brother(Y, Z).
        start <=> started.
        rain ==> wet, train.
        yellow, blue <=> green, mellow.
        upto(N) <=> prime(N), primes(N), price(N).
        winter(X) <=> winner(X), writer(X), formal(X), sorted(X).
        married(X) <=> unmarried(X), carried(X).
        step1(X) <=> step2(X).";
    chr(&["check", "-"], program).answers("");
}

#[test]
fn the_course_programs_raise_no_alarm_without_their_declarations() {
    for program in chr::bundled_programs().filter(|program| program.name.starts_with("course/")) {
        let source = chr(&["list", program.name], "").out;
        let Some((before, rest)) = source.split_once(":- chr_constraint") else { continue };
        let (_, after) = rest.split_once(".\n").unwrap();
        assert_eq!(chr(&["check", "-"], format!("{before}{after}")).err, "", "{}", program.name);
    }
}

#[test]
fn a_pragma_is_not_ignored_silently_even_in_a_run() {
    for (pragma, words) in [("priority(1)", "priorities are not supported"), ("eager", "`eager` is unknown")] {
        chr(&["run", "-", "-g", "a"], format!("a <=> b pragma {pragma}.")).says(0, &[words]);
    }
}

#[test]
fn only_the_first_errors_are_shown() {
    let checked = chr(&["check", "-"], "a b.\n".repeat(5000));
    checked.says(2, &["4980 more errors are not shown"]);
    assert!(checked.err.lines().count() < 400);
}

#[test]
fn call_needs_a_goal_and_the_library_s_internal_names_are_hidden() {
    chr(&["run", "-", "-g", "call"], "").says(2, &["unknown predicate call/0"]);
    chr(&["run", "-", "-g", "'$cut'(0), fail"], "").says(2, &["unknown predicate"]);
}

#[test]
fn a_verbose_trace_says_which_head_is_tried() {
    let traced = chr(&["trace", "-", "--verbose", "-g", "e(1, 2)"], "join @ e(A, B), e(B, C) ==> p(A, C).");
    for line in ["try join with e(1, 2) as head 1, e(A, B)\n", "try join with e(1, 2) as head 2, e(B, C)\n"] {
        assert!(traced.out.contains(line), "{}", traced.out);
    }
}
