//! The work of the instructions that build terms and take them apart.

use crate::compile::ir::{Case, Label, Operand, Part, Slot};
use crate::runtime::State;
use crate::syntax::TypeTest;
use crate::term::{Boxed, Heap, Tag, Word};

#[inline(always)]
pub fn make(state: &mut State, functor: Word, args: &[Operand]) -> Word {
    let compound = state.heap.open_compound(functor);
    args.iter().for_each(|&arg| state.heap.push(state.registers.value(arg)));
    compound
}

#[inline(always)]
pub fn unpack(state: &mut State, from: Word, parts: &[Part]) {
    for part in parts {
        state.registers[part.into] = state.heap[from.address() + part.offset as usize];
    }
}

#[inline(always)]
pub fn match_compound(state: &mut State, term: Operand, functor: Word, parts: &[Part]) -> bool {
    let term = state.heap.resolve(state.registers.value(term));
    let matches = state.heap.has_functor(term, functor);
    if matches {
        unpack(state, term, parts);
    }
    matches
}

#[inline(always)]
pub fn unify_compound(state: &mut State, term: Operand, functor: Word, args: &[Slot]) -> bool {
    let term = state.heap.resolve(state.registers.value(term));
    if term.is(Tag::Var) {
        let compound = build(state, functor, args);
        return state.heap.bind(term, compound);
    }
    state.heap.has_functor(term, functor)
        && args.iter().zip(term.address() + 1..).all(|(slot, cell)| match *slot {
            Slot::New(into) => {
                state.registers[into] = state.heap[cell];
                true
            }
            Slot::Known(value) => state.heap.unify(state.registers.value(value), state.heap[cell]),
        })
}

#[inline(always)]
fn build(state: &mut State, functor: Word, args: &[Slot]) -> Word {
    for slot in args {
        if let Slot::New(into) = *slot {
            state.registers[into] = state.heap.new_var();
        }
    }
    let compound = state.heap.open_compound(functor);
    for slot in args {
        state.heap.push(match *slot {
            Slot::New(register) => state.registers[register],
            Slot::Known(value) => state.registers.value(value),
        });
    }
    compound
}

#[inline(always)]
pub fn switch(heap: &Heap, term: Word, cases: &[Case], unbound: Label, otherwise: Label) -> Label {
    let term = heap.resolve(term);
    let top = heap.top(term);
    let case = match cases.len() {
        _ if term.is(Tag::Var) => return unbound,
        ..=8 => cases.iter().position(|case| case.top == top),
        _ => cases.binary_search_by_key(&top, |case| case.top).ok(),
    };
    case.map_or(otherwise, |at| cases[at].to)
}

#[inline(always)]
pub fn has_type(heap: &Heap, term: Word, test: TypeTest) -> bool {
    let term = heap.resolve(term);
    match test {
        TypeTest::Var => term.is(Tag::Var),
        TypeTest::Nonvar => !term.is(Tag::Var),
        TypeTest::Atom => term.is(Tag::Atom) && term != Word::NIL,
        TypeTest::Number => heap.is_number(term),
        TypeTest::Integer => heap.is_number(term) && !heap.is_box(term, Boxed::Float),
        TypeTest::Float => heap.is_box(term, Boxed::Float),
        TypeTest::Atomic => !term.is(Tag::Var) && !term.is_compound(),
        TypeTest::Compound => term.is_compound(),
        TypeTest::Callable => (term.is(Tag::Atom) && term != Word::NIL) || term.is_compound(),
        TypeTest::String => heap.is_box(term, Boxed::String),
        TypeTest::Small => term.is(Tag::Int),
    }
}
