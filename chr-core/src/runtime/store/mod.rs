//! The constraint store.

mod census;
mod chains;
mod history;
mod index;
mod lookup;
mod watchers;

#[cfg(feature = "native")]
pub use {chains::Chains, history::History, index::Index, watchers::Summary};

pub use chains::constraint_at;
pub use index::UNHASHED;
pub use watchers::WATCHERS;

use crate::compile::ir::IndexId;
use crate::layout::{AGE_SHIFT, ALIVE, ARGUMENTS, STATE, WATCHED, link_offset};
use crate::load::{ConstraintId, Definitions};
use crate::plan::{Path, Plan, Watch};
use crate::term::{Atom, Atoms, Attribute, Buffer, Exporter, Heap, Root, Tag, Undo, Word};
use chr_parser::Term;
use index::KeyPart;
use std::ops::Range;

/// What the constraints of one kind have in common.
pub struct Layout {
    /// The constraint's name and arity.
    pub functor: Word,
    /// The header of its records.
    pub header: Word,
    pub indexes: Range<usize>,
    /// Whether any of them has a key, which a binding may change.
    pub has_keys: bool,
    pub wakes_on_merge: bool,
    /// For each argument, the list of watchers that its variables put the constraint in, if any.
    pub watch_lists: Box<[Option<Attribute>]>,
    /// It is a part of a bundled solver's workings.
    is_hidden: bool,
}

pub struct Store {
    layouts: Vec<Layout>,
    indexes: Buffer<index::Index>,
    history: history::History,
    census: census::Census,
    next_age: u64,
    /// Whether two constrained variables have ever been unified.
    has_merges: bool,
    /// The most constraints that were stored at once, if they are being counted.
    peak: Option<u64>,
    /// The variables that have become crowded during the present change.
    crowds: Vec<Word>,
    /// Work lists, kept for their capacity.
    variables: Vec<Word>,
    found: Vec<Word>,
}

/// Where native code finds the fields.
#[cfg(feature = "native")]
impl Store {
    pub const INDEXES: usize = std::mem::offset_of!(Store, indexes);
    pub const HISTORY: usize = std::mem::offset_of!(Store, history);
    pub const NEXT_AGE: usize = std::mem::offset_of!(Store, next_age);
    pub const HAS_MERGES: usize = std::mem::offset_of!(Store, has_merges);
}

impl Store {
    pub fn new(program: &Definitions, plan: &Plan, atoms: &mut Atoms) -> Store {
        let (mut layouts, mut indexes) = (Vec::new(), Vec::new());
        for (constraint, plan) in program.constraints.iter().zip(&plan.constraints) {
            let (kind, arity, first) = (ConstraintId(layouts.len() as u32), constraint.key.arity, indexes.len());
            for (position, paths) in plan.indexes.iter().enumerate() {
                let key = paths.iter().map(|path| key_part(path, plan.watches[path.argument], atoms)).collect();
                indexes.push(index::Index::new(IndexId(indexes.len() as u32), kind, key, link_offset(arity, position)));
            }

            let header = Word::header(Atom(kind.0), link_offset(arity, plan.indexes.len()) - 1);
            let functor = Word::header(atoms.pin(&constraint.key.name), arity);
            let watch_lists = plan.watches.iter().map(|watch| match watch {
                Watch::Ignored => None,
                Watch::Examined => Some(Attribute::Bystanders),
                Watch::Compared => Some(Attribute::Joiners),
            });
            let (watch_lists, has_keys) = (watch_lists.collect(), indexes[first..].iter().any(index::Index::has_key));
            let (is_hidden, wakes_on_merge, indexes) =
                (program.is_hidden(kind), plan.wakes_on_merge, first..indexes.len());
            layouts.push(Layout { functor, header, indexes, has_keys, wakes_on_merge, watch_lists, is_hidden });
        }
        let (indexes, history) = (indexes.into(), history::History::default());
        let (census, crowds, variables, found) = Default::default();
        Store {
            layouts,
            indexes,
            history,
            census,
            next_age: 1,
            has_merges: false,
            peak: None,
            crowds,
            variables,
            found,
        }
    }

