//! The most general states in which a rule applies.

use super::{
    Bindings, Comparison, History, Kind, Rule, Scratch, State, System, Tree, Undecided, Var, conjuncts, distinct_names,
    injections,
};
use chr_core::Program;
use hashbrown::HashSet;

/// A state, with a name for each of its globals.
#[derive(Clone)]
pub struct Goal {
    pub names: Vec<String>,
    pub state: State,
}

impl Goal {
    /// Makes the variables of the constraints global, under the names that `wish` has for them.
    pub fn of(scratch: &mut Scratch, wish: impl Fn(Var) -> Option<String>) -> Goal {
        let mut seen = HashSet::new();
        let vars = scratch.state.constraints.iter().flat_map(Tree::vars);
        let vars: Vec<Var> = vars.filter(|&var| seen.insert(var)).collect();
        let names = distinct_names(vars.iter().map(|&var| wish(var)));
        scratch.state.globals = vars.into_iter().map(Tree::Var).collect();
        Goal { names, state: scratch.clone().finish() }
    }

    /// The same from a changed copy of this goal's state.
    pub fn changed_to(&self, mut scratch: Scratch) -> Goal {
        let globals = scratch.state.globals.clone();
        let name = |var| Some(self.names[globals.iter().position(|global| *global == Tree::Var(var))?].clone());
        Goal::of(&mut scratch, name)
    }

    pub fn text(&self, program: &Program) -> String {
        self.state.text(program, &self.names)
    }

    /// Whether it compares unknown numbers, which `chr run` cannot do.
    pub fn is_symbolic(&self) -> bool {
        !self.state.integers.0.is_empty()
    }
}

impl Rule {
    fn heads_alone(&self) -> Scratch {
        let state = State { constraints: self.head_trees().cloned().collect(), ..State::default() };
        let mut scratch = Scratch::new(state, true);
        scratch.allocate(self.names.len());
        scratch
    }

    fn name_of(&self, var: Var) -> Option<String> {
        self.names.get(var.0 as usize).cloned()
    }

    /// A test of the guard on a local variable that has no value yet, and may get one later. Assuming the whole guard
    /// would apply the test to that value.
    fn test_before_binding(&self) -> Option<&Tree> {
        let mut given: HashSet<Var> = self.head_trees().flat_map(Tree::vars).collect();
        let mut early_test = None;
        for goal in self.guard.iter().flat_map(conjuncts) {
            let is_given = |tree: &Tree| tree.vars().all(|var| given.contains(&var));
            match goal.parts() {
                _ if is_given(goal) => {}
                (name, _) if name == "var" || name.starts_with(['\\', '@']) => early_test = Some(goal),
                _ if early_test.is_some() => return early_test,
                ("=", sides) if !sides.iter().any(is_given) => {}
                _ => given.extend(goal.vars()),
            }
        }
        None
    }

    /// The heads, whether or not the guard holds.
    pub fn heads_as_goal(&self) -> Goal {
        Goal::of(&mut self.heads_alone(), |var| self.name_of(var))
    }
}

impl System<'_> {
    /// The heads of `rule` with its guard assumed: one state for each way in which that can hold.
    pub fn critical_states(&self, rule: &Rule) -> Result<Vec<Goal>, Undecided> {
        let cases = self.assume_guards(&[(rule, 0)], rule.heads_alone())?;
        Ok(cases.into_iter().map(|mut case| Goal::of(&mut case, |var| rule.name_of(var))).collect())
    }

    /// Makes the guards true, and the preconditions. Each rule comes with the number of its first variable.
    pub fn assume_guards(&self, rules: &[(&Rule, u32)], scratch: Scratch) -> Result<Vec<Scratch>, Undecided> {
        if let Some(test) = rules.iter().find_map(|(rule, _)| rule.test_before_binding()) {
            return Err(self.beyond(test));
        }
        let granted = scratch.state.constraints.iter().flat_map(|constraint| self.granted(constraint));
        let guards = rules
            .iter()
            .flat_map(|&(rule, offset)| rule.guard.iter().map(move |goal| (rule.home, goal.shifted(offset))));
        let goals: Vec<_> = guards.chain(granted.map(|goal| (None, goal))).collect();

        let mut cases = vec![scratch];
        for (home, goal) in goals {
            let assumed = cases.into_iter().map(|case| self.assume(home, &goal, case));
            cases = assumed.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        }
        let cases = cases.into_iter().map(|case| self.retry_pending(case)).collect::<Result<Vec<_>, _>>()?;
        Ok(cases.into_iter().flatten().collect())
    }

    /// Makes a guard's goal true. A disjunction gives a case for each side.
    fn assume(&self, home: Option<usize>, goal: &Tree, case: Scratch) -> Result<Vec<Scratch>, Undecided> {
        let goal = case.bindings.apply(goal)?;
        // The engine is not asked for the value of `random_float` and its like.
        let is_no_number = |side: &Tree| {
            matches!(side, Tree::Node(_, args) if args.is_empty())
                && self.kind(home, &goal) != Kind::Opaque
                && !self.is_number(home, side)
        };
        match goal.parts() {
            ("==", sides @ [_, _]) => self.tell(home, &Tree::node("=", sides.to_vec()), case),
            (";", [left, right]) if !matches!(left.functor(), ("->" | "*->", 2)) => {
                let sides = [self.assume(home, left, case.clone())?, self.assume(home, right, case)?];
                Ok(sides.concat())
            }
            (",", [first, second]) => {
                let cases = self.assume(home, first, case)?.into_iter().map(|case| self.assume(home, second, case));
                Ok(cases.collect::<Result<Vec<_>, _>>()?.concat())
            }
            (_, sides) if Comparison::opposite(&goal).is_some() && sides.iter().any(is_no_number) => Ok(Vec::new()),
            _ if self.kind(home, &goal) == Kind::Constraint => Err(self.beyond(&goal)),
            _ => self.tell(home, &goal, case),
        }
    }

    /// Every propagation that could ever apply among the constraints of `state`.
    pub fn all_propagations(&self, state: &State) -> Result<History, Undecided> {
        let mut tokens = History::new();
        for (number, rule) in self.rules.iter().enumerate().filter(|(_, rule)| rule.is_propagation()) {
            let fits = |tuple: &[usize], bindings: &Bindings| {
                let (head, mut bindings) = (rule.heads[tuple.len() - 1].tree.shifted(state.fresh), bindings.clone());
                (bindings.unify(&head, &state.constraints[tuple[tuple.len() - 1]]) != Ok(false)).then_some(bindings)
            };
            let tuples = injections(rule.heads.len(), state.constraints.len(), Bindings::default(), fits);
            tokens.extend(tuples.ok_or("too many propagations apply")?.into_iter().map(|(tuple, _)| (number, tuple)));
        }
        Ok(tokens)
    }
}
