//! Code for a constraint: each occurrence is a nest of loops over partners.

use super::builder::{Builder, first_registers};
use super::ir::{Instruction, Label, Operand, Out, Owner, Probe, Reg};
use super::{Instrumentation, Variant};
use crate::layout::{ARGUMENTS, link_offset};
use crate::load::{ConstraintId, LoadedRule};
use crate::plan::{Occurrence, Partner};
use chr_parser::Term;

/// An occurrence while its code is being made.
pub struct Join<'p> {
    pub occurrence: &'p Occurrence,
    pub loaded: &'p LoadedRule,
    pub variant: Variant,
    /// The register of each head's constraint. The active one's arguments come before it.
    pub tuple: Box<[Reg]>,
    /// Where to go for another match: after the occurrence, then the next candidate of each loop.
    pub continues: Vec<Label>,
    /// When observing: whether any tuple has matched the heads.
    pub matched: Reg,
    /// In lenient code: the arguments that are unified with their patterns, at the start of the guard.
    pub equations: Vec<Term>,
}

impl Join<'_> {
    pub fn active(&self) -> Reg {
        self.tuple[self.occurrence.head]
    }

    pub fn is_observed(&self) -> bool {
        self.variant.instrumentation == Instrumentation::Observing
    }

    pub fn removes(&self, head: usize) -> bool {
        self.loaded.rule.heads[head].removed
    }

    pub fn next_match(&self) -> Label {
        self.continues[self.continues.len() - 1]
    }
}

impl Builder<'_, '_> {
    pub fn constraint(&mut self, constraint: ConstraintId, variant: Variant) {
        let (plan, instrumentation) = (self.linker.plan, variant.instrumentation);
        let is_observed = instrumentation == Instrumentation::Observing;
        let active = Reg(self.linker.program.constraint(constraint).key.arity as u32);

        let terms: Box<[Reg]> = plan.constraint(constraint).trusted.iter().map(|&at| Reg(at as u32)).collect();
        if !terms.is_empty() && !variant.is_lenient && instrumentation != Instrumentation::Inert {
            self.emit(Instruction::ExpectGround { constraint, terms, args: first_registers(active.index() + 1) });
        }
        if is_observed {
            self.observe(Probe::Activate { constraint, active });
        } else if !plan.optimisations.late_storage {
            self.store(constraint, active);
        }

        let all = plan.constraint(constraint).occurrences.iter().filter(|_| instrumentation != Instrumentation::Inert);
        let occurrences: Vec<&Occurrence> = all.filter(|occurrence| is_observed || !occurrence.is_mirror).collect();
        let starts: Vec<Label> = (0..=occurrences.len()).map(|_| self.new_label()).collect();
        for (position, occurrence) in occurrences.iter().enumerate() {
            self.place(starts[position]);
            if plan.optimisations.skip_empty && !is_observed {
                self.skip_if_empty(&occurrences, position, &starts);
            }
            self.occurrence(occurrence, active, variant);
        }

        self.place(starts[occurrences.len()]);
        if is_observed {
            self.observe(Probe::Drop { active });
        }
        self.store(constraint, active);
        self.emit(Instruction::Return);
    }

    pub fn store(&mut self, constraint: ConstraintId, active: Reg) {
        self.emit(Instruction::Store { constraint, args: first_registers(active.index()), active });
    }

