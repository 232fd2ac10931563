//! The analyses on random programs over integers, against an enumeration of derivations that shares no code with them.

use crate::support::{config, items, text};
use chr_analysis::Options;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

type Guard = (&'static str, fn(i64, i64) -> bool);
type Expression = (&'static str, fn(i64, i64) -> i64);

const GUARDS: [Guard; 14] = [
    ("true", |_, _| true),
    ("X > 0", |x, _| x > 0),
    ("X < 0", |x, _| x < 0),
    ("X =< 1", |x, _| x <= 1),
    ("X =\\= 0", |x, _| x != 0),
    ("X < Y", |x, y| x < y),
    ("X =< Y", |x, y| x <= y),
    ("X =:= Y", |x, y| x == y),
    ("X > Y, Y > 0", |x, y| x > y && y > 0),
    ("X + Y > 2", |x, y| x + y > 2),
    ("X mod 2 =:= 0", |x, _| x % 2 == 0),
    ("Y > 0, X mod Y =:= 0", |x, y| y > 0 && x % y == 0),
    ("abs(X) > 1", |x, _| x.abs() > 1),
    ("X * Y > 1", |x, y| x * y > 1),
];

const EXPRESSIONS: [Expression; 14] = [
    ("X", |x, _| x),
    ("Y", |_, y| y),
    ("0", |_, _| 0),
    ("X - 1", |x, _| x - 1),
    ("X + 1", |x, _| x + 1),
    ("-X", |x, _| -x),
    ("X + Y", |x, y| x + y),
    ("X - Y", |x, y| x - y),
    ("X * Y", |x, y| x * y),
    ("X // 2", |x, _| x / 2),
    ("X div 2", |x, _| x.div_euclid(2)),
    ("X mod 3", |x, _| x.rem_euclid(3)),
    ("min(X, Y)", i64::min),
    ("max(X, Y)", i64::max),
];

/// The first head is `name(X)`. The second, if there is one, is `name(Y)`; if not, `Y` is `X`.
#[derive(Clone, Debug)]
struct Rule {
    heads: Vec<char>,
    kept: usize,
    guard: Guard,
    body: Vec<(char, Expression)>,
}

fn rules() -> impl Strategy<Value = Vec<Rule>> {
    let name = || select(vec!['p', 'p', 'q']);
    let body = vec((select(vec!['p', 'q', 'r']), select(&EXPRESSIONS[..])), 0..3);
    let rule = (vec(name(), 1..3), select(vec![0, 0, 0, 1, 1, 2]), select(&GUARDS[..]), body);
    vec(rule.prop_map(|(heads, kept, guard, body)| Rule { kept: heads.len().min(kept), heads, guard, body }), 1..3)
}

fn source(rules: &[Rule]) -> String {
    let line = |rule: &Rule| {
        let heads: Vec<String> =
            rule.heads.iter().zip(['X', 'Y']).map(|(name, var)| format!("{name}({var})")).collect();
        let left = match rule.kept {
            0 => format!("{} <=>", heads.join(", ")),
            kept if kept == heads.len() => format!("{} ==>", heads.join(", ")),
            _ => format!("{} <=>", heads.join(" \\ ")),
        };
        let body = rule
            .body
            .iter()
            .zip(['A', 'B'])
            .map(|((name, value), var)| format!("{var} is {}, {name}({var}), ", value.0));
        let right = format!("{} | {}true", rule.guard.0, body.collect::<String>());
        format!("{left} {}.\n", if heads.len() == 1 { right.replace('Y', "X") } else { right })
    };
    rules.iter().map(line).fold(":- chr_constraint p/1, q/1, r/1.\n".to_string(), |text, line| text + &line)
}

type Store = Vec<(char, i64)>;

/// The store is sorted, and the history names positions in it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State(Store, BTreeSet<(usize, Vec<usize>)>);

fn successors(rules: &[Rule], State(store, history): &State) -> Vec<State> {
    let positions = || 0..store.len();
    let pairs = positions()
        .flat_map(|first| positions().filter(move |&second| second != first).map(move |second| vec![first, second]));
    let mut all = Vec::new();
    for tuple in positions().map(|only| vec![only]).chain(pairs) {
        let (x, y) = (store[tuple[0]].1, store[tuple[tuple.len() - 1]].1);
        for (number, rule) in rules.iter().enumerate() {
            let matches = tuple.iter().map(|&position| store[position].0).eq(rule.heads.iter().copied());
            if !matches || !(rule.guard.1)(x, y) || history.contains(&(number, tuple.clone())) {
                continue;
            }
            let kept = positions()
                .filter(|position| !tuple[rule.kept..].contains(position))
                .map(|position| (store[position], Some(position)));
            let mut next: Vec<_> =
                kept.chain(rule.body.iter().map(|(name, value)| ((*name, (value.1)(x, y)), None))).collect();
            next.sort();
            let moved = |old: &usize| next.iter().position(|(_, was)| *was == Some(*old));
            let fired = history.iter().cloned().chain([(number, tuple.clone())]);
            let fired = fired
                .filter_map(|(rule, tuple)| Some((rule, tuple.iter().map(moved).collect::<Option<_>>()?)))
                .collect();
            all.push(State(next.iter().map(|(constraint, _)| *constraint).collect(), fired));
        }
    }
    all
}

#[derive(Default)]
struct Derivations {
    /// For each state, whether all its derivations have been followed.
    seen: BTreeMap<State, bool>,
    finals: BTreeSet<Store>,
    has_cycle: bool,
    is_cut_short: bool,
}

impl Derivations {
    fn of(rules: &[Rule], mut goal: Store) -> Derivations {
        let mut derivations = Derivations::default();
        goal.sort();
        derivations.follow(rules, State(goal, BTreeSet::new()));
        derivations
    }

    fn follow(&mut self, rules: &[Rule], state: State) {
        if let Some(is_done) = self.seen.get(&state) {
            self.has_cycle |= !is_done;
        } else if self.seen.len() > 300 || state.0.len() > 10 || state.0.iter().any(|(_, value)| value.abs() > 1 << 20)
        {
            self.is_cut_short = true;
        } else {
            self.seen.insert(state.clone(), false);
            let next = successors(rules, &state);
            self.finals.extend(next.is_empty().then(|| state.0.clone()));
            next.into_iter().for_each(|next| self.follow(rules, next));
            self.seen.insert(state, true);
        }
    }
}

fn goals() -> impl Strategy<Value = Vec<Store>> {
    vec(vec((select(vec!['p', 'p', 'q']), -3..6i64), 1..4), 25)
}

/// What is no number stands where no rule computes, so a number of its own does as well.
fn parse(goal: &serde_json::Value) -> Store {
    let value = |text: &str| text.parse().unwrap_or_else(|_| text.bytes().map(i64::from).sum());
    let constraint = |text: &str| (text.chars().next().unwrap(), value(&text[2..text.len() - 1]));
    text(goal).split(", ").map(constraint).collect()
}

fn on_ground_goals() -> Options {
    Options { is_ground: true, time: Some(Duration::from_millis(300)), ..Options::default() }
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn confluence_is_as_claimed(rules in rules(), goals in goals()) {
        let report = chr_analysis::confluence(&chr::load(&source(&rules)).unwrap(), &on_ground_goals()).unwrap().json;
        for goal in goals.into_iter().filter(|_| report["verdict"] == "confluent") {
            prop_assert!(Derivations::of(&rules, goal.clone()).finals.len() <= 1, "{}{:?}", source(&rules), goal);
        }
        for pair in items(&report["pairs"]).iter().filter(|pair| pair["status"] == "does_not_join") {
            let found = Derivations::of(&rules, parse(&pair["goal"]));
            prop_assert!(found.finals.len() > 1 || found.has_cycle || found.is_cut_short, "{}{}", source(&rules), pair);
        }
    }

    #[test]
    fn termination_is_as_claimed(rules in rules(), goals in goals()) {
        let report = chr_analysis::termination(&chr::load(&source(&rules)).unwrap(), &on_ground_goals()).unwrap().json;
        for goal in goals.into_iter().filter(|_| report["verdict"] == "terminating") {
            prop_assert!(!Derivations::of(&rules, goal.clone()).has_cycle, "{}{:?}", source(&rules), goal);
        }
        if report["verdict"] == "not_terminating" {
            let found = Derivations::of(&rules, parse(&report["goal"]));
            prop_assert!(found.has_cycle || found.is_cut_short, "{}{}", source(&rules), report);
        }
    }

    #[test]
    fn equivalence_is_as_claimed(rules in rules(), guard in select(&GUARDS[..]), goals in goals()) {
        let mut changed = rules.clone();
        changed[0].guard = guard;
        changed.reverse();
        let [first, second] = [&rules, &changed].map(|rules| chr::load(&source(rules)).unwrap());
        let report = chr_analysis::equivalent([&first, &second], &on_ground_goals()).unwrap().json;
        for goal in goals.into_iter().filter(|_| report["verdict"] == "equivalent") {
            let [own, theirs] = [&rules, &changed].map(|rules| Derivations::of(rules, goal.clone()));
            let agree = own.finals == theirs.finals || own.is_cut_short || theirs.is_cut_short;
            prop_assert!(agree, "{}{}{:?}", source(&rules), source(&changed), goal);
        }
    }

    #[test]
    fn a_redundant_rule_changes_no_answer(rules in rules(), more in rules(), goals in goals()) {
        let rules = [rules, more].concat();
        let found = chr_analysis::redundant_rules(&chr::load(&source(&rules)).unwrap(), &on_ground_goals()).unwrap();
        let lines: Vec<usize> = found.warnings.iter().map(|warning| warning.place.as_ref().unwrap().line).collect();
        let fewer: Vec<Rule> = rules.iter().zip(2..).filter(|(_, line)| !lines.contains(line)).map(|(rule, _)| rule.clone()).collect();
        for goal in goals.into_iter().filter(|_| !lines.is_empty()) {
            let [before, after] = [&rules, &fewer].map(|rules| Derivations::of(rules, goal.clone()));
            prop_assert!(before.finals == after.finals || before.is_cut_short, "{}{:?}", source(&rules), goal);
        }
    }
}
