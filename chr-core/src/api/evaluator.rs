//! An engine in which no rule fires, for those who apply the rules themselves.

use super::{Answer, Engine, Program};
use crate::meter::Limits;
use chr_parser::Term;

/// Evaluates built-ins and predicates. The constraints that they post only pile up, and their output is dropped.
pub struct Evaluator(Engine);

/// What came of a goal that ran to its end.
pub struct Evaluation {
    /// Its first answers.
    pub answers: Vec<Answer>,
    /// How many constraints it posted, including those that it then undid.
    pub posted: usize,
}

impl Evaluator {
    /// Each goal runs under `limits`.
    pub fn new(program: &Program, limits: Limits) -> Evaluator {
        let mut engine = Engine::new(program);
        engine.set_limits(limits);
        engine.capture_output();
        engine.merge_error_output();
        engine.state_mut().observation.suspend_rules();
        Evaluator(engine)
    }

    /// The steps that the latest goal took.
    pub fn steps(&self) -> u64 {
        self.0.state().meter.steps()
    }

    /// At most `count` answers of `goal`. `None` if it raises an error, meets a limit, or uses the store, the database,
    /// the clock, the input or random numbers.
    pub fn evaluate(&mut self, goal: &Term, count: usize) -> Option<Evaluation> {
        let engine = &mut self.0;
        engine.run_directives().ok()?;
        engine.state_mut().observation.take_use_of_state();
        let stored_before = engine.state().store.ever_stored();

        let answers: Result<Vec<Answer>, _> = engine.solve(goal).take(count).collect();
        engine.take_output();
        let posted = (engine.state().store.ever_stored() - stored_before) as usize;
        let is_pure = !engine.state_mut().observation.take_use_of_state();
        Some(Evaluation { answers: answers.ok().filter(|_| is_pure)?, posted })
    }
}
