//! Any program is loaded, linted and run under limits without a panic. The last line is the goal.
#![no_main]

use chr::{Engine, Limits};
use chr_core::Tuning;
use std::time::Duration;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, goal) = text.rsplit_once('\n').unwrap_or(("", text));
    let (stresses_collector, compiles_at_once) = (text.len().is_multiple_of(4), text.len().is_multiple_of(3));
    let loader = chr::loader().tuning(Tuning { stresses_collector, compiles_at_once, ..Tuning::default() });
    let Ok(program) = loader.without_file_access().text("input", rules).load() else { return };
    program.lints();
    let Ok(goal) = program.parse(goal) else { return };
    let (mut engine, mut limits) = (Engine::new(&program), Limits::default());
    (limits.steps, limits.time, limits.memory) = (Some(1000), Some(Duration::from_millis(200)), 16 << 20);
    engine.set_limits(limits);
    engine.capture_output();
    engine.merge_error_output();
    if text.len() % 4 == 1 {
        engine.observe(|_| std::ops::ControlFlow::Continue(()));
    }
    engine.solve(&goal).take(3).for_each(drop);
});
