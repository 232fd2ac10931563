//! The flags that bound what a run may use.

use chr::{Limits, Loader};
use std::time::Duration;

#[derive(clap::Args, Clone)]
pub struct LimitFlags {
    /// Stop after this many firings and clause calls
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop at this much memory, as in 512M
    #[arg(long, value_name = "SIZE", value_parser = size, default_value = "2G")]
    max_memory: usize,
    /// Make no machine code, and leave all to the interpreter
    #[arg(long)]
    no_native: bool,
}

impl LimitFlags {
    pub fn loader(&self) -> Loader {
        if self.no_native { chr::loader().without_native_code() } else { chr::loader() }
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.steps, limits.time, limits.memory) =
            (self.max_steps, self.timeout, self.max_memory.min(affordable_memory()));
        limits
    }
}

/// Under `ulimit -v`, a limit low enough to be met before an allocation fails. A growing vector takes twice its size.
fn affordable_memory() -> usize {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let address_space = limits
        .lines()
        .find_map(|line| line.strip_prefix("Max address space")?.split_whitespace().next()?.parse::<usize>().ok());
    address_space.map_or(usize::MAX, |bytes| (bytes / 3) >> 20 << 20)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 2.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_uppercase();
    let power =
        ["", "K", "M", "G", "T"].iter().position(|known| *known == unit.trim_end_matches('B').trim_end_matches('I'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as usize),
        _ => Err("expected a size, such as 512M or 4G"),
    }
}
