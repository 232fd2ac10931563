//! Trees to heap terms.

use super::{Atoms, Heap, Word};
use crate::number::Number;
use chr_parser::{Kind, Name, Term};

impl Heap {
    /// Builds `term` on the heap. `variable` gives the word for each variable's name.
    pub fn import(
        &mut self,
        atoms: &mut Atoms,
        term: &Term,
        mut variable: impl FnMut(&mut Heap, &Name) -> Word,
    ) -> Word {
        let mut root = Word::NONE;
        // Each term waits with the cell that is to hold it.
        let mut pending = vec![(term, None)];
        while let Some((term, cell)) = pending.pop() {
            let word = match term.kind() {
                Kind::Var(name) => variable(self, name),
                Kind::Atom(name) => Word::atom(atoms.intern(name)),
                Kind::String(text) => self.new_string(text),
                Kind::Compound(name, args) => {
                    let compound = self.open_compound(Word::header(atoms.intern(name), args.len()));
                    let first = self.len();
                    self.grow(args.len());
                    pending.extend(args.iter().enumerate().rev().map(|(position, arg)| (arg, Some(first + position))));
                    compound
                }
                _ => Number::from_term(term).map_or(Word::NIL, |number| self.new_number(&number)),
            };
            *cell.map_or(&mut root, |cell| &mut self[cell]) = word;
        }
        root
    }

    /// Builds `term` with variables of its own.
    pub fn import_fresh(&mut self, atoms: &mut Atoms, term: &Term) -> Word {
        let mut variables = hashbrown::HashMap::new();
        self.import(atoms, term, |heap, name| *variables.entry(name.clone()).or_insert_with(|| heap.new_var()))
    }
}
