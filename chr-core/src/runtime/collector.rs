//! The garbage collector: when it runs, and where its roots are.
//!
//! It runs only at safe points, so a built-in never sees a term move.

use super::compact::{Marker, Slide};
use super::meta_call::Targets;
use super::store::constraint_at;
use super::{State, tidy};
use crate::exception::Exception;
use crate::meter::Limit;
use crate::term::{Atoms, Bits, Heap, Tag, Undo, Word};

/// The heap may always grow by this many words between collections. They fit a processor's cache.
const NURSERY: usize = 1 << 16;
/// New atoms may always take this many bytes before the dead ones are looked for.
const ATOM_NURSERY: usize = 1 << 19;
/// Stress ends after so many collections or bytes scanned, so that long runs can be tested under it too.
const MOST_STRESSED: usize = 1 << 13;
const STRESS_BYTES: usize = 1 << 28;

pub struct Collector {
    /// The length of the heap at which the next safe point collects.
    due_at: usize,
    /// The size of the atoms at which it collects them too.
    atoms_due_at: usize,
    /// The cells and the atoms below these are the program's constants.
    statics: usize,
    static_atoms: usize,
    /// The sizes of the hash tables and of the atoms when they were last collected.
    table_bytes: usize,
    live_atom_bytes: usize,
    /// The limit has been passed since the last collection.
    is_overdue: bool,
    /// While any of this is left, it collects at every safe point, which exposes a missing root.
    stress_left: usize,
}

impl Collector {
    #[cfg(feature = "native")]
    pub const DUE_AT: usize = std::mem::offset_of!(Collector, due_at);

    pub fn new(statics: usize, static_atoms: usize) -> Collector {
        let due_at = statics + NURSERY;
        Collector {
            due_at,
            atoms_due_at: ATOM_NURSERY,
            statics,
            static_atoms,
            table_bytes: 0,
            live_atom_bytes: 0,
            is_overdue: false,
            stress_left: 0,
        }
    }

    #[inline(always)]
    pub fn is_due(&self, heap: &Heap) -> bool {
        heap.len() >= self.due_at
    }

    /// Makes the next safe point do its checks.
    pub fn request(&mut self) {
        self.due_at = 0;
    }

    pub fn stress(&mut self) {
        self.stress_left = STRESS_BYTES;
        self.request();
    }

    /// Whether the cell is a part of the program's constants.
    pub fn is_static(&self, address: usize) -> bool {
        address < self.statics
    }

    pub fn table_bytes(&self) -> usize {
        self.table_bytes
    }

    pub fn live_atom_bytes(&self) -> usize {
        self.live_atom_bytes
    }

    /// Asks for a collection if memory is short or atoms are many.
    pub fn review(&mut self, memory: usize, limit: usize, atoms: &Atoms) -> Result<(), Exception> {
        if memory > limit {
            // The next safe point gets the chance to collect, unless none has come and use has grown well beyond.
            if std::mem::replace(&mut self.is_overdue, true) && memory / 5 > limit / 4 {
                self.is_overdue = false;
                return Err(Limit::Memory.into());
            }
            self.atoms_due_at = 0;
        }
        if atoms.bytes() >= self.atoms_due_at {
            self.request();
        }
        Ok(())
    }
}

/// Collects garbage. Only the first `live` registers matter.
pub fn collect(state: &mut State, live: usize) -> Result<(), Exception> {
    let before = state.heap.len();
    state.collector.is_overdue = false;
    state.database.purge(&state.control);
    let has_many_atoms = state.atoms.bytes() >= state.collector.atoms_due_at;
    let is_thorough =
        has_many_atoms || state.collector.stress_left > 0 || state.room() < state.meter.memory_limit() / 2;
    collect_cells(state, live, is_thorough);
    log::debug!("collected: {} of {before} words are live", state.heap.len());

    state.collector.table_bytes = state.store.bytes();
    let is_short = state.room() < state.meter.memory_limit() / 8;
    if has_many_atoms || state.collector.stress_left > 0 || (is_short && is_thorough) {
        collect_atoms(state, live);
    }
    plan_next_collection(state, before)
}

fn plan_next_collection(state: &mut State, length_before: usize) -> Result<(), Exception> {
    // With less room than this, the run would do little but collect.
    let room = state.room();
    if room < state.meter.memory_limit() / 16 {
        return Err(Limit::Memory.into());
    }

    // A collection costs as much as it scans, so the next one waits for a multiple of that: a larger one if this was
    // of little use.
    let scanned = state.heap.bytes() + state.control.bytes() + state.collector.table_bytes;
    let multiple = match state.heap.len() {
        length if length == length_before => 6,
        length if length > length_before / 2 => 4,
        _ => 2,
    };
    let growth = scanned.saturating_mul(multiple).max(NURSERY * size_of::<Word>()).min(room / 2) / size_of::<Word>();
    state.collector.stress_left = state.collector.stress_left.saturating_sub(scanned + STRESS_BYTES / MOST_STRESSED);
    state.collector.due_at = if state.collector.stress_left > 0 { 0 } else { state.heap.len() + growth };
    if state.heap.try_reserve(state.heap.len() + growth + NURSERY) { Ok(()) } else { Err(Limit::Memory.into()) }
}

