//! Code for the inside of an occurrence's loops: the history, the guard, the removals and the body.

use super::body::{Context, is_long};
use super::builder::{Builder, RETURN};
use super::goal::Goal;
use super::ir::{Instruction, Label, Probe};
use super::occurrences::Join;
use crate::load::LoadedRule;
use crate::plan::History;
use chr_parser::{Syntax, Term};

impl Builder<'_, '_> {
    /// All heads match: consults the history and the guard, and fires.
    pub(super) fn attempt(&mut self, join: &Join) {
        let (program, LoadedRule { module, rule, constraints, guard_may_bind }) = (self.linker.program, join.loaded);
        let guard = Term::conjunction(join.equations.iter().chain([&rule.guard]).cloned());
        let (guard, body) = (Goal::new(program, *module, &guard), Goal::new(program, *module, &rule.body));
        [&guard, &body].into_iter().for_each(|goal| goal.each_term(&mut |term| self.scope.expect(term)));
        if join.is_observed() {
            self.scope.expect(&rule.guard);
        }

        let [fired_before, guard_failed] =
            [(); 2].map(|()| if join.is_observed() { self.new_label() } else { join.next_match() });
        let remember = self.consult_history(join, fired_before);

        let constraint = constraints[join.occurrence.head];
        if join.occurrence.guard_sees_store {
            self.store(constraint, join.active());
        }
        self.guard(&guard, &body, join.equations.is_empty() && !guard_may_bind, guard_failed);
        if !join.removes(join.occurrence.head) && (remember.is_some() || !body.is_true()) {
            self.store(constraint, join.active());
        }
        remember.into_iter().for_each(|remember| self.emit(remember));
        self.fire(join, &body);

        for (label, by_history) in [(fired_before, true), (guard_failed, false)] {
            if join.is_observed() {
                self.emit(Instruction::Jump { to: join.next_match() });
                self.place(label);
                let (rule, tuple) = (join.occurrence.rule, join.tuple.clone());
                self.observe(Probe::Refused { rule, by_history, tuple, matched: join.matched });
            }
        }
    }

    /// Goes to `otherwise` if the rule has fired on the tuple, and gives the instruction that notes that it has.
    fn consult_history(&mut self, join: &Join, otherwise: Label) -> Option<Instruction> {
        let (rule, active) = (join.occurrence.rule, join.active());
        match self.linker.plan.histories[rule.0 as usize] {
            History::Needless => None,
            History::Flag(flag) => {
                self.emit(Instruction::Unflagged { constraint: active, flag, otherwise });
                Some(Instruction::Flag { constraint: active, flag })
            }
            history => {
                // Age alone cannot tell an observer a tuple that fired from one whose guard failed.
                let by_age = history == History::ByAge && !join.is_observed();
                self.emit(Instruction::Unfired { rule, tuple: join.tuple.clone(), active, by_age, otherwise });
                Some(Instruction::Remember { rule, tuple: join.tuple.clone(), by_age })
            }
        }
    }

    fn fire(&mut self, join: &Join, body: &Goal) {
        let (rule, is_final) = (join.occurrence.rule, join.removes(join.occurrence.head));
        let outer = self.scope.new_register();
        if join.is_observed() {
            let named = self.scope.assigned().iter().filter(|name| !name.starts_with('_'));
            let variables = named.filter_map(|name| Some((name.clone(), self.scope.value_of(name)?))).collect();
            self.observe(Probe::Fire { rule, tuple: join.tuple.clone(), variables, matched: join.matched, outer });
        }

        self.emit(Instruction::Fire { rule });
        for head in (0..join.tuple.len()).filter(|&head| join.removes(head)) {
            self.emit(Instruction::Remove { constraint: join.loaded.constraints[head], stored: join.tuple[head] });
        }

        let cut = body.cuts().then(|| self.mark());
        if is_long(body) && !self.scope.has_environment() {
            self.make_environment(&[body]);
        }
        self.goal(body, Context::body(is_final && !join.is_observed(), cut));
        if join.is_observed() {
            self.observe(Probe::Finish { outer });
        }

        if is_final { self.emit(Instruction::Return) } else { self.continue_after_body(join, !body.is_true()) }
    }

    /// Goes on with the outermost loop whose candidate is gone, or else with the innermost.
    fn continue_after_body(&mut self, join: &Join, body_may_remove: bool) {
        if body_may_remove {
            self.emit(Instruction::Alive { constraint: join.active(), otherwise: RETURN });
        }
        let outer = &join.occurrence.partners[..join.occurrence.partners.len().saturating_sub(1)];
        for (partner, &next) in outer.iter().zip(&join.continues[1..]) {
            if join.removes(partner.head) {
                return self.emit(Instruction::Jump { to: next });
            } else if body_may_remove {
                self.emit(Instruction::Alive { constraint: join.tuple[partner.head], otherwise: next });
            }
        }
    }
}
