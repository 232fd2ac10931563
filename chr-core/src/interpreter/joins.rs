//! The work of the instructions that loop over partners.

use crate::compile::ir::{IndexId, Operand, Out, Reg};
use crate::exception::Exception;
use crate::load::ConstraintId;
use crate::runtime::{State, StreamId};
use crate::term::Word;
use chr_parser::{Diagnostic, Style, Term};

/// Moves `candidate` on, and tells whether there is another.
#[inline(always)]
pub fn advance(state: &mut State, candidate: Reg, queue: Option<Reg>, link: u32) -> bool {
    if let Some(queue) = queue.filter(|&queue| state.registers[queue] != Word::NONE) {
        return dequeue(state, state.registers[queue], candidate, queue);
    }
    let next = state.heap.next_alive(state.registers[candidate], link as usize);
    state.registers[candidate] = next;
    next != Word::NONE
}

/// Takes the first constraint of a list that is still stored, and queues the rest.
#[inline(never)]
fn dequeue(state: &mut State, mut list: Word, candidate: Reg, queue: Reg) -> bool {
    while let &[first, rest] = state.heap.args(list) {
        list = rest;
        if state.heap.is_alive(first) {
            state.registers[candidate] = first;
            state.registers[queue] = rest;
            return true;
        }
    }
    false
}

#[inline(never)]
pub fn gather(state: &mut State, kind: ConstraintId, candidate: Reg, queue: Reg) -> bool {
    let all = state.store.of_kind(&state.heap, kind, |_| true);
    let list = state.heap.list(&all);
    dequeue(state, list, candidate, queue)
}

/// Tells whether there is a candidate.
#[inline(always)]
pub fn look_up(state: &mut State, index: IndexId, terms: [&[Operand]; 2], into: Reg, queue: Option<Out>) -> bool {
    let State { store, heap, registers, .. } = state;
    let [key, via] = terms.map(|operands| operands.iter().map(|&operand| registers.value(operand)));
    let candidates = store.look_up(heap, index, key, via);

    registers[into] = candidates.first;
    if let Some(Out(queue)) = queue {
        registers[queue] = candidates.queue;
    }
    candidates.first != Word::NONE
}

/// Whether the arguments in `terms` are ground, as they are declared to be. The first that is not gets a warning, and
/// makes the engine lenient.
#[inline(always)]
pub fn are_ground(state: &mut State, kind: ConstraintId, terms: &[Reg]) -> Result<bool, Exception> {
    let State { heap, registers, .. } = state;
    let open = terms.iter().find(|&&term| !registers[term].is_immediate() && !heap.is_ground(registers[term]));
    open.map_or(Ok(true), |&argument| become_lenient(state, kind, argument).map(|()| false))
}

#[cold]
fn become_lenient(state: &mut State, kind: ConstraintId, argument: Reg) -> Result<(), Exception> {
    if state.observation.variant().is_lenient {
        return Ok(());
    }
    state.observation.become_lenient();

    let program = &state.program.definitions;
    let declared = program.constraint(kind);
    let mut exporter = state.variables.naming(state.exporter()).lettered();
    let args = state.registers.first(declared.key.arity).iter().map(|&arg| exporter.export(arg));
    let posted = state.operators.show(&Term::compound(declared.key.name.clone(), args), Style::GOAL).brief();

    let position = argument.index() + 1;
    let message = format!("argument {position} of {} is declared ground (`+`), but {posted} was posted", declared.key);
    let help =
        "as in SWI-Prolog, heads now unify with such arguments, and guards may bind them; declare it `?` to match";
    let warning = Diagnostic::warning(message).at(program.place(declared.span)).with_help(help);
    state.host.streams.write_to(StreamId::ERRORS, &format!("{warning}\n"))
}
