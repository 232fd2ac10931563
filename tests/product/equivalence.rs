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