    /// At the start of a run of occurrences that all need one kind of partner, skips the run if there is none.
    fn skip_if_empty(&mut self, occurrences: &[&Occurrence], position: usize, starts: &[Label]) {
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
            let index = self.linker.index(constraint, 0);
            self.emit(Instruction::Inhabited { index, otherwise: starts[position + length] });
        }
    }

    fn occurrence(&mut self, occurrence: &Occurrence, active: Reg, variant: Variant) {
        let (rule, loaded) = (occurrence.rule, self.linker.program.rule(occurrence.rule));
        self.open_scope(Owner::Library, active.index() + 1);
        let register = |head| if head == occurrence.head { active } else { self.scope.new_register() };
        let tuple: Box<[Reg]> = (0..loaded.rule.heads.len()).map(register).collect();
        if !self.linker.program.is_bundled(loaded.module) {
            self.scope.owner = Owner::Rule { rule, active: occurrence.head, tuple: tuple.clone().into() };
        }

        let [exhausted, unsuited, end] = [(); 3].map(|()| self.new_label());
        let matched = self.scope.new_register();
        let mut join =
            Join { occurrence, loaded, variant, tuple, continues: vec![exhausted], matched, equations: Vec::new() };
        if join.is_observed() {
            self.observe(Probe::Try { rule, head: occurrence.head, active, matched });
        }
        self.count(&join, true);
        self.match_head(&mut join, occurrence.head, &first_registers(active.index()), unsuited);

        let loops = self.open_loops(&mut join);
        self.attempt(&join);
        for (next, &label) in loops.into_iter().zip(&join.continues[1..]).rev() {
            self.place(label);
            self.emit(next);
        }

        self.place(exhausted);
        if join.is_observed() {
            self.observe(Probe::Exhausted { rule, active, matched });
            self.emit(Instruction::Jump { to: end });
        }
        self.place(unsuited);
        if join.is_observed() {
            self.observe(Probe::NoMatch { rule, active });
        }
        self.place(end);
    }

    fn match_head(&mut self, join: &mut Join, head: usize, args: &[Reg], otherwise: Label) {
        let trusted = &self.linker.plan.constraint(join.loaded.constraints[head]).trusted;
        for (position, (&arg, pattern)) in args.iter().zip(join.loaded.rule.heads[head].term.args()).enumerate() {
            if join.variant.is_lenient && trusted.contains(&position) {
                let name = format!("_ argument {}", arg.0).into();
                self.scope.assign(&name, arg.into(), true);
                join.equations.push(Term::compound("=", [pattern.clone(), Term::var(name)]));
            } else {
                self.match_pattern(arg.into(), pattern, otherwise);
            }
        }
    }

    /// Gives the instruction that fetches the next candidate of each loop.
    fn open_loops(&mut self, join: &mut Join) -> Vec<Instruction> {
        let (occurrence, guard) = (join.occurrence, join.loaded.rule.guard_goals());
        let (mut early_tests, mut loops) = (&occurrence.early_tests, Vec::new());
        for (depth, partner) in occurrence.partners.iter().enumerate() {
            if !join.is_observed() && !join.variant.is_lenient {
                self.early_tests(&guard[early_tests.clone()], join.next_match());
            }
            early_tests = &partner.early_tests;
            loops.push(self.open_loop(join, depth));
        }
        loops
    }

    /// Fetches and matches the first candidate for a partner, and gives the instruction that fetches the next.
    fn open_loop(&mut self, join: &mut Join, depth: usize) -> Instruction {
        let partner = &join.occurrence.partners[depth];
        let (candidate, arity) = (join.tuple[partner.head], join.loaded.rule.heads[partner.head].term.args().len());
        let link = link_offset(arity, partner.index) as u32;
        let queue = self.fetch_first(join, partner);

        let [top, otherwise] = [(); 2].map(|()| self.new_label());
        join.continues.push(otherwise);
        self.place(top);
        self.count(join, false);
        let earlier = join.occurrence.partners[..depth].iter().map(|outer| outer.head).chain([join.occurrence.head]);
        for head in earlier.filter(|&head| join.loaded.constraints[head] == partner.constraint) {
            self.emit(Instruction::Distinct { left: candidate, right: join.tuple[head], otherwise });
        }

        let parts = self.new_parts(ARGUMENTS, arity);
        let args: Vec<Reg> = parts.iter().map(|part| part.into).collect();
        self.emit(Instruction::Unpack { from: candidate, parts });
        self.match_head(join, partner.head, &args, otherwise);
        Instruction::Next { candidate, queue, link, to: top }
    }

    /// Gives the register of the queue, if the candidates may come from one.
    fn fetch_first(&mut self, join: &Join, partner: &Partner) -> Option<Reg> {
        let (candidate, otherwise) = (join.tuple[partner.head], join.next_match());
        let trusts = |&constraint: &ConstraintId| !self.linker.plan.constraint(constraint).trusted.is_empty();
        if join.variant.is_lenient && join.loaded.constraints.iter().any(trusts) {
            let (constraint, into) = (partner.constraint, Out(candidate));
            return Some(self.compute(|queue| Instruction::Gather { constraint, otherwise, into, queue }));
        }

        let (index, key) = (self.linker.index(partner.constraint, partner.index), self.build_all(&partner.key));
        let via: Box<[Operand]> = partner.via.iter().filter_map(|var| self.scope.value_of(var.as_var()?)).collect();
        let may_meet_variable = !via.is_empty() || key.iter().any(|part| part.register().is_some());
        let queue = may_meet_variable.then(|| self.scope.new_register());
        self.emit(Instruction::Lookup { index, key, via, otherwise, into: Out(candidate), queue: queue.map(Out) });
        queue
    }

    fn count(&mut self, join: &Join, is_attempt: bool) {
        if join.variant.instrumentation == Instrumentation::Counting {
            self.emit(Instruction::Count { rule: join.occurrence.rule, is_attempt });
        }
    }

    pub(super) fn observe(&mut self, probe: Probe) {
        self.emit(Instruction::Observe { probe: probe.into() });
    }
}
