//! Code for a constraint: each occurrence is a nest of loops over partners, with the guard and the body inside.

use super::body::Context;
use super::builder::{Builder, RETURN, Scope, variable_names};
use super::goal::Goal;
use super::{Address, IndexId, Instruction, Instrumentation, Owner, Probe, Reg};
use crate::Miss;
use crate::load::{ConstraintId, LoadedRule};
use crate::machine::link_offset;
use crate::plan::{History, Occurrence, Partner};

/// An occurrence while its code is being made.
struct Join<'p> {
    occurrence: &'p Occurrence,
    loaded: &'p LoadedRule,
    instrumentation: Instrumentation,
    /// The register of each head's constraint. A partner's arguments follow it; the active one's come before it.
    tuple: Vec<Reg>,
    /// Where to go for another match: after the occurrence, then the next candidate of each loop.
    continues: Vec<Address>,
    /// When observing: whether any tuple has matched the heads.
    matched: Reg,
}

impl Join<'_> {
    fn active(&self) -> Reg {
        self.tuple[self.occurrence.head]
    }

    fn is_observed(&self) -> bool {
        self.instrumentation == Instrumentation::Observing
    }

    fn removes(&self, head: usize) -> bool {
        self.loaded.rule.heads[head].removed
    }

    fn next_match(&self) -> Address {
        self.continues[self.continues.len() - 1]
    }
}

impl Builder<'_, '_> {
    pub fn constraint(&mut self, constraint: ConstraintId, instrumentation: Instrumentation) {
        let (plan, is_observed) = (self.linker.plan, instrumentation == Instrumentation::Observing);
        let active = Reg(self.linker.program.constraint(constraint).key.arity as u16);
        if is_observed {
            self.observe(Probe::Activate { constraint, active });
        } else if !plan.optimisations.late_storage {
            self.emit(Instruction::Store { constraint, active });
        }
        let all = plan.constraint(constraint).occurrences.iter().filter(|_| instrumentation != Instrumentation::Inert);
        let occurrences: Vec<&Occurrence> = all.filter(|occurrence| is_observed || !occurrence.is_mirror).collect();
        let starts: Vec<Address> = (0..=occurrences.len()).map(|_| self.new_label()).collect();
        for (position, occurrence) in occurrences.iter().enumerate() {
            self.place(starts[position]);
            if plan.optimisations.skip_empty && !is_observed {
                self.skip_if_empty(&occurrences, position, &starts);
            }
            self.occurrence(occurrence, active, instrumentation);
        }
        self.place(starts[occurrences.len()]);
        if is_observed {
            self.observe(Probe::Drop { active });
        }
        self.emit(Instruction::Store { constraint, active });
        self.emit(Instruction::Return);
    }

    /// At the start of a run of occurrences that all need one kind of partner, skips the run if there is none.
    fn skip_if_empty(&mut self, occurrences: &[&Occurrence], position: usize, starts: &[Address]) {
        let mut skips = Vec::new();
        for (depth, &Partner { constraint, .. }) in occurrences[position].partners.iter().enumerate() {
            let needs =
                |occurrence: &&&Occurrence| occurrence.partners.iter().any(|other| other.constraint == constraint);
            if occurrences[..position].last().filter(needs).is_none() {
                let length = occurrences[position..].iter().take_while(needs).count();
                skips.extend((length > 1 || depth > 0).then_some((length, constraint)));
            }
        }
        skips.sort();
        skips.dedup();
        for (length, constraint) in skips.into_iter().rev() {
            self.emit(Instruction::Inhabited { index: self.index(constraint, 0), to: starts[position + length] });
        }
    }

    fn index(&self, constraint: ConstraintId, index: usize) -> IndexId {
        IndexId(self.linker.first_indexes[constraint.0 as usize].0 + index as u32)
    }

