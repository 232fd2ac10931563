//! Waking what waits on a variable when it is bound.

use super::State;
use super::store::{Store, WATCHERS};
use crate::compile::Code;
use crate::compile::ir::{Label, ProcedureId, Reg};
use crate::layout::ARGUMENTS;
use crate::term::{Attribute, Binding, Heap, Tag, Word};

/// A variable with fewer watchers cannot have been handed on often.
const MANY_WATCHERS: usize = 32;

/// Turns bindings into tasks. A task is a constraint, or a list cell of a variable's attributes and its value.
///
/// Its lists are empty between calls, and are kept for their capacity.
#[derive(Default)]
pub struct Waker {
    bindings: Vec<Binding>,
    tasks: Vec<Word>,
    /// The constraints whose keys may have changed.
    changed: Vec<Word>,
    variables: Vec<Word>,
}

impl Waker {
    /// Brings the store up to date with the latest bindings, and lists the tasks that they cause.
    #[inline(never)]
    pub fn agenda(&mut self, heap: &mut Heap, store: &mut Store) -> Word {
        heap.take_bindings(&mut self.bindings);
        for position in 0..self.bindings.len() {
            self.note(heap, store, self.bindings[position]);
        }
        self.bindings.clear();

        // Keys can be hashed only now that every variable in them is watched.
        store.refile(heap, &mut self.changed);

        let agenda = heap.list(&self.tasks);
        if !self.tasks.is_empty() {
            store.note_wake();
        }
        self.tasks.clear();
        agenda
    }

    fn note(&mut self, heap: &mut Heap, store: &mut Store, Binding { var, attributes }: Binding) {
        let value = heap.resolve(var);
        if value.is(Tag::Var) && heap.is_idle(value) {
            // The variable has only been renamed. It keeps its number, so no key changes.
            return heap.set(value.address(), attributes);
        }
        let values = heap[attributes.address() + Attribute::Values as usize];
        if values != Word::NIL {
            self.tasks.push(heap.cons(values, value));
        }

        let start = self.tasks.len();
        self.tasks.extend(heap.watchers(attributes.address(), Attribute::Joiners));
        let first_bystander = self.tasks.len();
        self.tasks.extend(heap.watchers(attributes.address(), Attribute::Bystanders));
        let end = self.tasks.len();
        if start == end {
            return;
        }
        self.changed.extend(self.tasks[start..end].iter().filter(|&&task| store.layout(heap.kind(task)).has_keys));

        if value.is(Tag::Var) {
            let record = heap.ensure_attributes(value);
            let joiners = heap.watchers(record, Attribute::Joiners);
            self.tasks.extend(joiners.filter(|&joiner| store.layout(heap.kind(joiner)).wakes_on_merge));
            store.note_merge(heap, record);
            if end - start >= MANY_WATCHERS {
                self.tasks[start..end].iter().for_each(|&constraint| shorten_arguments(heap, store, constraint));
            }
        }
        if !value.is_immediate() {
            heap.collect_variables(value, &mut self.variables);
        }
        for var in self.variables.drain(..) {
            heap.tab().charge(end - start);
            for at in (start..end).rev() {
                store.watch(heap, var, self.tasks[at], WATCHERS[usize::from(at >= first_bystander)]);
            }
        }
        self.order_tasks(heap, start);
    }

    /// Puts the constraints from `start` on in the order that they wake in: by kind as declared, and the oldest first.
    fn order_tasks(&mut self, heap: &Heap, start: usize) {
        let tasks = &mut self.tasks;
        // Watchers are listed the newest first, so this is often all the sorting that is needed.
        tasks[start..].reverse();
        tasks[start..].sort_unstable_by_key(|&constraint| (heap.kind(constraint), constraint));
        let mut kept = start;
        for position in start..tasks.len() {
            if kept == start || tasks[kept - 1] != tasks[position] {
                tasks[kept] = tasks[position];
                kept += 1;
            }
        }
        tasks.truncate(kept);
    }
}

/// Variables that are unified one after another form a chain, which each waking would have to follow to its end.
#[inline(never)]
fn shorten_arguments(heap: &mut Heap, store: &Store, constraint: Word) {
    let first = constraint.address() + ARGUMENTS;
    for address in first..first + store.arguments(heap, constraint).len() {
        let end = heap.resolve(heap[address]);
        if end != heap[address] {
            heap.set(address, end);
        }
    }
}

/// Readies the first task of the agenda in the first register, with a frame that returns to `resume` for the others.
#[inline]
pub fn start_task(state: &mut State, code: &Code, resume: Label) -> Option<ProcedureId> {
    let State { registers, heap, control, store, .. } = state;
    let task = loop {
        let agenda = Some(registers[Reg(0)]).filter(|&agenda| agenda != Word::NIL)?;
        let task = heap[agenda.first_cell()];
        registers[Reg(0)] = heap[agenda.first_cell() + 1];
        if task.is(Tag::List) || heap.is_alive(task) {
            break task;
        }
    };
    if registers[Reg(0)] != Word::NIL {
        control.push_frame(code, registers, resume);
    }

    if task.is(Tag::List) {
        registers.first_mut(2).copy_from_slice(heap.args(task));
        return Some(code.fixed().hooks);
    }
    let args = store.arguments(heap, task);
    for (register, &arg) in registers.first_mut(args.len()).iter_mut().zip(args) {
        *register = heap.resolve(arg);
    }
    registers[Reg(args.len() as u32)] = task;
    Some(ProcedureId(heap.kind(task).0))
}
