//! Predicates of many clauses, which are looked up by their arguments and the parts of those.

use crate::support::{chr, config};
use proptest::prelude::*;
use proptest::sample::select;

/// `#` stands for a number, so that a column of one shape has many values.
const SHAPES: [&str; 14] = [
    "#",
    "#.5",
    "\"s#\"",
    "100000000000000000000#",
    "at(#, 1)",
    "at(1, #)",
    "at(#, _)",
    "at(X, X)",
    "[w#|X]",
    "[w#, end]",
    "f(g(h(i(#))), X)",
    "f(_, #)",
    "X",
    "_",
];

/// A shape, mostly the usual one of its column, and a number for it.
fn cell() -> impl Strategy<Value = (Option<&'static str>, u8)> {
    (proptest::option::weighted(0.08, select(&SHAPES[..])), 0..60u8)
}

fn fill(usual: &str, (shape, number): (Option<&str>, u8)) -> String {
    shape.unwrap_or(usual).replace('#', &number.to_string())
}

fn table(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(row).collect()
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn a_look_up_finds_the_clauses_that_unify_in_order(
        usual in [select(&SHAPES[..12]), select(&SHAPES[..])],
        rows in proptest::collection::vec([cell(), cell()], 150),
        calls in proptest::collection::vec(([cell(), cell()], [select(&SHAPES[..]), select(&SHAPES[..])], 0..4usize), 40),
    ) {
        let rows = rows.iter().map(|row| format!("{}, {}", fill(usual[0], row[0]), fill(usual[1], row[1])));
        let clauses = |(number, row)| format!("fixed({row}, {number}). loose({row}, {number}). row({number}, [{row}]).\n");
        let calls = calls.iter().map(|(cells, others, unusual)| {
            let arg = |at: usize| fill(if *unusual == at { others[at] } else { usual[at] }, cells[at]);
            format!("asked({}, {}).\n", arg(0), arg(1))
        });
        let program = rows.enumerate().map(clauses).chain(calls).collect::<String>() + "
            :- dynamic loose/3.
            :- discontiguous fixed/3, loose/3, row/2.
            differs(Table, Keeps) :-
                asked(A, B), findall(N, call(Table, A, B, N), Found),
                findall(N, (row(N, Row), Row = [A, B], call(Keeps, N)), Right), Found \\== Right.
            odd(N) :- N mod 2 =:= 1.
            main :-
                \\+ differs(fixed, integer), \\+ differs(loose, integer),
                forall((row(N, _), \\+ odd(N)), retract(loose(_, _, N))), \\+ differs(loose, odd).";
        let finished = chr(&["run", "-", "-g", "main"], &program);
        prop_assert_eq!(finished.out, "true.\n", "{}{}", program, finished.err);
    }
}

#[test]
fn asserted_facts_are_not_scanned_for_a_compound_key() {
    for key in ["at(N, 1)", "[a, b, c, d, e, f, N]", "1-N", "f(g(N), _)"] {
        let program = format!(
            ":- dynamic seen/1. key(N, {key}).
            visit :- forall((between(1, 3000, N), key(N, Key), \\+ seen(Key)), assertz(seen(Key)))."
        );
        let goal = "visit, visit, aggregate_all(count, seen(_), Count)";
        assert_eq!(chr(&["run", "-", "-g", goal, "--max-steps", "200000"], program).out, "Count = 3000.\n", "{key}");
    }
}

#[test]
fn a_static_table_is_looked_up_only_if_its_heads_tell_it_apart() {
    let is_looked_up = |head: &str| {
        let program = table(100, |number| format!("{}.\n", head.replace('#', &number.to_string())));
        chr(&["check", "--ir", "-"], program).out.contains("$candidate")
    };
    for head in ["cell(at(1, #))", "noun([w#|S], S)", "name(\"s#\")", "price(#.5)", "cell(1, #)"] {
        assert!(is_looked_up(head), "{head}");
    }
    for head in ["cell(#, a)", "plain(_ + #)", "same(at(1, 2))"] {
        assert!(!is_looked_up(head), "{head}");
    }
}

#[test]
fn a_clause_that_was_looked_up_cuts_wakes_and_serves_in_a_guard() {
    let program = table(100, |number| format!("cell(at({number}, 0), V) :- !, V = {number}.\n"))
        + "cell(_, empty).
        :- chr_constraint look/1, got/1.
        look(At) <=> ground(At), cell(At, V) | got(V).";
    let answer = |goal| chr(&["run", "-", "-g", goal], &program).out;
    assert_eq!(answer("findall(V, (member(Y, [0, 1]), cell(at(7, Y), V)), Vs)"), "Vs = [7, empty].\n");
    assert_eq!(answer("look(at(7, Y)), cell(at(9, Y), 9)"), "Y = 0,\ngot(7).\n");
}

#[test]
fn the_analyses_follow_a_look_up() {
    let program =
        table(100, |number| format!("cell(at({number}, 0), v{number}).\n")) + "look(At) <=> cell(At, V), got(V).";
    let explored = chr(&["explore", "-", "-g", "look(at(7, 0))", "--json"], program).json();
    assert_eq!(explored["finals"][0]["store"][0], "got(v7)");
}

#[test]
fn a_cyclic_term_is_a_key_like_any_other() {
    let program = ":- dynamic seen/1. fill :- forall((between(1, 50, N), T = f(N, T)), assertz(seen(T))).";
    let goal = "fill, _T = f(7, f(7, _T)), aggregate_all(count, seen(_T), Count)";
    chr(&["run", "-", "-g", goal], program).answers("Count = 1.");
}
