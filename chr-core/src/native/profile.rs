//! What the interpreter has seen of each instruction, and so what is worth compiling.
//!
//! **Invariant.** Compiling is paid for in advance: it starts only when the interpreter has spent about as long, on code
//! that it would take over, as compiling will take. So it cannot slow a run much, however often it is repeated.

use crate::compile::Code;
use crate::compile::ir::{Instruction, Label, Role};
use crate::runtime::State;
use crate::term::{Tag, Word};

/// An instruction is compiled once it has run this often. Its operands are looked at once in so many runs.
const WARM: u32 = 1 << 8;
const SAMPLE_INTERVAL: u32 = 1 << 5;
/// What compiling costs to start and for each instruction, in instructions interpreted.
const STARTING_COST: u64 = 200_000;
const COST_EACH: u64 = 3000;
/// The most instructions in a region, because compiling cannot be interrupted.
const MOST_COMPILED: usize = 20_000;

/// The kinds of operand that an instruction has met.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(u8);

impl Seen {
    /// A variable that was bound. The lower bits are for the tags of resolved terms.
    const BOUND: u8 = 1 << 6;
    /// Machine code has often left the instruction to the interpreter.
    const EXITS: u8 = 1 << 7;

    pub fn has(self, tag: Tag) -> bool {
        self.0 & 1 << tag as u8 != 0
    }

    pub fn has_variables(self) -> bool {
        self.has(Tag::Var) || self.0 & Seen::BOUND != 0
    }

    pub fn has_structures(self) -> bool {
        self.has(Tag::Struct) || self.has(Tag::List) || self.has(Tag::Boxed)
    }

    pub fn exits_often(self) -> bool {
        self.0 & Seen::EXITS != 0
    }
}

#[derive(Clone, Copy, Default)]
struct Spot {
    /// How often the interpreter has run it.
    heat: u32,
    seen: Seen,
    exits: u8,
    /// Whether the region has it.
    is_compiled: bool,
}

#[derive(Clone, Default)]
pub struct Profile {
    spots: Vec<Spot>,
    warm: u64,
    /// How many instructions the interpreter has run that a new region would take over: since the last, and in all.
    missed: u64,
    experience: u64,
}

impl Profile {
    /// Tells whether the code has grown.
    pub fn cover(&mut self, length: usize) -> bool {
        let has_grown = length > self.spots.len();
        self.spots.resize(length, Spot::default());
        has_grown
    }

    pub fn truncate(&mut self, length: usize) {
        self.spots.truncate(length);
    }

    pub fn experience(&self) -> u64 {
        self.experience
    }

    pub fn is_compiled(&self, at: Label) -> bool {
        self.spots.get(at.index()).is_some_and(|spot| spot.is_compiled)
    }

    pub fn seen(&self, at: Label) -> Seen {
        self.spots[at.index()].seen
    }

    /// Notes that the interpreter is about to run an instruction, and tells whether it is time to compile.
    #[inline(always)]
    pub fn note(&mut self, state: &State, code: &Code, at: Label) -> bool {
        let spot = &mut self.spots[at.index()];
        spot.heat = spot.heat.wrapping_add(1);
        spot.heat.is_multiple_of(SAMPLE_INTERVAL) && self.sample(state, code, at)
    }

    #[inline(never)]
    fn sample(&mut self, state: &State, code: &Code, at: Label) -> bool {
        let spot = &mut self.spots[at.index()];
        let before = spot.seen;
        let mut has_written = false;
        code.at(at).roles(&mut |role| match role {
            Role::Reads(register) if !has_written => {
                let (term, resolved) = (state.registers[register], state.heap.resolve(state.registers[register]));
                spot.seen.0 |= 1 << resolved.tag() as u8 | if term == resolved { 0 } else { Seen::BOUND };
            }
            // A later operand may be one that has yet to be written.
            Role::Writes(_) => has_written = true,
            _ => {}
        });

        if is_beyond_machine_code(state, code.at(at)) {
            spot.seen.0 |= Seen::EXITS;
        }
        spot.is_compiled &= spot.seen == before;
        self.warm += u64::from(spot.heat == WARM);
        if !spot.is_compiled && spot.heat >= WARM {
            self.missed += u64::from(SAMPLE_INTERVAL);
            self.experience += 1;
        }
        self.missed >= STARTING_COST + COST_EACH * self.warm
    }

    /// Notes that machine code has left an instruction to the interpreter. At a safe point that is as it should be.
    #[inline]
    pub fn note_exit(&mut self, code: &Code, at: Label) {
        use Instruction::*;
        let spot = &mut self.spots[at.index()];
        if spot.is_compiled && !code.at(at).ends_block() && !matches!(code.at(at), Fire { .. }) {
            spot.exits = spot.exits.saturating_add(1);
            if spot.exits == u8::MAX && !spot.seen.exits_often() {
                spot.seen.0 |= Seen::EXITS;
                spot.is_compiled = false;
            }
        }
    }

    /// Makes every instruction warm. Half of them expect all kinds of operand and half none, so both forms are tested.
    pub fn heat_all(&mut self) {
        for (position, spot) in self.spots.iter_mut().enumerate() {
            spot.heat = WARM;
            spot.seen = Seen(if position.count_ones() % 2 == 0 { u8::MAX } else { 0 });
        }
        self.experience += self.spots.len() as u64;
    }

    /// Decides what the next region has: the hottest blocks, each as far as it is warm.
    pub fn choose(&mut self, code: &Code) {
        let mut heats: Vec<u32> = self.spots.iter().map(|spot| spot.heat).filter(|&heat| heat >= WARM).collect();
        let excess = heats.len().saturating_sub(MOST_COMPILED);
        let least = if excess == 0 { WARM } else { *heats.select_nth_unstable(excess).1 };

        let (mut follows_compiled, mut room) = (false, MOST_COMPILED);
        for (position, spot) in self.spots.iter_mut().enumerate() {
            let starts_block = code.starts_block(Label(position as u32));
            spot.is_compiled = spot.heat >= least && (starts_block || follows_compiled) && room > 0;
            follows_compiled = spot.is_compiled;
            room -= usize::from(spot.is_compiled);
        }
        self.missed = 0;
    }
}

/// Whether the instruction is about to do what only the interpreter can.
fn is_beyond_machine_code(state: &State, instruction: &Instruction) -> bool {
    let term = |operand| state.heap.resolve(state.registers.value(operand));
    let is_constrained = |term: Word| term.is(Tag::Var) && state.heap.attributes(term).is_some();
    match *instruction {
        Instruction::Unify { left, right } => {
            let sides = [term(left), term(right)];
            sides.into_iter().any(is_constrained) || sides.iter().all(|side| !side.is_immediate() && !side.is(Tag::Var))
        }
        Instruction::UnifyCompound { term: unified, .. } => is_constrained(term(unified)),
        Instruction::Wake { .. } => state.heap.has_bindings(),
        _ => false,
    }
}
