//! Trees to heap terms.

use super::{Atoms, Heap, Word};
use crate::number::Number;
use chr_parser::{Kind, Name, Term};
use hashbrown::HashMap;
use std::sync::Arc;

impl Heap {
    /// Builds `term` on the heap, sharing what it shares. `variable` gives the word for each variable's name.
    pub fn import(
        &mut self,
        atoms: &mut Atoms,
        term: &Term,
        mut variable: impl FnMut(&mut Heap, &Name) -> Word,
    ) -> Word {
        let mut root = Word::NONE;
        let mut shared = HashMap::new();
        // Each term waits with the cell that is to hold it.
        let mut pending = vec![(term, None)];
        while let Some((term, cell)) = pending.pop() {
            self.tab().charge(4);
            let word = match term.kind() {
                Kind::Compound(name, args) if shared.contains_key(&(name.as_ptr(), args.as_ptr())) => {
                    shared[&(name.as_ptr(), args.as_ptr())]
                }
                Kind::Var(name) => variable(self, name),
                Kind::Atom(name) => Word::atom(atoms.intern(name)),
                Kind::String(text) => self.new_string(text),
                Kind::Compound(name, args) => {
                    let compound = self.open_compound(Word::header(atoms.intern(name), args.len()));
                    if Arc::strong_count(args) > 1 && cell.is_some() {
                        shared.insert((name.as_ptr(), args.as_ptr()), compound);
                    }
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
        let mut variables = HashMap::new();
        self.import(atoms, term, |heap, name| *variables.entry(name.clone()).or_insert_with(|| heap.new_var()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Exporter;

    #[test]
    fn a_shared_term_stays_small_on_the_way_in_and_out() {
        let (mut heap, mut atoms) = (Heap::new(), Atoms::new());
        let tree = (0..60).fold(Term::var("X"), |half, _| Term::compound("f", [half.clone(), half]));
        let word = heap.import_fresh(&mut atoms, &tree);
        let copy = heap.snapshot(word);
        assert!(heap.len() < 200 && copy.bytes() < 2000);

        let mut exporter = Exporter::new(&heap, &atoms, 1 << 16);
        assert_eq!(exporter.export(word).name(), Some("f"));
        assert!(!exporter.overflowed());
    }
}
