//! Large and endless programs.

use crate::support::{Finished, chr};

fn run(program: &str, goal: &str, flags: &[&str]) -> Finished {
    chr(&[&["run", "-", "-g", goal], flags].concat(), program)
}

#[test]
fn each_limit_stops_endless_growth_and_names_the_rule() {
    for (flag, value, words) in [
        ("--max-steps", "1000", "1000 steps"),
        ("--timeout", "0.2", "time limit"),
        ("--max-memory", "16M", "memory limit of 16M"),
    ] {
        let stopped = run("grow @ n(X) ==> n(s(X)).", "catch(n(z), _, true)", &[flag, value]);
        assert_eq!(stopped.code, 3);
        assert!(stopped.err.contains(words) && stopped.err.contains("fired most: grow"), "{}", stopped.err);
    }
}

#[test]
fn a_chain_of_firings_runs_in_constant_space_even_under_a_choice_point() {
    let counter = "step @ count(K, N), go <=> N > 0 | M is N - 1, J is K + 1, count(J, M), go.
                   find @ count(K, _) \\ wanted(K) <=> true.";
    assert_eq!(
        run(counter, "count(0, 1000000), ( go ; true ), !", &["--max-memory", "8M"]).out,
        "count(1000000, 0),\ngo.\n"
    );
    assert_eq!(
        run(include_str!("../../benches/programs/gcd.chr"), "main(2000000)", &["--max-memory", "4M", "--quiet"]).out,
        "3\n"
    );
}

#[test]
fn a_million_nested_firings_leave_the_native_stack_alone() {
    assert_eq!(
        run("down(0, S) <=> S = 0.\ndown(N, S) <=> M is N - 1, down(M, T), S is T + 1.", "down(1000000, S)", &[]).out,
        "S = 1000000.\n"
    );
}

#[test]
fn a_term_a_million_deep_is_compared_copied_and_printed() {
    let program = "nest(0, z) :- !.\nnest(N, s(T)) :- M is N - 1, nest(M, T).";
    let printed = run(
        program,
        "nest(1000000, A), nest(1000000, _B), A == _B, A = _B, findall(A, true, [_C]), compare(=, A, _C)",
        &[],
    );
    assert_eq!(printed.out.len(), "A = z.\n".len() + 3_000_000, "{}", printed.err);
}

#[test]
fn a_long_list_in_a_source_loads() {
    let program = format!("big([{}X], X).", "1,".repeat(200_000));
    assert_eq!(run(&program, "big(_L, 2), sum_list(_L, S)", &[]).out, "S = 200002.\n");
}

#[test]
fn huge_requests_end_with_a_message() {
    for goal in [
        "X is 9**(9**9)",
        "length(L, 10000000000)",
        "functor(T, f, 400000000)",
        "format(\"~*c\", [10000000000, 0'x])",
        "X is 1 << (1 << 40)",
    ] {
        let stopped = run("", goal, &[]);
        assert_eq!(stopped.code, 3, "{goal}");
        assert!(stopped.err.contains("limit"), "{}", stopped.err);
    }
}

#[test]
fn cyclic_terms_are_stored_copied_and_shown() {
    assert_eq!(
        run("p(X) \\ p(X) <=> true.", "X = f(X), _Y = f(f(_Y)), p(X), p(_Y), findall(X, true, [Z])", &[]).out,
        "X = f(X),\nZ = f(Z),\np(X).\n"
    );
    assert!(run("", "X = X + 1, Y is X", &[]).err.contains("type error"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_lowers_the_memory_limit() {
    let script = format!("ulimit -v 400000; exec '{}' run course/leq -g 'length(L, 30000000)'", crate::support::BINARY);
    let stopped = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    assert_eq!(stopped.status.code(), Some(3), "{}", String::from_utf8_lossy(&stopped.stderr));
}
