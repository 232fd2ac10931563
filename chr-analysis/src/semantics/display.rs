//! States as text.

use super::{State, Tree, Var};
use chr_core::{Outline, Program};
use chr_parser::{Style, Term};
use hashbrown::HashMap;
use serde_json::{Map, Value, json};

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

    pub fn json(&self, program: &Program, globals: &[String]) -> Value {
        let mut names = Names::new(program, globals, self);
        let quoted = |term: Term| Value::from(Outline(program).operators().show(&term, Style::QUOTED).to_string());
        let bindings: Map<_, _> =
            names.bindings(globals, self).into_iter().map(|(name, value)| (name, quoted(value))).collect();
        let store: Value = self.constraints.iter().map(|constraint| quoted(names.term(constraint))).collect();
        let built_ins: Value = self.built_ins().map(|goal| quoted(names.term(&goal))).collect();
        json!({
            "failed": self.is_failed,
            "bindings": bindings,
            "store": store,
            "built_ins": built_ins,
            "text": self.text(program, globals),
        })
    }
}
