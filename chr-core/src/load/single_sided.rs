//! Clauses written `Head, Guard => Body`, whose heads match a call without binding it, and which then commit.

use super::files::File;
use super::{Definition, Key, Loading};
use chr_parser::{Clause, Syntax, Term};
use hashbrown::HashSet;

/// The ordinary clause that does the same, if `term` is such a clause.
pub fn translate(term: &Term) -> Option<Clause> {
    let Some(("=>", [left, body])) = term.parts() else { return None };
    let goals = left.operands(",");
    let (head, mut guard) = (goals[0], &goals[1..]);
    let mut matcher = Matcher::default();
    let general = match head.parts()? {
        (":", [module, inner]) => Term::compound(":", [module.clone(), matcher.open(inner)?]).at(head.span()),
        _ => matcher.open(head)?,
    };
    matcher.finish();

    // As in SWI-Prolog, a guard that starts by giving an argument's shape still only matches.
    let mut unshaped: Vec<&Term> = head.args().iter().filter(|arg| arg.as_var().is_some()).collect();
    while let [first, rest @ ..] = guard {
        if let Some((argument, pattern)) = shape(first).filter(|(argument, _)| unshaped.contains(argument)) {
            unshaped.retain(|&other| other != argument);
            matcher.pending.push((argument.clone(), pattern));
            matcher.finish();
        } else if first.as_atom() != Some("true") {
            break;
        }
        guard = rest;
    }
    let rest = guard.iter().map(|&goal| goal.clone()).chain([Term::atom("!"), body.clone()]);
    Some(Clause { head: general, body: Term::conjunction(matcher.tests.into_iter().chain(rest)) })
}

/// The variable and the other side of an equation that has just one.
fn shape(goal: &Term) -> Option<(&Term, &Term)> {
    let Some(("=", [left, right])) = goal.parts() else { return None };
    [(left, right), (right, left)].into_iter().find(|(one, other)| one.as_var().is_some() && other.as_var().is_none())
}

#[derive(Default)]
struct Matcher<'t> {
    /// The variables that have a value.
    known: HashSet<&'t str>,
    /// Variables, each with the pattern that its value has yet to match.
    pending: Vec<(Term, &'t Term)>,
    tests: Vec<Term>,
}

impl<'t> Matcher<'t> {
    /// The top of `pattern`, with a new variable for each argument.
    fn open(&mut self, pattern: &'t Term) -> Option<Term> {
        let (name, args) = pattern.parts()?;
        let variable = |arg: &'t Term| {
            if arg.as_var().is_some_and(|name| self.known.insert(name)) {
                return arg.clone();
            }
            let value = Term::var("_");
            self.pending.push((value.clone(), arg));
            value
        };
        let variables: Vec<Term> = args.iter().map(variable).collect();
        Some(Term::compound(name, variables).at(pattern.span()))
    }

    fn finish(&mut self) {
        while let Some((value, pattern)) = self.pending.pop() {
            match (!pattern.args().is_empty()).then(|| self.open(pattern)).flatten() {
                Some(top) => {
                    self.tests.extend([Term::compound("nonvar", [value.clone()]), Term::compound("=", [value, top])])
                }
                None => self.tests.push(Term::compound("==", [value, pattern.clone()])),
            }
        }
    }
}

impl Loading<'_> {
    /// Translates `term`, unless its `=>` is more likely a slip for `<=>` or `==>`: its head is a constraint, or nothing
    /// shows that the author declares constraints.
    pub(super) fn single_sided(&mut self, term: &Term, file: &File) -> Option<Clause> {
        let clause = translate(term).filter(|_| file.exports.is_some() || !self.declaring_units.is_empty())?;
        let key = match clause.head.parts()? {
            (":", [module, inner]) => Key::of(self.program.module_named(module.as_atom()?), inner)?,
            ("|" | "\\" | ";", [_, _]) => return None,
            _ => Key::of(file.module, &clause.head)?,
        };
        if matches!(self.program.definition(&key), Some((_, Definition::Constraint(_)))) {
            return None;
        }
        self.single_sided.insert(key);
        Some(clause)
    }

    /// Makes it an error for a call to match none of its predicate's clauses.
    pub(super) fn close_single_sided(&mut self) {
        for key in self.single_sided.drain() {
            if let Some(Definition::Clauses(clauses)) = self.program.predicates.get_mut(&key) {
                let head = Term::compound(key.name, (0..key.arity).map(|_| Term::var("_")));
                let cause = Term::compound("existence_error", [Term::atom("matching_rule"), head.clone()]);
                let body = Term::compound("throw", [Term::compound("error", [cause, Term::var("_")])]);
                clauses.push(Clause { head, body });
            }
        }
    }
}
