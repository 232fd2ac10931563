//! Reading a built-in's arguments, with the standard error for each way to be wrong, and giving its results.

use super::Outcome;
use crate::exception::Exception;
use crate::number::Number;
use crate::runtime::State;
use crate::runtime::{arithmetic, meta_call};
use crate::term::{Atom, Tag, Word};

impl State {
    /// The error for a `term` that is not of the `expected` type.
    pub fn wrong_type(&self, expected: &str, term: Word) -> Exception {
        meta_call::wrong_type(self, expected, term)
    }

    pub fn atom_of(&self, term: Word) -> Result<Atom, Exception> {
        term.as_atom().ok_or_else(|| self.wrong_type("atom", term))
    }

    pub fn name_of(&self, term: Word) -> Result<&str, Exception> {
        Ok(self.atoms.name(self.atom_of(term)?))
    }

    /// An integer. One beyond 64 bits gives the nearest that is not.
    pub fn integer_of(&self, term: Word) -> Result<i64, Exception> {
        if let Some(value) = term.as_int() {
            return Ok(value);
        }
        match self.heap.number(term) {
            Some(Number::Int(value)) => Ok(value),
            Some(big @ Number::Big(_)) => Ok(if big.is_negative() { i64::MIN } else { i64::MAX }),
            _ => Err(self.wrong_type("integer", term)),
        }
    }

    pub fn count_of(&self, term: Word) -> Result<usize, Exception> {
        match self.integer_of(term)? {
            ..0 => Err(Exception::domain_error("not_less_than_zero", self.term(term))),
            count => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
        }
    }

    pub fn list_of(&self, list: Word) -> Result<Vec<Word>, Exception> {
        let mut items = Vec::new();
        match self.heap.walk_list(list, |item| items.push(item)) {
            Word::NIL => Ok(items),
            tail => Err(self.wrong_type("list", if tail.is(Tag::Var) { tail } else { list })),
        }
    }

    /// A character, given as its code or as an atom.
    pub fn character_of(&self, term: Word) -> Result<char, Exception> {
        let from_code = |code| char::from_u32(u32::try_from(code).ok()?);
        let character = term.as_int().and_then(from_code).or_else(|| self.atoms.name(term.as_atom()?).parse().ok());
        character.ok_or_else(|| self.wrong_type(if term.is(Tag::Int) { "character_code" } else { "character" }, term))
    }

    /// The text of an atom, a number or a string.
    pub fn atomic_text(&mut self, term: Word) -> Result<Option<String>, Exception> {
        if let Some(atom) = term.as_atom() {
            let name = self.atoms.name(atom);
            self.heap.tab().charge(name.len() / 8);
            return Ok(Some(name.to_string()));
        }
        let Some(number) = self.heap.number(term) else { return Ok(self.heap.string(term)) };
        arithmetic::pay(self, number.price_of_printing())?;
        Ok(Some(number.text()))
    }

    /// The same, or the text of a list of characters.
    pub fn text_of(&mut self, term: Word) -> Result<String, Exception> {
        if term == Word::NIL || term.is(Tag::List) {
            return self.list_of(term)?.into_iter().map(|item| self.character_of(item)).collect();
        }
        self.atomic_text(term)?.ok_or_else(|| self.wrong_type("text", term))
    }

    pub fn atom(&mut self, name: &str) -> Word {
        self.heap.tab().charge(4 + name.len() / 8);
        Word::atom(self.atoms.intern(name))
    }

    pub fn unify(&mut self, left: Word, right: Word) -> Outcome {
        Ok(self.heap.unify(left, right))
    }

    pub fn unify_list_of(&mut self, list: Word, items: &[Word]) -> Outcome {
        self.reserve(items.len(), 16)?;
        let built = self.heap.list(items);
        self.unify(list, built)
    }

    pub fn unify_number(&mut self, term: Word, number: Number) -> Outcome {
        let built = self.heap.new_number(&number);
        self.unify(term, built)
    }

    pub fn unify_atom(&mut self, term: Word, name: &str) -> Outcome {
        self.reserve(name.len(), 1)?;
        let atom = self.atom(name);
        self.unify(term, atom)
    }

    pub fn unify_string(&mut self, term: Word, text: &str) -> Outcome {
        self.reserve(text.len(), 2)?;
        let built = self.heap.new_string(text);
        self.unify(term, built)
    }
}
