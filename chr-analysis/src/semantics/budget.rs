//! Bounds on an analysis. Work is counted, so that a verdict is the same on every machine.

use super::Undecided;
use chr_core::{Outline, Program};
use std::cell::Cell;
use std::time::Duration;

/// The units of work that an analysis may do. A unit is about one term or comparison that is looked at.
const DEFAULT_WORK: u64 = 60_000_000;
/// About how long that takes. A longer timeout allows more work, in proportion.
const DEFAULT_TIME: Duration = Duration::from_secs(3);

thread_local! {
    /// The terms and comparisons that do the work know of no budget, so the count is the thread's.
    static SPENT: Cell<u64> = const { Cell::new(0) };
}

pub fn spend(units: usize) {
    SPENT.set(SPENT.get() + units as u64);
}

pub struct Budget {
    program: Program,
    deadline: Option<Duration>,
    whole: u64,
    /// The count at which the task at hand must stop.
    limit: Cell<u64>,
}

impl Budget {
    pub fn new(program: &Program, timeout: Option<Duration>) -> Budget {
        let timeout = timeout.map(|time| time.min(Duration::from_secs(1 << 24)));
        let whole = DEFAULT_WORK / DEFAULT_TIME.as_secs() * timeout.unwrap_or_default().max(DEFAULT_TIME).as_secs();
        let deadline = timeout.map(|time| Outline(program).now() + time);
        Budget { program: program.clone(), deadline, whole, limit: Cell::new(SPENT.get() + whole) }
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Outline(&self.program).now() > deadline)
    }

    pub fn is_spent(&self) -> bool {
        SPENT.get() > self.limit.get() || self.is_late()
    }

    /// Names the bound that has been met, if one has.
    pub fn check(&self) -> Result<(), Undecided> {
        if self.is_late() {
            Err("the time for the analysis ran out".into())
        } else if self.is_spent() {
            Err("the bound on work was reached; a longer --timeout raises it".into())
        } else {
            Ok(())
        }
    }

    /// Runs `task` on at most one of `parts` equal parts of the whole, so that it leaves some for the others.
    pub fn share<R>(&self, parts: u64, task: impl FnOnce() -> R) -> R {
        self.up_to(self.limit.get().min(SPENT.get() + self.whole / parts), task)
    }

    /// Runs `task` on such a part, however much has been spent.
    pub fn grant<R>(&self, parts: u64, task: impl FnOnce() -> R) -> R {
        let before = SPENT.get();
        let result = self.up_to(before + self.whole / parts, task);
        self.limit.set(self.limit.get() + (SPENT.get() - before));
        result
    }

    fn up_to<R>(&self, limit: u64, task: impl FnOnce() -> R) -> R {
        let outer = self.limit.replace(limit);
        let result = task();
        self.limit.set(outer);
        result
    }
}
