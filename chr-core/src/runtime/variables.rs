//! The variables that goals from outside have named.

use crate::term::{Atoms, Exporter, Heap, Word};
use chr_parser::{Name, Syntax, Term};
use hashbrown::HashMap;

/// About what the tables spend on a name.
const ENTRY_BYTES: usize = 96;

#[derive(Default)]
pub struct Variables {
    /// In order of appearance.
    named: Vec<(Name, Word)>,
    positions: HashMap<Name, usize>,
}

impl Variables {
    /// Builds `goal`, in which a name that is known stands for the same variable as before.
    pub fn import(&mut self, heap: &mut Heap, atoms: &mut Atoms, goal: &Term) -> Word {
        let mut anonymous = HashMap::new();
        heap.import(atoms, goal, |heap, name| {
            if Term::var(name.clone()).is_anonymous() {
                return *anonymous.entry(name.clone()).or_insert_with(|| heap.new_var());
            }
            let position = *self.positions.entry(name.clone()).or_insert(self.named.len());
            if position == self.named.len() {
                self.named.push((name.clone(), heap.new_var()));
            }
            self.named[position].1
        })
    }

    pub fn get(&self, name: &str) -> Option<Word> {
        Some(self.named[*self.positions.get(name)?].1)
    }

    pub fn all(&self) -> &[(Name, Word)] {
        &self.named
    }

    /// Forgets all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for (name, _) in self.named.drain(count..) {
            self.positions.remove(&name);
        }
    }

    /// Makes `exporter` call the variables by their names. One that starts with `_` is the last choice.
    pub fn naming<'h>(&self, mut exporter: Exporter<'h>) -> Exporter<'h> {
        for hidden in [false, true] {
            let variables = self.named.iter().filter(|(name, _)| name.starts_with('_') == hidden);
            variables.for_each(|(name, value)| exporter.offer_name(*value, name));
        }
        exporter
    }

    /// The variables that are bound, except those whose names start with `_`.
    pub fn bindings(&self, exporter: &mut Exporter) -> Vec<(String, Term)> {
        let mut bindings = Vec::new();
        for (name, value) in self.named.iter().filter(|(name, _)| !name.starts_with('_')) {
            let value = exporter.export(*value);
            if value.as_var() != Some(name) {
                bindings.push((name.to_string(), value));
            } else if let Some(at) = exporter.cycles.iter().position(|(cyclic, _)| cyclic == name) {
                bindings.push((name.to_string(), exporter.cycles.remove(at).1));
            }
        }
        bindings
    }

    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        self.named.iter_mut().for_each(|(_, value)| visit(value));
    }

    pub fn bytes(&self) -> usize {
        self.named.len() * ENTRY_BYTES
    }
}
