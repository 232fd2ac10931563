//! What the compiler knows of each built-in: its name, its arity and what it may do.

use chr_parser::Name;
use hashbrown::HashMap;

/// What a built-in may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purity {
    /// It binds nothing, and the same arguments always give the same outcome.
    Test,
    /// It may bind its arguments, and the same arguments always give the same outcome.
    Function,
    /// Anything.
    Effects,
}

/// A built-in, numbered in the order that they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltinId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub id: BuiltinId,
    pub arity: usize,
    pub purity: Purity,
}

#[derive(Clone, Default)]
pub struct Signatures {
    by_name: HashMap<Name, Vec<Signature>>,
    names: Vec<(Name, usize)>,
}

impl Signatures {
    /// Adds the next built-in. It hides an earlier one of the same name and arity.
    pub fn add(&mut self, name: &str, arity: usize, purity: Purity) {
        let signature = Signature { id: BuiltinId(self.names.len() as u32), arity, purity };
        let name = Name::from(name);
        self.names.push((name.clone(), arity));
        self.by_name.entry(name).or_default().insert(0, signature);
    }

    pub fn get(&self, name: &str, arity: usize) -> Option<Signature> {
        self.by_name.get(name)?.iter().find(|signature| signature.arity == arity).copied()
    }

    /// The name and the arity of a built-in.
    pub fn indicator(&self, id: BuiltinId) -> Option<&(Name, usize)> {
        self.names.get(id.0 as usize)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(|name| &**name)
    }
}
