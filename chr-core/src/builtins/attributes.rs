//! Attributed variables, and looking into the constraint store.

use super::{Outcome, Table};
use crate::Purity::Effects;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Atom, Attribute, Tag, Word};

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
    ("$constraints", 2, Effects, |m, a| {
        let wanted = m.heap.callable(a[0]);
        let constraints = m.store.constraints(&m.heap, |functor| a[0].is(Tag::Var) || Some(functor) == wanted);
        unify_constraints(m, a[1], &constraints)
    }),
    ("$watchers", 2, Effects, watchers),
];

fn set_attribute(m: &mut Machine, var: Word, name: Word, value: Option<Word>) -> Outcome {
    m.atom_of(name)?;
    let cell = m.heap.ensure_attributes(var) + Attribute::Values as usize;
    let mut pairs = m.list_of(m.heap[cell])?;
    let position = pairs.iter().position(|&pair| m.heap.arg(pair, 0) == name);
    let replaced = position.map_or(pairs.len()..pairs.len(), |at| at..at + 1);
    pairs.splice(replaced, value.map(|value| m.heap.compound(Atom::EQUALS, &[name, value])));
    let list = m.heap.list(&pairs);
    m.heap.set(cell, list);
    m.has_coroutines = true;
    Ok(true)
}

/// `'$watchers'(Term, Constraints)`: those that mention a variable of the term, the oldest first.
fn watchers(m: &mut Machine, a: &[Word]) -> Outcome {
    let mut constraints: Vec<Word> =
        m.heap.variables(a[0]).into_iter().flat_map(|var| m.heap.all_watchers(var)).collect();
    constraints.sort_by_key(|&constraint| m.heap.age(constraint));
    constraints.dedup();
    unify_constraints(m, a[1], &constraints)
}

fn unify_constraints(m: &mut Machine, list: Word, constraints: &[Word]) -> Outcome {
    let mut as_term = |&constraint: &Word| {
        let (name, args) = m.store.parts(&m.heap, constraint);
        m.heap.compound(name, &Vec::from(args))
    };
    let terms: Vec<Word> = constraints.iter().map(&mut as_term).collect();
    m.unify_list_of(list, &terms)
}
