//! Interned names.

use chr_parser::{CONS, Name};
use hashbrown::HashMap;

/// The number of an interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub u32);

impl Atom {
    /// The empty list. Interning the text `[]` gives another atom.
    pub const NIL: Atom = Atom(0);
    pub const CONS: Atom = Atom(1);
    pub const PLUS: Atom = Atom(2);
    pub const MINUS: Atom = Atom(3);
    pub const COLON: Atom = Atom(5);
    pub const NECK: Atom = Atom(6);
    pub const TRUE: Atom = Atom(7);
    pub const EQUALS: Atom = Atom(4);
}

const WELL_KNOWN: [&str; 7] = [CONS, "+", "-", "=", ":", ":-", "true"];

/// Every name that a machine has seen.
#[derive(Clone)]
pub struct Atoms {
    names: Vec<Name>,
    numbers: HashMap<Name, Atom>,
    text_bytes: usize,
}

impl Atoms {
    pub fn new() -> Atoms {
        let mut atoms = Atoms { names: vec!["[]".into()], numbers: HashMap::new(), text_bytes: 0 };
        for name in WELL_KNOWN {
            atoms.intern(name);
        }
        atoms
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.numbers.get(name) {
            return atom;
        }
        let (atom, name) = (Atom(self.names.len() as u32), Name::from(name));
        self.text_bytes += name.len();
        self.names.push(name.clone());
        self.numbers.insert(name, atom);
        atom
    }

    pub fn name(&self, atom: Atom) -> &Name {
        &self.names[atom.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        self.text_bytes + self.names.len() * 96
    }
}
