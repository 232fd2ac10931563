//! Calls to what is not defined.

use super::Linter;
use crate::load::{Callee, Definitions, Key};
use crate::syntax;
use chr_parser::{Term, Syntax};
use hashbrown::{HashMap, HashSet};

impl Linter<'_> {
    pub(super) fn unknown_predicates(&mut self) {
        let bodies = self.bodies();
        let asserted: HashSet<String> =
            bodies.iter().flat_map(|(_, body)| syntax::asserted_heads(body)).map(Term::indicator).collect();
        let mut suggestions = HashMap::new();
        for (module, body) in bodies {
            for goal in syntax::called_goals(body) {
                match Key::of(module, goal) {
                    Some(key)
                        if matches!(self.program.resolve(&key), Callee::Unknown)
                            && !asserted.contains(&goal.indicator()) =>
                    {
                        // Each suggestion reads every name, and a file with this many is not suffering from typos.
                        let is_affordable = suggestions.len() < 100;
                        let help = suggestions
                            .entry(key.clone())
                            .or_insert_with(|| is_affordable.then(|| suggestion(self.program, &key)).flatten());
                        self.warn(goal.span(), format!("unknown predicate {key}"), help.clone());
                    }
                    None if goal.as_var().is_none() => self.warn(goal.span(), format!("`{goal}` is not a goal"), None),
                    _ => {}
                }
            }
        }
    }
}

/// The program's own names, then the built-in ones.
pub fn callable_names(program: &Definitions) -> Vec<String> {
    let mut own: Vec<&str> = program.predicates.keys().map(|key| &*key.name).collect();
    let mut given: Vec<&str> = program.builtins.names().chain(program.library.names().map(|name| -> &str { name })).collect();
    given.extend(syntax::INLINE_NAMES.split(' '));
    own.sort_unstable();
    given.sort_unstable();
    let mut seen = HashSet::new();
    own.into_iter().chain(given).filter(|name| !name.starts_with('$') && seen.insert(*name)).map(String::from).collect()
}

/// The predicate that an unknown one was perhaps meant to be.
pub fn suggestion(program: &Definitions, unknown: &Key) -> Option<String> {
    let nearest_arity = |name: &str| {
        let own = program.predicates.keys().filter(|key| &*key.name == name).map(|key| key.arity);
        let keys = own.chain(0..=8).map(|arity| Key { module: unknown.module, name: name.into(), arity });
        keys.filter(|key| !matches!(program.resolve(key), Callee::Unknown))
            .min_by_key(|key| (key.arity.abs_diff(unknown.arity), key.arity))
    };
    let (names, length) = (callable_names(program), unknown.name.chars().count());
    let similar = names.iter().filter(|name| name.len().abs_diff(unknown.name.len()) <= 8 && length < 100);
    let distances = similar.map(|name| (strsim::damerau_levenshtein(name, &unknown.name), name));
    let near = distances.filter(|(distance, _)| *distance <= (length / 3).min(3));
    let (_, key) = near
        .filter_map(|(distance, name)| Some((distance, nearest_arity(name)?)))
        .min_by_key(|(distance, key)| (*distance, key.arity != unknown.arity))?;
    Some(format!("did you mean {key}?"))
}
