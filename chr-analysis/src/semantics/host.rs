//! Asking the engine about a built-in or a predicate, with no rule firing.

use super::{Tree, Var, spend};
use chr_core::{Answer, Evaluation, Evaluator, Outline, Program};
use chr_parser::Term;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

/// A goal with more solutions, or one that takes more steps, is left unevaluated.
const MAX_SOLUTIONS: usize = 64;
const MAX_STEPS: u64 = 200_000;
/// In units of work, beside the steps.
const COST_OF_A_CALL: usize = 300;

/// What one solution adds to a state. Its new variables are numbered from the `fresh` that was given.
pub struct Solution {
    pub equations: Vec<(Var, Tree)>,
    pub constraints: Vec<Tree>,
    pub fresh: u32,
}

impl Solution {
    /// What it makes of `vars`, and what it posts, as one term.
    fn effect(&self, vars: &[Var]) -> Tree {
        let value = |&var: &Var| {
            self.equations.iter().find(|(bound, _)| *bound == var).map_or(Tree::Var(var), |(_, value)| value.clone())
        };
        Tree::node("effect", vars.iter().map(value).chain(self.constraints.iter().cloned()))
    }

    fn is_like(&self, other: &Solution, vars: &[Var]) -> bool {
        self.effect(vars).is_variant_of(&other.effect(vars))
    }
}

pub struct Host {
    program: Program,
    evaluator: RefCell<Evaluator>,
    /// Whether a goal has posted constraints.
    pub has_posted: Cell<bool>,
}

impl Host {
    pub fn new(program: &Program) -> Host {
        let evaluator = Evaluator::new(program, MAX_STEPS).without_rules().into();
        Host { program: program.clone(), evaluator, has_posted: false.into() }
    }

    /// The solutions of `goal`, or only its first. `None` if it raises an error, does not end soon, or depends on more
    /// than its arguments, as it does if the order of two unbound variables matters.
    pub fn solve(&self, home: Option<usize>, goal: &Tree, only_first: bool, fresh: u32) -> Option<Vec<Solution>> {
        let vars: Vec<Var> = goal.vars().collect::<BTreeSet<_>>().into_iter().collect();
        let solutions = self.solve_in_order(home, goal, &vars, only_first, fresh)?;
        if vars.len() > 1 {
            let reversed: Vec<Var> = vars.iter().rev().copied().collect();
            let others = self.solve_in_order(home, goal, &reversed, only_first, fresh)?;
            let agree = |(one, other): (&Solution, &Solution)| one.is_like(other, &vars);
            if solutions.len() != others.len() || !solutions.iter().zip(&others).all(agree) {
                return None;
            }
        }
        Some(solutions)
    }

    /// The engine orders variables by age, so they are made first, as in `vars`.
    fn solve_in_order(
        &self,
        home: Option<usize>,
        goal: &Tree,
        vars: &[Var],
        only_first: bool,
        fresh: u32,
    ) -> Option<Vec<Solution>> {
        let making = Tree::node("nonvar", [Tree::node("v", vars.iter().copied().map(Tree::Var))]);
        let goal = Term::compound(":", [Outline(&self.program).module_of(home), goal.to_plain_term()]);
        let goal = if vars.len() > 1 { Term::compound(",", [making.to_plain_term(), goal]) } else { goal };
        let mut evaluator = self.evaluator.borrow_mut();
        let evaluation = evaluator.evaluate(&goal, if only_first { 1 } else { MAX_SOLUTIONS + 1 });
        spend(COST_OF_A_CALL + evaluator.cost() as usize);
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
