//! Live counts during a long run.

use chr::Progress;
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const FIRST_SHOWN: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(200);

/// A line on standard error, if that is a terminal. It remembers at what point of the run it was last drawn.
#[derive(Clone, Default)]
pub struct LiveCounts(Arc<Mutex<Option<Duration>>>);

impl LiveCounts {
    /// Fit to be a progress callback that never stops the run.
    pub fn update(&self, progress: &Progress) -> ControlFlow<()> {
        if progress.elapsed >= FIRST_SHOWN
            && let Ok(mut drawn) = self.0.lock()
            && drawn.is_none_or(|drawn| progress.elapsed >= drawn + REFRESH)
        {
            *drawn = Some(progress.elapsed);
            let Progress { steps, memory, elapsed, .. } = progress;
            draw(&format!("{} s: {steps} steps, {} MB", elapsed.as_secs(), memory >> 20));
        }
        ControlFlow::Continue(())
    }

    pub fn clear(&self) {
        if self.0.lock().is_ok_and(|mut drawn| drawn.take().is_some()) {
            draw("");
        }
    }
}

fn draw(line: &str) {
    if std::io::stderr().is_terminal() {
        _ = write!(std::io::stderr(), "\r\x1b[K{line}\r");
    }
}
