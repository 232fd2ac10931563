//! States as text.

use super::{Functor, State, Tree, Var};
use chr_core::{Outline, Program};
use chr_parser::{Style, Term};
use hashbrown::HashMap;
use serde::Serialize;
use serde_json::{Map, Value};

/// Names for the variables of one state: a global's own, or else `_A`, `_B`, ...
pub struct Names<'p> {
    program: &'p Program,
    known: HashMap<Var, String>,
    locals: Option<usize>,
}

impl<'p> Names<'p> {
    /// Every variable is `_`.
    pub fn anonymous(program: &'p Program) -> Names<'p> {
        Names { program, known: HashMap::new(), locals: None }
    }

    pub fn new(program: &'p Program, globals: &[String], state: &State) -> Names<'p> {
        let unbound = state.globals.iter().zip(globals).rev().filter_map(|(value, name)| match value {
            Tree::Var(var) => Some((*var, name.clone())),
            _ => None,
        });
        Names { program, known: unbound.collect(), locals: Some(0) }
    }

    pub fn term(&mut self, tree: &Tree) -> Term {
        tree.to_term(&mut |var| match &mut self.locals {
            None => Term::var("_"),
            Some(count) => Term::var(
                self.known
                    .entry(var)
                    .or_insert_with(|| format!("_{}", letter(std::mem::replace(count, *count + 1))))
                    .as_str(),
            ),
        })
    }

    pub fn show(&mut self, tree: &Tree) -> String {
        Outline(self.program).operators().show_goal(&self.term(tree))
    }

    fn bindings(&mut self, globals: &[String], state: &State) -> Vec<(String, Term)> {
        let values = globals.iter().zip(&state.globals).map(|(name, value)| (name.clone(), self.term(value)));
        values.filter(|(name, value)| value.as_var() != Some(name)).collect()
    }
}

/// `A`, `B`, ..., `Z`, `A1`, ...
pub fn letter(number: usize) -> String {
    Term::compound("$VAR", [(number as i64).into()]).to_string()
}

/// The rules' own names for the variables, where they have one and it is free.
pub fn distinct_names(wishes: impl Iterator<Item = Option<String>>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for wish in wishes.map(|wish| wish.filter(|name| !name.starts_with('_'))) {
        let mut offers = (0..).map(|number| match &wish {
            Some(name) if number == 0 => name.clone(),
            Some(name) => format!("{name}{number}"),
            None => letter(number),
        });
        names.extend(offers.find(|offer| !names.contains(offer)));
    }
    names
}

pub fn show_functor((name, arity): &Functor) -> String {
    format!("{}/{arity}", Term::atom(name.as_str()))
}

/// A state, as JSON has it.
#[derive(Serialize)]
pub struct StateDetails {
    failed: bool,
    bindings: Map<String, Value>,
    store: Vec<String>,
    built_ins: Vec<String>,
    text: String,
}

impl State {
    fn built_ins(&self) -> impl Iterator<Item = Tree> {
        self.integers.goals().chain(self.pending.iter().map(|(_, goal)| goal.clone()))
    }

    /// The state as a goal: its equations, its other built-ins, and its constraints.
    pub fn text(&self, program: &Program, globals: &[String]) -> String {
        let mut names = Names::new(program, globals, self);
        let equation = |(name, value): (String, Term)| {
            Outline(program).operators().show_goal(&Term::compound("=", [Term::var(name), value]))
        };
        let mut goals: Vec<String> = names.bindings(globals, self).into_iter().map(equation).collect();
        goals.extend(self.built_ins().chain(self.constraints.iter().cloned()).map(|goal| names.show(&goal)));
        if goals.is_empty() { (!self.is_failed).to_string() } else { goals.join(", ") }
    }

    pub fn details(&self, program: &Program, globals: &[String]) -> StateDetails {
        let mut names = Names::new(program, globals, self);
        let quoted = |term: Term| Outline(program).operators().show(&term, Style::QUOTED).to_string();
        StateDetails {
            failed: self.is_failed,
            bindings: names
                .bindings(globals, self)
                .into_iter()
                .map(|(name, value)| (name, quoted(value).into()))
                .collect(),
            store: self.constraints.iter().map(|constraint| quoted(names.term(constraint))).collect(),
            built_ins: self.built_ins().map(|goal| quoted(names.term(&goal))).collect(),
            text: self.text(program, globals),
        }
    }
}
