//! Adding a goal to a state.

use super::host::Solution;
use super::{Comparison, Kind, Names, Scratch, State, System, Tree, Truth, Undecided, Var};

/// The most alternatives that one body may have.
const MAX_BRANCHES: usize = 256;

impl Scratch {
    pub(super) fn absorb(&mut self, solution: &Solution) -> Result<bool, Undecided> {
        self.state.fresh = self.state.fresh.max(solution.fresh);
        for (var, value) in &solution.equations {
            if !self.unify(&Tree::Var(*var), value)? {
                return Ok(false);
            }
        }
        solution.constraints.iter().try_for_each(|constraint| self.add_constraint(self.bindings.apply(constraint)?))?;
        self.settle()
    }

    fn absorb_each(&self, solutions: &[Solution]) -> Result<Vec<Scratch>, Undecided> {
        each(solutions, |solution| {
            let mut branch = self.clone();
            Ok(Vec::from_iter(branch.absorb(solution)?.then_some(branch)))
        })
    }
}

impl System<'_> {
    /// The states that `goal` leads to: one for each alternative that does not fail, or else the failed state.
    pub fn run(&self, home: Option<usize>, goal: &Tree, scratch: Scratch) -> Result<Vec<State>, Undecided> {
        let mut states = Vec::new();
        for branch in self.tell(home, goal, scratch)? {
            let branches = each(self.retry_pending(branch)?, |branch| self.release(branch))?;
            states.extend(branches.into_iter().map(Scratch::finish));
        }
        Ok(if states.is_empty() { vec![State::failed()] } else { states })
    }

    /// What `scratch` becomes, for each alternative of `goal` that does not fail.
    pub fn tell(&self, home: Option<usize>, goal: &Tree, mut scratch: Scratch) -> Result<Vec<Scratch>, Undecided> {
        self.budget.check()?;
        let goal = &scratch.bindings.apply(goal)?;
        let holds = match goal.parts() {
            ("true", []) => true,
            ("false" | "fail", []) => false,
            (",", [first, second]) => {
                return each(self.tell(home, first, scratch)?, |branch| self.tell(home, second, branch));
            }
            ("->", [condition, then]) => {
                return self.conditional(home, [condition, then, &Tree::node("fail", [])], scratch);
            }
            (";", [left, otherwise]) if left.functor() == ("->", 2) => {
                return self.conditional(home, [&left.args()[0], &left.args()[1], otherwise], scratch);
            }
            (";", [left, right]) if left.functor() != ("*->", 2) => {
                return each([left, right], |branch| self.tell(home, branch, scratch.clone()));
            }
            ("!", []) => return Err(self.beyond(goal)),
            ("=", [left, right]) => scratch.unify(left, right)? && scratch.settle()?,
            _ => match scratch.linearise(goal) {
                Some(comparison) => self.add_comparison(goal, comparison, &mut scratch)?,
                None => match self.kind(home, goal) {
                    Kind::Constraint => scratch.add_constraint(goal.clone()).map(|()| true)?,
                    Kind::Output => true,
                    kind => return self.evaluate(home, goal, kind, scratch),
                },
            },
        };
        Ok(Vec::from_iter(holds.then_some(scratch)))
    }

    pub(super) fn add_comparison(
        &self,
        goal: &Tree,
        comparison: Comparison,
        scratch: &mut Scratch,
    ) -> Result<bool, Undecided> {
        let operands = &goal.args()[usize::from(goal.parts().0 == "is")..];
        if !operands.iter().all(Tree::is_ground) {
            self.assumed_integers.set(true);
        }
        scratch.state.integers.add(comparison);
        scratch.has_new_comparisons = true;
        scratch.settle()
    }

    fn conditional(
        &self,
        home: Option<usize>,
        [condition, then, otherwise]: [&Tree; 3],
        scratch: Scratch,
    ) -> Result<Vec<Scratch>, Undecided> {
        // Variables that the state does not mention are the condition's to bind: they get numbers above all others.
        let mut supposed = scratch.clone();
        let first_local = supposed.state.fresh;
        for var in condition.vars().filter(|&var| scratch.is_new(var)) {
            if !supposed.bindings.0.contains_key(&var) {
                let local = Var(supposed.allocate(1));
                supposed.bindings.0.values_mut().for_each(|value| {
                    *value = value.map_vars(&mut |inner| Tree::Var(if inner == var { local } else { inner }))
                });
                supposed.bindings.0.insert(var, Tree::Var(local));
            }
        }
        match self.ask(home, std::slice::from_ref(condition), first_local, &mut supposed)? {
            Truth::Entailed => self.tell(home, then, supposed),
            Truth::Never => self.tell(home, otherwise, scratch),
            Truth::NotYet => Err(self.beyond(condition)),
        }
    }

    /// Has the engine evaluate a goal if that is safe, and otherwise keeps it for later.
    fn evaluate(
        &self,
        home: Option<usize>,
        goal: &Tree,
        kind: Kind,
        mut scratch: Scratch,
    ) -> Result<Vec<Scratch>, Undecided> {
        // A rule may yet bind a variable of a constraint, and the engine would have let it do so first.
        let mut unsettled = scratch.state.integers.vars();
        unsettled.extend(scratch.state.constraints.iter().flat_map(Tree::vars));
        let is_ready = goal.vars().all(|var| !scratch.is_generic && !unsettled.contains(&var));
        // That makes no difference to a built-in whose inputs settle all of its other arguments.
        let is_settled = |solutions: &Vec<Solution>| matches!(&solutions[..], [only] if goal.vars().all(|var| only.equations.iter().any(|(bound, value)| *bound == var && value.is_ground())));
        let solutions =
            (is_ready || kind == Kind::Function).then(|| self.host.solve(home, goal, false, scratch.state.fresh));
        if let Some(solutions) = solutions.flatten().filter(|solutions| is_ready || is_settled(solutions)) {
            return scratch.absorb_each(&solutions);
        } else if kind == Kind::Opaque || goal.is_ground() {
            return Err(self.beyond(goal));
        }
        match self.ask(home, std::slice::from_ref(goal), u32::MAX, &mut scratch.clone()) {
            Ok(Truth::Never) => return Ok(Vec::new()),
            Ok(Truth::Entailed) => {}
            _ => scratch.state.pending.push((home, goal.clone())),
        }
        Ok(vec![scratch])
    }

    /// Tries the pending built-ins again, for as long as that gets rid of any.
    pub fn retry_pending(&self, mut scratch: Scratch) -> Result<Vec<Scratch>, Undecided> {
        let pending = std::mem::take(&mut scratch.state.pending);
        let retry =
            |branches, (home, goal): &(Option<usize>, Tree)| each(branches, |branch| self.tell(*home, goal, branch));
        each(pending.iter().try_fold(vec![scratch], retry)?, |branch| {
            if branch.state.pending.len() < pending.len() { self.retry_pending(branch) } else { Ok(vec![branch]) }
        })
    }

    /// Once no rule applies, none can bind anything first, so a waiting goal that can be evaluated is.
    fn release(&self, mut scratch: Scratch) -> Result<Vec<Scratch>, Undecided> {
        let state = &scratch.state;
        let is_idle = |(number, rule)| self.applies(rule, Some(number), state, false) == Some(false);
        if scratch.is_generic || state.pending.is_empty() || !self.rules.iter().enumerate().all(is_idle) {
            return Ok(vec![scratch]);
        }
        let mut unknowns = state.integers.vars();
        for (position, (home, goal)) in state.pending.iter().enumerate() {
            let is_free = goal.vars().all(|var| !unknowns.contains(&var));
            if let Some(solutions) = is_free.then(|| self.host.solve(*home, goal, false, state.fresh)).flatten() {
                scratch.state.pending.remove(position);
                let branches = each(scratch.absorb_each(&solutions)?, |branch| self.retry_pending(branch))?;
                return each(branches, |branch| self.release(branch));
            }
            unknowns.extend(goal.vars());
        }
        Ok(vec![scratch])
    }

    pub fn beyond(&self, goal: &Tree) -> Undecided {
        format!("the goal {} is beyond the analysis", Names::anonymous(self.program).show(goal))
    }
}

fn each<T>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Result<Vec<Scratch>, Undecided>,
) -> Result<Vec<Scratch>, Undecided> {
    let mut branches = Vec::new();
    for item in items {
        branches.extend(chr_parser::with_stack(|| work(item))?);
        if branches.len() > MAX_BRANCHES {
            return Err(format!("a body has more than {MAX_BRANCHES} alternatives"));
        }
    }
    Ok(branches)
}
