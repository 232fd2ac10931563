//! An engine for the analyses, whose bounds do not depend on the machine.

use super::{Answer, Engine, Program};
use crate::error::Error;
use crate::meter::Limits;
use chr_parser::Term;

/// The work on terms and numbers that counts as one step.
const WORK_PER_STEP: u64 = 32;
const MEMORY: usize = 64 << 20;

/// Runs goals and drops their output.
pub struct Evaluator {
    engine: Engine,
    most_steps: u64,
    fires_rules: bool,
    cost: u64,
    ball: Option<Term>,
}

/// What came of a goal that ran to its end.
pub struct Evaluation {
    /// Its first answers.
    pub answers: Vec<Answer>,
    /// How many constraints it posted, including those that it then undid.
    pub posted: usize,
}

impl Evaluator {
    /// Each goal may take `most_steps`, and work in proportion.
    pub fn new(program: &Program, most_steps: u64) -> Evaluator {
        let mut engine = Engine::new(program);
        engine.set_limits(Limits { steps: Some(most_steps), time: None, memory: MEMORY });
        engine.capture_output();
        engine.merge_error_output();
        Evaluator { engine, most_steps, fires_rules: true, cost: 0, ball: None }
    }

    /// For those who apply the rules themselves: the constraints that a goal posts only pile up. A goal is then refused
    /// if it uses the store, the database, the clock, the input or random numbers.
    pub fn without_rules(mut self) -> Evaluator {
        self.engine.state_mut().observation.suspend_rules();
        Evaluator { fires_rules: false, ..self }
    }

    /// What the latest goal took, in steps.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// What the latest goal threw.
    pub fn ball(&self) -> Option<&Term> {
        self.ball.as_ref()
    }

    fn work(&self) -> i64 {
        self.engine.state().meter.work(self.engine.state().heap.tab())
    }

    /// At most `count` answers of `goal`. `None` if it raises an error or meets a limit.
    pub fn evaluate(&mut self, goal: &Term, count: usize) -> Option<Evaluation> {
        let most_work = self.work() + (self.most_steps * WORK_PER_STEP) as i64;
        self.engine.state_mut().meter.limit_work(most_work);
        self.cost = self.most_steps;
        self.ball = None;
        self.engine.run_directives().ok()?;
        self.engine.state_mut().observation.take_use_of_state();
        let (stored_before, work_before) = (self.engine.state().store.ever_stored(), self.work());

        let answers: Result<Vec<Answer>, _> = self.engine.solve(goal).take(count).collect();
        self.engine.take_output();
        if self.work() > most_work {
            return None;
        }
        self.cost = self.engine.state().meter.steps() + (self.work() - work_before) as u64 / WORK_PER_STEP;

        if let Err(Error::Exception { ball, .. }) = &answers {
            self.ball = Some(ball.clone());
        }

        let posted = (self.engine.state().store.ever_stored() - stored_before) as usize;
        let is_refused = self.engine.state_mut().observation.take_use_of_state() && !self.fires_rules;
        Some(Evaluation { answers: answers.ok().filter(|_| !is_refused)?, posted })
    }
}