    pub fn layout(&self, kind: ConstraintId) -> &Layout {
        &self.layouts[kind.0 as usize]
    }

    #[inline(always)]
    pub fn index(&self, index: IndexId) -> &index::Index {
        &self.indexes.items()[index.0 as usize]
    }

    #[inline(always)]
    pub fn history(&mut self) -> &mut history::History {
        &mut self.history
    }

    /// How many constraints have been stored, including those that are gone.
    pub fn ever_stored(&self) -> u64 {
        self.next_age - 1
    }

    pub fn start_counting(&mut self) {
        self.peak.get_or_insert_default();
    }

    pub fn peak(&self) -> u64 {
        self.peak.unwrap_or(0)
    }

    pub fn note_wake(&mut self) {
        self.history.note_wake(self.next_age);
    }

    /// Notes that the variable with these attributes has been unified with another constrained one.
    pub fn note_merge(&mut self, heap: &mut Heap, record: usize) {
        self.has_merges = true;
        heap.set(record + Attribute::Merged as usize, Word::int(self.next_age as i64));
    }

    /// Makes a binding of `var` wake `constraint`. The change must end with [`Self::refile`].
    #[inline(always)]
    pub fn watch(&mut self, heap: &mut Heap, var: Word, constraint: Word, list: Attribute) {
        if heap.watch(var, constraint, list) {
            self.crowds.push(var);
        }
    }

    /// Takes back a change that the store has made.
    #[inline(always)]
    pub fn undo(&mut self, heap: &Heap, change: Undo) {
        match change {
            Undo::Chain { index, hash, old } => {
                self.indexes[index as usize].replace_first(Word::count(hash as usize), constraint_at(old));
            }
            Undo::Emptied { index, old_stamp } => self.indexes[index as usize].clear(old_stamp),
            Undo::Fired { tuple } => self.history.forget(heap, tuple),
            Undo::Cell { .. } | Undo::Global { .. } | Undo::Ground { .. } => {}
        }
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

        for (position, (&arg, list)) in args.iter().zip(&layout.watch_lists).enumerate() {
            let arg = heap.resolve(arg);
            heap[start + ARGUMENTS + position] = arg;
            let Some(list) = list.filter(|_| !arg.is_immediate()) else { continue };
            let mut watch = |heap: &mut Heap, var| {
                heap[start + STATE].0 |= WATCHED;
                if heap.watch(var, constraint, list) {
                    self.crowds.push(var);
                }
            };
            if arg.is(Tag::Var) {
                watch(heap, arg);
            } else {
                heap.collect_variables(arg, &mut self.variables);
                self.variables.drain(..).for_each(|var| watch(heap, var));
            }
        }

        for index in layout.indexes.clone() {
            self.indexes[index].push(heap, constraint);
        }
        if !self.crowds.is_empty() {
            self.refile(heap, &mut Vec::new());
        }
        if self.peak.is_some() {
            self.count(heap, 1);
        }
        constraint
    }

    #[inline]
    pub fn remove(&mut self, heap: &mut Heap, constraint: Word) {
        heap.set_state(constraint, heap.state(constraint) & !ALIVE);
        for index in &mut self.indexes.items_mut()[self.layouts[heap.kind(constraint).0 as usize].indexes.clone()] {
            index.unlink(heap, constraint);
        }
        if self.peak.is_some() {
            self.count(heap, -1);
        }
    }

    /// Whether a constraint waits on a variable that is older than the running guard. A bundled solver's do not count,
    /// since SWI-Prolog's solvers are not written in CHR, and so its guards may call them.
    #[cold]
    pub fn watches_older(&self, heap: &mut Heap, constraint: Word) -> bool {
        let Layout { watch_lists: lists, is_hidden: false, .. } = self.layout(heap.kind(constraint)) else {
            return false;
        };
        let watched: Vec<Word> =
            self.arguments(heap, constraint).iter().zip(lists).filter_map(|(&arg, list)| list.and(Some(arg))).collect();
        let floor = heap.floor();
        watched.into_iter().any(|arg| heap.variables(arg).iter().any(|var| var.address() < floor))
    }