    fn occurrence(&mut self, occurrence: &Occurrence, active: Reg, instrumentation: Instrumentation) {
        let (rule, loaded) = (occurrence.rule, self.linker.program.rule(occurrence.rule));
        let (heads, guard) = (&loaded.rule.heads, loaded.rule.guard_goals());
        self.scope = Scope::new(Owner::Library, loaded.rule.span, 0);
        self.reserve(usize::from(active.0) + 1);
        self.scope.pinned.extend((0..=active.0).map(Reg));
        let register = |(at, head): (usize, &chr_parser::Head)| {
            if at == occurrence.head { active } else { self.reserve(head.term.args().len() + 1) }
        };
        let tuple: Vec<Reg> = heads.iter().enumerate().map(register).collect();
        self.scope.owner = Owner::Rule { rule, active: occurrence.head, tuple: tuple.as_slice().into() };
        let [exhausted, unsuited, end] = [(); 3].map(|()| self.new_label());
        let mut join =
            Join { occurrence, loaded, instrumentation, tuple, continues: vec![exhausted], matched: self.reserve(1) };

        if join.is_observed() {
            self.observe(Probe::Try { rule, active, matched: join.matched });
            self.scope.pinned.push(join.matched);
        }
        self.count(&join, true);
        for (position, pattern) in heads[occurrence.head].term.args().iter().enumerate() {
            self.match_pattern(Reg(0).plus(position), pattern, unsuited);
        }
        let (mut early_tests, mut loops) = (&occurrence.early_tests, Vec::new());
        let mut outer_variables = 0;
        for (depth, partner) in occurrence.partners.iter().enumerate() {
            if !join.is_observed() {
                self.early_tests(&guard[early_tests.clone()], join.next_match());
            }
            (early_tests, outer_variables) = (&partner.early_tests, self.scope.assigned.len());
            loops.push(self.open_loop(&mut join, depth));
        }
        self.pin_for_next_match(&join, outer_variables);
        self.attempt(&join);
        for (next, &label) in loops.into_iter().zip(&join.continues[1..]).rev() {
            self.place(label);
            self.emit(next);
        }
        self.place(exhausted);
        if join.is_observed() {
            self.observe(Probe::Miss { rule, reason: Miss::NoPartner, tuple: vec![active], matched: join.matched });
            self.emit(Instruction::Jump { to: end });
        }
        self.place(unsuited);
        if join.is_observed() {
            self.observe(Probe::Miss { rule, reason: Miss::NoMatch, tuple: vec![active], matched: join.matched });
        }
        self.place(end);
    }

    /// Fetches and matches the first candidate for a partner, and gives the instruction that fetches the next.
    fn open_loop(&mut self, join: &mut Join, depth: usize) -> Instruction {
        let partner = &join.occurrence.partners[depth];
        let (into, patterns) = (join.tuple[partner.head], join.loaded.rule.heads[partner.head].term.args());
        let key = self.briefly(|this| this.build_all(&partner.key));
        let (index, key) = (self.index(partner.constraint, partner.index), self.list(&key));
        self.emit(Instruction::Lookup { index, key, into, to: join.next_match() });
        let [top, to] = [(); 2].map(|()| self.new_label());
        join.continues.push(to);
        self.place(top);
        self.count(join, false);
        let earlier = join.occurrence.partners[..depth].iter().map(|outer| outer.head).chain([join.occurrence.head]);
        for head in earlier.filter(|&head| join.loaded.constraints[head] == partner.constraint) {
            self.emit(Instruction::Distinct { left: into, right: join.tuple[head], to });
        }
        for (position, pattern) in patterns.iter().enumerate() {
            self.match_pattern(into.plus(position + 1), pattern, to);
        }
        self.scope.pinned.push(into);
        let link = link_offset(patterns.len(), partner.index) as u16;
        Instruction::Next { into, link, arity: patterns.len() as u16, to: top }
    }

    /// The loops go on after the guard or the body, and need the variables that outer heads gave to inner ones.
    fn pin_for_next_match(&mut self, join: &Join, outer_variables: usize) {
        let rule = &join.loaded.rule;
        let heads = join.occurrence.partners.iter().map(|partner| &rule.heads[partner.head].term);
        let used: hashbrown::HashSet<_> = heads.chain([&rule.guard, &rule.body]).flat_map(variable_names).collect();
        let outer =
            self.scope.assigned[..outer_variables].iter().filter(|name| !name.starts_with("_#") && used.contains(name));
        let registers: Vec<Reg> = outer.filter_map(|name| self.register_of(name)).collect();
        self.scope.pinned.extend(registers);
    }

    /// All heads match: consults the history and the guard, and fires.
    fn attempt(&mut self, join: &Join) {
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
            is_final.then(|| self.emit(Instruction::Return));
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

    fn count(&mut self, join: &Join, is_attempt: bool) {
        if join.instrumentation == Instrumentation::Counting {
            self.emit(Instruction::Count { rule: join.occurrence.rule, is_attempt });
        }
    }

    fn observe(&mut self, probe: Probe) {
        self.emit(Instruction::Observe { probe: self.linker.code.probes.len() as u32 });
        self.linker.code.probes.push(probe);
    }
}
