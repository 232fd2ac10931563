//! The checked program to its plan.

use super::effects::{Effect, Effects};
use super::joins::Joins;
use super::{ConstraintPlan, History, JoinOrder, Occurrence, Optimisations, Plan, Watch, symmetry};
use crate::layout::HISTORY_FLAGS;
use crate::load::{Definitions, LoadedRule};
use crate::syntax;
use chr_parser::{Head, Syntax, Term};
use hashbrown::{HashMap, HashSet};

impl Plan {
    pub fn new(program: &Definitions, optimisations: Optimisations, order: JoinOrder) -> Plan {
        let blank = |arity| ConstraintPlan { watches: vec![Watch::Ignored; arity], ..ConstraintPlan::default() };
        let mut constraints: Vec<_> =
            program.constraints.iter().map(|constraint| blank(constraint.key.arity)).collect();
        let mut flags_used = vec![0; constraints.len()];
        let (joins, mut effects) = (Joins::new(program, optimisations, order), Effects::new(program));
        let mut histories = Vec::new();
        for id in program.rule_ids() {
            let loaded = program.rule(id);
            let effect = effects.of(loaded.module, &loaded.rule.guard);
            histories.push(history(loaded, effect == Effect::None && optimisations.history_by_age, &mut flags_used));
            note_watched_arguments(loaded, effect != Effect::None, &mut constraints);
            let heads = active_heads(loaded);
            for (position, &head) in heads.iter().enumerate() {
                let (early_tests, partners) = joins.plan(loaded, head, &mut constraints);
                let is_mirror = optimisations.skip_mirrors
                    && heads[..position].iter().any(|&earlier| symmetry::mirrors(&loaded.rule, earlier, head));
                let guard_sees_store = effect == Effect::Store;
                let occurrence = Occurrence { rule: id, head, early_tests, partners, guard_sees_store, is_mirror };
                let plan = &mut constraints[loaded.constraints[head].0 as usize];
                plan.occurrences.push(occurrence);
                plan.wakes_on_merge |= wakes_on_merge(program, loaded, head);
            }
        }
        let mut indexes = 0;
        for constraint in &mut constraints {
            if constraint.indexes.is_empty() {
                constraint.indexes.push(Vec::new());
            }
            constraint.first_index = indexes;
            indexes += constraint.indexes.len();
        }
        for (plan, declared) in constraints.iter_mut().zip(&program.constraints) {
            let is_trusted = |&at: &usize| plan.watches[at] != Watch::Ignored && declared.modes[at].name() == Some("+");
            plan.trusted = (0..declared.modes.len()).filter(is_trusted).collect();
            plan.trusted.iter().for_each(|&at| plan.watches[at] = Watch::Ignored);
        }
        Plan { constraints, histories, optimisations }
    }
}

/// The heads that an active constraint tries: the removed ones, then the kept ones.
fn active_heads(loaded: &LoadedRule) -> Vec<usize> {
    let heads = &loaded.rule.heads;
    let mut active: Vec<usize> = (0..heads.len()).filter(|&head| !heads[head].passive).collect();
    active.sort_by_key(|&head| !heads[head].removed);
    active
}

/// An argument is compared if it holds a variable that occurs twice in the heads, or in more of the guard than a type
/// test. It is examined if it is a pattern, or holds a variable of the guard.
fn note_watched_arguments(loaded: &LoadedRule, is_guard_impure: bool, constraints: &mut [ConstraintPlan]) {
    let is_type_test = |goal: &&Term| goal.args().len() == 1 && syntax::is_harmless_test(goal);
    let tests = syntax::called_goals(&loaded.rule.guard).into_iter().filter(|goal| !is_type_test(goal));
    let mut uses = HashMap::<&str, usize>::new();
    for name in loaded.rule.heads.iter().map(|head| &head.term).chain(tests).flat_map(Term::variable_occurrences) {
        *uses.entry(name).or_default() += 1;
    }
    let in_guard: HashSet<&str> = loaded.rule.guard.variable_occurrences().collect();

    for (head, constraint) in loaded.rule.heads.iter().zip(&loaded.constraints) {
        for (arg, watch) in head.term.args().iter().zip(&mut constraints[constraint.0 as usize].watches) {
            let is_examined = arg.as_var().is_none_or(|name| in_guard.contains(name));
            let is_compared = arg.variable_occurrences().any(|name| uses[name] > 1) || (is_guard_impure && is_examined);
            let needed = if is_compared {
                Watch::Compared
            } else if is_examined {
                Watch::Examined
            } else {
                Watch::Ignored
            };
            *watch = needed.max(*watch);
        }
    }
}

/// SWI-Prolog's criterion, which the order of firings follows: an argument that is not declared ground is a pattern or a
/// variable of the guard. For the `active` head it looks at the first one that has its arity, and is removed if it is.
fn wakes_on_merge(program: &Definitions, loaded: &LoadedRule, active: usize) -> bool {
    let (heads, modes) = (&loaded.rule.heads, &program.constraint(loaded.constraints[active]).modes);
    let shape = |head: &Head| (head.removed, head.term.args().len());
    let stand_in = heads.iter().find(|head| shape(head) == shape(&heads[active])).unwrap_or(&heads[active]);

    let is_in_guard = |name: &str| loaded.rule.guard.variable_occurrences().any(|other| other == name);
    let is_ground = |position: usize| modes.get(position).is_some_and(|mode| mode.name() == Some("+"));
    let mut args = stand_in.term.args().iter().enumerate();
    args.any(|(position, arg)| !is_ground(position) && arg.as_var().is_none_or(is_in_guard))
}

fn history(loaded: &LoadedRule, guard_is_pure: bool, flags_used: &mut [u8]) -> History {
    let used = &mut flags_used[loaded.constraints[0].0 as usize];
    if !loaded.rule.is_propagation() {
        History::Needless
    } else if loaded.rule.heads.len() == 1 && *used < HISTORY_FLAGS {
        *used += 1;
        History::Flag(*used - 1)
    } else if guard_is_pure && loaded.rule.heads.len() > 1 && loaded.rule.heads.iter().all(|head| !head.passive) {
        History::ByAge
    } else {
        History::Recorded
    }
}
