//! Attributed variables, and looking into the constraint store.

use super::{Outcome, Table};
use crate::exception::Exception;
use crate::load::ModuleId;
use crate::runtime::State;
use crate::signatures::Purity::Effects;
use crate::term::{Atom, Attribute, Tag, Word};
use chr_parser::Term;

pub const TABLE: Table = &[
    ("attvar", 1, Effects, |m, a| Ok(a[0].is(Tag::Var) && !m.heap.is_idle(a[0]))),
    ("get_attr", 3, Effects, |m, a| {
        let value = a[0].is(Tag::Var).then(|| m.heap.attribute_value(a[0], a[1])).flatten();
        Ok(value.is_some_and(|value| m.heap.unify(a[2], value)))
    }),
    ("put_attr", 3, Effects, |m, a| match a[0].is(Tag::Var) {
        true => set_attribute(m, a[0], a[1], Some(a[2])),
        false => Err(Exception::error("uninstantiation_error", [m.term(a[0])])),
    }),
    ("del_attr", 2, Effects, |m, a| if a[0].is(Tag::Var) { set_attribute(m, a[0], a[1], None) } else { Ok(true) }),
    ("$attributes", 2, Effects, |m, a| {
        let values = a[0].is(Tag::Var).then(|| m.heap.attribute(a[0], Attribute::Values)).flatten();
        m.unify(a[1], values.unwrap_or(Word::NIL))
    }),
    ("$constraints", 3, Effects, constraints),
    ("$modules", 1, Effects, |m, a| {
        // The main one comes first.
        let program = &m.program.definitions;
        let others = (1..program.modules.len() as u32).map(ModuleId).filter(|&module| module != program.main);
        let names = Term::list([program.main].into_iter().chain(others).map(|module| program.module_term(module)));
        let names = m.heap.import_fresh(&mut m.atoms, &names);
        m.unify(a[0], names)
    }),
    ("$watchers", 2, Effects, watchers),
];

fn set_attribute(m: &mut State, var: Word, name: Word, value: Option<Word>) -> Outcome {
    m.atom_of(name)?;
    let cell = m.heap.ensure_attributes(var) + Attribute::Values as usize;
    let mut pairs = m.list_of(m.heap[cell])?;
    let position = pairs.iter().position(|&pair| m.heap.arg(pair, 0) == name);
    let replaced = position.map_or(pairs.len()..pairs.len(), |at| at..at + 1);
    pairs.splice(replaced, value.map(|value| m.heap.compound(Atom::EQUALS, &[name, value])));
    let list = m.heap.list(&pairs);
    m.heap.set(cell, list);
    m.observation.note_coroutine();
    Ok(true)
}

/// `'$constraints'(Module, Pattern, Constraints)`: those that may unify with the pattern, kind by kind as declared and
/// the newest first. With an unbound module they come from all.
fn constraints(m: &mut State, a: &[Word]) -> Outcome {
    let program = &m.program.definitions;
    let module = a[0].as_atom().map(|name| program.module_named(m.atoms.name(name)));
    let is_wanted = |&kind: &_| {
        module.map_or(!program.is_hidden(kind) || !a[1].is(Tag::Var), |module| {
            program.constraint(kind).key.module == module
        }) && (a[1].is(Tag::Var) || m.heap.callable(a[1]) == Some(m.store.layout(kind).functor))
    };

    let pattern: Vec<(usize, Word)> = m
        .heap
        .args(a[1])
        .iter()
        .map(|&arg| m.heap.resolve(arg))
        .enumerate()
        .filter(|(_, arg)| !arg.is(Tag::Var))
        .collect();
    let may_unify = |args: &[Word]| pattern.iter().all(|&(position, wanted)| !m.heap.clash(wanted, args[position]));
    let constant = pattern.iter().copied().find(|(_, wanted)| wanted.is_immediate());

    let mut found = Vec::new();
    for kind in m.store.kinds().filter(is_wanted).collect::<Vec<_>>() {
        if let Some(constant) = constant {
            let candidates = m.store.with_argument(&m.heap, &m.control, kind, constant);
            found
                .extend(candidates.into_iter().filter(|&constraint| may_unify(m.store.arguments(&m.heap, constraint))));
        } else {
            found.extend(m.store.of_kind(&m.heap, kind, may_unify));
        }
    }
    unify_constraints(m, a[2], &found)
}

/// `'$watchers'(Term, Constraints)`: those that mention a variable of the term, the oldest first.
fn watchers(m: &mut State, a: &[Word]) -> Outcome {
    let mut constraints: Vec<Word> =
        m.heap.variables(a[0]).into_iter().flat_map(|var| m.heap.all_watchers(var)).collect();
    constraints.retain(|&constraint| !m.program.definitions.is_hidden(m.heap.kind(constraint)));
    m.heap.tab().charge(constraints.len());
    constraints.sort_by_key(|&constraint| m.heap.age(constraint));
    constraints.dedup();
    unify_constraints(m, a[1], &constraints)
}

fn unify_constraints(m: &mut State, list: Word, constraints: &[Word]) -> Outcome {
    let mut as_term = |&constraint: &Word| {
        let args = m.store.arguments(&m.heap, constraint).to_vec();
        m.heap.compound(m.store.name(&m.heap, constraint), &args)
    };
    let terms: Vec<Word> = constraints.iter().map(&mut as_term).collect();
    m.unify_list_of(list, &terms)
}
