//! Inspecting, comparing and copying terms.

use super::{Outcome, Table};
use crate::exception::Exception;
use crate::meter::Limit;
use crate::number::{Binary, Number};
use crate::runtime::State;
use crate::signatures::Purity::{Effects, Function, Test};
use crate::term::{Atom, Heap, SEED, Tag, Undo, Word, mix};
use hashbrown::HashMap;
use std::cmp::Ordering;

pub const TABLE: Table = &[
    ("$unify", 2, Function, |m, a| m.unify(a[0], a[1])),
    ("same_term", 2, Test, |m, a| Ok(a[0] == a[1] || (a[0].is(Tag::Boxed) && m.heap.identical(a[0], a[1])))),
    ("duplicate_term", 2, Function, |m, a| duplicate(m, a[0]).and_then(|copy| m.unify(a[1], copy))),
    ("ground", 1, Test, |m, a| Ok(m.heap.is_ground(a[0]))),
    ("cyclic_term", 1, Test, |m, a| Ok(m.heap.is_cyclic(a[0]))),
    ("=@=", 2, Test, |m, a| Ok(are_variants(&m.heap, a[0], a[1]))),
    ("\\=@=", 2, Test, |m, a| Ok(!are_variants(&m.heap, a[0], a[1]))),
    ("?=", 2, Test, |m, a| Ok(m.heap.identical(a[0], a[1]) || unifier(&mut m.heap, a[0], a[1]).is_none())),
    ("subsumes_term", 2, Test, subsumes_term),
    ("unifiable", 3, Function, unifiable),
    ("unify_with_occurs_check", 2, Function, unify_with_occurs_check),
    ("compare", 3, Function, compare),
    ("functor", 3, Function, functor),
    ("$arg", 3, Function, arg),
    ("=..", 2, Function, univ),
    ("compound_name_arguments", 3, Function, compound_name_arguments),
    ("copy_term", 2, Function, copy_term),
    ("term_variables", 2, Function, |m, a| {
        let variables = m.heap.variables(a[0]);
        m.unify_list_of(a[1], &variables)
    }),
    ("term_hash", 2, Function, |m, a| {
        Ok(!m.heap.is_ground(a[0]) || m.heap.unify(a[1], Word::int((mix(SEED, m.heap.hash(SEED, a[0])) >> 40) as i64)))
    }),
    ("succ", 2, Function, succ),
    ("plus", 3, Function, plus),
];

/// These change a term in place.
pub const CHANGING: Table = &[
    ("setarg", 3, Effects, |m, a| {
        let cell = argument_cell(m, a[0], a[1])?;
        Ok(cell.inspect(|&cell| m.heap.set(cell, a[2])).is_some())
    }),
    ("nb_setarg", 3, Effects, |m, a| {
        let Some(cell) = argument_cell(m, a[0], a[1])? else { return Ok(false) };
        let value = duplicate(m, a[2])?;
        if !value.is_immediate() {
            m.control.freeze_heap(&mut m.heap);
        }
        m.heap[cell] = value;
        Ok(true)
    }),
];

/// The address of an argument that is about to be overwritten, if the compound has it.
fn argument_cell(m: &mut State, position: Word, compound: Word) -> Result<Option<usize>, Exception> {
    if !compound.is_compound() {
        return Err(m.wrong_type("compound", compound));
    } else if m.collector.is_static(compound.first_cell()) {
        return Err(Exception::permission_error("modify", "static_term", m.term(compound)));
    }
    let position = m.count_of(position)?;
    if m.heap.is_known_ground(compound) {
        m.heap.forget_ground(0);
    }
    Ok((1..=m.heap.args(compound).len()).contains(&position).then(|| compound.address() + position))
}

fn duplicate(m: &mut State, term: Word) -> Result<Word, Exception> {
    if term.is_immediate() {
        return Ok(term);
    }
    let snapshot = m.heap.snapshot(term);
    m.reserve(snapshot.bytes(), 1)?;
    Ok(m.heap.restore(&snapshot))
}

fn are_variants(heap: &Heap, left: Word, right: Word) -> bool {
    // The terms may share variables, so they are compared as separate copies.
    let mut copies = Heap::new();
    let [left, right] = [left, right].map(|term| copies.restore(&heap.snapshot(term)));
    let mut partners = HashMap::new();
    let tops = |left: Word, right: Word| {
        let is_same = match (left.tag(), right.tag()) {
            (Tag::Var, Tag::Var) => {
                *partners.entry(left).or_insert(right) == right && *partners.entry(right).or_insert(left) == left
            }
            (Tag::Struct | Tag::List, _) => copies.has_functor(right, copies.functor(left)),
            _ => copies.identical(left, right),
        };
        if is_same { Ordering::Equal } else { Ordering::Less }
    };
    copies.first_difference(left, right, tops).is_eq()
}

/// Runs `attempt` tentatively, with even a guard's heads open to binding.
fn unfenced<R>(heap: &mut Heap, attempt: impl FnOnce(&mut Heap, usize) -> R) -> R {
    let floor = heap.set_floor(0);
    let result = heap.tentatively(attempt);
    heap.set_floor(floor);
    result
}

/// The bindings that would make two terms equal, the last one first.
fn unifier(heap: &mut Heap, left: Word, right: Word) -> Option<Vec<[Word; 2]>> {
    unfenced(heap, |heap, start| {
        let binding = |change: &Undo, heap: &Heap| match *change {
            Undo::Cell { address, .. } => Some([Word::pointer(Tag::Var, address as usize), heap[address as usize]]),
            _ => None,
        };
        heap.unify(left, right)
            .then(|| heap.trail()[start..].iter().rev().filter_map(|change| binding(change, heap)).collect())
    })
}

