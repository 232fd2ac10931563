//! Interned names.
//!
//! **Invariant.** An atom's number stays the same while anything refers to it. Those that code refers to are pinned;
//! the collector frees any other that it does not meet, and its number is used again.

use super::Bits;
use chr_parser::{CONS, Name};
use hashbrown::HashMap;

/// About what the tables spend on an atom, beyond its text.
const ENTRY_BYTES: usize = 96;

/// The number of an interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub u32);

impl Atom {
    /// The empty list. Interning the text `[]` gives another atom.
    pub const NIL: Atom = Atom(0);
    pub const CONS: Atom = Atom(1);
    pub const PLUS: Atom = Atom(2);
    pub const MINUS: Atom = Atom(3);
    pub const EQUALS: Atom = Atom(4);
    pub const COLON: Atom = Atom(5);
    pub const NECK: Atom = Atom(6);
    pub const TRUE: Atom = Atom(7);
    pub const LESS: Atom = Atom(8);
    pub const GREATER: Atom = Atom(9);
    pub const COMMA: Atom = Atom(10);
}

const WELL_KNOWN: [&str; 10] = [CONS, "+", "-", "=", ":", ":-", "true", "<", ">", ","];

#[derive(Clone)]
pub struct Atoms {
    names: Vec<Name>,
    numbers: HashMap<Name, Atom>,
    pinned: Bits,
    free: Vec<Atom>,
    bytes: usize,
}

impl Atoms {
    pub fn new() -> Atoms {
        let names = vec!["[]".into()];
        let mut atoms = Atoms { names, numbers: HashMap::new(), pinned: Bits::default(), free: Vec::new(), bytes: 0 };
        for name in WELL_KNOWN {
            atoms.pin(name);
        }
        atoms
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.numbers.get(name) {
            return atom;
        }

        let name = Name::from(name);
        let atom = self.free.pop().unwrap_or(Atom(self.names.len() as u32));
        self.bytes += name.len() + ENTRY_BYTES;
        match self.names.get_mut(atom.0 as usize) {
            Some(place) => *place = name.clone(),
            None => self.names.push(name.clone()),
        }
        self.numbers.insert(name, atom);
        atom
    }

    /// Interns a name for good.
    pub fn pin(&mut self, name: &str) -> Atom {
        let atom = self.intern(name);
        self.pinned.cover(atom.0 as usize);
        self.pinned.insert(atom.0 as usize);
        atom
    }

    pub fn name(&self, atom: Atom) -> &Name {
        &self.names[atom.0 as usize]
    }

    /// One more than the greatest number.
    pub fn end(&self) -> usize {
        self.names.len()
    }

    /// Frees the atoms that are neither `live` nor pinned.
    pub fn sweep(&mut self, live: &Bits) {
        let is_dead = |atom: Atom| !live.contains(atom.0 as usize) && !self.pinned.contains(atom.0 as usize);
        let mut is_free = vec![false; self.names.len()];
        self.free.iter().for_each(|atom| is_free[atom.0 as usize] = true);
        for (name, atom) in self.numbers.extract_if(|_, atom| is_dead(*atom)) {
            self.bytes -= name.len() + ENTRY_BYTES;
            self.names[atom.0 as usize] = self.names[0].clone();
            is_free[atom.0 as usize] = true;
        }

        // The order must not depend on the hash table's, or a run could not be repeated.
        self.free = (0..is_free.len() as u32).rev().map(Atom).filter(|atom| is_free[atom.0 as usize]).collect();
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_frees_only_what_is_dead_and_reuses_its_number() {
        let mut atoms = Atoms::new();
        let [pinned, live, dead] = [atoms.pin("code"), atoms.intern("live"), atoms.intern("dead")];
        let mut marks = Bits::default();
        marks.cover(atoms.end());
        marks.insert(live.0 as usize);

        atoms.sweep(&marks);
        assert_eq!([atoms.intern("code"), atoms.intern("live")], [pinned, live]);
        assert_eq!(atoms.intern("new"), dead);
        assert_eq!(&**atoms.name(dead), "new");
    }
}
