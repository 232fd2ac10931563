//! Calls to what is not defined.

use super::Linter;
use crate::load::{Callee, Constraint, Definitions, Key, ModuleId};
use crate::syntax;
use chr_parser::{Syntax, Term};
use hashbrown::{HashMap, HashSet};

/// Each suggestion reads every name, and a file that needs this many is not suffering from typos.
const MOST_SUGGESTIONS: usize = 100;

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
                            && !asserted.contains(&goal.indicator())
                            && !is_internal(self.program, &key) =>
                    {
                        let is_affordable = suggestions.len() < MOST_SUGGESTIONS;
                        let meant = suggestions
                            .entry(key.clone())
                            .or_insert_with(|| is_affordable.then(|| nearest(self.program, &key)).flatten())
                            .clone();
                        self.warn(goal.span(), format!("unknown predicate {key}"), meant.as_ref().map(did_you_mean));
                        meant.iter().for_each(|meant| self.offer(&key.name, &meant.name));
                    }
                    None if goal.as_var().is_none() => self.warn(goal.span(), format!("`{goal}` is not a goal"), None),
                    _ => {}
                }
            }
        }
    }
}

impl Linter<'_> {
    /// In a file with no declarations, what a body calls is taken for a constraint. One that no head mentions is
    /// usually a result, unless it is very like a name that the program uses or is given.
    pub(super) fn near_misses(&mut self) {
        let program = self.program;
        let in_heads: HashSet<usize> =
            program.rules.iter().flat_map(|loaded| &loaded.constraints).map(|id| id.0 as usize).collect();
        let is_loose = |&(id, constraint): &(usize, &Constraint)| !constraint.is_declared && !in_heads.contains(&id);
        let loose: Vec<&Constraint> =
            program.constraints.iter().enumerate().filter(is_loose).map(|(_, loose)| loose).collect();
        let own: Vec<&Key> = program
            .predicates
            .keys()
            .filter(|key| loose.iter().take(MOST_SUGGESTIONS).all(|loose| loose.key != **key))
            .collect();
        let given = if loose.is_empty() { Vec::new() } else { callable_names(program) };

        for Constraint { key, span, .. } in loose.into_iter().take(MOST_SUGGESTIONS) {
            let is_given =
                |known: &Key| program.definition(known).is_none() && !matches!(program.resolve(known), Callee::Unknown);
            let alike = given.iter().filter(|name| name.len() > 4 && is_typo(&key.name, name));
            let alike = alike.map(|name| Key { name: name.as_str().into(), ..key.clone() }).filter(is_given);
            let is_near = |known: &&&Key| {
                if known.name == key.name {
                    known.arity.abs_diff(key.arity) == 1
                } else {
                    known.arity == key.arity && is_typo(&key.name, &known.name)
                }
            };
            let meant = own.iter().filter(is_near).map(|&known| known.clone()).min().or_else(|| alike.min());

            let help = match &meant {
                _ if matches!(&*key.name, "/\\" | "&") => "goals are joined by a comma".into(),
                _ if &*key.name == "\\/" => "alternatives are joined by a semicolon".into(),
                Some(meant) => did_you_mean(meant),
                None => continue,
            };
            self.warn(*span, format!("no rule or clause is about {key}, so it just stays in the store"), Some(help));
            meant.iter().for_each(|meant| self.offer(&key.name, &meant.name));
        }
    }
}

/// Whether `written` is one slip of the fingers from `known`. Names that differ by an ending, such as `edge` and `edges`
/// or `step1` and `step2`, are more likely meant, and so are short words with another letter.
fn is_typo(written: &str, known: &str) -> bool {
    let stem = |name| str::trim_end_matches(name, |c: char| c.is_ascii_digit() || c == '_');
    let is_variant = written.starts_with(known)
        || known.strip_suffix('s') == Some(written)
        || written.ends_with(known)
        || stem(written) == stem(known);
    if is_variant || written.len().abs_diff(known.len()) > 1 || !(4..100).contains(&known.len()) {
        return false;
    }
    let is_swap = strsim::levenshtein(written, known) == 2;
    strsim::damerau_levenshtein(written, known) == 1
        && (is_swap || known.len() >= 6 || (known.len() == 5 && written.len() == 4))
}

/// Whether the library can call this, which matters only to one who checks the library's own files.
fn is_internal(program: &Definitions, key: &Key) -> bool {
    key.name.starts_with('$') && !matches!(program.resolve(&key.in_module(ModuleId::SYSTEM)), Callee::Unknown)
}

/// The program's own names, then the built-in ones.
pub fn callable_names(program: &Definitions) -> Vec<String> {
    let mut own: Vec<&str> = program.predicates.keys().map(|key| &*key.name).collect();
    let mut given: Vec<&str> =
        program.builtins.names().chain(program.library.names().map(|name| -> &str { name })).collect();
    given.extend(syntax::INLINE_NAMES.split(' '));
    own.sort_unstable();
    given.sort_unstable();
    let mut seen = HashSet::new();
    own.into_iter().chain(given).filter(|name| !name.starts_with('$') && seen.insert(*name)).map(String::from).collect()
}

/// The predicate that an unknown one was perhaps meant to be.
pub fn suggestion(program: &Definitions, unknown: &Key) -> Option<String> {
    nearest(program, unknown).as_ref().map(did_you_mean)
}

fn did_you_mean(key: &Key) -> String {
    format!("did you mean {key}?")
}

fn nearest(program: &Definitions, unknown: &Key) -> Option<Key> {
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
    Some(key)
}

#[cfg(test)]
mod tests {
    use super::is_typo;

    #[test]
    fn a_typo_is_told_from_a_related_name() {
        assert!(is_typo("cuont", "count") && is_typo("writln", "writeln") && is_typo("prme", "prime"));
        assert!(
            !is_typo("edges", "edge")
                && !is_typo("step2", "step1")
                && !is_typo("cold", "gold")
                && !is_typo("female", "male")
        );
    }
}
