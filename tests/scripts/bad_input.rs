//! What cannot be read or followed gets a message with its cause and its line.

use crate::examples::{check, report};
use crate::support::text;

/// `fault` is tried as the second line of a script.
fn assert_refused(fault: &str, cause: &str) {
    let report = report(&format!("true\n{fault}\n"), &[]);
    let error = &report["error"];
    assert!(text(&error["message"]).contains(cause) && error["line"] == 2, "{fault:.80}: {report}");
}

fn assert_given_up(script: &str, cause: &str) {
    let report = report(script, &[]);
    assert!(text(&report["unknowns"][0]["text"]).contains(cause), "{script:.80}: {}", report["unknowns"]);
}

#[test]
fn bash_is_named() {
    let faults = [
        ("[[ -d a ]]", "`[[`"),
        ("function f { :; }", "`function`"),
        ("a=(1 2)", "an array"),
        ("echo ${a[0]}", "an array"),
        ("echo ${a/b/c}", "the replacement `${x/a/b}`"),
        ("echo ${a:1}", "the substring `${x:1:2}`"),
        ("a+=b", "`+=`"),
        ("((a++))", "`((...))`"),
        ("for ((;;)); do :; done", "`for ((...))`"),
        ("cat <<< a", "`<<<`"),
        ("cat <(true)", "the process substitution `<(...)`"),
        ("true &> a", "`&>`"),
        ("mkdir {a,b}", "brace expansion"),
        ("echo $'a'", "`$'...'`"),
        ("! ! true", "`! !`"),
        ("source a", "`source`"),
        ("[ a == b ]", "`==` in a test"),
        ("set -o pipefail", "`set -o pipefail`"),
    ];
    for (fault, what) in faults {
        assert_refused(fault, &format!("{what} is bash, and not POSIX sh"));
    }
}

#[test]
fn a_syntax_error_is_explained() {
    assert_refused("if true; then echo", "this `if` has no `fi`");
    assert_refused("done", "`done` is not expected here");
    assert_refused("echo 'a", "this quote is never closed");
    assert_refused("echo $(true", "this expansion is never closed");
    assert_refused("cat <<END", "never meets its delimiter");
    assert_refused("cat <<''", "empty delimiter");
    assert_refused("true &&", "ends in the middle of this command");
    assert_refused("a=$(case b in b) :;; esac)", "only if each pattern starts with `(`");
    assert_refused("a=\"$(case b in b) :;; esac)\"", "only if each pattern starts with `(`");
    assert_refused("exit() { :; }", "cannot name a function");
    assert_refused("mkdir a\r", "ends with CRLF");
}

#[test]
fn nesting_meets_a_limit() {
    let nested = |opener: &str, closer: &str, depth| format!("{}true{}", opener.repeat(depth), closer.repeat(depth));
    assert_refused(&nested("( ", " )", 20_000), "nested more than 200 deep");
    assert_refused(&nested("if true; then ", "; fi", 1000), "nested more than 200 deep");
    assert_refused(&nested("case a in a) ", ";; esac", 100), "nested more than 12 deep");
    assert_refused(&nested("$(", ")", 2000), "nested more than 8 deep");
    assert_refused(&nested("${a:-", "}", 20_000), "more than 2000 expansions");
}

#[test]
fn recursion_and_loops_meet_a_limit() {
    assert_given_up("f() { f; f; }; f", "nested more than 100 deep");
    assert_given_up("while :; do :; done", "this loop does not end");
    assert_given_up("n=0; while [ $n -lt 100000000 ]; do n=$((n + 1)); done", "not ended after 1000 rounds");
    assert_given_up(&format!("touch {}", "a/".repeat(1000)), "more than 64 names");
}

#[test]
fn the_limit_flags_apply() {
    let finished = check("mkdir a", &["--max-steps", "100", "--json"]);
    assert_eq!((finished.code, text(&finished.json()["verdict"])), (3, "limit".into()));
}

#[test]
fn assumptions_that_no_tree_meets_are_refused() {
    let finished = check("true", &["--assume", "before[etc]^"]);
    assert_eq!(finished.code, 2);
    assert!(finished.err.contains("no starting tree meets the assumptions"), "{}", finished.err);
}

#[test]
fn a_control_character_does_not_reach_the_terminal() {
    let finished = check("rm '\x1b[31m'", &[]);
    assert_eq!(finished.code, 1);
    assert!(!finished.out.contains('\x1b'), "{:?}", finished.out);
}
