//! The flags of the commands that run a user's goals.

use super::access::Access;
use super::{LimitFlags, input};
use chr::{Engine, Error, JoinOrder, Loader, Program};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args, Clone)]
pub struct EngineFlags {
    #[command(flatten)]
    pub limits: LimitFlags,
    /// The order in which a rule with three or more heads takes its partners
    #[arg(long, value_name = "ORDER", default_value = "planned")]
    join_order: Order,
    /// Let the program read files: any, or those in DIR. May be repeated
    #[arg(long, value_name = "DIR", num_args = 0..=1, require_equals = true, default_missing_value = "/")]
    allow_read: Vec<PathBuf>,
    /// The same for writing
    #[arg(long, value_name = "DIR", num_args = 0..=1, require_equals = true, default_missing_value = "/")]
    allow_write: Vec<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Order {
    /// The one that promises the least work
    Planned,
    /// SWI-Prolog's
    Written,
}

impl EngineFlags {
    pub fn loader(&self) -> Loader {
        self.limits.loader().join_order(match self.join_order {
            Order::Planned => JoinOrder::Planned,
            Order::Written => JoinOrder::Written,
        })
    }

    /// An engine with the limits, standard input, and the files that are allowed.
    pub fn engine(&self, program: &Program) -> Result<Engine, Error> {
        let mut engine = Engine::new(program);
        engine.set_limits(self.limits.limits());
        engine.set_input(input::patient_reader());
        engine.set_files(Arc::new(Access::new(&self.allow_read, &self.allow_write)?));
        Ok(engine)
    }
}
