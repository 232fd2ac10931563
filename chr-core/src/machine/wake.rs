//! Waking what waits on a variable when it is bound.

use super::{Machine, Registers};
use crate::compile::{Address, Code, Reg};
use crate::term::{Attribute, Heap, Tag, Word};

/// How many watchers a variable may gain between sweeps, beyond as many as it has.
const SPARE_CREDIT: usize = 8;

const WATCHERS: [Attribute; 2] = [Attribute::Joiners, Attribute::Bystanders];

impl Heap {
    /// Makes a binding of `var` wake `constraint`, by putting it in one of the lists of watchers.
    #[inline]
    pub fn watch(&mut self, var: Word, constraint: Word, list: Attribute) {
        let record = self.ensure_attributes(var);
        let (watchers, credit) = (record + list as usize, record + Attribute::Credit as usize);
        let rest = self.skip_removed(self[watchers]);
        if rest != Word::NIL && self[rest.first_cell()] == constraint {
            return;
        }
        let list = self.cons(constraint, rest);
        self.set(watchers, list);
        self.set(credit, Word::int(self[credit].value() - 1));
        if self[credit] == Word::NONE {
            self.sweep_watchers(record);
        }
    }

    #[inline]
    fn skip_removed(&self, mut watchers: Word) -> Word {
        while watchers != Word::NIL && !self.is_alive(self[watchers.first_cell()]) {
            watchers = self[watchers.first_cell() + 1];
        }
        watchers
    }

    #[cold]
    fn sweep_watchers(&mut self, record: usize) {
        let mut credit = SPARE_CREDIT;
        for list in WATCHERS {
            let alive: Vec<Word> = self.watchers(record, list).collect();
            let swept = self.list(&alive);
            self.set(record + list as usize, swept);
            credit += alive.len();
        }
        self.set(record + Attribute::Credit as usize, Word::count(credit));
    }

    /// The stored constraints in one list of the variable with these attributes.
    #[inline]
    fn watchers(&self, record: usize, list: Attribute) -> impl Iterator<Item = Word> {
        let mut rest = self[record + list as usize];
        std::iter::from_fn(move || {
            let cell = Some(self.skip_removed(rest)).filter(|&list| list != Word::NIL)?.first_cell();
            rest = self[cell + 1];
            Some(self[cell])
        })
    }

    /// The stored constraints that mention an unbound variable, perhaps repeated.
    pub fn all_watchers(&self, var: Word) -> impl Iterator<Item = Word> {
        self.attributes(var)
            .into_iter()
            .flat_map(move |record| WATCHERS.into_iter().flat_map(move |list| self.watchers(record, list)))
    }

    /// Whether nothing waits on an unbound variable any more.
    #[inline]
    pub fn is_idle(&self, var: Word) -> bool {
        self.attributes(var).is_none_or(|record| {
            self[record + Attribute::Values as usize] == Word::NIL
                && WATCHERS.iter().all(|&list| self.skip_removed(self[record + list as usize]) == Word::NIL)
        })
    }

    /// Puts the constraints from `start` on in the order that they wake in: by kind as declared, and the oldest first.
    fn order_for_waking(&self, constraints: &mut Vec<Word>, start: usize) {
        constraints[start..].sort_unstable_by_key(|&constraint| (self.kind(constraint), self.age(constraint)));
        let mut kept = start;
        for position in start..constraints.len() {
            if kept == start || constraints[kept - 1] != constraints[position] {
                constraints[kept] = constraints[position];
                kept += 1;
            }
        }
        constraints.truncate(kept);
    }
}

/// Work lists, kept for their capacity.
#[derive(Default)]
pub struct Scratch {
    tasks: Vec<Word>,
    changed: Vec<Word>,
    variables: Vec<Word>,
}

impl Machine {
    /// Brings the store up to date with the latest bindings, and lists the tasks that they cause. A task is a
    /// constraint, or a goal wrapped in a list.
    #[inline(never)]
    pub(super) fn agenda(&mut self) -> Word {
        let (mut bound, mut scratch) = (std::mem::take(&mut self.heap.bound), std::mem::take(&mut self.scratch));
        for (var, attributes) in bound.drain(..) {
            self.note_binding(self.heap.resolve(var), attributes, &mut scratch);
        }
        // Keys can be hashed only now that every variable in them is watched.
        scratch.changed.sort_unstable_by_key(|&constraint| std::cmp::Reverse(self.heap.age(constraint)));
        scratch.changed.drain(..).for_each(|constraint| self.store.refile(&mut self.heap, constraint));
        let agenda = self.heap.list(&scratch.tasks);
        if !scratch.tasks.is_empty() {
            self.history.quiet_since = self.store.next_age;
        }
        scratch.tasks.clear();
        (self.heap.bound, self.scratch) = (bound, scratch);
        agenda
    }

    fn note_binding(&mut self, value: Word, attributes: Word, Scratch { tasks, changed, variables }: &mut Scratch) {
        if value.is(Tag::Var) && self.heap.is_idle(value) {
            // The variable has only been renamed. It keeps its number, so no key changes.
            return self.heap.set(value.address(), attributes);
        }
        let values = self.heap[attributes.address() + Attribute::Values as usize];
        if values != Word::NIL {
            let goal = self.compound("$attribute_hooks", &[values, value]);
            tasks.push(self.heap.list(&[goal]));
        }
        let (heap, start) = (&mut self.heap, tasks.len());
        tasks.extend(heap.watchers(attributes.address(), Attribute::Joiners));
        let first_bystander = tasks.len();
        tasks.extend(heap.watchers(attributes.address(), Attribute::Bystanders));
        let end = tasks.len();
        if start == end {
            return;
        } else if value.is(Tag::Var) {
            // The other variable's constraints wake too, as in SWI-Prolog.
            let record = heap.ensure_attributes(value);
            tasks.extend(heap.watchers(record, Attribute::Joiners));
        }
        if !value.is_immediate() {
            heap.collect_variables(value, variables);
        }
        for var in variables.drain(..) {
            (start..end).rev().for_each(|at| heap.watch(var, tasks[at], WATCHERS[usize::from(at >= first_bystander)]));
        }
        changed.extend_from_slice(&tasks[start..end]);
        heap.order_for_waking(tasks, start);
    }

    /// Starts the first task of the agenda in the first register. Gives where to go, and its number of arguments.
    #[inline]
    pub(super) fn start_task(&mut self, code: &Code, registers: &mut Registers) -> (Address, usize) {
        let task = loop {
            let agenda = registers[Reg(0)];
            if agenda == Word::NIL {
                return (Address::RETURN, 0);
            }
            let task = self.heap[agenda.first_cell()];
            registers[Reg(0)] = self.heap[agenda.first_cell() + 1];
            if task.is(Tag::List) || self.heap.is_alive(task) {
                break task;
            }
        };
        if registers[Reg(0)] != Word::NIL {
            self.frame = self.push_frame(code, registers, Address::WOKEN.0 as usize);
        }
        if task.is(Tag::List) {
            (registers[Reg(0)], registers[Reg(1)]) = (self.heap[task.first_cell()], Word::NONE);
            return (Address::CALL, 1);
        }
        let (_, args) = self.store.parts(&self.heap, task);
        args.iter().enumerate().for_each(|(position, &arg)| registers[Reg(0).plus(position)] = self.heap.resolve(arg));
        registers[Reg(0).plus(args.len())] = task;
        (code.constraint_entries[self.heap.kind(task).0 as usize], args.len())
    }
}
