//! Code for a predicate: choosing among its clauses, and each clause.

use super::body::{Context, is_long};
use super::builder::{BACKTRACK, Builder};
use super::goal::Goal;
use super::ir::{Case, Instruction, Label, Owner, Reg};
use super::tables::{can_look_up, is_key};
use crate::load::Key;
use crate::syntax::TypeTest;
use crate::term::Word;
use chr_parser::{Clause, Span, Syntax, Term};
use std::collections::BTreeMap;

/// How many of the arguments can choose among clauses.
const TESTED_ARGUMENTS: usize = 8;
/// With more clauses than this, each argument that tells them apart gets a switch; with fewer, only the first.
const FEW_CLAUSES: usize = 4;
/// With no more clauses than this to follow, it pays to test them too, and perhaps save a choice point.
const LOOK_AHEAD: usize = 3;

struct Candidate {
    head: Term,
    entry: Label,
    /// The constant or header that each argument needs, where it needs one.
    tops: Vec<Option<Word>>,
}

/// The code that asks the database. It gets a label when something first goes there.
struct LookUp {
    /// The arguments that may be bound, and so be worth asking by.
    positions: Vec<usize>,
    label: Option<Label>,
}

impl Builder<'_, '_> {
    pub fn predicate(&mut self, key: &Key, clauses: &[Clause]) {
        let bodies: Vec<Goal> =
            clauses.iter().map(|clause| Goal::new(self.linker.program, key.module, &clause.body)).collect();
        let cut = bodies.iter().any(Goal::cuts).then(|| self.mark());
        let candidates: Vec<Candidate> = clauses.iter().map(|clause| self.candidate(clause)).collect();
        if clauses.len() > 1 {
            let usable = if can_look_up(key) { candidates[0].tops.len() } else { 0 };
            let mut look_up = LookUp { positions: (0..usable).collect(), label: None };
            self.select(&candidates.iter().collect::<Vec<_>>(), &mut look_up);
            if let Some(label) = look_up.label {
                self.place(label);
                self.look_up(key, candidates.iter().map(|candidate| candidate.entry));
            }
        }

        for ((clause, body), candidate) in clauses.iter().zip(&bodies).zip(&candidates) {
            let is_library = self.linker.program.is_bundled(key.module) || clause.head.span() == Span::default();
            self.open_scope(if is_library { Owner::Library } else { Owner::Clause(key.clone()) }, key.arity + 1);
            self.place(candidate.entry);
            self.clause(clause, body, cut);
        }
    }

    fn clause(&mut self, clause: &Clause, body: &Goal, cut: Option<Reg>) {
        self.scope.expect(&clause.head);
        body.each_term(&mut |goal| self.scope.expect(goal));

        // Plain variables go first, so that a pattern finds them with their values.
        let (variables, patterns): (Vec<_>, Vec<_>) =
            clause.head.args().iter().zip(0..).partition(|(arg, _)| arg.as_var().is_some());
        let mut may_bind = false;
        for (arg, position) in variables.into_iter().chain(patterns) {
            may_bind |= self.unify_pattern(Reg(position).into(), arg);
        }
        self.scope.consume(&clause.head);
        if may_bind {
            self.wake(body.is_true());
        }

        if is_long(body) {
            self.make_environment(&[body]);
        }
        self.goal(body, Context::body(true, cut));
    }

    fn candidate(&mut self, clause: &Clause) -> Candidate {
        let tested = if self.linker.plan.optimisations.clause_indexing { TESTED_ARGUMENTS } else { 0 };
        Candidate {
            head: clause.head.clone(),
            entry: self.new_label(),
            tops: clause.head.args().iter().take(tested).map(|arg| self.top(arg)).collect(),
        }
    }

    /// Switches on the first argument that tells clauses apart and is bound.
    fn select(&mut self, all: &[&Candidate], look_up: &mut LookUp) {
        let tells_apart = |&position: &usize| all.iter().any(|candidate| candidate.tops[position].is_some());
        let switches = if all.len() > FEW_CLAUSES { TESTED_ARGUMENTS } else { 1 };
        for position in (0..all[0].tops.len()).filter(tells_apart).take(switches) {
            if let Some(groups) = Groups::by_argument(all, position) {
                self.switch(groups, position, look_up);
                look_up.positions.retain(|&other| other != position);
            }
        }
        self.divert(all, look_up);
        self.chain(all, None);
    }

