//! Where the variables of one clause, or of one occurrence of a rule, are while its code is being made.

use super::ir::{Operand, Owner, Reg};
use chr_parser::{Kind, Name, Syntax, Term};
use hashbrown::HashMap;

#[derive(Default)]
struct Variable {
    value: Option<Operand>,
    /// Its place in the environment, if it has been put there.
    place: Option<u32>,
    /// Its occurrences in the goals that are still to be compiled.
    remaining: usize,
    /// Whether its value is a part of the matched constraints.
    is_matched: bool,
}

pub struct Scope {
    pub owner: Owner,
    variables: HashMap<Name, Variable>,
    /// The variables that have a value, in the order that they got it.
    assigned: Vec<Name>,
    /// A very long body keeps its variables in one compound, or each frame would have to hold them all.
    environment: Option<Reg>,
    registers: u32,
}

impl Scope {
    /// The first `reserved` registers are taken.
    pub fn new(owner: Owner, reserved: usize) -> Scope {
        Scope { owner, variables: HashMap::new(), assigned: Vec::new(), environment: None, registers: reserved as u32 }
    }

    pub fn new_register(&mut self) -> Reg {
        self.registers += 1;
        Reg(self.registers - 1)
    }

    pub fn registers(&self) -> usize {
        self.registers as usize
    }

    pub fn value_of(&self, name: &str) -> Option<Operand> {
        self.variables.get(name)?.value
    }

    /// The name of `term`, if it is a variable that has no value yet.
    pub fn new_variable<'t>(&self, term: &'t Term) -> Option<&'t Name> {
        let Kind::Var(name) = term.kind() else { return None };
        let is_known = |variable: &Variable| variable.value.is_some() || variable.place.is_some();
        (!self.variables.get(name).is_some_and(is_known)).then_some(name)
    }

    pub fn is_matched(&self, term: &Term) -> bool {
        let variable = term.as_var().and_then(|name| self.variables.get(name));
        variable.is_some_and(|variable| variable.value.is_some() && variable.is_matched)
    }

    pub fn remaining(&self, name: &str) -> usize {
        self.variables.get(name).map_or(0, |variable| variable.remaining)
    }

    pub fn assign(&mut self, name: &Name, value: Operand, is_matched: bool) {
        let variable = self.variables.entry(name.clone()).or_default();
        if variable.value.replace(value).is_none() {
            self.assigned.push(name.clone());
        }
        variable.is_matched = is_matched;
    }

    pub fn assigned(&self) -> &[Name] {
        &self.assigned
    }

    /// Takes back all but the first `count` assignments, at the end of a branch.
    pub fn unassign(&mut self, count: usize) {
        for name in self.assigned.drain(count..) {
            self.variables.entry(name).and_modify(|variable| variable.value = None);
        }
    }

    /// Counts the variables of a term that is still to be compiled.
    pub fn expect(&mut self, term: &Term) {
        variable_names(term).for_each(|name| self.variables.entry(name.clone()).or_default().remaining += 1);
    }

    /// Counts off the variables of a term that has been compiled.
    pub fn consume(&mut self, term: &Term) {
        for name in variable_names(term) {
            self.variables.entry(name.clone()).and_modify(|variable| variable.remaining -= 1);
        }
    }

    pub fn has_environment(&self) -> bool {
        self.environment.is_some()
    }

    /// Notes that the compound in `environment` has these variables for its arguments.
    pub fn set_environment(&mut self, environment: Reg, names: &[&Name]) {
        self.environment = Some(environment);
        for (name, place) in names.iter().zip(1..) {
            let variable = self.variables.entry((*name).clone()).or_default();
            variable.place = Some(place);
            variable.is_matched = false;
        }
    }

    /// The environment, and where `name` is in it.
    pub fn place_of(&self, name: &str) -> Option<(Reg, u32)> {
        Some((self.environment?, self.variables.get(name)?.place?))
    }
}

pub fn variable_names(term: &Term) -> impl Iterator<Item = &Name> {
    term.subterms().filter_map(|term| if let Kind::Var(name) = term.kind() { Some(name) } else { None })
}