    /// Files the constraints whose keys may have `changed` anew, and those of the variables that have become crowded.
    pub fn refile(&mut self, heap: &mut Heap, changed: &mut Vec<Word>) {
        while let Some(var) = self.crowds.pop() {
            let record = heap.ensure_attributes(var);
            if !heap.summary(record).is_crowded() {
                heap.crowd(record);
                changed.extend(heap.watchers(record, Attribute::Joiners));
            }
        }

        changed.sort_unstable_by(|left, right| right.cmp(left));
        for constraint in changed.drain(..) {
            for index in self.layouts[heap.kind(constraint).0 as usize].indexes.clone() {
                self.indexes[index].refile(heap, constraint);
            }
        }
    }

    #[cold]
    fn count(&mut self, heap: &mut Heap, change: i64) {
        let size = (heap[Root::StoreSize as usize].value() + change).max(0);
        heap.set(Root::StoreSize as usize, Word::int(size));
        self.peak = self.peak.max(Some(size as u64));
    }

    /// The constraints of one kind that are `wanted`, the newest first.
    pub fn of_kind(&self, heap: &Heap, kind: ConstraintId, mut wanted: impl FnMut(&[Word]) -> bool) -> Vec<Word> {
        let index = &self.indexes[self.layout(kind).indexes.start];
        heap.tab().charge(index.bytes() / 32);
        let all = index.firsts().flat_map(|first| chain(heap, first, index.link())).inspect(|_| heap.tab().charge(1));
        let mut found: Vec<Word> = all.filter(|&constraint| wanted(self.arguments(heap, constraint))).collect();
        if index.has_key() {
            found.sort_unstable_by(|left, right| right.cmp(left));
        }
        found
    }

    pub fn kinds(&self) -> impl Iterator<Item = ConstraintId> + use<> {
        (0..self.layouts.len() as u32).map(ConstraintId)
    }

    pub fn name(&self, heap: &Heap, constraint: Word) -> Atom {
        self.layout(heap.kind(constraint)).functor.name()
    }

    #[inline(always)]
    pub fn arguments<'h>(&self, heap: &'h Heap, constraint: Word) -> &'h [Word] {
        heap.run(constraint.address() + ARGUMENTS, self.layout(heap.kind(constraint)).functor.arity())
    }

    /// A stored constraint as a tree.
    pub fn export(&self, heap: &Heap, atoms: &Atoms, exporter: &mut Exporter, constraint: Word) -> Term {
        let args = self.arguments(heap, constraint).iter().map(|&arg| exporter.export(arg));
        Term::compound(atoms.name(self.name(heap, constraint)).clone(), args)
    }

    /// The history keeps nothing alive, and a census is dropped.
    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Word)) {
        self.census = census::Census::default();
        self.indexes.items_mut().iter_mut().for_each(|index| index.each_root(visit));
    }

    /// The size of its tables.
    pub fn bytes(&self) -> usize {
        self.indexes.items().iter().map(|index| size_of_val(index) + index.bytes()).sum::<usize>()
            + self.history.bytes()
    }
}

/// The stored constraints of a chain, from `first` on.
fn chain(heap: &Heap, first: Word, link: usize) -> impl Iterator<Item = Word> {
    let next = move |&constraint: &Word| Some(heap.next_alive(constraint, link)).filter(|&next| next != Word::NONE);
    std::iter::successors(Some(first), next)
}

fn key_part(path: &Path, watch: Watch, atoms: &mut Atoms) -> KeyPart {
    let steps = path.steps.iter().map(|(name, arity, position)| (Word::header(atoms.pin(name), *arity), *position));
    let may_be_loose = path.steps.is_empty() && watch == Watch::Compared;
    KeyPart { argument: path.argument, steps: steps.collect(), may_be_loose }
}
