//! Keeping a run within its steps, time and memory.

use super::control::Choice;
use super::{Machine, Registers, Tally};
use crate::compile::Code;
use crate::exception::{Exception, Limit};
use crate::term::{Undo, Word};
use crate::{Limits, Progress};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The most steps, or units of other work, between two looks at the clock.
const LONGEST_INTERVAL: i64 = 2048;
/// The heap may always grow by this many words between collections. They fit a processor's cache.
const NURSERY: usize = 1 << 16;
/// Addresses are 32 bits in frames and choice points.
const ADDRESSABLE_BYTES: u64 = 1 << 34;

pub type ProgressCallback = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send>;

pub struct Budget {
    pub limits: Limits,
    pub on_progress: Option<ProgressCallback>,
    /// Collect garbage at every safe point, to test the collector.
    pub stress: bool,
    pub created: Instant,
    pub peak_memory: usize,
    /// The steps that may be taken before the next check, out of all `granted` so far.
    fuel: i64,
    granted: u64,
    /// The same for work that is not steps, such as a join that finds nothing.
    patience: i64,
    /// Shrinks when steps are slow, so that a timeout is still noticed soon.
    interval: i64,
    started: Instant,
    checked: Instant,
    /// The heap length at which the next safe point collects.
    collect_at: usize,
    /// The size of the hash tables at the latest collection.
    table_bytes: usize,
}

impl Budget {
    pub fn new(heap_length: usize) -> Budget {
        let now = Instant::now();
        Budget {
            limits: Limits::default(),
            on_progress: None,
            stress: false,
            created: now,
            peak_memory: 0,
            fuel: 0,
            granted: 0,
            patience: 0,
            interval: 16,
            started: now,
            checked: now,
            collect_at: heap_length + NURSERY,
            table_bytes: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel)
    }

    /// Makes the next safe point do its checks.
    pub fn request_safe_point(&mut self) {
        self.collect_at = 0;
    }

    fn memory_limit(&self) -> usize {
        (self.limits.memory as u64).min(ADDRESSABLE_BYTES) as usize
    }
}

impl Machine {
    /// Starts counting steps and time from zero.
    pub fn reset_budget(&mut self) {
        let (budget, now) = (&mut self.budget, Instant::now());
        (budget.fuel, budget.granted, budget.interval, budget.started, budget.checked) = (0, 0, 16, now, now);
        self.tallies.fill(Tally::default());
    }

    /// Counts a step that is not at a safe point.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<(), Exception> {
        self.budget.fuel -= 1;
        if self.budget.fuel < 0 { self.check() } else { Ok(()) }
    }

    /// Counts work that is not a step.
    #[inline(always)]
    pub fn work(&mut self, amount: i64) -> Result<(), Exception> {
        self.budget.patience -= amount;
        if self.budget.patience < 0 { self.check() } else { Ok(()) }
    }

    /// Counts the steps of a call, and tells whether its safe point has anything to do.
    #[inline(always)]
    pub(super) fn is_check_due(&mut self, steps: u8) -> bool {
        self.budget.fuel -= i64::from(steps);
        self.budget.fuel < 0 || self.heap.len() >= self.budget.collect_at
    }

    #[cold]
    fn check(&mut self) -> Result<(), Exception> {
        let (memory, now) = (self.memory(), Instant::now());
        let (steps, budget) = (self.budget.steps(), &mut self.budget);
        let elapsed = now - budget.started;
        let Some(steps_left) = budget.limits.steps.unwrap_or(u64::MAX).checked_sub(steps) else {
            return Err(Limit::Steps.into());
        };
        if budget.limits.time.is_some_and(|limit| elapsed > limit) {
            return Err(Limit::Time.into());
        } else if budget
            .on_progress
            .as_mut()
            .is_some_and(|report| report(&Progress { steps, memory, elapsed }).is_break())
        {
            return Err(Limit::Interrupted.into());
        } else if memory > budget.memory_limit() {
            // The next safe point gets the chance to collect, unless it has had it and use has grown well beyond.
            let was_requested = std::mem::take(&mut budget.collect_at) == 0;
            if was_requested && memory / 5 > budget.memory_limit() / 4 {
                return Err(Limit::Memory.into());
            }
        }
        let is_slow = now - budget.checked > Duration::from_millis(10);
        budget.interval = if is_slow { budget.interval / 16 + 1 } else { (budget.interval * 2).min(LONGEST_INTERVAL) };
        (budget.fuel, budget.patience) = (steps_left.min(budget.interval as u64) as i64, budget.interval * 2);
        (budget.granted, budget.checked) = (steps + budget.fuel as u64, now);
        budget.peak_memory = budget.peak_memory.max(memory);
        Ok(())
    }

    /// Checks the limits, and collects garbage if it is time; only the first `live` registers matter. Tells whether
    /// the code must be instrumented differently from here on.
    #[cold]
    pub(super) fn safe_point(
        &mut self,
        code: &Code,
        registers: &mut Registers,
        live: usize,
    ) -> Result<bool, Exception> {
        self.check()?;
        if self.heap.len() >= self.budget.collect_at {
            self.collect_garbage(code, &mut registers.0[..live]);
            self.plan_next_collection()?;
        }
        Ok(self.wanted_instrumentation() != self.instrumentation)
    }

    fn plan_next_collection(&mut self) -> Result<(), Exception> {
        let indexes = self.store.indexes.iter().map(|index| size_of_val(index) + index.bytes());
        self.budget.table_bytes = indexes.sum::<usize>() + self.history.tuples.allocation_size();
        let room = self.room();
        // With less room than this, the run would do little but collect.
        if room < self.budget.memory_limit() / 16 {
            return Err(Limit::Memory.into());
        }
        // A collection costs as much as it scans, so the next one waits for a multiple of that.
        let growth = (2 * self.scanned_bytes()).max(NURSERY * size_of::<Word>()).min(room / 2) / size_of::<Word>();
        self.budget.collect_at = if self.budget.stress { 0 } else { self.heap.len() + growth };
        self.heap.cells.0.try_reserve_exact(growth + NURSERY).map_err(|_| Limit::Memory.into())
    }

    fn scanned_bytes(&self) -> usize {
        (self.heap.len() + self.frame.max(self.protected)) * size_of::<Word>()
            + self.heap.trail.len() * size_of::<Undo>()
            + self.choices.len() * size_of::<Choice>()
            + self.budget.table_bytes
    }

    pub fn memory(&self) -> usize {
        let code = (self.code.instructions.0.len() - self.program.code.instructions.0.len()) * 64;
        self.scanned_bytes()
            + self.snapshot_bytes
            + self.database.bytes
            + self.atoms.bytes()
            + self.output.bytes()
            + code
    }

    /// How many more bytes may be used.
    pub fn room(&self) -> usize {
        self.budget.memory_limit().saturating_sub(self.memory())
    }

    /// Fails unless there is room for `count` items of `size` bytes.
    pub fn reserve(&mut self, count: usize, size: usize) -> Result<(), Exception> {
        let bytes = count.saturating_mul(size);
        if bytes > NURSERY && bytes > self.room() { Err(Limit::Memory.into()) } else { self.work((bytes / 64) as i64) }
    }
}
