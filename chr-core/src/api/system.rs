//! The host that an engine has unless the embedder gives it another: the process's clock and standard streams.

use crate::meter::Clock;
use crate::runtime::{Host, Sink};
use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant, SystemTime};

static CHOSEN_CLOCK: OnceLock<fn() -> Duration> = OnceLock::new();

/// Sets the clock that every loader starts with, once. It gives the time since 1970.
pub fn set_clock(clock: fn() -> Duration) {
    CHOSEN_CLOCK.get_or_init(|| clock);
}

/// Bare WebAssembly has no clock of its own, so there time stands still unless one is set.
pub fn clock() -> Clock {
    if let Some(&chosen) = CHOSEN_CLOCK.get() {
        return Arc::new(chosen);
    } else if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Arc::new(|| Duration::ZERO);
    }
    let (start, since_1970) = (Instant::now(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
    Arc::new(move || since_1970 + start.elapsed())
}

pub fn standard_output() -> Sink {
    Sink::writer(io::stdout(), io::stdout().is_terminal())
}

/// Engines that are made at the same instant still get their own random numbers, by their `number`.
pub fn host(clock: Clock, number: u64) -> Host {
    let seed = clock().as_nanos() as u64 ^ number.rotate_right(16);
    Host::new(clock, seed, standard_output(), Sink::writer(io::stderr(), true))
}
