//! Random small programs and goals.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Copy, PartialEq)]
pub enum Flavour {
    /// Everything that the engine optimises: search, output, guards that call clauses.
    Procedural,
    /// Only what the abstract semantics decides.
    Logical,
    /// The same, but a body may add any constraint, so that some programs loop.
    Recursive,
}

const DECLARATIONS: &str = ":- chr_constraint c0/2, c1/2, c2/2, c3/2.\nsmall(0).\nsmall(1).\n";

fn constraint(level: usize, [first, second]: [&str; 2]) -> String {
    format!("c{level}({first}, {second})")
}

/// Outside `Recursive`, a body adds only constraints of a higher level than its heads, so every run ends.
fn rule(flavour: Flavour) -> impl Strategy<Value = String> {
    let pattern = || select(vec!["X", "X", "Y", "Y", "Z", "_", "0", "a", "f(X)"]);
    let value = || select(vec!["X", "Y", "Z", "0", "1", "a", "f(Y)"]);
    let mut guards = vec!["true", "true", "true", "X == Y", "nonvar(X)", "integer(X), integer(Y), X < Y"];
    let mut built_ins = vec!["true", "true", "true", "X = Y", "Z = 0"];
    if flavour == Flavour::Procedural {
        guards.extend([
            "X \\== Y",
            "var(Y)",
            "X = f(L), L \\= a",
            "small(X)",
            "( X == a ; \\+ small(Y) )",
            "integer(X), L is X + 1, L mod 2 =:= 0",
        ]);
        built_ins.extend(["( X = 1 ; Y = a )", "( small(Z) -> write(Z) ; true )", "small(X)", "X = f(Z)"]);
    }
    let most_heads = if flavour == Flavour::Procedural { 3 } else { 2 };
    let (heads, added) =
        (vec((0..3usize, [pattern(), pattern()]), 1..=most_heads), vec((0..4usize, [value(), value()]), 0..3));
    (heads, 0..4usize, select(guards), added, select(built_ins)).prop_map(
        move |(heads, kept, guard, added, built_in)| {
            let lowest =
                if flavour == Flavour::Recursive { 0 } else { heads.iter().map(|head| head.0 + 1).max().unwrap() };
            let heads: Vec<String> = heads.into_iter().map(|(level, args)| constraint(level, args)).collect();
            let left = match kept {
                0 => format!("{} <=>", heads.join(", ")),
                _ if kept < heads.len() => format!("{} \\ {} <=>", heads[..kept].join(", "), heads[kept..].join(", ")),
                _ => format!("{} ==>", heads.join(", ")),
            };
            let mut body: Vec<String> =
                added.into_iter().map(|(level, args)| constraint(level.max(lowest), args)).collect();
            body.insert(body.len() / 2, built_in.into());
            if flavour == Flavour::Procedural {
                // The output shows which rule fired, in what order, and on what.
                body.insert(
                    0,
                    "forall(member(V, [X, Y, Z]), ( atomic(V) -> write(V) ; write(?) )), write(RULE), nl".into(),
                );
            }
            format!("{left} {guard} | {}.\n", body.join(", "))
        },
    )
}

pub fn program(flavour: Flavour) -> impl Strategy<Value = String> {
    vec(rule(flavour), 1..if flavour == Flavour::Procedural { 7 } else { 4 }).prop_map(|rules| {
        rules
            .iter()
            .enumerate()
            .fold(DECLARATIONS.to_string(), |text, (number, rule)| text + &rule.replace("RULE", &number.to_string()))
    })
}

/// So many constraints on so few variables that some of those become crowded, with bindings and choices among them.
pub fn crowded_goal() -> impl Strategy<Value = String> {
    let value = || select(vec!["A", "A", "A", "B", "B", "C", "D", "_", "0", "f(A)"]);
    let post = (0..3usize, [value(), value()]).prop_map(|(level, args)| constraint(level, args));
    let binding = select(vec!["A = B", "B = C", "D = A", "C = D", "C = f(A)", "A = 0", "B = f(D)"]);
    let choice = binding.prop_map(|binding| format!("( {binding} ; true )"));
    vec(prop_oneof![8 => post, 1 => choice], 15..30).prop_map(|goals| goals.join(", "))
}

/// Up to `size` constraints and equations.
pub fn goal(size: usize) -> impl Strategy<Value = String> {
    let value = || select(vec!["A", "B", "C", "0", "0", "1", "a", "f(A)", "f(0)"]);
    let post = (0..3usize, [value(), value()]).prop_map(|(level, args)| constraint(level, args));
    let equation = select(vec!["A = B", "B = C", "A = 0", "C = f(A)", "B = 1"]).prop_map(String::from);
    vec(prop_oneof![4 => post, 1 => equation], 1..=size).prop_map(|goals| goals.join(", "))
}
