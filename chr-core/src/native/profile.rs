//! What the interpreter has seen of each instruction, and so what is worth compiling.
//!
//! **Invariant.** Compiling is paid for in advance: it starts only when the interpreter has spent, on code that it would
//! take over, about as long as compiling will take. So it cannot slow a run much, however often it is repeated.
//! Only a region so small that nobody would notice the wait is compiled sooner.

use super::seen::Seen;
use crate::compile::Code;
use crate::compile::ir::{Instruction, Label};
use crate::runtime::State;

/// A region takes the instructions that have run at least one of these numbers of times: whichever first pays.
const THRESHOLDS: [u32; 3] = [1 << 8, 1 << 11, 1 << 14];
/// An instruction's operands are looked at once in so many runs.
const SAMPLE_INTERVAL: u32 = 1 << 5;
/// Marks the countdown of an instruction at which machine code can be entered.
const ENTRY: u8 = 1 << 7;

/// The prices are in instructions interpreted: of starting, of each of the first few instructions, and of each other.
const STARTING_PRICE: u64 = 150_000;
const FEW_INSTRUCTIONS: u64 = 150;
const LOW_PRICE: u64 = 2000;
const FULL_PRICE: u64 = 5000;
/// What each instruction adds to the price of every other, since a large function is slower to compile.
const CROWDING_PRICE: u64 = 3;
/// Of leaving machine code that no longer suits an operand, and interpreting up to its next entry.
const EXIT_PRICE: u32 = 8;

/// The most instructions in a region, because compiling cannot be interrupted.
const MOST_COMPILED: usize = 10_000;
/// The memory that compiling borrows for each, and how many may be compiled however low the limit is.
const BYTES_PER_INSTRUCTION: usize = 20 << 10;
const ALWAYS_ALLOWED: usize = 500;

#[derive(Clone, Copy, Default)]
struct Spot {
    /// How often the interpreter had run it at the latest sample.
    heat: u32,
    seen: Seen,
    /// For a return: the last two places that it has gone to.
    continuations: [Option<Label>; 2],
    exits: u8,
    /// Whether the region has it in a form that suits it, and in any form.
    is_compiled: bool,
    was_chosen: bool,
}

/// What a new region with one of the thresholds would add.
#[derive(Clone, Copy, Default)]
struct Prospect {
    instructions: u64,
    /// How often the interpreter has run those since the last region was made.
    missed: u64,
}

#[derive(Clone, Default)]
pub struct Profile {
    spots: Vec<Spot>,
    /// For each instruction, the runs until its next sample, and [`ENTRY`]. One byte decides whether a run is plain.
    countdowns: Vec<u8>,
    prospects: [Prospect; THRESHOLDS.len()],
    /// The size of the present region, and the threshold for the next.
    compiled: u64,
    threshold: u32,
    /// Grows with all that is learnt.
    experience: u64,
}

fn price(instructions: u64) -> u64 {
    STARTING_PRICE
        + LOW_PRICE * instructions.min(FEW_INSTRUCTIONS)
        + (FULL_PRICE + CROWDING_PRICE * instructions) * instructions.saturating_sub(FEW_INSTRUCTIONS)
}

impl Profile {
    /// Tells whether the code has grown.
    pub fn cover(&mut self, length: usize) -> bool {
        let has_grown = length > self.spots.len();
        self.spots.resize(length, Spot::default());
        self.countdowns.resize(length, SAMPLE_INTERVAL as u8);
        has_grown
    }

    pub fn truncate(&mut self, length: usize) {
        self.spots.truncate(length);
        self.countdowns.truncate(length);
    }

    pub fn experience(&self) -> u64 {
        self.experience
    }

    pub fn has_room(&self) -> bool {
        (self.compiled as usize) < MOST_COMPILED
    }

    pub fn is_compiled(&self, at: Label) -> bool {
        self.spots.get(at.index()).is_some_and(|spot| spot.is_compiled)
    }

    pub fn seen(&self, at: Label) -> Seen {
        self.spots[at.index()].seen
    }

    pub fn continuations(&self, at: Label) -> impl Iterator<Item = Label> {
        let places = self.spots[at.index()].continuations.into_iter().flatten();
        places.filter(|&place| self.is_compiled(place))
    }

    pub fn heat(&self, at: Label) -> u32 {
        self.spots[at.index()].heat
    }

    /// Has `execute` run instructions from `at` on, up to one that is due for a sample or is an entry of the region.
    #[inline(always)]
    pub fn count_while_plain<E>(
        &mut self,
        mut at: Label,
        mut execute: impl FnMut(Label) -> Result<Label, E>,
    ) -> Result<Label, E> {
        let countdowns = &mut self.countdowns[..];
        while let Some(countdown @ 2..ENTRY) = countdowns.get_mut(at.index()) {
            *countdown -= 1;
            at = execute(at)?;
        }
        Ok(at)
    }

