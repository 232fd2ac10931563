//! The theory of records: models, and the incremental `ask/4`.

use crate::support::{chr, config, items, text};
use chr::ft::{self, Formula, Model, Theory};
use chr::{Engine, Program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

/// The variables from this number on are local to a block.
const GLOBALS: usize = 3;

#[derive(Clone, Copy, Debug)]
enum Atom {
    Sort(usize, &'static str),
    Feature(usize, &'static str, usize),
    Equal(usize, usize),
}

fn atoms(variables: usize, most: usize) -> impl Strategy<Value = Vec<Atom>> {
    let atom =
        (0..7, 0..variables, 0..variables, select(vec!["a", "a", "b"])).prop_map(|(form, x, y, name)| match form {
            0 => Atom::Equal(x, y),
            1 | 2 => Atom::Sort(x, name),
            _ => Atom::Feature(x, name, y),
        });
    vec(atom, 1..=most)
}

fn formula(atoms: &[Atom]) -> Formula {
    let v = |number: usize| format!("V{number}");
    Formula::all(atoms.iter().map(|&atom| match atom {
        Atom::Sort(x, sort) => Formula::sort(&v(x), sort),
        Atom::Feature(x, f, y) => Formula::feature(&v(x), f, &v(y)),
        Atom::Equal(x, y) => Formula::equal(&v(x), &v(y)),
    }))
}

fn goal(atom: &Atom) -> String {
    match atom {
        Atom::Sort(x, sort) => format!("has_sort(V{x}, {sort})"),
        Atom::Feature(x, f, y) => format!("feat(V{x}, {f}, V{y})"),
        Atom::Equal(x, y) => format!("V{x} = V{y}"),
    }
}

fn same_tree(model: &Model, left: usize, right: usize, assumed: &mut BTreeSet<(usize, usize)>) -> bool {
    let [one, other] = [left, right].map(|node| &model.nodes[node]);
    !assumed.insert((left, right))
        || (one.label == other.label
            && one.features.keys().eq(other.features.keys())
            && one
                .features
                .values()
                .zip(other.features.values())
                .all(|(&left, &right)| same_tree(model, left, right, assumed)))
}

fn holds(model: &Model, atoms: &[Atom], nodes: &BTreeMap<usize, usize>) -> bool {
    let same = |left, right| same_tree(model, left, right, &mut BTreeSet::new());
    atoms.iter().all(|atom| match atom {
        Atom::Sort(x, sort) => model.nodes[nodes[x]].label == *sort,
        Atom::Feature(x, f, y) => model.nodes[nodes[x]].features.get(*f).is_some_and(|&child| same(child, nodes[y])),
        Atom::Equal(x, y) => same(nodes[x], nodes[y]),
    })
}

/// What the guard has written, and the context that is left; `None` if the context fails.
fn after(goals: &[String]) -> Option<(String, Vec<String>)> {
    static RECORDS: LazyLock<Program> = LazyLock::new(|| chr::loader().bundled("ft/records").load().unwrap());
    let mut engine = Engine::new(&RECORDS);
    engine.capture_output();
    let answer = engine.solve(&RECORDS.parse(&format!("_ = V0-V1-V2, {}", goals.join(", "))).unwrap()).next()?.unwrap();
    // An entailed guard describes new nodes for its local variables. They are no part of the context.
    let is_global = |node: &chr::Term| node.as_var().is_some_and(|name| name.starts_with('V'));
    let constraints = answer
        .store
        .iter()
        .filter(|term| matches!(term.name(), Some("feat" | "has_sort")) && is_global(&term.args()[0]))
        .map(|term| term.to_string());
    let mut context: Vec<String> =
        constraints.chain(answer.bindings.iter().map(|(name, value)| format!("{name} = {value}"))).collect();
    context.sort();
    Some((engine.take_output(), context))
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_model_satisfies_the_atoms_and_the_negation(context in atoms(GLOBALS, 5), denied in atoms(GLOBALS + 1, 3)) {
        let mut solver = ft::solver(Theory::Records).unwrap();
        solver.post(&(formula(&context) & !Formula::exists(&["V3"], formula(&denied)))).unwrap();
        let Some(model) = solver.model().unwrap() else { return Err(TestCaseError::reject("unsat")) };
        let mut nodes: BTreeMap<usize, usize> =
            model.roots.iter().map(|(name, node)| (name[1..].parse().unwrap(), *node)).collect();
        prop_assert!(holds(&model, &context, &nodes));
        for witness in 0..model.nodes.len() {
            nodes.insert(GLOBALS, witness);
            prop_assert!(!holds(&model, &denied, &nodes), "{}", model);
        }
    }

    #[test]
    fn a_guard_gives_one_verdict_in_any_order_and_leaves_the_context_alone(
        (context, shuffled) in atoms(GLOBALS, 6)
            .prop_flat_map(|context| (Just(context.clone()), Just(context).prop_shuffle())),
        guard in atoms(GLOBALS + 2, 3),
        position in 0..7usize,
    ) {
        let [guard, context, mut mixed] =
            [guard, context, shuffled].map(|atoms| atoms.iter().map(goal).collect::<Vec<_>>());
        let ask = format!("ask([V3, V4], ({}), write(entailed), write(disentailed))", guard.join(", "));
        mixed.insert(position.min(mixed.len()), ask.clone());
        let asked_last = after(&[&context[..], &[ask]].concat());
        prop_assert_eq!(&after(&mixed), &asked_last);
        prop_assert_eq!(asked_last.map(|(_, left)| left), after(&context).map(|(_, left)| left));
    }
}

#[test]
fn the_rules_have_their_names() {
    let rules = chr(&["logic", "ft/records", "--json"], "").json();
    let names: Vec<String> = items(&rules["rules"]).iter().map(|rule| text(&rule["name"])).collect();
    for name in (1..=5).map(|n| format!("b{n}")).chain((1..=8).map(|n| format!("e{n}"))) {
        assert!(names.iter().any(|rule| rule.starts_with(&name)), "{name}");
    }
}

#[test]
fn a_negation_inside_a_negated_block_is_refused_at_its_place() {
    let refused = chr(&["ft", "solve", "--theory", "records", "-e", "!(exists y. x[f]y & !a(y))"], "");
    assert_eq!(refused.code, 2);
    assert!(
        refused.err.contains("a negation inside an `exists`") && refused.err.contains("problem:1:21"),
        "{}",
        refused.err
    );
}
