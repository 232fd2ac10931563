//! What `assert/1`, `clause/2` and their family are made of.

use super::{Outcome, Table};
use crate::Purity::Effects;
use crate::exception::{Exception, indicator};
use crate::load::{Definition, ModuleId};
use crate::machine::{Access, Machine};
use crate::term::{Atom, Tag, Word};
use chr_parser::Term;

pub const TABLE: Table = &[
    ("$assert", 2, Effects, assert),
    ("$must_exist", 2, Effects, must_exist),
    ("$predicate", 6, Effects, predicate),
    ("$next_clause", 5, Effects, |m, a| {
        let next = m.next_clause(m.count_of(a[0])?, a[1], m.count_of(a[2])?.min(1 << 60) as i64, m.integer_of(a[3])?);
        Ok(next.is_some_and(|position| m.heap.unify(a[4], Word::int(position))))
    }),
    ("$clause", 4, Effects, |m, a| {
        let Some(clause) = m.fetch_clause(m.count_of(a[0])?, m.integer_of(a[1])?) else { return Ok(false) };
        Ok(m.heap.unify(a[2], m.heap.arg(clause, 0)) && m.heap.unify(a[3], m.heap.arg(clause, 1)))
    }),
    ("$reading", 1, Effects, |m, a| {
        m.note_reader(m.count_of(a[0])?);
        Ok(true)
    }),
    ("$retract", 2, Effects, |m, a| Ok(m.retract(m.count_of(a[0])?, m.integer_of(a[1])?).is_some())),
    ("$indicators", 2, Effects, indicators),
];

/// `'$assert'(Clause, AtEnd)`.
fn assert(m: &mut Machine, a: &[Word]) -> Outcome {
    let (module, clause) = m.strip_module(m.program.definitions.main, a[0])?;
    let is_rule = m.heap.has_functor(clause, Word::header(Atom::NECK, 2));
    let (head, body) =
        if is_rule { (m.heap.arg(clause, 0), m.heap.arg(clause, 1)) } else { (clause, Word::atom(Atom::TRUE)) };
    let (module, head) = m.strip_module(module, head)?;
    let body = if body.is(Tag::Var) { m.compound("call", &[body]) } else { body };
    m.callable(body)?;
    let Some(predicate) = m.predicate(module, m.callable(head)?, Access::Modify)? else { return Ok(false) };
    let before = m.database.bytes;
    m.assert(predicate, head, body, a[1] == Word::atom(Atom::TRUE));
    m.work(((m.database.bytes - before) / 64) as i64).map(|()| true)
}

/// `'$must_exist'(Module, Goal)`.
fn must_exist(m: &mut Machine, a: &[Word]) -> Outcome {
    let (module, functor) = (m.program.definitions.module_named(m.name_of(a[0])?), m.callable(a[1])?);
    if m.predicate(module, functor, Access::Call)?.is_some() {
        return Ok(true);
    }
    let missing = indicator(m.atoms.name(functor.name()), functor.arity());
    Err(Exception::new(Term::compound(
        "error",
        [Term::compound("existence_error", [Term::atom("procedure"), missing.clone()]), missing],
    )))
}

/// `'$predicate'(Qualified, Access, Module, Head, Predicate, Generation)` fails if there is no such predicate.
fn predicate(m: &mut Machine, a: &[Word]) -> Outcome {
    let (module, head) = m.strip_module(m.program.definitions.main, a[0])?;
    let access = if m.name_of(a[1])? == "modify" { Access::Modify } else { Access::Read };
    let Some(number) = m.predicate(module, m.callable(head)?, access)? else { return Ok(false) };
    let home = m.program.definitions.modules[m.database.predicates[number].module.0 as usize].clone();
    Ok(m.unify_atom(a[2], &home)?
        && m.unify(a[3], head)?
        && m.unify(a[4], Word::count(number))?
        && m.unify(a[5], Word::int(m.database.generation))?)
}

/// `'$indicators'(Name, List)`: the `Name/Arity` of what the program defines, under that name if it is given.
fn indicators(m: &mut Machine, a: &[Word]) -> Outcome {
    let defined =
        m.program.definitions.predicates.iter().filter(|(_, definition)| !matches!(definition, Definition::Dynamic(_)));
    let asserted = m.database.predicates.iter().filter(|predicate| predicate.module != ModuleId::SYSTEM);
    let keys =
        defined.map(|(key, _)| key.clone()).chain(asserted.map(|predicate| m.key(predicate.module, predicate.functor)));
    let wanted = a[0].as_atom().map(|name| m.atoms.name(name));
    let mut found: Vec<_> = keys
        .filter(|key| wanted.map_or(!key.name.starts_with('$'), |name| *name == key.name))
        .map(|key| (key.name, key.arity))
        .collect();
    found.sort();
    found.dedup();
    let list =
        m.heap.import_fresh(&mut m.atoms, &Term::list(found.iter().map(|(name, arity)| indicator(name, *arity))));
    m.unify(a[1], list)
}
