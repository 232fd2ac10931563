//! Code that builds, matches and unifies terms.

use super::Constants;
use super::builder::Builder;
use super::ir::{Instruction, Label, Operand, Part, Reg, Slot};
use crate::term::Word;
use chr_parser::{Kind, Name, Syntax, Term, with_stack};
use hashbrown::HashSet;

/// A ground term with more parts than this is compared as a whole, rather than taken apart.
const SMALL_PATTERN: usize = 8;
/// Any term with more parts than this is built and then unified.
const LARGE_PATTERN: usize = 512;

impl Builder<'_, '_> {
    /// The word that tells a term's top from others: a constant, or a compound's header.
    pub fn top(&mut self, term: &Term) -> Option<Word> {
        match term.kind() {
            Kind::Nil => Some(Word::NIL),
            Kind::Int(value) => Word::try_int(*value),
            Kind::Atom(name) => Some(Word::atom(self.linker.atoms.pin(name))),
            Kind::Compound(name, args) => Some(Word::header(self.linker.atoms.pin(name), args.len())),
            _ => None,
        }
    }

    pub fn build(&mut self, term: &Term) -> Operand {
        self.build_unless_ground(term).unwrap_or_else(|| self.build_ground(term))
    }

    pub fn build_all(&mut self, terms: &[Term]) -> Box<[Operand]> {
        terms.iter().map(|term| self.build(term)).collect()
    }

    fn build_ground(&mut self, term: &Term) -> Operand {
        if let Some(word) = self.top(term).filter(|word| word.is_immediate()) {
            return word.into();
        }
        // One copy can serve every call, unless the program may change it in place.
        let may_change = self.linker.program.changes_terms && !term.args().is_empty();
        let Constants { cells, room } = &mut *self.linker.constants;
        if !may_change {
            let (before, constant) = (cells.len(), cells.import_fresh(self.linker.atoms, term));
            if cells.len() <= *room {
                return constant.into();
            }
            cells.rewind(before);
        }
        self.compute(|into| Instruction::Literal { term: term.clone().into(), into }).into()
    }

    /// Works up from the last argument, so that a long list needs no deep recursion.
    fn build_unless_ground(&mut self, term: &Term) -> Option<Operand> {
        let spine: Vec<&Term> = std::iter::successors(Some(term), |term| term.args().last()).collect();
        let mut built = match spine[spine.len() - 1].kind() {
            Kind::Var(name) => Some(self.scope.value_of(name).unwrap_or_else(|| self.fresh_variable(name))),
            _ => None,
        };
        for compound in spine.into_iter().rev().skip(1) {
            let others = &compound.args()[..compound.args().len() - 1];
            let mut parts: Vec<_> = with_stack(|| others.iter().map(|arg| self.build_unless_ground(arg)).collect());
            parts.push(built);

            if parts.iter().any(Option::is_some) {
                let parts = parts.into_iter().zip(compound.args());
                let args = parts.map(|(part, arg)| part.unwrap_or_else(|| self.build_ground(arg))).collect();
                let functor = self.top(compound).unwrap_or_default();
                built = Some(self.compute(|into| Instruction::Make { functor, args, into }).into());
            }
        }
        built
    }

    pub fn new_var(&mut self) -> Reg {
        self.compute(|into| Instruction::NewVar { into })
    }

    pub fn fresh_variable(&mut self, name: &Name) -> Operand {
        let var = self.new_var().into();
        self.scope.assign(name, var, false);
        var
    }

    /// A new register for each of `count` cells, the first of which is at `offset`.
    pub fn new_parts(&mut self, offset: usize, count: usize) -> Box<[Part]> {
        (offset..offset + count).map(|offset| Part { offset: offset as u32, into: self.scope.new_register() }).collect()
    }

    /// Matches `term` against `pattern`, binding nothing.
    pub fn match_pattern(&mut self, term: Operand, pattern: &Term, otherwise: Label) {
        let open = open_compounds(pattern);
        let mut pending = vec![(term, pattern)];
        while let Some((term, pattern)) = pending.pop() {
            if let Some(name) = self.scope.new_variable(pattern) {
                self.scope.assign(name, term, true);
            } else if !open.contains(&std::ptr::from_ref(pattern)) && is_whole(pattern) {
                let right = self.build(pattern);
                self.emit(Instruction::Identical { left: term, right, same: true, otherwise });
            } else {
                let functor = self.top(pattern).unwrap_or_default();
                let parts = self.new_parts(1, pattern.args().len());
                pending.extend(parts.iter().zip(pattern.args()).rev().map(|(part, arg)| (part.into.into(), arg)));
                self.emit(Instruction::Match { term, functor, otherwise, parts });
            }
        }
    }

    /// Unifies `term` with `pattern`, and tells whether that can bind a variable.
    pub fn unify_pattern(&mut self, term: Operand, pattern: &Term) -> bool {
        if let Some(name) = self.scope.new_variable(pattern) {
            self.scope.assign(name, term, false);
            return false;
        } else if pattern.subterms().nth(LARGE_PATTERN).is_some() || is_whole(pattern) {
            let right = self.build(pattern);
            self.emit(Instruction::Unify { left: term, right });
            return true;
        }

        let mut nested = Vec::new();
        let slot = |arg| match self.scope.new_variable(arg) {
            None if arg.args().is_empty() || arg.variable_occurrences().next().is_none() => {
                Slot::Known(self.build(arg))
            }
            name => {
                let register = self.scope.new_register();
                match name {
                    Some(name) => self.scope.assign(name, register.into(), false),
                    None => nested.push((register, arg)),
                }
                Slot::New(register)
            }
        };
        let args = pattern.args().iter().map(slot).collect();
        let functor = self.top(pattern).unwrap_or_default();
        self.emit(Instruction::UnifyCompound { term, functor, args });

        for (register, arg) in nested {
            with_stack(|| self.unify_pattern(register.into(), arg));
        }
        true
    }
}

/// Whether `pattern` is better compared as a whole than taken apart.
fn is_whole(pattern: &Term) -> bool {
    pattern.args().is_empty()
        || (pattern.subterms().nth(SMALL_PATTERN).is_some() && pattern.variable_occurrences().next().is_none())
}

/// The compounds in `pattern` that hold a variable, found in one pass.
fn open_compounds(pattern: &Term) -> HashSet<*const Term> {
    let mut open = HashSet::new();
    let compounds: Vec<&Term> = pattern.subterms().filter(|term| !term.args().is_empty()).collect();
    for compound in compounds.into_iter().rev() {
        if compound.args().iter().any(|arg| arg.as_var().is_some() || open.contains(&std::ptr::from_ref(arg))) {
            open.insert(std::ptr::from_ref(compound));
        }
    }
    open
}
