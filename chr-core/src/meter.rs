//! What a goal may use, and the account of what it has used.
//!
//! Steps are counted exactly. All other work is charged to a [`Tab`] by the few primitives that walk or build data of a
//! user's size. When either allowance runs out, the executor calls [`Meter::check`], which looks at the clock and
//! grants new ones. So nothing has to remember the limits: it cannot do much work without running up the tab.

use std::any::Any;
use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

/// The fewest and the most steps between two looks at the clock.
const FIRST_INTERVAL: i64 = 64;
const LONGEST_INTERVAL: i64 = 1 << 13;
/// A unit of work is about one visit to a cell, and a step is worth this many.
const WORK_PER_STEP: i64 = 8;
/// Addresses have 32 bits in frames and choice points.
const ADDRESSABLE_BYTES: u64 = 1 << 34;

/// Bounds on each goal. Start from the default and set the fields that you need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most firings and clause calls. No limit by default.
    pub steps: Option<u64>,
    /// The longest time by the clock. No limit by default.
    pub time: Option<Duration>,
    /// The most bytes that the engine may hold. 2 GiB by default.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, time: None, memory: 2 << 30 }
    }
}

/// The limit that stopped a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::time`].
    Time,
    /// [`Limits::memory`].
    Memory,
    /// An integer would have had more than about five million digits.
    IntegerSize,
    /// The progress callback or an observer asked to stop.
    Interrupted,
}

/// How far a running goal has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Firings and clause calls.
    pub steps: u64,
    /// Bytes in use.
    pub memory: usize,
    /// How long the goal has run.
    pub elapsed: Duration,
}

/// Gives the time since 1970, and never goes back.
pub type Clock = Arc<dyn Fn() -> Duration + Send + Sync>;

pub type ProgressCallback = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send>;

/// What an embedder's closure panicked with.
pub type Panic = Box<dyn Any + Send>;

/// Calls an embedder's closure. A panic waits until the engine has been put back in order.
pub fn shielded<R>(closure: impl FnOnce() -> R) -> Result<R, Panic> {
    catch_unwind(AssertUnwindSafe(closure))
}

/// Why the meter stops a run.
#[derive(Debug)]
pub enum Overrun {
    Limit(Limit),
    /// A time limit that the program has set for itself, and may catch.
    Deadline,
    Panic(Panic),
}

/// The work that may still be done before the next check.
#[derive(Clone, Default)]
#[repr(transparent)]
pub struct Tab(Cell<i64>);

impl Tab {
    #[inline(always)]
    pub fn charge(&self, units: usize) {
        self.0.set(self.0.get().wrapping_sub(units as i64));
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.0.get() < 0
    }
}

pub struct Meter {
    limits: Limits,
    clock: Clock,
    on_progress: Option<ProgressCallback>,
    /// The steps that may be taken before the next check, out of all `granted` so far.
    fuel: i64,
    granted: u64,
    /// Shrinks when steps are slow, so that a timeout is still noticed soon.
    interval: i64,
    /// The time used before the clock was last started, and when that was, if it is running.
    used: Duration,
    running_since: Option<Duration>,
    /// The time used at the latest check.
    checked: Duration,
    /// The time used at which each running `call_with_time_limit/2` ends, if it has not yet.
    deadlines: Vec<Option<Duration>>,
    peak_memory: usize,
    /// All that has been put on the tab as an allowance, and the most that may be used.
    work_granted: i64,
    most_work: i64,
}

impl Meter {
    #[cfg(feature = "native")]
    pub const FUEL: usize = std::mem::offset_of!(Meter, fuel);

    pub fn new(clock: Clock) -> Meter {
        Meter {
            limits: Limits::default(),
            clock,
            on_progress: None,
            fuel: 0,
            granted: 0,
            interval: FIRST_INTERVAL,
            used: Duration::ZERO,
            running_since: None,
            checked: Duration::ZERO,
            deadlines: Vec::new(),
            peak_memory: 0,
            work_granted: 0,
            most_work: i64::MAX,
        }
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.granted = self.steps();
        self.fuel = 0;
    }

    pub fn on_progress(&mut self, callback: ProgressCallback) {
        self.on_progress = Some(callback);
    }

    pub fn memory_limit(&self) -> usize {
        (self.limits.memory as u64).min(ADDRESSABLE_BYTES) as usize
    }

    pub fn peak_memory(&self) -> usize {
        self.peak_memory
    }

