//! The variables of a term, and what is attached to them.

use super::{Atom, Heap, Tag, Undo, Word};
use hashbrown::HashSet;

/// The fields of the record that a constrained variable's cell points to.
#[derive(Clone, Copy)]
pub enum Attribute {
    /// The variable's identity in hash keys, which its address cannot be: the collector moves it.
    Number = 1,
    /// The watchers, which are the constraints that mention the variable, are in two lists. These have it where a rule
    /// compares it with other terms. Removed ones linger until a sweep.
    Joiners,
    /// These have it elsewhere, so they need not know when another variable is bound to it.
    Bystanders,
    /// What the store knows of the watchers without reading them. It starts at zero.
    Summary,
    /// A list of `Name = Value`, set by `put_attr/3`.
    Values,
    /// The age of the next constraint when the variable was last unified with another constrained one, or zero.
    Merged,
}

const ATTRIBUTES: Word = Word::header(Atom::NIL, Attribute::Merged as usize);

/// A term with no more compounds than this is walked without marking it.
const SMALL_TERM: usize = 24;

impl Heap {
    /// The address of an unbound variable's attributes, if it has any.
    #[inline(always)]
    pub fn attributes(&self, var: Word) -> Option<usize> {
        let cell = self[var.address()];
        (cell != Word::UNBOUND).then(|| cell.address())
    }

    pub fn attribute(&self, var: Word, field: Attribute) -> Option<Word> {
        Some(self[self.attributes(var)? + field as usize])
    }

    #[inline]
    pub fn ensure_attributes(&mut self, var: Word) -> usize {
        self.attributes(var).unwrap_or_else(|| {
            self.next_variable_number += 1;
            let (record, number) = (self.len(), Word::int(self.next_variable_number));
            self.extend(&[ATTRIBUTES, number, Word::NIL, Word::NIL, Word::NONE, Word::NIL, Word::NONE]);
            self.set(var.address(), Word::pointer(Tag::Unbound, record));
            record
        })
    }

    /// The distinct variables of `term`, from left to right.
    pub fn variables(&mut self, term: Word) -> Vec<Word> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        self.collect_variables(term, &mut found);
        if found.len() > 1 {
            found.retain(|&var| seen.insert(var));
        }
        found
    }

    pub fn is_ground(&mut self, term: Word) -> bool {
        // Lists of constants are the common case.
        let mut term = self.resolve(term);
        for _ in 0..SMALL_TERM {
            if !term.is(Tag::List) || !self.arg(term, 0).is_immediate() {
                break;
            }
            term = self.arg(term, 1);
        }
        if term.is_immediate() {
            return true;
        }

        let mut found = Vec::new();
        // A variable near the top settles it, however large the rest is.
        if !self.collect_from_small(term, &mut found, &mut { SMALL_TERM }) && found.is_empty() {
            self.collect_from_large(term, &mut found);
        }
        found.is_empty()
    }

    /// Appends the variables of `term` to `found`, from left to right and perhaps repeated.
    pub fn collect_variables(&mut self, term: Word, found: &mut Vec<Word>) {
        let (start, mut budget) = (found.len(), SMALL_TERM);
        if !self.collect_from_small(term, found, &mut budget) {
            found.truncate(start);
            self.collect_from_large(term, found);
        }
    }

    fn collect_from_small(&self, mut term: Word, found: &mut Vec<Word>, budget: &mut usize) -> bool {
        loop {
            term = self.resolve(term);
            if term.is(Tag::Var) {
                found.push(term);
            }
            let Some((&last, others)) = self.args(term).split_last() else { return true };
            if self.ground.contains(term.first_cell()) {
                return true;
            } else if *budget == 0 || others.len() > SMALL_TERM {
                return false;
            }
            *budget -= 1;
            if !others.iter().all(|&arg| arg.is_immediate() || self.collect_from_small(arg, found, budget)) {
                return false;
            }
            term = last;
        }
    }

    /// Marks compounds as it goes, against cycles. If the term is ground the marks stay, so that handing the same large
    /// term from one constraint to the next does not walk it every time.
    fn collect_from_large(&mut self, term: Word, found: &mut Vec<Word>) {
        let (start, known) = (found.len(), self.ground_log.len());
        self.ground.cover(self.len());
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            self.tab().charge(2);
            let term = self.resolve(term);
            if term.is(Tag::Var) {
                found.push(term);
            } else if term.is_compound() && self.ground.insert(term.first_cell()) {
                self.ground_log.push(term.first_cell() as u32);
                self.tab().charge(self.args(term).len());
                pending.extend(self.args(term).iter().rev().filter(|arg| !arg.is_immediate()));
            }
        }
        if found.len() > start {
            self.forget_ground(known);
        } else {
            self.trail.push(Undo::Ground { count: known as u32 });
        }
    }

    pub fn is_known_ground(&self, compound: Word) -> bool {
        self.ground.contains(compound.first_cell())
    }

    /// Forgets all but the first `count` terms that were found to be ground.
    pub fn forget_ground(&mut self, count: usize) {
        self.ground_log
            .drain(count.min(self.ground_log.len())..)
            .for_each(|address| self.ground.remove(address as usize));
    }

    pub fn is_cyclic(&self, term: Word) -> bool {
        let (mut open, mut closed) = (HashSet::new(), HashSet::new());
        let mut pending = vec![(self.resolve(term), false)];
        while let Some((term, leaving)) = pending.pop() {
            self.tab().charge(4);
            if leaving {
                open.remove(&term);
                closed.insert(term);
            } else if term.is_compound() && !closed.contains(&term) {
                if !open.insert(term) {
                    return true;
                }
                pending.push((term, true));
                pending.extend(self.args(term).iter().map(|&arg| (self.resolve(arg), false)));
            }
        }
        false
    }
}
