//! Whether critical pairs tell the whole story. They do when guards stay true as information grows, and when bodies
//! have the same effect whenever they run.

use crate::semantics::{Groundness, Kind, Names, Rule, System, Tree, Types, Undecided};
use chr_parser::Syntax;

/// What must be assumed for the joining of all pairs to prove local confluence; or why it would not.
pub fn assumptions(system: &System) -> Result<Vec<String>, Undecided> {
    let (groundness, mut need_ground) = (Groundness::of(system, true), Vec::new());
    for rule in &system.rules {
        let mut scope = Scope { system, rule, groundness: &groundness, need_ground: &mut need_ground };
        let outcome = rule.guard.iter().try_for_each(|goal| scope.test(goal)).and_then(|()| scope.body(&rule.body));
        outcome.map_err(|reason| format!("in {}, {reason}", rule.name))?;
    }
    if system.assumed_integers.get()
        && let Some(rule) = Types::of(system).maker_of_non_integers()
    {
        return Err(format!(
            "{rule} may put what is no integer where a rule computes, and the analysis knows only integers"
        ));
    }

    need_ground.sort();
    need_ground.dedup();
    let note = format!("the inputs of {} are assumed to be ground when they run", need_ground.join(", "));
    Ok(Vec::from_iter((!need_ground.is_empty()).then_some(note)))
}

struct Scope<'s> {
    system: &'s System<'s>,
    rule: &'s Rule,
    /// What is ground if the goal is.
    groundness: &'s Groundness,
    need_ground: &'s mut Vec<String>,
}

impl Scope<'_> {
    fn test(&mut self, goal: &Tree) -> Result<(), Undecided> {
        match (goal.parts(), self.system.kind(self.rule.home, goal)) {
            // Which side gives a local variable its value would depend on when the guard runs.
            ((";", _), _)
                if goal
                    .vars()
                    .any(|var| !self.rule.heads.iter().flat_map(|head| head.tree.vars()).any(|known| known == var)) =>
            {
                Err(self.system.beyond(goal))
            }
            (("," | ";", both @ [_, _]), _) if both[0].functor() != ("->", 2) => {
                both.iter().try_for_each(|goal| self.test(goal))
            }
            (
                ("=" | "==" | "<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "is", [_, _])
                | ("true" | "false" | "fail", []),
                Kind::Function,
            ) => Ok(()),
            (
                (
                    "nonvar" | "ground" | "number" | "integer" | "float" | "atom" | "atomic" | "compound" | "callable",
                    [_],
                ),
                _,
            ) => Ok(()),
            (_, Kind::Function | Kind::Pure) if !goal.subtrees().any(|part| part.functor() == ("var", 1)) => {
                self.assume_ground(goal, &self.indicator(goal))
            }
            _ => Err(self.system.beyond(goal)),
        }
    }

    fn body(&mut self, goal: &Tree) -> Result<(), Undecided> {
        match (goal.parts(), self.system.kind(self.rule.home, goal)) {
            ((",", both @ [_, _]), _) => both.iter().try_for_each(|goal| self.body(goal)),
            ((";", [left, otherwise]), _) if left.functor() == ("->", 2) => {
                self.body(left).and_then(|()| self.body(otherwise))
            }
            (("->", [condition, then]), _) => {
                self.assume_ground(condition, "the conditions of if-then-else")?;
                self.test(condition).and_then(|()| self.body(then))
            }
            ((";", [_, _]), _) => Err("a disjunction is beyond the analysis".into()),
            (
                ("=" | "<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "is", [_, _]) | ("true" | "false" | "fail", []),
                Kind::Function,
            ) => Ok(()),
            (_, Kind::Constraint | Kind::Output) => Ok(()),
            ((name, _), Kind::Function) if name != "var" => self.assume_ground(goal, &self.indicator(goal)),
            _ => Err(self.system.beyond(goal)),
        }
    }

    fn indicator(&self, goal: &Tree) -> String {
        Names::anonymous(self.system.program).term(goal).indicator()
    }

    /// That is the goal's to see to, unless the rules themselves may leave an input unbound.
    fn assume_ground(&mut self, goal: &Tree, name: &str) -> Result<(), Undecided> {
        if !self.groundness.has_ground_inputs(self.system, self.rule, goal) {
            return Err(format!("the inputs of {name} would have to be ground, and the rules may leave them unbound"));
        }
        self.need_ground.push(name.into());
        Ok(())
    }
}