    pub fn steps(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel)
    }

    /// All that has ever been charged to `tab`. Unlike time, it is the same on every machine.
    pub fn work(&self, tab: &Tab) -> i64 {
        self.work_granted.wrapping_sub(tab.0.get())
    }

    /// Ends a run as the limit on steps does, once [`Self::work`] has passed `most`.
    pub fn limit_work(&mut self, most: i64) {
        self.most_work = most;
    }

    pub fn elapsed(&self) -> Duration {
        let running = self.running_since.map(|start| (self.clock)().saturating_sub(start));
        self.used + running.unwrap_or_default()
    }

    /// Counts steps and time from zero again.
    pub fn reset(&mut self) {
        self.fuel = 0;
        self.granted = 0;
        self.interval = FIRST_INTERVAL;
        self.used = Duration::ZERO;
        self.checked = Duration::ZERO;
        self.running_since = None;
    }

    /// Starts a new account, and gives the old one.
    pub fn set_aside(&mut self) -> (u64, Duration, bool) {
        let account = (self.steps(), self.elapsed(), self.running_since.is_some());
        self.reset();
        account
    }

    /// Takes back [`Self::set_aside`].
    pub fn take_up(&mut self, (steps, used, was_running): (u64, Duration, bool)) {
        self.reset();
        self.granted = steps;
        self.used = used;
        if was_running {
            self.start_clock();
        }
    }

    pub fn start_clock(&mut self) {
        self.running_since = self.running_since.or_else(|| Some((self.clock)()));
    }

    pub fn stop_clock(&mut self) {
        self.used = self.elapsed();
        self.running_since = None;
    }

    /// Counts steps, and tells whether a check is due.
    #[inline(always)]
    pub fn spend(&mut self, steps: u8) -> bool {
        self.fuel -= i64::from(steps);
        self.fuel < 0
    }

    /// Refuses an operation that cannot be interrupted, if it would end after the time limit.
    pub fn afford(&mut self, cost: Duration) -> Result<(), Overrun> {
        self.check_time(self.elapsed() + cost)
    }

    /// Gives the deadline's depth, for [`Self::drop_deadlines`].
    pub fn add_deadline(&mut self, allowed: Duration) -> usize {
        self.deadlines.push(self.elapsed().checked_add(allowed));
        self.deadlines.len() - 1
    }

    pub fn drop_deadlines(&mut self, depth: usize) {
        self.deadlines.truncate(depth);
    }

    fn check_time(&mut self, elapsed: Duration) -> Result<(), Overrun> {
        let mut deadlines = self.deadlines.iter_mut();
        if deadlines.any(|deadline| deadline.take_if(|deadline| elapsed > *deadline).is_some()) {
            Err(Overrun::Deadline)
        } else if self.limits.time.is_some_and(|limit| elapsed > limit) {
            Err(Overrun::Limit(Limit::Time))
        } else {
            Ok(())
        }
    }

    /// Checks the steps and the time, reports progress, and grants new allowances.
    pub fn check(&mut self, tab: &Tab, memory: usize) -> Result<(), Overrun> {
        let steps = self.steps();
        let elapsed = self.elapsed();
        let allowed = self.limits.steps.unwrap_or(u64::MAX);
        let steps_left = allowed.checked_sub(steps).ok_or(Overrun::Limit(Limit::Steps))?;
        if self.work(tab) > self.most_work {
            return Err(Overrun::Limit(Limit::Steps));
        }
        self.check_time(elapsed)?;
        self.peak_memory = self.peak_memory.max(memory);

        if let Some(report) = &mut self.on_progress {
            let flow = shielded(|| report(&Progress { steps, memory, elapsed })).map_err(Overrun::Panic)?;
            if flow.is_break() {
                return Err(Overrun::Limit(Limit::Interrupted));
            }
        }

        let is_slow = elapsed.saturating_sub(self.checked) > Duration::from_millis(10);
        self.interval = if is_slow { self.interval / 16 + 1 } else { (self.interval * 2).min(LONGEST_INTERVAL) };
        self.checked = elapsed;
        self.fuel = steps_left.min(self.interval as u64) as i64;
        self.granted = steps + self.fuel as u64;
        self.work_granted = self.work(tab) + self.interval * WORK_PER_STEP;
        tab.0.set(self.interval * WORK_PER_STEP);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicU64, Ordering};

    /// A meter, and the seconds that its clock shows.
    fn meter(limits: Limits) -> (Meter, Arc<AtomicU64>) {
        let seconds = Arc::new(AtomicU64::new(0));
        let shown = seconds.clone();
        let mut meter = Meter::new(Arc::new(move || Duration::from_secs(shown.load(Ordering::Relaxed))));
        meter.set_limits(limits);
        (meter, seconds)
    }

    #[test]
    fn the_step_after_the_last_is_refused() {
        let (mut meter, _) = meter(Limits { steps: Some(1000), ..Limits::default() });
        let taken = (0..).take_while(|_| !meter.spend(1) || meter.check(&Tab::default(), 0).is_ok()).count();
        assert_eq!(taken, 1000);
    }

    #[test]
    fn time_counts_only_while_the_clock_runs() {
        let (mut meter, seconds) = meter(Limits { time: Some(Duration::from_secs(5)), ..Limits::default() });
        meter.start_clock();
        seconds.store(3, Ordering::Relaxed);
        meter.stop_clock();
        seconds.store(100, Ordering::Relaxed);
        meter.start_clock();
        assert!(meter.check(&Tab::default(), 0).is_ok());
        assert!(matches!(meter.afford(Duration::from_secs(3)), Err(Overrun::Limit(Limit::Time))));
    }
}
