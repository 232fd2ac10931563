//! `chr equivalent` and `chr check --redundant`.

use crate::support::{chr, text};
use serde_json::Value;

fn compare(first: &str, second: &str, flags: &[&str]) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, second).unwrap();
    let finished = chr(&[&["equivalent", "-", file.path().to_str().unwrap(), "--json"], flags].concat(), first);
    let report = finished.json();
    let code = match text(&report["verdict"]).as_str() {
        "equivalent" => 0,
        "not_equivalent" => 1,
        _ => 3,
    };
    assert_eq!(finished.code, code, "{report}");
    report
}

#[test]
fn helpers_count_only_by_what_they_do() {
    let clashing = "p <=> h.\nh, h <=> false.";
    assert_eq!(compare(clashing, "p <=> k.", &[])["goal"], "p, p");
    assert_eq!(compare("p <=> h.\nh, h, h <=> false.", "p <=> k.", &[])["goal"], "p, p, p");
    assert_eq!(compare("p <=> h.\nh, h, h, h, h <=> false.", "p <=> k.", &[])["verdict"], "unknown");
    assert_eq!(compare("p <=> h.", "p <=> k.", &[])["verdict"], "equivalent");
    assert_eq!(compare(clashing, "p <=> k.\nk, k <=> fail.", &[])["verdict"], "equivalent");
}

#[test]
fn a_difference_on_unknown_numbers_names_the_flag() {
    let first = "max(X, Y, Z) <=> X < Y | Z = Y.\nmax(X, Y, Z) <=> X >= Y | Z = X.";
    let second = "max(X, Y, Z) <=> X =< Y | Z = Y.\nmax(X, Y, Z) <=> X > Y | Z = X.";
    let report = compare(first, second, &[]);
    assert!(report["verdict"] == "not_equivalent" && text(&report["notes"][0]).contains("--ground"), "{report}");
    assert_eq!(compare(first, second, &["--ground"])["verdict"], "equivalent");
}

#[test]
fn euclid_may_subtract_or_divide_but_must_take_equal_numbers() {
    let euclid = "gcd(0) <=> true.\ngcd(N) \\ gcd(M) <=> 0 < N, N =< M | R is M - N, gcd(R).";
    assert_eq!(compare(euclid, &euclid.replace("M - N", "M mod N"), &["--ground"])["verdict"], "equivalent");
    assert_eq!(compare(euclid, &euclid.replace("=<", "<"), &["--ground"])["goal"], "gcd(1), gcd(1)");
}

#[test]
fn propagations_may_be_split() {
    assert_eq!(compare("a ==> b, c.", "a ==> c.\na ==> b.", &[])["verdict"], "equivalent");
    assert_eq!(compare("a ==> b, b.", "a ==> b.", &[])["verdict"], "not_equivalent");
}

#[test]
fn a_predicate_of_the_same_name_may_mean_something_else() {
    let rule = "p(X) <=> good(X) | q.\ngood(X) :- X > ";
    assert_ne!(compare(&format!("{rule}500, !."), &format!("{rule}600, !."), &[])["verdict"], "equivalent");
}

#[test]
fn only_confluent_programs_that_end_are_called_equivalent() {
    for source in ["p <=> q.\np <=> r.", "p <=> p."] {
        assert_eq!(compare(source, source, &[])["verdict"], "unknown");
    }
}

#[test]
fn a_special_case_is_redundant_only_where_order_does_not_matter() {
    let named = |source| chr(&["check", "-", "--redundant"], source).err.matches("can be deleted").count();
    assert_eq!(named("and(0, 0, Z) <=> Z = 0.\nand(0, _, Z) <=> Z = 0."), 1);
    assert_eq!(named("and(0, 0, Z) <=> Z = 1.\nand(0, _, Z) <=> Z = 0."), 0);
    assert_eq!(named("a <=> writeln(first).\na <=> true."), 0);
    assert_eq!(named("a ==> b.\na ==> b."), 0);
}

#[test]
fn an_error_is_not_an_answer() {
    let sum = |body| format!("sum([], S) <=> S = 0.\nsum([X|Xs], S) <=> {body}.");
    let report = compare(&sum("sum(Xs, R), S is R + X"), &sum("S is R + X, sum(Xs, R)"), &[]);
    assert_eq!(report["answers"][1], "the error instantiation_error", "{report}");

    assert_eq!(compare(&sum("sum(Xs, R), S is R + X"), &sum("sum(Xs, R), S is R + X + 1"), &[])["goal"], "sum([0], 0)");

    for other in ["next(X, Y) <=> Y =:= X + 1.", "next(X, Y) <=> X is Y - 1."] {
        assert_eq!(compare("next(X, Y) <=> Y is X + 1.", other, &[])["verdict"], "not_equivalent");
    }
    assert_eq!(compare("next(X, Y) <=> Y is X + 1.", "next(X, Y) <=> Y is 1 + X.", &[])["verdict"], "equivalent");
}

#[test]
fn a_precondition_excuses_no_whole_case() {
    assert_eq!(compare("p <=> q.", ":- chr_constraint p/0, q/0.\np <=> throw(todo).", &[])["goal"], "p");
    let only = |number| format!("p({number}) <=> q.\np(_) <=> throw(refused).");
    assert_eq!(compare(&only(0), &only(1), &[])["verdict"], "not_equivalent");

    let report = compare("p(X) <=> X < 0 | throw(negative).\np(_) <=> q.", "p(_) <=> q.", &["--ground"]);
    assert_eq!(report["verdict"], "equivalent");
    assert!(report["notes"].to_string().contains("in the first program, rule1 only throws"), "{report}");
}

#[test]
fn a_rule_that_a_real_run_needs_is_not_redundant() {
    let sources = [
        "fact(0, F) <=> F = 1.\nfact(N, _) <=> N < 1 | throw(domain).\nfact(N, F) <=> N =< 1 | F = 1.",
        "p(X, Y) <=> X > 0 | Y = X.\np(X, Y) <=> Y =:= X.",
        "p(X) <=> X < random_float | q.",
        "p(_) <=> Y \\== a, Y = a | q.",
        "p(_) <=> Y = Z, var(Y), Z = a | q.",
    ];
    for source in sources {
        let checked = chr(&["check", "-", "--redundant"], source);
        assert!(!checked.err.contains("can be deleted"), "{source}\n{}", checked.err);
    }
}

#[test]
fn a_test_before_a_local_binding_does_not_hide_an_overlap() {
    let report = chr(&["confluence", "-", "--json"], "p(_) <=> Y \\== a, Y = a | q(1).\np(_) <=> q(2).").json();
    assert_ne!(report["verdict"], "confluent");
}

#[test]
fn a_divergence_on_an_unbound_number_names_the_flag() {
    let source = "p(X) <=> q.\np(X) <=> s(X).\ns(X) <=> X > 0 | q.\ns(X) <=> X =< 0 | q.";
    assert!(chr(&["confluence", "-", "--json"], source).json()["notes"].to_string().contains("--ground"));
}
