//! What `assert/1`, `clause/2` and their family are made of.

use super::{Outcome, Table};
use crate::exception::{Exception, indicator};
use crate::load::{Definition, Key, ModuleId};
use crate::runtime::meta_call::{callable, strip_module};
use crate::runtime::{Access, PredicateId, State, stored_form};
use crate::signatures::Purity::{Effects, Function};
use crate::term::{Atom, Tag, Word};
use chr_parser::Term;

pub const TABLE: Table = &[
    ("$assert", 2, Effects, assert),
    ("$must_exist", 2, Effects, must_exist),
    ("$predicate", 6, Effects, predicate),
    ("$next_clause", 5, Effects, |m, a| {
        let (generation, after) = (m.integer_of(a[2])?.clamp(0, 1 << 60), m.integer_of(a[3])?);
        let predicate = predicate_of(m, a[0])?;
        let next = m.database.next(&m.heap, predicate, a[1], generation, after);
        Ok(next.is_some_and(|position| m.heap.unify(a[4], Word::int(position))))
    }),
    ("$clause", 4, Effects, |m, a| {
        let Some(clause) = m.database.clause(predicate_of(m, a[0])?, m.integer_of(a[1])?) else { return Ok(false) };
        let clause = m.heap.restore(clause);
        Ok(m.heap.unify(a[2], m.heap.arg(clause, 0)) && m.heap.unify(a[3], m.heap.arg(clause, 1)))
    }),
    ("$reading", 1, Effects, |m, a| {
        let predicate = predicate_of(m, a[0])?;
        m.database.note_reader(&m.control, predicate);
        Ok(true)
    }),
    ("$retract", 2, Effects, |m, a| {
        let (predicate, position) = (predicate_of(m, a[0])?, m.integer_of(a[1])?);
        Ok(m.database.retract(&m.control, predicate, position).is_some())
    }),
    ("$main_module", 1, Effects, |m, a| {
        let program = m.program.definitions.clone();
        m.unify_atom(a[0], &program.modules[program.main.0 as usize])
    }),
    ("$indicators", 3, Effects, indicators),
];

/// What reads only the program's own text, and so depends on nothing but its arguments.
pub const STATIC: Table = &[("$next_static_clause", 4, Function, next_static_clause)];

/// `'$next_static_clause'(Module, Head, Last, Next)`: the number of the next clause that may unify with `Head`.
fn next_static_clause(m: &mut State, a: &[Word]) -> Outcome {
    let (module, last) = (m.program.definitions.module_named(m.name_of(a[0])?), m.integer_of(a[2])?);
    let Some(predicate) = find(m, module, a[1], Access::Read)? else { return Ok(false) };
    let next = m.database.next(&m.heap, predicate, a[1], m.database.generation(), last);
    Ok(next.is_some_and(|number| m.heap.unify(a[3], Word::int(number))))
}

fn predicate_of(m: &State, number: Word) -> Result<PredicateId, Exception> {
    m.count_of(number).map(PredicateId)
}

/// The predicate of `head` in `module`, if the database has it.
fn find(m: &mut State, module: ModuleId, head: Word, access: Access) -> Result<Option<PredicateId>, Exception> {
    let functor = callable(m, head, 0)?;
    m.database.find((&m.program.definitions, &mut m.heap, &mut m.atoms), (module, functor), access)
}

/// `'$assert'(Clause, AtEnd)`.
fn assert(m: &mut State, a: &[Word]) -> Outcome {
    let (module, clause) = strip_module(m, m.program.definitions.main, a[0])?;
    let is_rule = m.heap.has_functor(clause, Word::header(Atom::NECK, 2));
    let (head, body) =
        if is_rule { (m.heap.arg(clause, 0), m.heap.arg(clause, 1)) } else { (clause, Word::atom(Atom::TRUE)) };
    let (module, head) = strip_module(m, module, head)?;
    let body = if body.is(Tag::Var) { m.heap.compound(m.atoms.intern("call"), &[body]) } else { body };
    callable(m, body, 0)?;

    let clause = stored_form(&mut m.heap, head, body);
    m.reserve_lasting(clause.bytes())?;
    let Some(predicate) = find(m, module, head, Access::Modify)? else { return Ok(false) };
    m.database.assert(predicate, clause, a[1] == Word::atom(Atom::TRUE));
    Ok(true)
}

/// `'$must_exist'(Module, Goal)`.
fn must_exist(m: &mut State, a: &[Word]) -> Outcome {
    let (module, functor) = (m.program.definitions.module_named(m.name_of(a[0])?), callable(m, a[1], 0)?);
    if find(m, module, a[1], Access::Call)?.is_some() {
        return Ok(true);
    }
    let missing = indicator(m.atoms.name(functor.name()), functor.arity());
    Err(Exception::new(Term::compound(
        "error",
        [Term::compound("existence_error", [Term::atom("procedure"), missing.clone()]), missing],
    )))
}

/// `'$predicate'(Qualified, Access, Module, Head, Predicate, Generation)` fails if there is no such predicate.
fn predicate(m: &mut State, a: &[Word]) -> Outcome {
    let (module, head) = strip_module(m, m.program.definitions.main, a[0])?;
    let access = if m.name_of(a[1])? == "modify" { Access::Modify } else { Access::Read };
    let Some(number) = find(m, module, head, access)? else { return Ok(false) };
    let home = m.program.definitions.modules[m.database.module_of(number).0 as usize].clone();
    Ok(m.unify_atom(a[2], &home)?
        && m.unify(a[3], head)?
        && m.unify(a[4], Word::count(number.0))?
        && m.unify(a[5], Word::int(m.database.generation()))?)
}

/// `'$indicators'(Module, Name, List)`: the `Module:Name/Arity` of what the program defines, under that name if it is
/// given. A module that is given must see the predicate, and one that is not is its home.
fn indicators(m: &mut State, a: &[Word]) -> Outcome {
    let program = &m.program.definitions;
    let defined = program.predicates.iter().filter(|(_, definition)| !matches!(definition, Definition::Dynamic(_)));
    let asserted = m.database.all().filter(|(module, _)| *module != ModuleId::SYSTEM);
    let asserted = asserted.map(|(module, functor)| Key {
        module,
        name: m.atoms.name(functor.name()).clone(),
        arity: functor.arity(),
    });
    let all = defined.map(|(key, _)| key.clone()).chain(asserted).inspect(|_| m.heap.tab().charge(2));

    let [viewer, name] = [a[0], a[1]].map(|arg| arg.as_atom().map(|name| m.atoms.name(name)));
    let has_name = |key: &Key| name.map_or(!key.name.starts_with('$'), |name| *name == key.name);
    let is_seen = |key: &Key| {
        viewer.map(|viewer| program.module_named(viewer)).is_none_or(|viewer| {
            let is_imported = program.definition(&key.in_module(viewer)).is_some_and(|(home, _)| home == key);
            is_imported || [viewer, ModuleId::USER].contains(&key.module)
        })
    };
    let qualified = |key: Key| (key.name, key.arity, viewer.unwrap_or(&program.modules[key.module.0 as usize]).clone());
    let mut found: Vec<_> = all.filter(|key| has_name(key) && is_seen(key)).map(qualified).collect();
    found.sort();
    found.dedup();

    let entries = found
        .into_iter()
        .map(|(name, arity, module)| Term::compound(":", [Term::atom(module), indicator(&name, arity)]));
    let list = m.heap.import_fresh(&mut m.atoms, &Term::list(entries));
    m.unify(a[2], list)
}