    pub fn mark_entries(&mut self, is_entry: impl Fn(Label) -> bool) {
        for (position, countdown) in self.countdowns.iter_mut().enumerate() {
            *countdown = *countdown & !ENTRY | if is_entry(Label(position as u32)) { ENTRY } else { 0 };
        }
    }

    /// Notes that the interpreter is about to run an instruction, and tells whether it is time to compile.
    #[inline(always)]
    pub fn note(&mut self, state: &State, code: &Code, at: Label) -> bool {
        let countdown = &mut self.countdowns[at.index()];
        *countdown -= 1;
        if *countdown & !ENTRY != 0 {
            return false;
        }
        *countdown |= SAMPLE_INTERVAL as u8;
        self.spots[at.index()].heat = self.spots[at.index()].heat.wrapping_add(SAMPLE_INTERVAL);
        self.sample(state, code, at)
    }

    #[inline(never)]
    fn sample(&mut self, state: &State, code: &Code, at: Label) -> bool {
        let spot = &mut self.spots[at.index()];
        // One that has long been waiting to be compiled has little more to show.
        if spot.was_chosen || spot.heat < THRESHOLDS[1] || spot.heat.is_multiple_of(8 * SAMPLE_INTERVAL) {
            let before = spot.seen;
            spot.seen.note(state, code.at(at));
            spot.is_compiled &= spot.seen == before;
            if matches!(code.at(at), Instruction::Return | Instruction::TailWake | Instruction::WakeNext { .. }) {
                let place = Some(state.control.continuation());
                if spot.continuations[0] != place {
                    spot.continuations = [place, spot.continuations[0]];
                }
            }
        }
        if spot.is_compiled {
            return false;
        }

        self.experience += 1;
        let runs = SAMPLE_INTERVAL * if spot.was_chosen { EXIT_PRICE } else { 1 };
        for (prospect, threshold) in
            self.prospects.iter_mut().zip(THRESHOLDS).filter(|(_, threshold)| spot.heat >= *threshold)
        {
            // Its runs so far count too.
            prospect.instructions += u64::from(spot.heat == threshold);
            prospect.missed += u64::from(if spot.heat == threshold { threshold } else { runs });
            if prospect.missed >= price(self.compiled + prospect.instructions) {
                self.threshold = threshold;
                return true;
            }
        }
        false
    }

    /// Notes that machine code has left an instruction to the interpreter. At a safe point that is as it should be.
    #[inline]
    pub fn note_exit(&mut self, code: &Code, at: Label) {
        use Instruction::*;
        let spot = &mut self.spots[at.index()];
        if spot.is_compiled && !code.at(at).ends_block() && !matches!(code.at(at), Fire { .. }) {
            spot.exits = spot.exits.saturating_add(1);
            if spot.exits == u8::MAX && !spot.seen.exits_often {
                spot.seen.exits_often = true;
                spot.is_compiled = false;
            }
        }
    }

    /// Makes every instruction warm.
    pub fn heat_all(&mut self) {
        for (position, spot) in self.spots.iter_mut().enumerate() {
            spot.heat = THRESHOLDS[0];
            spot.seen = Seen::arbitrary(position);
        }
        self.threshold = THRESHOLDS[0];
        self.experience += self.spots.len() as u64;
    }

    /// Decides what the next region has: what the last had, and the blocks that have reached the threshold.
    /// Tells whether it can be made within `free_bytes`.
    pub fn choose(&mut self, code: &Code, free_bytes: usize) -> bool {
        let most = (free_bytes / BYTES_PER_INSTRUCTION).clamp(ALWAYS_ALLOWED, MOST_COMPILED);
        let Some(mut room) = most.checked_sub(self.compiled as usize) else {
            self.prospects.iter_mut().for_each(|prospect| prospect.missed = 0);
            return false;
        };

        // A block is taken with what follows in it, though that has run a little less often.
        let least = |spot: &Spot, starts_block: bool| {
            if starts_block && !spot.was_chosen { self.threshold } else { THRESHOLDS[0] / 2 }
        };
        let (mut follows_chosen, mut chosen) = (false, Vec::new());
        for (position, spot) in self.spots.iter().enumerate() {
            let starts_block = code.starts_block(Label(position as u32));
            follows_chosen = (starts_block || follows_chosen)
                && spot.heat >= least(spot, starts_block)
                && (spot.was_chosen || room > 0);
            room -= usize::from(follows_chosen && !spot.was_chosen);
            chosen.push(follows_chosen);
        }

        self.compiled = chosen.iter().filter(|&&is_chosen| is_chosen).count() as u64;
        for (spot, is_chosen) in self.spots.iter_mut().zip(chosen) {
            spot.is_compiled = is_chosen;
            spot.was_chosen = is_chosen;
        }
        self.prospects = THRESHOLDS.map(|threshold| {
            let left_out = self.spots.iter().filter(|spot| !spot.is_compiled && spot.heat >= threshold);
            Prospect { instructions: left_out.count() as u64, missed: 0 }
        });
        true
    }
}