/// Visits, once each, the words outside the heap that keep something on it alive.
fn each_root(state: &mut State, live: usize, trail: &mut [Undo], mut visit: impl FnMut(&mut Word)) {
    // Every owner is named, so that a new one cannot be forgotten.
    let State {
        code,
        registers,
        control,
        store,
        globals,
        variables,
        // These hold no pointer into the heap at a safe point.
        program: _,
        constants: _,
        heap: _,
        atoms: _,
        waker: _,
        database: _,
        targets: _,
        operators: _,
        host: _,
        meter: _,
        collector: _,
        observation: _,
    } = state;
    registers.first_mut(live).iter_mut().for_each(&mut visit);
    control.each_root(code, &mut visit);
    store.each_root(&mut visit);
    globals.each_root(&mut visit);
    variables.each_root(&mut visit);

    for change in trail {
        match change {
            Undo::Cell { old, .. } | Undo::Global { old, .. } => visit(old),
            Undo::Chain { old, .. } => {
                let mut constraint = constraint_at(*old);
                visit(&mut constraint);
                *old = constraint.address() as u32;
            }
            Undo::Emptied { .. } | Undo::Fired { .. } | Undo::Ground { .. } => {}
        }
    }
}

/// Lets `work` change the heap and the trail while it walks the other owners.
fn with_heap_aside(state: &mut State, work: impl FnOnce(&mut State, &mut Heap, &mut Vec<Undo>)) {
    let mut heap = std::mem::replace(&mut state.heap, Heap::new());
    heap.with_trail(|heap, trail| work(state, heap, trail));
    state.heap = heap;
}

/// Unless it `is_thorough`, it leaves garbage that is too little to be worth moving everything for.
fn collect_cells(state: &mut State, live: usize, is_thorough: bool) {
    state.heap.forget_ground(0);
    with_heap_aside(state, |state, heap, trail| {
        tidy::tidy(trail, state.control.choices_mut(), &state.store);
        let marker = mark(state, live, heap, trail);
        if !is_thorough && marker.count() > heap.len() / 5 * 4 {
            return;
        }

        let slide = Slide::new(marker);
        each_root(state, live, trail, |root| *root = slide.word(*root));
        state.store.history().retain(|tuple| Some(slide.word(tuple)));
        let move_address = |address: &mut u32| *address = slide.cell(*address as usize) as u32;
        for change in trail {
            match change {
                Undo::Cell { address, .. } => move_address(address),
                Undo::Fired { tuple } => *tuple = slide.word(*tuple),
                _ => {}
            }
        }
        for choice in state.control.choices_mut() {
            move_address(&mut choice.heap);
            move_address(&mut choice.floor);
        }
        slide.compact(heap);
    });
}

/// Marks what is live, and drops the history and the trail of what is not.
fn mark(state: &mut State, live: usize, heap: &mut Heap, trail: &mut Vec<Undo>) -> Marker {
    let mut marker = Marker::new(state.collector.statics, heap);

    // The indexes list their constraints in no order, and memory is far quicker to read from one end to the other.
    let mut compounds = Bits::default();
    compounds.cover(heap.len());
    each_root(state, live, trail, |root| {
        if root.is(Tag::Struct) {
            compounds.insert(root.address());
        } else {
            marker.mark(heap, *root);
        }
    });
    compounds.for_each(|address| marker.mark(heap, Word::pointer(Tag::Struct, address)));

    state.store.history().retain(|tuple| {
        let is_needed = heap.args(tuple).iter().all(|constraint| marker.is_live(constraint.address()));
        is_needed.then_some(tuple).inspect(|&tuple| marker.keep(heap, tuple))
    });
    tidy::retain(trail, state.control.choices_mut(), |_, change| match *change {
        Undo::Cell { address, .. } => marker.is_live(address as usize),
        Undo::Fired { tuple } => marker.is_live(tuple.address()),
        _ => true,
    });
    marker
}

/// Runs just after the cells have been collected, when all that is on the heap is live. The headers of records have
/// numbers for names, which at worst keeps a dead atom.
fn collect_atoms(state: &mut State, live: usize) {
    let (mut named, end) = (Bits::default(), state.atoms.end());
    named.cover(end);
    named.insert_run(0, state.collector.static_atoms);
    let mut visit = |word: Word| {
        let atom = if word.is(Tag::Header) { Some(word.name()) } else { word.as_atom() };
        atom.into_iter().filter(|atom| (atom.0 as usize) < end).for_each(|atom| _ = named.insert(atom.0 as usize));
    };

    with_heap_aside(state, |state, heap, trail| {
        heap.words().for_each(&mut visit);
        each_root(state, live, trail, |root| visit(*root));
        for change in trail {
            if let Undo::Global { name, .. } = *change {
                visit(Word::atom(name));
            }
        }
    });
    state.globals.each_name(&mut visit);
    state.database.each_name(&mut visit);
    state.targets = Targets::default();

    state.atoms.sweep(&named);
    state.collector.live_atom_bytes = state.atoms.bytes();
    let growth = (state.memory() / 2).max(ATOM_NURSERY).min(state.room() / 4);
    state.collector.atoms_due_at = state.atoms.bytes() + growth;
}
