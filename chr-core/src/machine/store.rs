//! The constraint store.

use super::index::{Index, KeyPart};
use super::record::{AGE_SHIFT, ALIVE, ARGUMENTS, STATE, WATCHED, link_offset};
use crate::compile::IndexId;
use crate::load::{ConstraintId, Definitions};
use crate::plan::{Path, Plan};
use crate::term::{Atom, Atoms, Attribute, Heap, Root, Tag, Word};
use std::ops::Range;

struct Layout {
    /// The constraint's name and arity.
    functor: Word,
    /// The header of its records.
    header: Word,
    indexes: Range<usize>,
    /// For each argument, the list of watchers that its variables put the constraint in.
    watch_lists: Box<[Attribute]>,
}

pub struct Store {
    layouts: Vec<Layout>,
    pub indexes: Vec<Index>,
    /// The number of the newest choice point.
    pub epoch: u64,
    pub next_age: u64,
    /// The most constraints that were stored at once, if they are being counted.
    pub peak: Option<u64>,
    variables: Vec<Word>,
}

impl Store {
    pub fn new(program: &Definitions, plan: &Plan, atoms: &mut Atoms) -> Store {
        let (mut layouts, mut indexes) = (Vec::new(), Vec::new());
        for (constraint, plan) in program.constraints.iter().zip(&plan.constraints) {
            let (arity, first) = (constraint.key.arity, indexes.len());
            for (position, paths) in plan.indexes.iter().enumerate() {
                let key = paths.iter().map(|path| key_part(path, atoms)).collect();
                indexes.push(Index::new(IndexId(indexes.len() as u32), key, arity, link_offset(arity, position)));
            }
            let header = Word::header(Atom(layouts.len() as u32), link_offset(arity, plan.indexes.len()) - 1);
            let functor = Word::header(atoms.intern(&constraint.key.name), arity);
            let watch_lists = plan
                .is_compared
                .iter()
                .map(|&is_compared| if is_compared { Attribute::Joiners } else { Attribute::Bystanders });
            layouts.push(Layout { functor, header, indexes: first..indexes.len(), watch_lists: watch_lists.collect() });
        }
        Store { layouts, indexes, epoch: 0, next_age: 1, peak: None, variables: Vec::new() }
    }

    #[inline]
    pub fn insert(&mut self, heap: &mut Heap, kind: ConstraintId, args: &[Word]) -> Word {
        let layout = &self.layouts[kind.0 as usize];
        let start = heap.len();
        let constraint = Word::pointer(Tag::Struct, start);
        heap.grow(layout.header.arity() + 1);
        heap[start] = layout.header;
        heap[start + STATE] = Word(self.next_age << AGE_SHIFT | ALIVE);
        self.next_age += 1;
        for (position, &arg) in args.iter().enumerate() {
            let arg = heap.resolve(arg);
            heap[start + ARGUMENTS + position] = arg;
            if !arg.is_immediate() {
                if arg.is(Tag::Var) {
                    self.variables.push(arg)
                } else {
                    heap.collect_variables(arg, &mut self.variables)
                }
                heap[start + STATE].0 |= if self.variables.is_empty() { 0 } else { WATCHED };
                self.variables.drain(..).for_each(|var| heap.watch(var, constraint, layout.watch_lists[position]));
            }
        }
        for index in &mut self.indexes[layout.indexes.clone()] {
            index.push(heap, self.epoch, constraint);
        }
        if self.peak.is_some() {
            self.count(heap, 1);
        }
        constraint
    }

    #[inline]
    pub fn remove(&mut self, heap: &mut Heap, constraint: Word) {
        heap.set_state(constraint, heap.state(constraint) & !ALIVE);
        for index in &mut self.indexes[self.layouts[heap.kind(constraint).0 as usize].indexes.clone()] {
            index.unlink(heap, self.epoch, constraint);
        }
        if self.peak.is_some() {
            self.count(heap, -1);
        }
    }

    /// Files a constraint anew in each index where a binding has changed its key.
    pub fn refile(&mut self, heap: &mut Heap, constraint: Word) {
        let indexes = &mut self.indexes[self.layouts[heap.kind(constraint).0 as usize].indexes.clone()];
        indexes.iter_mut().filter(|index| index.has_key()).for_each(|index| index.refile(heap, self.epoch, constraint));
    }

    #[cold]
    fn count(&mut self, heap: &mut Heap, change: i64) {
        let size = (heap[Root::StoreSize as usize].value() + change).max(0);
        heap.set(Root::StoreSize as usize, Word::int(size));
        self.peak = self.peak.max(Some(size as u64));
    }

    /// The constraints whose name and arity are `wanted`: kind by kind as declared, and the newest first.
    pub fn constraints(&self, heap: &Heap, wanted: impl Fn(Word) -> bool) -> Vec<Word> {
        let mut all = Vec::new();
        for layout in self.layouts.iter().filter(|layout| wanted(layout.functor)) {
            let (index, start) = (&self.indexes[layout.indexes.start], all.len());
            let next =
                |&constraint: &Word| Some(heap.next_alive(constraint, index.link)).filter(|&next| next != Word::NONE);
            all.extend(index.firsts().flat_map(|first| std::iter::successors(Some(first), next)));
            all[start..].sort_by_cached_key(|&constraint| std::cmp::Reverse(heap.age(constraint)));
        }
        all
    }

    /// The name and arguments of a constraint.
    #[inline]
    pub fn parts<'h>(&self, heap: &'h Heap, constraint: Word) -> (Atom, &'h [Word]) {
        let functor = self.layouts[heap.kind(constraint).0 as usize].functor;
        (functor.name(), heap.cells.run(constraint.address() + ARGUMENTS, functor.arity()))
    }
}

fn key_part(path: &Path, atoms: &mut Atoms) -> KeyPart {
    let steps = path.steps.iter().map(|(name, arity, position)| (Word::header(atoms.intern(name), *arity), *position));
    KeyPart { argument: path.argument, steps: steps.collect() }
}
