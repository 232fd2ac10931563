//! The course exercises: walks, coins, water and term rewriting.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat_n;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::term::Term;
use crate::{answer, answers, commas, list, sorted, support};

/// The coins as they are written, and their values in cents.
const COINS: [(&str, usize); 5] = [("2", 200), ("1", 100), ("0.5", 50), ("0.2", 20), ("0.1", 10)];

/// None of these makes a term larger, so any choice of them reaches finitely many terms.
const REWRITE_RULES: [(&str, &str); 8] = [
    ("a", "b"),
    ("b", "a"),
    ("g(a)", "b"),
    ("g(g(X))", "X"),
    ("f(X,X)", "X"),
    ("f(X,Y)", "f(Y,X)"),
    ("f(g(X),Y)", "g(f(X,Y))"),
    ("f(a,Y)", "g(Y)"),
];

proptest! {
    #![proptest_config(support::config(32))]

    #[test]
    fn a_walk_shrinks_to_its_displacement(moves in "[nesw]{0,60}") {
        let surplus = |a, b| repeat_n(a, moves.matches(a).count().saturating_sub(moves.matches(b).count()));
        let path = list(surplus('e', 'w').chain(surplus('n', 's')).chain(surplus('s', 'n')).chain(surplus('w', 'e')));

        let goal = format!("walk({}, List), walk({:?}, Text)", list(moves.chars()), moves.to_uppercase());
        let found = answer("course/walk", &goal);
        prop_assert_eq!(&found.bindings["List"], &path);
        prop_assert_eq!(&found.bindings["Text"], &path);
        prop_assert!(found.store.is_empty());
    }

    #[test]
    fn change_is_exact_and_has_the_fewest_coins(tens in 0..300usize, odd in select(&[0, 0, 0, 1, 5])) {
        let cents = 10 * tens + odd;
        let found = answers("course/coins", &format!("change({}.{:02}, Coins)", cents / 100, cents % 100));
        let paid: Vec<Vec<usize>> = found.iter().map(|answer| coin_values(&answer.bindings["Coins"])).collect();

        prop_assert_eq!(paid.iter().map(Vec::len).collect::<Vec<_>>(), Vec::from_iter(fewest_coins(cents)));
        for coins in paid {
            prop_assert_eq!(coins.iter().sum::<usize>(), cents);
            prop_assert!(coins.is_sorted_by(|a, b| a >= b));
        }
    }

    #[test]
    fn water_reacts_while_it_can(mixture in vec(select(&["h2", "h2", "o2", "h2o", "heat", "electricity"]), 1..40)) {
        let mut left = mixture.clone();
        while react(&mut left, &["heat", "h2", "h2", "o2"], &["h2o", "h2o"])
            || react(&mut left, &["electricity", "h2o", "h2o"], &["h2", "h2", "o2"])
        {}
        prop_assert_eq!(sorted(answer("course/water", &commas(mixture)).store), sorted(left));
    }

    #[test]
    fn rewriting_finds_what_a_search_finds(rules in subsequence(&REWRITE_RULES, 1..5), start in subject()) {
        let parsed: Vec<_> = rules.iter().map(|(left, right)| (Term::parse(left), Term::parse(right))).collect();
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(term) = waiting.pop() {
            if reached.insert(term.clone()) {
                waiting.extend(successors(&term, &parsed));
            }
        }
        let normal = sorted(reached.iter().filter(|term| successors(term, &parsed).is_empty()).cloned());

        let rules = commas(rules.iter().map(|(left, right)| format!("rule({left},{right})")));
        let found = answer("course/rewriting", &format!("{rules}, reachable({start}, Ts), normal_forms({start}, Ns)"));
        prop_assert_eq!(sorted(Term::parse(&found.bindings["Ts"]).args), sorted(reached));
        prop_assert_eq!(sorted(Term::parse(&found.bindings["Ns"]).args), normal);
    }
}

fn coin_values(coins: &str) -> Vec<usize> {
    Term::parse(coins).args.iter().map(|coin| BTreeMap::from(COINS)[coin.name.as_str()]).collect()
}

/// By dynamic programming, which does not assume that the largest coin is best.
fn fewest_coins(cents: usize) -> Option<usize> {
    let mut fewest = vec![Some(0)];
    for sum in 1..=cents {
        fewest.push(COINS.iter().filter_map(|&(_, coin)| fewest[sum.checked_sub(coin)?]).min().map(|n| n + 1));
    }
    fewest[cents]
}

fn react(mixture: &mut Vec<&str>, reactants: &[&str], products: &[&'static str]) -> bool {
    let mut rest = mixture.clone();
    for reactant in reactants {
        let Some(place) = rest.iter().position(|molecule| molecule == reactant) else { return false };
        rest.remove(place);
    }
    *mixture = [&rest, products].concat();
    true
}

/// `X` is also a variable of the rules, and must act as a constant all the same.
fn subject() -> impl Strategy<Value = Term> {
    select(&["a", "b", "X"]).prop_map(Term::atom).prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|arg| Term::new("g", [arg])),
            [inner.clone(), inner].prop_map(|args| Term::new("f", args)),
        ]
    })
}

fn successors(term: &Term, rules: &[(Term, Term)]) -> Vec<Term> {
    let mut found = Vec::new();
    for (left, right) in rules {
        let mut values = BTreeMap::new();
        if matches(left, term, &mut values) {
            found.push(instance(right, &values));
        }
    }
    for (place, arg) in term.args.iter().enumerate() {
        for new in successors(arg, rules) {
            let mut changed = term.clone();
            changed.args[place] = new;
            found.push(changed);
        }
    }
    found
}

fn matches(pattern: &Term, term: &Term, values: &mut BTreeMap<String, Term>) -> bool {
    if pattern.name.starts_with(char::is_uppercase) {
        return values.entry(pattern.name.clone()).or_insert_with(|| term.clone()) == term;
    }
    pattern.name == term.name && pattern.args.iter().zip(&term.args).all(|(pattern, arg)| matches(pattern, arg, values))
}

fn instance(pattern: &Term, values: &BTreeMap<String, Term>) -> Term {
    values.get(&pattern.name).cloned().unwrap_or_else(|| pattern.map(|arg| instance(arg, values)))
}
