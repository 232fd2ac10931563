//! Large and endless programs.

use crate::support::{BINARY, Finished, Folder, chr};
use std::process::{Command, Stdio};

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

/// `count` items, numbered from 0 and joined by commas.
fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_predicate_may_have_1024_arguments() {
    let fact = |arity| format!("p({}).", numbered(arity, |at| at.to_string()));
    run(&fact(1024), "functor(_G, p, 1024), _G, arg(1024, _G, X)", &[]).answers("X = 1023.");
    run(&fact(1025), "true", &[]).says(2, &["the arity of p/1025 is over the greatest, 1024"]);
    run(":- dynamic p/4000000000000.", "true", &[]).says(2, &["arity"]);

    for goal in ["functor(G, p, 1025), G", "functor(G, p, 1025), assertz(G)", "G = call(G, a), G"] {
        run("", goal, &[]).says(2, &["more arguments than the greatest arity, 1024"]);
    }
    run("", "functor(_T, f, 1000000), arg(1000000, _T, a)", &[]).answers("true.");
}

#[test]
fn a_rule_may_have_100_heads() {
    let heads = |count| numbered(count, |at| format!("c({at})"));
    run(&format!("{} <=> done.", heads(100)), &heads(100), &[]).answers("done.");
    run(&format!("{} <=> done.", heads(101)), "true", &[]).says(2, &["at most 100 heads"]);
}

#[test]
fn brackets_may_nest_2000_deep() {
    let fact = |depth| format!("p :- _ = {}a{}.", "[".repeat(depth), "]".repeat(depth));
    run(&fact(1990), "p", &[]).answers("true.");
    run(&fact(2001), "p", &[]).says(2, &["nest more than 2000 deep"]);
}

#[test]
fn a_source_may_not_pass_a_gigabyte() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("main.pl")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.run("true", &[]).says(2, &["is over 1 GB"]);
}

#[test]
fn an_integer_may_have_16_million_bits() {
    run("", "X is msb(1 << 16000000)", &[]).answers("X = 16000000.");
    run("", "X is 1 << 17000000", &[]).says(3, &["an integer's size"]);
}

#[test]
fn a_clause_may_have_any_number_of_goals_and_variables() {
    let chain = numbered(100_000, |at| format!("next(X{at}, X{})", at + 1));
    run(&format!("next(X, Y) :- Y is X + 1.\np(X0, X100000) :- {chain}."), "p(0, N)", &[]).answers("N = 100000.");
}

#[test]
fn directives_facts_the_goal_and_all_its_answers_share_one_budget() {
    let spin = "spin(0) :- !.\nspin(N) :- M is N - 1, spin(M).\n";
    let steps = ["--max-steps", "1000"];
    run(spin, "spin(900)", &steps).answers("true.");
    run(&format!("{spin}:- spin(900)."), "spin(900)", &steps).says(3, &["1000 steps"]);
    run(spin, "member(_, [a, b]), spin(900)", &["--max-steps", "1000", "--all"]).says(3, &["1000 steps"]);

    let folder = Folder::with(&[("main.pl", spin), ("spin.csv", "900\n900\n")]);
    folder.run("true", &["--max-steps", "1000", "--facts", "spin.csv"]).says(3, &["1000 steps", "line 2 of spin.csv"]);
}

#[test]
fn work_that_fires_no_rule_meets_the_limits() {
    let comparing = "numlist(1, 1000000, _L), numlist(1, 1000000, _M), repeat, _L == _M, fail";
    run("", comparing, &["--timeout", "0.5"]).says(3, &["time limit"]);
    run("", "_G = call(_G), _G", &["--max-steps", "1000"]).says(3, &["1000 steps"]);
}

#[test]
fn waiting_for_input_meets_the_time_limit() {
    let mut command = Command::new(BINARY);
    command.args(["run", "course/leq", "-g", "read(X)", "--timeout", "0.2"]);
    let mut waiting = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _kept_open = waiting.stdin.take();
    assert_eq!(waiting.wait().unwrap().code(), Some(3));
}

#[test]
fn an_error_about_a_term_keeps_what_the_term_shares() {
    let program = "twice(0, z) :- !.\ntwice(N, f(T, T)) :- M is N - 1, twice(M, T).";
    let goal = "twice(40, _T), catch(atom_length(_T, _), error(type_error(_, _), _), true)";
    run(program, goal, &["--max-memory", "64M"]).answers("true.");
}

#[test]
fn atoms_that_nothing_names_are_freed() {
    let program = "churn(0) :- !.\nchurn(N) :- atom_concat(key_, N, _), M is N - 1, churn(M).";
    run(program, "churn(2000000)", &["--max-memory", "16M"]).answers("true.");
}

#[test]
fn a_program_can_catch_its_own_time_limit_but_not_the_command_s() {
    let goal = |seconds| format!("catch(call_with_time_limit({seconds}, (repeat, fail)), Ball, true)");
    run("", &goal("0.1"), &[]).answers("Ball = time_limit_exceeded.");
    run("", &goal("1000"), &["--timeout", "0.1"]).says(3, &["time limit"]);
}

#[test]
fn nested_conditions_have_a_logical_reading_or_meet_a_limit() {
    let rule = format!("a <=> {}true{}.", "(".repeat(30), " -> t ; u)".repeat(30));
    let read = chr(&["logic", "-"], rule);
    assert!(read.code == 0 && read.out.len() < 100_000 || read.err.starts_with("error"), "{}", read.err);
}
