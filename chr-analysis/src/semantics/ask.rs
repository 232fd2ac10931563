//! Whether a state entails a guard.

use super::{Bindings, Comparison, Facts, Kind, Scratch, System, Tree, Undecided, Var, conjunction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Entailed,
    /// Not entailed, though more information might make it so.
    NotYet,
    /// False, whatever is added.
    Never,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Truth {
        if holds { Truth::Entailed } else { Truth::Never }
    }
}

/// One guard being asked. It may bind the variables from `first_local` on.
struct Question<'q> {
    system: &'q System<'q>,
    home: Option<usize>,
    first_local: u32,
}

impl System<'_> {
    /// Asks the conjunction of `goals`. If it is entailed, `scratch` has the values of its local variables.
    pub fn ask(
        &self,
        home: Option<usize>,
        goals: &[Tree],
        first_local: u32,
        scratch: &mut Scratch,
    ) -> Result<Truth, Undecided> {
        Question { system: self, home, first_local }.all(goals, scratch)
    }
}

impl Question<'_> {
    fn is_local(&self, var: Var) -> bool {
        var.0 >= self.first_local
    }

    fn all(&self, goals: &[Tree], scratch: &mut Scratch) -> Result<Truth, Undecided> {
        for (position, goal) in goals.iter().enumerate() {
            let goal = scratch.bindings.apply(goal)?;
            // A goal that gives local variables a value may have to be tried again for the sake of those after it.
            if goal.vars().any(|var| self.is_local(var) && scratch.is_new(var))
                && !matches!(goal.functor(), ("=" | "is", 2))
            {
                let rest = conjunction(goals[position..].iter().cloned());
                return self.of_host(&scratch.bindings.apply(&rest)?, scratch);
            }
            match self.one(&goal, scratch)? {
                Truth::Entailed => {}
                other => return Ok(other),
            }
        }
        Ok(Truth::Entailed)
    }

    fn one(&self, goal: &Tree, scratch: &mut Scratch) -> Result<Truth, Undecided> {
        if scratch.state.pending.iter().any(|(_, known)| known == goal) {
            return Ok(Truth::Entailed);
        } else if let Some(holds) = scratch.state.decide_order(goal) {
            return Ok(holds.into());
        }
        let is_integer = |var: &Var| scratch.state.integers.vars().contains(var);
        match goal.parts() {
            ("true", []) => Ok(Truth::Entailed),
            (",", both @ [_, _]) => self.all(both, scratch),
            (";", [left, right]) if left.functor() != ("->", 2) && left.functor() != ("*->", 2) => {
                match self.one(left, scratch)? {
                    Truth::Entailed => Ok(Truth::Entailed),
                    Truth::Never => self.one(right, scratch),
                    Truth::NotYet => {
                        self.one(right, scratch).map(|truth| if truth == Truth::Never { Truth::NotYet } else { truth })
                    }
                }
            }
            ("\\+", [inner]) => self.negation(goal, inner, scratch),
            ("\\=" | "\\==", [left, right]) => {
                self.negation(goal, &Tree::node("=", [left.clone(), right.clone()]), scratch)
            }
            ("=" | "==", [left, right]) => self.equation(left, right, scratch),
            ("number" | "integer", [Tree::Var(var)]) if is_integer(var) => Ok(Truth::Entailed),
            (
                "nonvar" | "number" | "integer" | "float" | "atom" | "atomic" | "compound" | "callable",
                [Tree::Var(_)],
            ) => Ok(Truth::NotYet),
            ("ground", [term]) => Ok(if term.is_ground() { Truth::Entailed } else { Truth::NotYet }),
            (
                test
                @ ("var" | "nonvar" | "number" | "integer" | "float" | "atom" | "atomic" | "compound" | "callable"),
                [term],
            ) if !term.args().is_empty() => Ok(matches!(test, "nonvar" | "compound" | "callable").into()),
            _ if Comparison::is_arithmetic(goal) => self.comparison(goal, scratch),
            _ => self.of_host(goal, scratch).inspect_err(|_| self.system.note_open(goal, scratch)),
        }
    }

    /// The engine takes "not yet" for "not", and the logic does not, so there the answer is left open.
    fn negation(&self, goal: &Tree, inner: &Tree, scratch: &Scratch) -> Result<Truth, Undecided> {
        match self.one(inner, &mut scratch.clone())? {
            Truth::NotYet => Err(self.system.beyond(goal)),
            truth => Ok((truth == Truth::Never).into()),
        }
    }

    fn equation(&self, left: &Tree, right: &Tree, scratch: &mut Scratch) -> Result<Truth, Undecided> {
        let mut unifier = Bindings::default();
        match unifier.unify(left, right) {
            Ok(false) => return Ok(Truth::Never),
            Ok(true) if unifier.0.keys().all(|&var| self.is_local(var) && scratch.is_new(var)) => {
                return scratch.unify(left, right).map(Truth::from);
            }
            _ => {}
        }
        let mut supposed = scratch.clone();
        let is_possible = supposed.unify(left, right).and_then(|unifies| Ok(unifies && supposed.settle()?));
        if is_possible == Ok(false) || scratch.state.tells_apart(left, right) {
            return Ok(Truth::Never);
        }
        self.system.note_open(&Tree::node("=", [left.clone(), right.clone()]), scratch);
        Ok(Truth::NotYet)
    }

    fn comparison(&self, goal: &Tree, scratch: &mut Scratch) -> Result<Truth, Undecided> {
        let mut named = scratch.clone();
        let Some(comparison) = named.linearise(goal) else { return self.of_host(goal, scratch) };
        let is_unknown = |var: Var| self.is_local(var) && scratch.is_new(var);
        if let ("is", [Tree::Var(result), expression]) = goal.parts()
            && is_unknown(*result)
            && !expression.vars().any(is_unknown)
        {
            *scratch = named;
            return self.system.add_comparison(goal, comparison, scratch).map(Truth::from);
        }
        let (facts, is_linear) = (Facts::of(&named.state), named.state.applications().next().is_none());
        let truth = match facts.entails(&comparison) {
            Some(true) => Truth::Entailed,
            _ if facts.entails(&comparison.negation()) == Some(true) => Truth::Never,
            answer => {
                self.system.note_open(goal, scratch);
                answer.filter(|_| is_linear).map(|_| Truth::NotYet).ok_or_else(|| self.system.beyond(goal))?
            }
        };
        if truth != Truth::NotYet && !goal.is_ground() {
            self.system.assumed_integers.set(true);
        }
        Ok(truth)
    }

    fn of_host(&self, goal: &Tree, scratch: &mut Scratch) -> Result<Truth, Undecided> {
        let is_ready = goal.vars().all(|var| self.is_local(var) && scratch.is_new(var))
            && self.system.kind(self.home, goal) != Kind::Constraint;
        match is_ready.then(|| self.system.host.solve(self.home, goal, true, scratch.state.fresh)).flatten().as_deref()
        {
            Some([]) => Ok(Truth::Never),
            Some([solution]) if solution.constraints.is_empty() => scratch.absorb(solution).map(Truth::from),
            _ => Err(self.system.beyond(goal)),
        }
    }
}
