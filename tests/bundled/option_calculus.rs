//! The option calculus, against its semantics as one recursive function.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::term::Term;
use crate::{answer, answers, commas, list, sorted, support};

const PROGRAM: &str = "option_calculus";
const OPTIONS: [&str; 4] = ["a", "b", "c", "d"];

proptest! {
    #![proptest_config(support::config(48))]

    #[test]
    fn a_variant_is_what_the_expression_yields(expr in expression(), selected in subsequence(&OPTIONS, 0..=4)) {
        // The configuration in the store has no say, and is left as it was.
        let found = answer(PROGRAM, &format!("on(a), off(b), variant({expr}, {}, V)", list(&selected)));
        prop_assert_eq!(Term::parse(&found.bindings["V"]), variant(&expr, &selected));
        prop_assert_eq!(sorted(found.store), ["off(b)", "on(a)"]);
    }

    #[test]
    fn well_formed_means_always_having_a_variant(expr in expression()) {
        let always = configurations().all(|selected| yields(&expr, &selected).is_some());
        prop_assert_eq!(answers(PROGRAM, &format!("well_formed({expr})")).len(), usize::from(always));
    }

    #[test]
    fn configuring_in_any_order_gives_the_variant(
        expr in expression(),
        selected in subsequence(&OPTIONS, 0..=4),
        order in Just(OPTIONS).prop_shuffle(),
        place in 0..=OPTIONS.len(),
    ) {
        let choices = order.map(|name| choice(name, &selected));
        let mut goals = choices.to_vec();
        goals.insert(place, format!("configure({expr}, V)"));

        let found = answer(PROGRAM, &commas(goals));
        prop_assert_eq!(Term::parse(&found.bindings["V"]), variant(&expr, &selected));
        prop_assert_eq!(sorted(found.store), sorted(choices));
    }

    #[test]
    fn the_variants_are_those_of_all_configurations(expr in expression()) {
        let expected: BTreeSet<Term> = configurations().map(|selected| variant(&expr, &selected)).collect();
        let found = answer(PROGRAM, &format!("variants({expr}, Vs), msort(Vs, Vs)"));
        prop_assert_eq!(sorted(Term::parse(&found.bindings["Vs"]).args), sorted(expected));
    }

    #[test]
    fn each_configuration_of_a_tree_is_realised_once(
        children in vec(expression(), 1..5),
        selected in subsequence(&OPTIONS, 0..=4),
    ) {
        let expr = artifact("root", children);
        let tree = yields(&expr, &selected).unwrap();
        let gives_tree = |selected: &[&str]| yields(&expr, selected).as_ref() == Some(&tree);
        let matters = |name: &str| {
            configurations().any(|others| gives_tree(&others) != gives_tree(&[others.as_slice(), &[name]].concat()))
        };

        // Each answer decides enough for `configure` to finish.
        let ways = answers(PROGRAM, &format!("_E = {expr}, realises(_E, {tree}), configure(_E, V), V == just({tree})"));
        for selected in configurations() {
            let choices = OPTIONS.map(|name| choice(name, &selected));
            let covering = ways.iter().filter(|way| way.store.iter().all(|made| choices.contains(made))).count();
            prop_assert_eq!(covering, usize::from(gives_tree(&selected)), "with {:?}", selected);
        }
        for made in ways.iter().flat_map(|way| &way.store) {
            prop_assert!(matters(&Term::parse(made).args[0].name), "{made} is needless");
        }
    }
}

fn yields(expr: &Term, selected: &[&str]) -> Option<Term> {
    match expr.view() {
        ("artifact", [atom, children]) => {
            Some(artifact(&atom.name, children.args.iter().filter_map(|child| yields(child, selected))))
        }
        ("option", [name, inner]) if selected.contains(&name.name.as_str()) => yields(inner, selected),
        _ => None,
    }
}

fn variant(expr: &Term, selected: &[&str]) -> Term {
    yields(expr, selected).map_or(Term::atom("nothing"), |tree| Term::new("just", [tree]))
}

fn configurations() -> impl Iterator<Item = Vec<&'static str>> {
    (0..1 << OPTIONS.len()).map(|bits| (0..OPTIONS.len()).filter(|i| bits >> i & 1 == 1).map(|i| OPTIONS[i]).collect())
}

fn choice(name: &str, selected: &[&str]) -> String {
    format!("{}({name})", if selected.contains(&name) { "on" } else { "off" })
}

fn artifact(atom: &str, children: impl IntoIterator<Item = Term>) -> Term {
    Term::new("artifact", [Term::atom(atom), Term::list(children)])
}

/// With only two atoms, different configurations often give the same tree.
fn expression() -> impl Strategy<Value = Term> {
    optional(Just(vec![])).prop_recursive(3, 12, 3, |inner| optional(vec(inner, 0..4)))
}

/// An artifact inside up to three options.
fn optional(children: impl Strategy<Value = Vec<Term>>) -> impl Strategy<Value = Term> {
    (vec(select(&OPTIONS), 0..4), select(&["x", "y"]), children).prop_map(|(names, atom, children)| {
        names.iter().fold(artifact(atom, children), |inner, name| Term::new("option", [Term::atom(name), inner]))
    })
}
