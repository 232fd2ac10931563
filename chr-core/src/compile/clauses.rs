//! Code for a predicate: choosing among its clauses, and each clause.

use super::body::Context;
use super::builder::{BACKTRACK, Builder, Scope};
use super::code::SwitchTable;
use super::goal::Goal;
use super::{Address, Instruction, Owner, Reg, Regs};
use crate::load::{Key, ModuleId};
use crate::term::Word;
use chr_parser::{Clause, Span, TermExt};
use std::collections::BTreeMap;

/// How many of the arguments are tested before a clause is tried.
const TESTED_ARGUMENTS: usize = 4;
/// With no more clauses than this to follow, it pays to test them too, and perhaps save a choice point.
const LOOK_AHEAD: usize = 3;

struct Candidate {
    entry: Address,
    /// The constant or header that each argument needs, where it needs one.
    tops: Vec<Option<Word>>,
}

impl Builder<'_, '_> {
    pub fn predicate(&mut self, key: &Key, clauses: &[Clause]) {
        let bodies: Vec<Goal> =
            clauses.iter().map(|clause| Goal::new(self.linker.program, key.module, &clause.body)).collect();
        let cuts = bodies.iter().any(Goal::cuts);
        self.scope = Scope::new(Owner::Library, clauses[0].head.span(), 0);
        let cut = self.reserve(key.arity + 1).plus(key.arity);
        if cuts {
            self.emit(Instruction::Mark { level: cut });
        }
        let candidates: Vec<Candidate> = clauses.iter().map(|clause| self.candidate(clause)).collect();
        if clauses.len() > 1 {
            let saved: Vec<Reg> = (0..key.arity + usize::from(cuts)).map(|position| Reg(0).plus(position)).collect();
            let saved = self.list(&saved);
            self.select(&candidates, saved);
        }
        for ((clause, body), candidate) in clauses.iter().zip(&bodies).zip(&candidates) {
            let is_library = key.module == ModuleId::SYSTEM || clause.head.span() == Span::default();
            let owner = if is_library { Owner::Library } else { Owner::Clause(key.clone()) };
            self.scope = Scope::new(owner, clause.head.span(), key.arity + 1);
            self.place(candidate.entry);
            self.clause(clause, body, cut);
        }
    }

    fn clause(&mut self, clause: &Clause, body: &Goal, cut: Reg) {
        self.scope.pinned.extend(body.cuts().then_some(cut));
        self.expect(&clause.head);
        body.each_term(&mut |goal| self.expect(goal));
        let mut may_bind = false;
        // Plain variables go first, so that a pattern finds them with their values.
        let (variables, patterns): (Vec<_>, Vec<_>) =
            clause.head.args().iter().enumerate().partition(|(_, arg)| arg.as_var().is_some());
        for (position, arg) in variables.into_iter().chain(patterns) {
            may_bind |= self.briefly(|this| this.unify_pattern(Reg(0).plus(position), arg));
        }
        self.consume(&clause.head);
        if may_bind {
            self.wake(body.is_true());
        }
        if !(may_bind && body.is_true()) {
            self.goal(body, Context::body(true, cut));
        }
    }

    fn candidate(&mut self, clause: &Clause) -> Candidate {
        let tested = if self.linker.plan.optimisations.clause_indexing { TESTED_ARGUMENTS } else { 0 };
        Candidate {
            entry: self.new_label(),
            tops: clause.head.args().iter().take(tested).map(|arg| self.top(arg)).collect(),
        }
    }

    /// Switches on the first argument that tells clauses apart.
    fn select(&mut self, candidates: &[Candidate], saved: Regs) {
        let all: Vec<&Candidate> = candidates.iter().collect();
        let tells_apart = |&position: &usize| all.iter().any(|candidate| candidate.tops[position].is_some());
        let Some(position) = (0..all[0].tops.len()).find(tells_apart) else { return self.chain(&all, None, saved) };
        let (mut cases, mut general) = (BTreeMap::<Word, Vec<&Candidate>>::new(), Vec::new());
        for &candidate in &all {
            match candidate.tops[position] {
                Some(top) => cases.entry(top).or_insert_with(|| general.clone()).push(candidate),
                None => cases.values_mut().chain([&mut general]).for_each(|case| case.push(candidate)),
            }
            // Each case repeats the general clauses, which must not make the code quadratic.
            if cases.len() * general.len() > 16 * all.len() {
                return self.chain(&all, None, saved);
            }
        }
        let mut chains = Vec::new();
        let mut target = |case: Vec<_>, known| match case[..] {
            [] => BACKTRACK,
            [&Candidate { entry, .. }] => entry,
            _ => {
                chains.push((self.new_label(), case, known));
                chains[chains.len() - 1].0
            }
        };
        let (unbound, otherwise) = (target(all, None), target(general, Some(position)));
        let cases: Vec<(Word, Address)> =
            cases.into_iter().map(|(top, case)| (top, target(case, Some(position)))).collect();
        let list = cases.iter().find(|(top, _)| *top == Word::CONS).map_or(otherwise, |&(_, to)| to);
        self.emit(Instruction::Switch {
            term: Reg(0).plus(position),
            list,
            table: self.linker.code.switches.len() as u32,
        });
        self.linker.code.switches.push(SwitchTable { unbound, cases, otherwise });
        for (label, case, known) in chains {
            self.place(label);
            self.chain(&case, known, saved);
        }
    }

    /// Tries the candidates in turn. The argument at `known` is known to suit them all.
    fn chain(&mut self, mut candidates: &[&Candidate], known: Option<usize>, saved: Regs) {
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
            self.emit(Instruction::Try { to: alternative });
            self.emit(Instruction::Jump { to: first.entry });
            self.place(alternative);
            self.emit(Instruction::Resume { saved });
            self.place(skipped);
            candidates = rest;
        }
        self.emit(Instruction::Jump { to: candidates[0].entry });
    }

    /// Goes to `to` if an argument rules the candidate out.
    fn screen(&mut self, candidate: &Candidate, known: Option<usize>, to: Address) {
        for (position, top) in candidate.tests(known) {
            let top = self.briefly(|this| this.constant(top));
            self.emit(Instruction::Fits { term: Reg(0).plus(position), top, to });
        }
    }
}

impl Candidate {
    fn tests(&self, known: Option<usize>) -> impl Iterator<Item = (usize, Word)> {
        let unknown = self.tops.iter().enumerate().filter(move |(position, _)| Some(*position) != known);
        unknown.filter_map(|(position, top)| Some((position, (*top)?)))
    }
}
