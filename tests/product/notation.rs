//! Slips in the feature-tree notation: each is refused or warned of, with the fix.

use crate::support::{Finished, chr};

fn solve(theory: &str, problem: &str) -> Finished {
    chr(&["ft", "solve", "--theory", theory, "-e", problem], "")
}

#[test]
fn a_slip_that_has_no_reading_is_an_error_with_its_place_and_fix() {
    for (problem, place, fix) in [
        (r#"x["a\x2db"]y & x["ax2db"]^"#, "1:5", r"for a backslash, write `\\`"),
        ("x[libc.so.6]y", "1:3", r#"write "libc.so.6""#),
        ("x[f]y && reg(y)", "1:7", "`p & q`"),
        ("x[f]y or reg(y)", "1:7", "`p | q`"),
        ("not dir(x)", "1:1", "`!p`"),
        ("x[f]y -> reg(y)", "1:7", "`!p | q`"),
    ] {
        let Finished { code, err, .. } = solve("files", problem);
        assert!(code == 2 && err.contains(&format!("problem:{place}\n")) && err.contains(fix), "{problem}: {err}");
    }
}

#[test]
fn an_escaped_backslash_stays_in_the_name() {
    assert_eq!(solve("files", r#"x["a\\b"]y & x["ab"]^"#).out, "sat\n");
    assert_eq!(solve("files", r#"x["a\\b"]y & x["a\\b"]^"#).out, "unsat\n");
}

#[test]
fn a_feature_with_a_slash_is_one_name_and_gets_a_warning() {
    let Finished { out, err, .. } = solve("files", r#"x["etc/passwd"]y & x[etc]^"#);
    assert_eq!(out, "sat\n");
    assert!(err.starts_with("warning") && err.contains(r#"resolve(x, "/", "etc/passwd", y)"#), "{err}");
}

#[test]
fn a_bare_name_in_a_psi_term_is_a_sort_and_gets_a_warning_if_it_names_a_node() {
    let couple = |spouse| solve("records", &format!("X : a[spouse => Y : a[spouse => {spouse}]] |= Y[spouse]X"));

    let bare = couple("X");
    assert!(bare.out == "disentailed\n" && bare.err.starts_with("warning") && bare.err.contains("`X : _`"));
    let named = couple("X : _");
    assert_eq!([named.out, named.err], ["entailed\n", ""]);
}

#[test]
fn forall_is_still_a_name() {
    let problem = "kinds forall. forall[forall]x & forall(x) & forall != y & forall forall. forall = forall";
    assert_eq!(solve("files", problem).out, "sat\n");
}
