//! Choosing the order of a rule's partners, and the index for each.

use super::{ConstraintPlan, JoinOrder, Optimisations, Partner, Path, symmetry};
use crate::load::{ConstraintId, Definitions, LoadedRule};
use crate::syntax;
use chr_parser::{Kind, Syntax, Term};
use hashbrown::{HashMap, HashSet};
use std::cmp::Reverse;
use std::ops::Range;

/// How far into an argument a key may lie.
const MAX_KEY_DEPTH: usize = 6;

type Known<'r> = HashSet<&'r str>;

pub struct Joins {
    optimisations: Optimisations,
    order: JoinOrder,
    /// For each constraint, the sets of arguments that identify at most one of it.
    unique: HashMap<ConstraintId, Vec<Vec<usize>>>,
}

/// One way to fetch the candidates for a head.
struct Access {
    key: Vec<(Path, Term)>,
    is_unique: bool,
}

impl Joins {
    pub fn new(program: &Definitions, optimisations: Optimisations, order: JoinOrder) -> Joins {
        let mut unique = HashMap::<_, Vec<_>>::new();
        for loaded in &program.rules {
            unique.entry(loaded.constraints[0]).or_default().extend(symmetry::unique_arguments(&loaded.rule));
        }
        Joins { optimisations, order, unique }
    }

    /// The early tests and the partners for the head `active`. Indexes are added to `constraints` as needed.
    pub fn plan(
        &self,
        loaded: &LoadedRule,
        active: usize,
        constraints: &mut [ConstraintPlan],
    ) -> (Range<usize>, Vec<Partner>) {
        let (heads, guard) = (&loaded.rule.heads, loaded.rule.guard_goals());
        let mut known: Known = heads[active].term.variable_occurrences().collect();
        let mut remaining: Vec<usize> = (0..heads.len()).filter(|&head| head != active).collect();
        let first_tests = self.early_tests(&guard, 0, &known, &remaining);
        let (mut tested, mut partners) = (first_tests.end, Vec::new());
        while let Some((head, access)) = self.best_partner(loaded, &remaining, &known, &guard) {
            remaining.retain(|&other| other != head);
            let variables = heads[head].term.subterms().filter(|part| part.as_var().is_some());
            let via = variables.filter_map(|var| known_value(var, &known, &[])).collect();
            known.extend(heads[head].term.variable_occurrences());
            let (paths, key) = access.key.into_iter().filter(|_| self.optimisations.indexes).unzip();
            let constraint = loaded.constraints[head];
            let indexes = &mut constraints[constraint.0 as usize].indexes;
            let index = indexes.iter().position(|index| *index == paths).unwrap_or_else(|| {
                indexes.push(paths);
                indexes.len() - 1
            });
            let early_tests = self.early_tests(&guard, tested, &known, &remaining);
            tested = early_tests.end;
            partners.push(Partner { head, constraint, index, key, via, early_tests });
        }
        (first_tests, partners)
    }

    /// The head that promises the fewest candidates. Its place in the rule counts only in a complete tie.
    fn best_partner(
        &self,
        loaded: &LoadedRule,
        heads: &[usize],
        known: &Known,
        guard: &[&Term],
    ) -> Option<(usize, Access)> {
        if self.order == JoinOrder::Written {
            let head = heads.iter().copied().min_by_key(|&head| !loaded.rule.heads[head].removed)?;
            return Some((head, self.access(loaded, head, known, guard)));
        }
        let accesses = heads.iter().map(|&head| (head, self.access(loaded, head, known, guard)));
        accesses.min_by_key(|(head, access)| {
            let term = &loaded.rule.heads[*head].term;
            let unknown = term.variable_occurrences().filter(|name| !known.contains(name)).count();
            let joined = access.key.iter().filter(|(_, value)| value.as_var().is_some()).count();
            let at_most_one = unknown == 0 || access.is_unique;
            let kept = !loaded.rule.heads[*head].removed;
            (
                !at_most_one,
                joined == 0,
                access.key.is_empty(),
                unknown,
                Reverse(joined),
                kept,
                loaded.constraints[*head],
            )
        })
    }

    fn access(&self, loaded: &LoadedRule, head: usize, known: &Known, guard: &[&Term]) -> Access {
        let mut key = Vec::new();
        for (argument, pattern) in loaded.rule.heads[head].term.args().iter().enumerate() {
            known_parts(pattern, Path { argument, steps: Vec::new() }, &|var| known_value(var, known, guard), &mut key);
        }
        // Constants deep inside would split one index into many, so they serve only where nothing else does.
        let is_preferred = |(path, value): &(Path, Term)| path.steps.is_empty() || value.as_var().is_some();
        if key.iter().any(is_preferred) {
            key.retain(is_preferred);
        }
        let has_argument =
            |&argument: &usize| key.iter().any(|(path, _)| path.argument == argument && path.steps.is_empty());
        let mut unique_sets = self.unique.get(&loaded.constraints[head]).into_iter().flatten();
        let unique = unique_sets.find(|arguments| arguments.iter().all(has_argument));
        if let Some(arguments) = unique {
            key.retain(|(path, _)| arguments.contains(&path.argument));
        }
        Access { key, is_unique: unique.is_some() }
    }

    /// The goals of the guard, from `start` on, that can prune before the `remaining` heads are looked up.
    fn early_tests(&self, guard: &[&Term], start: usize, known: &Known, remaining: &[usize]) -> Range<usize> {
        let is_ready = |goal: &Term| {
            (syntax::is_harmless_test(goal) || syntax::is_polynomial_comparison(goal))
                && goal.variable_occurrences().all(|name| known.contains(name))
        };
        let is_worthwhile = self.optimisations.early_tests && !remaining.is_empty();
        start..start + guard[start..].iter().take_while(|goal| is_worthwhile && is_ready(goal)).count()
    }
}

/// The known variable that `var` must equal: itself, or one that the guard starts by comparing it to.
fn known_value(var: &Term, known: &Known, guard: &[&Term]) -> Option<Term> {
    let equals =
        guard.iter().take_while(|goal| syntax::is_harmless_test(goal)).filter_map(|goal| match goal.parts()? {
            ("==", [left, right]) if left == var => Some(right),
            ("==", [left, right]) if right == var => Some(left),
            _ => None,
        });
    std::iter::once(var).chain(equals).find(|term| term.as_var().is_some_and(|name| known.contains(name))).cloned()
}

fn known_parts(pattern: &Term, path: Path, value_of: &impl Fn(&Term) -> Option<Term>, parts: &mut Vec<(Path, Term)>) {
    match pattern.kind() {
        Kind::Var(_) => parts.extend(value_of(pattern).map(|value| (path, value))),
        Kind::Compound(name, args) => {
            for (position, arg) in args.iter().enumerate().filter(|_| path.steps.len() < MAX_KEY_DEPTH) {
                let mut inner = path.clone();
                inner.steps.push((name.clone(), args.len(), position));
                known_parts(arg, inner, value_of, parts);
            }
        }
        _ => parts.push((path, pattern.clone())),
    }
}
