//! Code for a constraint: each occurrence is a nest of loops over partners.

use super::builder::{Builder, Scope, variable_names};
use super::{Address, IndexId, Instruction, Instrumentation, Owner, Probe, Reg};
use crate::Miss;
use crate::load::{ConstraintId, LoadedRule};
use crate::machine::link_offset;
use crate::plan::{Occurrence, Partner};

/// An occurrence while its code is being made.
pub struct Join<'p> {
    pub occurrence: &'p Occurrence,
    pub loaded: &'p LoadedRule,
    instrumentation: Instrumentation,
    /// The register of each head's constraint. A partner's arguments follow it; the active one's come before it.
    pub tuple: Vec<Reg>,
    /// Where to go for another match: after the occurrence, then the next candidate of each loop.
    pub continues: Vec<Address>,
    /// When observing: whether any tuple has matched the heads.
    pub matched: Reg,
}

impl Join<'_> {
    pub fn active(&self) -> Reg {
        self.tuple[self.occurrence.head]
    }

    pub fn is_observed(&self) -> bool {
        self.instrumentation == Instrumentation::Observing
    }

    pub fn removes(&self, head: usize) -> bool {
        self.loaded.rule.heads[head].removed
    }

    pub fn next_match(&self) -> Address {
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

    fn count(&mut self, join: &Join, is_attempt: bool) {
        if join.instrumentation == Instrumentation::Counting {
            self.emit(Instruction::Count { rule: join.occurrence.rule, is_attempt });
        }
    }

    pub(super) fn observe(&mut self, probe: Probe) {
        self.emit(Instruction::Observe { probe: self.linker.code.probes.len() as u32 });
        self.linker.code.probes.push(probe);
    }
}