fn unifiable(m: &mut State, a: &[Word]) -> Outcome {
    let Some(bindings) = unifier(&mut m.heap, a[0], a[1]) else { return Ok(false) };
    let equations: Vec<Word> = bindings.iter().map(|binding| m.heap.compound(Atom::EQUALS, binding)).collect();
    m.unify_list_of(a[2], &equations)
}

fn subsumes_term(m: &mut State, a: &[Word]) -> Outcome {
    let before = m.heap.variables(a[1]);
    Ok(unfenced(&mut m.heap, |heap, _| {
        let list = heap.list(&before);
        heap.unify(a[0], a[1])
            && before.iter().all(|&var| heap.resolve(var).is(Tag::Var))
            && heap.variables(list).len() == before.len()
    }))
}

fn unify_with_occurs_check(m: &mut State, a: &[Word]) -> Outcome {
    let was_cyclic = m.heap.is_cyclic(a[0]) || m.heap.is_cyclic(a[1]);
    Ok(m.heap.unify(a[0], a[1]) && (was_cyclic || !m.heap.is_cyclic(a[0])))
}

fn compare(m: &mut State, a: &[Word]) -> Outcome {
    let symbols = [Atom::LESS, Atom::EQUALS, Atom::GREATER];
    if !a[0].is(Tag::Var) && !symbols.contains(&m.atom_of(a[0])?) {
        return Err(Exception::domain_error("order", m.term(a[0])));
    }
    m.unify(a[0], Word::atom(symbols[(m.heap.compare(&m.atoms, a[1], a[2]) as i8 + 1) as usize]))
}

fn name_and_arity(heap: &Heap, term: Word) -> (Word, usize) {
    heap.callable(term).map_or((term, 0), |functor| (Word::atom(functor.name()), functor.arity()))
}

/// `name` applied to `args`. With none, any atomic term may be the name.
fn construct(m: &mut State, name: Word, args: &[Word]) -> Result<Word, Exception> {
    match name.as_atom() {
        Some(_) if args.len() > Word::MAX_ARITY => Err(Limit::Memory.into()),
        Some(name) => Ok(m.heap.compound(name, args)),
        None if name.is(Tag::Var) || name.is_compound() => Err(m.wrong_type("atomic", name)),
        None if args.is_empty() => Ok(name),
        None => Err(m.wrong_type("atom", name)),
    }
}

fn functor(m: &mut State, a: &[Word]) -> Outcome {
    if !a[0].is(Tag::Var) {
        let (name, arity) = name_and_arity(&m.heap, a[0]);
        return Ok(m.heap.unify(a[1], name) && m.heap.unify(a[2], Word::count(arity)));
    }
    let arity = m.count_of(a[2])?;
    m.reserve(arity, 24)?;
    let args: Vec<Word> = (0..arity).map(|_| m.heap.new_var()).collect();
    let term = construct(m, a[1], &args)?;
    m.unify(a[0], term)
}

fn arg(m: &mut State, a: &[Word]) -> Outcome {
    if !a[1].is_compound() {
        return Err(m.wrong_type("compound", a[1]));
    }
    let position = m.count_of(a[0])?.wrapping_sub(1);
    Ok(m.heap.args(a[1]).get(position).copied().is_some_and(|arg| m.heap.unify(a[2], arg)))
}

fn univ(m: &mut State, a: &[Word]) -> Outcome {
    if !a[0].is(Tag::Var) {
        let parts = [&[name_and_arity(&m.heap, a[0]).0], m.heap.args(a[0])].concat();
        return m.unify_list_of(a[1], &parts);
    }
    let parts = m.list_of(a[1])?;
    let (&name, args) = parts.split_first().ok_or_else(|| Exception::domain_error("non_empty_list", m.term(a[1])))?;
    let term = construct(m, name, args)?;
    m.unify(a[0], term)
}

fn compound_name_arguments(m: &mut State, a: &[Word]) -> Outcome {
    if !a[0].is(Tag::Var) && !a[0].is_compound() {
        return Err(m.wrong_type("compound", a[0]));
    }
    let parts = m.heap.cons(a[1], a[2]);
    univ(m, &[a[0], parts])
}

fn copy_term(m: &mut State, a: &[Word]) -> Outcome {
    let copy = if m.heap.is_ground(a[0]) { a[0] } else { duplicate(m, a[0])? };
    m.unify(a[1], copy)
}

fn natural(m: &State, term: Word) -> Result<Number, Exception> {
    m.count_of(term)?;
    m.heap.number(term).ok_or_else(Exception::instantiation_error)
}

fn succ(m: &mut State, a: &[Word]) -> Outcome {
    if a[0].is(Tag::Var) {
        let before = Binary::Subtract.apply(natural(m, a[1])?, Number::Int(1))?;
        return Ok(!before.is_negative() && m.unify_number(a[0], before)?);
    } else if !a[1].is(Tag::Var) {
        natural(m, a[1])?;
    }
    m.unify_number(a[1], Binary::Add.apply(natural(m, a[0])?, Number::Int(1))?)
}

fn plus(m: &mut State, a: &[Word]) -> Outcome {
    let (unknown, function, operands) = match (a[0].is(Tag::Var), a[1].is(Tag::Var)) {
        (true, _) => (a[0], Binary::Subtract, [a[2], a[1]]),
        (_, true) => (a[1], Binary::Subtract, [a[2], a[0]]),
        _ => (a[2], Binary::Add, [a[0], a[1]]),
    };
    let [left, right] = operands.map(|term| m.heap.number(term).ok_or_else(|| m.wrong_type("integer", term)));
    m.unify_number(unknown, function.apply(left?, right?)?)
}
