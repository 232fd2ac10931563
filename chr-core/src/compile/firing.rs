//! Code for the inside of an occurrence's loops: the history, the guard, the removals and the body.

use super::body::Context;
use super::builder::{Builder, RETURN};
use super::goal::Goal;
use super::occurrences::Join;
use super::{Address, Instruction, Probe, Reg};
use crate::Miss;
use crate::load::LoadedRule;
use crate::plan::History;

impl Builder<'_, '_> {
    /// All heads match: consults the history and the guard, and fires.
    pub(super) fn attempt(&mut self, join: &Join) {
        let (program, LoadedRule { module, rule, constraints }) = (self.linker.program, join.loaded);
        let (guard, body) = (Goal::new(program, *module, &rule.guard), Goal::new(program, *module, &rule.body));
        [&guard, &body].into_iter().for_each(|goal| goal.each_term(&mut |term| self.expect(term)));
        if join.is_observed() {
            rule.heads.iter().map(|head| &head.term).chain([&rule.guard]).for_each(|term| self.expect(term));
        }
        let store = Instruction::Store { constraint: constraints[join.occurrence.head], active: join.active() };
        let [fired_before, guard_failed] =
            [(); 2].map(|()| if join.is_observed() { self.new_label() } else { join.next_match() });
        let remember = self.consult_history(join, fired_before);
        if join.occurrence.guard_sees_store {
            self.emit(store);
        }
        self.guard(&guard, guard_failed);
        if !join.removes(join.occurrence.head) && (remember.is_some() || !body.is_true()) {
            self.emit(store);
        }
        remember.into_iter().for_each(|remember| self.emit(remember));
        self.fire(join, &body);
        for (label, reason) in [(fired_before, Miss::AlreadyFired), (guard_failed, Miss::GuardFailed)] {
            if join.is_observed() {
                self.emit(Instruction::Jump { to: join.next_match() });
                self.place(label);
                self.observe(Probe::Miss {
                    rule: join.occurrence.rule,
                    reason,
                    tuple: join.tuple.clone(),
                    matched: join.matched,
                });
            }
        }
    }

    /// Goes to `to` if the rule has fired on the tuple, and gives the instruction that notes that it has.
    fn consult_history(&mut self, join: &Join, to: Address) -> Option<Instruction> {
        let (rule, active) = (join.occurrence.rule, join.active());
        let (check, remember) = match self.linker.plan.histories[rule.0 as usize] {
            History::Needless => return None,
            History::Flag(flag) => (
                Instruction::Unflagged { constraint: active, flag, to },
                Instruction::Flag { constraint: active, flag },
            ),
            history => {
                let (tuple, by_age) = (self.list(&join.tuple), history == History::ByAge);
                let remember = Instruction::Remember { rule, tuple, by_age: by_age && !join.is_observed() };
                if by_age && join.is_observed() {
                    // Age alone cannot tell a tuple that fired from one whose guard failed.
                    self.emit(Instruction::Unfired { rule, tuple, active, by_age: false, to });
                    return Some(remember);
                }
                (Instruction::Unfired { rule, tuple, active, by_age, to }, remember)
            }
        };
        self.emit(check);
        Some(remember)
    }

    fn fire(&mut self, join: &Join, body: &Goal) {
        let (rule, is_final) = (join.occurrence.rule, join.removes(join.occurrence.head));
        let outer = self.reserve(1);
        if join.is_observed() {
            let named = self.scope.assigned.iter().filter(|name| !name.starts_with('_'));
            let variables = named.filter_map(|name| Some((name.clone(), self.register_of(name)?))).collect();
            self.observe(Probe::Fire { rule, tuple: join.tuple.clone(), variables, matched: join.matched, outer });
            self.scope.pinned.push(outer);
        }
        let removed: Vec<Reg> =
            (0..join.tuple.len()).filter(|&head| join.removes(head)).map(|head| join.tuple[head]).collect();
        let removed = self.list(&removed);
        self.emit(Instruction::Fire { rule, removed });
        if is_final {
            // No loop goes on, but an error message still names the matched constraints.
            let keeps =
                |register: &Reg| *register <= join.active() || join.tuple.contains(register) || *register == outer;
            self.scope.pinned.retain(keeps);
        }
        let cut = if body.cuts() { self.mark() } else { outer };
        self.goal(body, Context::body(is_final && !join.is_observed(), cut));
        if join.is_observed() {
            self.observe(Probe::Finish { outer });
            if is_final {
                self.emit(Instruction::Return);
            }
        }
        if !is_final {
            self.continue_after_body(join, !body.is_true());
        }
    }

    /// Goes on with the outermost loop whose candidate is gone, or else with the innermost.
    fn continue_after_body(&mut self, join: &Join, body_may_remove: bool) {
        if body_may_remove {
            self.emit(Instruction::Alive { constraint: join.active(), to: RETURN });
        }
        let outer = &join.occurrence.partners[..join.occurrence.partners.len().saturating_sub(1)];
        for (partner, &to) in outer.iter().zip(&join.continues[1..]) {
            if join.removes(partner.head) {
                return self.emit(Instruction::Jump { to });
            } else if body_may_remove {
                self.emit(Instruction::Alive { constraint: join.tuple[partner.head], to });
            }
        }
    }
}
