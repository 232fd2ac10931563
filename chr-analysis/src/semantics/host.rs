//! Asking the engine about a built-in or a predicate, with no rule firing.

use super::{Tree, Var};
use chr_core::{Answer, Evaluation, Evaluator, Limits, Outline, Program};
use chr_parser::Term;
use std::cell::{Cell, RefCell};

/// A goal with more solutions, or one that takes more steps, is left unevaluated.
const MAX_SOLUTIONS: usize = 64;
const MAX_STEPS: u64 = 200_000;

/// What one solution adds to a state. Its new variables are numbered from the `fresh` that was given.
pub struct Solution {
    pub equations: Vec<(Var, Tree)>,
    pub constraints: Vec<Tree>,
    pub fresh: u32,
}

pub struct Host {
    program: Program,
    evaluator: RefCell<Evaluator>,
    /// Whether a goal has posted constraints.
    pub has_posted: Cell<bool>,
}

impl Host {
    pub fn new(program: &Program) -> Host {
        let mut limits = Limits::default();
        limits.steps = Some(MAX_STEPS);
        limits.time = Some(std::time::Duration::from_secs(1));
        limits.memory = 64 << 20;
        Host { program: program.clone(), evaluator: Evaluator::new(program, limits).into(), has_posted: false.into() }
    }

    /// The solutions of `goal`, or only its first. `None` if it raises an error, does not end soon, or depends on more
    /// than its arguments.
    pub fn solve(&self, home: Option<usize>, goal: &Tree, only_first: bool, fresh: u32) -> Option<Vec<Solution>> {
        let term = goal.to_term(&mut |Var(number)| Term::var(format!("V{number}")));
        let goal = Term::compound(":", [Outline(&self.program).module_of(home), term]);
        let evaluation = self.evaluator.borrow_mut().evaluate(&goal, if only_first { 1 } else { MAX_SOLUTIONS + 1 });
        let Evaluation { answers, posted } = evaluation.filter(|found| found.answers.len() <= MAX_SOLUTIONS)?;

        // A constraint that was posted and then undone, as under `\+`, should have had its rules run.
        if posted > 0 && !matches!(&answers[..], [only] if only.store.len() == posted) {
            return None;
        }
        self.has_posted.set(self.has_posted.get() || posted > 0);
        answers.iter().map(|answer| solution(answer, fresh)).collect()
    }
}

fn solution(answer: &Answer, fresh: u32) -> Option<Solution> {
    let mut names = Vec::new();
    let given = |name: &str| name.strip_prefix('V')?.parse().ok().map(Var);
    let mut convert = |term: &Term| {
        let tree = Tree::from_term(term, &mut names).ok()?;
        Some(tree.map_vars(&mut |var| Tree::Var(given(&names[var.0 as usize]).unwrap_or(Var(fresh + var.0)))))
    };
    let equations =
        answer.bindings.iter().map(|(name, value)| Some((given(name)?, convert(value)?))).collect::<Option<_>>()?;
    let constraints = answer.store.iter().rev().map(&mut convert).collect::<Option<_>>()?;
    Some(Solution { equations, constraints, fresh: fresh + names.len() as u32 })
}
