//! The checked program to its plan.

use super::effects::{Effect, Effects};
use super::joins::Joins;
use super::{ConstraintPlan, History, Occurrence, Optimisations, Plan, symmetry};
use crate::load::{Definitions, LoadedRule};
use crate::machine::HISTORY_FLAGS;
use crate::syntax;
use chr_parser::{Term, TermExt};
use hashbrown::HashMap;

impl Plan {
    pub fn new(program: &Definitions, optimisations: Optimisations) -> Plan {
        let blank = |arity| ConstraintPlan { is_compared: vec![false; arity], ..ConstraintPlan::default() };
        let mut constraints: Vec<_> =
            program.constraints.iter().map(|constraint| blank(constraint.key.arity)).collect();
        let mut flags_used = vec![0; constraints.len()];
        let (joins, mut effects) = (Joins::new(program, optimisations), Effects::new(program));
        let mut histories = Vec::new();
        for id in program.rule_ids() {
            let loaded = program.rule(id);
            let effect = effects.of(loaded.module, &loaded.rule.guard);
            histories.push(history(loaded, effect == Effect::None && optimisations.history_by_age, &mut flags_used));
            note_compared_arguments(loaded, effect != Effect::None, &mut constraints);
            let heads = active_heads(loaded);
            for (position, &head) in heads.iter().enumerate() {
                let (early_tests, partners) = joins.plan(loaded, head, &mut constraints);
                let is_mirror = optimisations.skip_mirrors
                    && heads[..position].iter().any(|&earlier| symmetry::mirrors(&loaded.rule, earlier, head));
                let guard_sees_store = effect == Effect::Store;
                let occurrence = Occurrence { rule: id, head, early_tests, partners, guard_sees_store, is_mirror };
                constraints[loaded.constraints[head].0 as usize].occurrences.push(occurrence);
            }
        }
        for constraint in constraints.iter_mut().filter(|constraint| constraint.indexes.is_empty()) {
            constraint.indexes.push(Vec::new());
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

/// Marks the arguments that hold a variable which occurs twice in the heads, or in more of the guard than a type test.
fn note_compared_arguments(loaded: &LoadedRule, is_guard_impure: bool, constraints: &mut [ConstraintPlan]) {
    let is_type_test = |goal: &&Term| goal.args().len() == 1 && syntax::is_harmless_test(goal);
    let tests = syntax::called_goals(&loaded.rule.guard).into_iter().filter(|goal| !is_type_test(goal));
    let mut uses = HashMap::<&str, usize>::new();
    for name in loaded.rule.heads.iter().map(|head| &head.term).chain(tests).flat_map(Term::variable_occurrences) {
        *uses.entry(name).or_default() += 1;
    }
    for (head, constraint) in loaded.rule.heads.iter().zip(&loaded.constraints) {
        for (arg, is_compared) in head.term.args().iter().zip(&mut constraints[constraint.0 as usize].is_compared) {
            *is_compared |= is_guard_impure || arg.variable_occurrences().any(|name| uses[name] > 1);
        }
    }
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