    /// What follows is for an argument that is unbound.
    fn switch(&mut self, groups: Groups, position: usize, look_up: &mut LookUp) {
        let mut chains = Vec::new();
        let mut target = |group: Vec<_>| match group[..] {
            [] => BACKTRACK,
            [&Candidate { entry, .. }] => entry,
            _ => {
                let label = self.new_label();
                chains.push((label, group));
                label
            }
        };
        let otherwise = target(groups.general);
        let cases = groups.by_top.into_iter().map(|(top, group)| Case { top, to: target(group) }).collect();
        let unbound = self.new_label();
        self.emit(Instruction::Switch { term: Reg(position as u32), cases, unbound, otherwise });

        for (label, group) in chains {
            self.place(label);
            self.divert(&group, look_up);
            self.chain(&group, Some(position));
        }
        self.place(unbound);
    }

    /// Goes to the look-up if an argument is bound that tells many candidates apart.
    fn divert(&mut self, candidates: &[&Candidate], look_up: &mut LookUp) {
        for &position in &look_up.positions {
            if is_key(candidates.iter().map(|candidate| &candidate.head), position) {
                let otherwise = *look_up.label.get_or_insert_with(|| self.new_label());
                self.emit(Instruction::Type { test: TypeTest::Var, term: Reg(position as u32).into(), otherwise });
            }
        }
    }

    /// Tries the candidates in turn. The argument at `known` is known to suit them all.
    fn chain(&mut self, mut candidates: &[&Candidate], known: Option<usize>) {
        while let [first, rest @ ..] = candidates
            && !rest.is_empty()
        {
            let [skipped, alternative, has_alternative] = [(); 3].map(|()| self.new_label());
            self.screen(first, known, skipped);
            if rest.len() <= LOOK_AHEAD && rest.iter().all(|later| later.tests(known).next().is_some()) {
                for later in rest {
                    let unsuited = self.new_label();
                    self.screen(later, known, unsuited);
                    self.emit(Instruction::Jump { to: has_alternative });
                    self.place(unsuited);
                }
                self.emit(Instruction::Jump { to: first.entry });
            }
            self.place(has_alternative);
            self.emit(Instruction::Try { resume: alternative });
            self.emit(Instruction::Jump { to: first.entry });
            self.place_resume(alternative);
            self.place(skipped);
            candidates = rest;
        }
        self.emit(Instruction::Jump { to: candidates[0].entry });
    }

    /// Goes to `otherwise` if an argument rules the candidate out.
    fn screen(&mut self, candidate: &Candidate, known: Option<usize>, otherwise: Label) {
        for (position, top) in candidate.tests(known) {
            self.emit(Instruction::Fits { term: Reg(position as u32), top, otherwise });
        }
    }
}

/// The clauses that suit each top of one argument, and those that suit any.
struct Groups<'c> {
    by_top: BTreeMap<Word, Vec<&'c Candidate>>,
    general: Vec<&'c Candidate>,
}

impl<'c> Groups<'c> {
    /// Each group repeats the general clauses. There are no groups if that would make the code quadratic.
    fn by_argument(all: &[&'c Candidate], position: usize) -> Option<Groups<'c>> {
        let (mut by_top, mut general) = (BTreeMap::<Word, Vec<_>>::new(), Vec::new());
        for &candidate in all {
            match candidate.tops[position] {
                Some(top) => by_top.entry(top).or_insert_with(|| general.clone()).push(candidate),
                None => by_top.values_mut().chain([&mut general]).for_each(|group| group.push(candidate)),
            }
            if by_top.len() * general.len() > 16 * all.len() {
                return None;
            }
        }
        Some(Groups { by_top, general })
    }
}

impl Candidate {
    fn tests(&self, known: Option<usize>) -> impl Iterator<Item = (usize, Word)> {
        let unknown = self.tops.iter().enumerate().filter(move |(position, _)| Some(*position) != known);
        unknown.filter_map(|(position, top)| Some((position, (*top)?)))
    }
}
