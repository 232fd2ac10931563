//! The classic algorithms: partial orders, gcd, primes, minimum, sorting, shortest paths and union-find.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::term::Term;
use crate::{answer, commas, list, sorted, support};

const NODES: usize = 7;

proptest! {
    #![proptest_config(support::config(32))]

    #[test]
    fn leq_closes_the_order_and_merges_its_cycles(pairs in vec((0..NODES, 0..NODES), 1..12)) {
        let distance = distances(pairs.iter().map(|&(x, y)| (x, y, 1)));
        let at_most = |x, y| x == y || distance.contains_key(&(x, y));

        let found = answer("course/leq", &commas(pairs.iter().map(|(x, y)| format!("leq(X{x},X{y})"))));
        let name = |x| found.bindings.get(&format!("X{x}")).cloned().unwrap_or(format!("X{x}"));
        for (x, y) in all_pairs() {
            let copies = found.store.iter().filter(|leq| **leq == format!("leq({},{})", name(x), name(y))).count();
            prop_assert_eq!(name(x) == name(y), at_most(x, y) && at_most(y, x));
            prop_assert_eq!(copies, usize::from(at_most(x, y) && !at_most(y, x)));
        }
    }

    #[test]
    fn gcd_is_the_largest_number_that_divides_all(factor in 1..30i32, multiples in vec(-20..20i32, 1..5)) {
        let numbers: Vec<i32> = multiples.iter().map(|multiple| factor * multiple).collect();
        let bound = numbers.iter().map(|n| n.abs()).max().unwrap();
        let largest = (1..=bound).rfind(|divisor| numbers.iter().all(|n| n % divisor == 0));

        let found = answer("course/gcd", &commas(numbers.iter().map(|n| format!("gcd({n})"))));
        prop_assert_eq!(found.store, Vec::from_iter(largest.map(|n| format!("gcd({n})"))));
    }

    #[test]
    fn the_sieve_agrees_with_trial_division(max in -3..1000i32) {
        let primes = list((2..=max).filter(|&n| (2..n).all(|divisor| n % divisor != 0)));
        let found = answer("course/primes", &format!("primes({max}, Primes)"));
        prop_assert_eq!(&found.bindings["Primes"], &primes);
        prop_assert!(found.store.is_empty());
    }

    #[test]
    fn min_keeps_only_the_least(numbers in vec(-20..20i32, 1..30)) {
        let found = answer("course/min", &commas(numbers.iter().map(|n| format!("min({n})"))));
        prop_assert_eq!(found.store, [format!("min({})", numbers.iter().min().unwrap())]);
    }

    #[test]
    fn merge_sort_sorts_and_keeps_duplicates(numbers in vec(-20..20i32, 0..80)) {
        let found = answer("course/sort", &format!("merge_sort({}, Sorted)", list(&numbers)));
        prop_assert_eq!(&found.bindings["Sorted"], &list(sorted(numbers)));
        prop_assert!(found.store.is_empty());
    }

    #[test]
    fn shortest_paths_agree_with_floyd_and_warshall(edges in vec((0..NODES, 0..NODES, 0..9usize), 1..20)) {
        let mut expected = distances(edges.iter().copied());
        expected.retain(|(from, to), _| from != to);
        let edge = |x, y| edges.iter().filter(|e| (e.0, e.1) == (x, y)).map(|e| e.2).min();
        let number = |term: &Term| term.name.parse::<usize>().unwrap();

        let goal = commas(edges.iter().map(|(x, y, length)| format!("edge({x},{y},{length})")));
        for constraint in answer("course/shortest_paths", &goal).store {
            if let ("path", [from, to, length, nodes]) = Term::parse(&constraint).view() {
                let route: Vec<usize> = nodes.args.iter().map(number).collect();
                let walked: Option<usize> = route.windows(2).map(|step| edge(step[0], step[1])).sum();
                prop_assert_eq!(expected.remove(&(number(from), number(to))), Some(number(length)));
                prop_assert_eq!((nodes.args.first(), nodes.args.last()), (Some(from), Some(to)));
                prop_assert_eq!(walked, Some(number(length)));
            }
        }
        prop_assert!(expected.is_empty(), "no path for {expected:?}");
    }

    #[test]
    fn union_find_gives_connected_elements_one_root(pairs in vec((0..NODES, 0..NODES), 1..8)) {
        let distance = distances(pairs.iter().flat_map(|&(x, y)| [(x, y, 1), (y, x, 1)]));

        let unions = pairs.iter().map(|(x, y)| format!("union({x},{y})"));
        let finds = (0..NODES).map(|x| format!("find({x},Root{x})"));
        let found = answer("course/union_find", &commas(unions.chain(finds)));
        let root = |x| &found.bindings[&format!("Root{x}")];
        for (x, y) in all_pairs() {
            prop_assert_eq!(root(x) == root(y), x == y || distance.contains_key(&(x, y)));
        }
        prop_assert_eq!(found.store.len(), NODES);
    }
}

fn all_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..NODES).flat_map(|x| (0..NODES).map(move |y| (x, y)))
}

/// Floyd and Warshall's algorithm. Nodes that no path joins have no entry.
fn distances(edges: impl Iterator<Item = (usize, usize, usize)>) -> BTreeMap<(usize, usize), usize> {
    let mut distance = BTreeMap::new();
    let lower = |distance: &mut BTreeMap<_, _>, ends, length: usize| {
        distance.entry(ends).and_modify(|known| *known = length.min(*known)).or_insert(length);
    };
    edges.for_each(|(from, to, length)| lower(&mut distance, (from, to), length));
    for via in 0..NODES {
        for (from, to) in all_pairs() {
            if let (Some(&there), Some(&onward)) = (distance.get(&(from, via)), distance.get(&(via, to))) {
                lower(&mut distance, (from, to), there + onward);
            }
        }
    }
    distance
}
