//! Code that builds, matches and unifies terms.

use super::builder::Builder;
use super::{Address, Instruction, Reg};
use crate::term::Word;
use chr_parser::{Kind, Term, TermExt, with_stack};

/// A ground term with more parts than this is unified as a whole, rather than taken apart.
const SMALL_PATTERN: usize = 8;

impl Builder<'_, '_> {
    pub fn constant(&mut self, word: Word) -> Reg {
        self.linker.code.constant(word).unwrap_or_else(|| {
            let into = self.temporary();
            self.emit(Instruction::Load { into, word });
            into
        })
    }

    /// The word that tells a term's top from others: a constant, or a compound's header.
    pub fn top(&mut self, term: &Term) -> Option<Word> {
        match term.kind() {
            Kind::Nil => Some(Word::NIL),
            Kind::Int(value) => Word::try_int(*value),
            Kind::Atom(name) => Some(Word::atom(self.linker.atoms.intern(name))),
            Kind::Compound(name, args) => Some(Word::header(self.linker.atoms.intern(name), args.len())),
            _ => None,
        }
    }

    /// Puts `term` in a register.
    pub fn build(&mut self, term: &Term) -> Reg {
        match self.build_unless_ground(term) {
            Some(register) => register,
            None => self.build_ground(term),
        }
    }

    pub fn build_all(&mut self, terms: &[Term]) -> Vec<Reg> {
        terms.iter().map(|term| self.build(term)).collect()
    }

    fn build_ground(&mut self, term: &Term) -> Reg {
        if let Some(word) = self.top(term).filter(|word| word.is_immediate()) {
            return self.constant(word);
        } else if let Some(heap) = &mut self.linker.statics {
            let word = heap.import_fresh(self.linker.atoms, term);
            return self.constant(word);
        }
        let (into, literal) = (self.temporary(), self.linker.code.literals.len() as u32);
        self.linker.code.literals.push(term.clone());
        self.emit(Instruction::LoadLiteral { into, literal });
        into
    }

    /// Works up from the last argument, so that a long list needs neither deep recursion nor many registers.
    fn build_unless_ground(&mut self, term: &Term) -> Option<Reg> {
        let spine: Vec<&Term> = std::iter::successors(Some(term), |term| term.args().last()).collect();
        let mut built = match spine[spine.len() - 1].kind() {
            Kind::Var(name) => Some(self.register_of(name).unwrap_or_else(|| self.fresh_variable(name))),
            _ => None,
        };
        for compound in spine.into_iter().rev().skip(1) {
            let others = &compound.args()[..compound.args().len() - 1];
            let mut parts: Vec<Option<Reg>> =
                with_stack(|| others.iter().map(|arg| self.build_unless_ground(arg)).collect());
            parts.push(built);
            if parts.iter().any(Option::is_some) {
                let parts = parts.into_iter().zip(compound.args());
                let args: Vec<Reg> = parts.map(|(part, arg)| part.unwrap_or_else(|| self.build_ground(arg))).collect();
                built = Some(self.make(compound, &args));
            }
        }
        built
    }

    pub fn fresh_variable(&mut self, name: &chr_parser::Name) -> Reg {
        let into = self.temporary();
        self.emit(Instruction::NewVar { into });
        if !self.is_void(name) {
            self.assign(name, into, false);
        }
        into
    }

    /// Whether the occurrence being compiled is the only one left of a variable that has no value.
    fn is_void(&self, name: &str) -> bool {
        self.scope.variables.get(name).is_some_and(|variable| variable.remaining == 1)
    }

    fn make(&mut self, compound: &Term, args: &[Reg]) -> Reg {
        args.iter().rev().for_each(|&arg| self.release(arg));
        let into = self.temporary();
        let instruction = match (self.top(compound).unwrap_or_default(), args) {
            (Word::CONS, &[head, tail]) => Instruction::MakeList { into, head, tail },
            (functor, _) => Instruction::MakeStruct { into, functor, args: self.list(args) },
        };
        self.emit(instruction);
        into
    }

    /// Matches the term in `term` against `pattern`, binding nothing.
    pub fn match_pattern(&mut self, term: Reg, pattern: &Term, to: Address) {
        let mut pending = vec![(term, pattern)];
        while let Some((term, pattern)) = pending.pop() {
            self.briefly(|this| {
                if let Some(name) = this.new_variable(pattern) {
                    this.assign(name, term, true);
                } else if is_whole(pattern) {
                    let right = this.build(pattern);
                    this.emit(Instruction::Identical { same: true, left: term, right, to });
                } else {
                    let functor = this.top(pattern).unwrap_or_default();
                    let (functor, into) = (this.constant(functor), this.reserve(pattern.args().len()));
                    this.emit(Instruction::Match { term, functor, into, to });
                    pending.extend(pattern.args().iter().enumerate().rev().map(|(at, arg)| (into.plus(at), arg)));
                }
            });
        }
    }

    /// Unifies the term in `term` with `pattern`, and tells whether that can bind a variable.
    pub fn unify_pattern(&mut self, term: Reg, pattern: &Term) -> bool {
        if let Some(name) = self.new_variable(pattern) {
            self.assign(name, term, false);
            return false;
        } else if is_whole(pattern) || pattern.subterms().nth(64 * SMALL_PATTERN).is_some() {
            let right = self.build(pattern);
            self.emit(Instruction::Unify { left: term, right });
            return true;
        }
        let mut nested = Vec::new();
        let mut part = |arg| match self.new_variable(arg) {
            None if is_whole(arg) || arg.variable_occurrences().next().is_none() => (self.build(arg), false),
            name => {
                let register = self.reserve(1);
                match name {
                    Some(name) => self.assign(name, register, false),
                    None => nested.push((register, arg)),
                }
                (register, true)
            }
        };
        let parts: Vec<(Reg, bool)> = pattern.args().iter().map(&mut part).collect();
        let instruction = match (self.top(pattern).unwrap_or_default(), &parts[..]) {
            (Word::CONS, &[(head, head_is_new), (tail, tail_is_new)]) => {
                Instruction::UnifyList { term, head, tail, head_is_new, tail_is_new }
            }
            (functor, _) => {
                let flagged: Vec<Reg> = parts.iter().flat_map(|&(part, is_new)| [part, Reg(is_new.into())]).collect();
                Instruction::UnifyStruct { term, functor, args: self.list(&flagged) }
            }
        };
        self.emit(instruction);
        nested.into_iter().for_each(|(register, arg)| _ = with_stack(|| self.unify_pattern(register, arg)));
        true
    }
}

/// Whether `pattern` is better compared as a whole than taken apart.
fn is_whole(pattern: &Term) -> bool {
    pattern.args().is_empty()
        || (pattern.subterms().nth(SMALL_PATTERN).is_some() && pattern.variable_occurrences().next().is_none())
}
