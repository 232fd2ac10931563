//! Whether critical pairs tell the whole story. They do when guards stay true as information grows, and when bodies
//! have the same effect whenever they run.

use crate::semantics::{Kind, Names, Rule, System, Tree, Undecided, Var};
use chr_parser::Syntax;

/// What must be assumed for the joining of all pairs to prove local confluence; or why it would not.
pub fn assumptions(system: &System) -> Result<Vec<String>, Undecided> {
    let mut need_ground = Vec::new();
    for rule in &system.rules {
        let mut scope = Scope { system, rule, need_ground: &mut need_ground };
        let outcome = rule.guard.iter().try_for_each(|goal| scope.test(goal)).and_then(|()| scope.body(&rule.body));
        outcome.map_err(|reason| format!("in {}, {reason}", rule.name))?;
    }
    if !need_ground.is_empty()
        && let Some(rule) = system.rules.iter().find(|rule| posts_new_variable(system, rule))
    {
        return Err(format!(
            "the inputs of {} would have to be ground, but {} posts a new variable",
            need_ground[0], rule.name
        ));
    } else if system.assumed_integers.get()
        && let Some(rule) = system.rules.iter().find(|rule| uses_floats(rule))
    {
        return Err(format!("{} works with floats, and the analysis knows only integers", rule.name));
    }
    need_ground.sort();
    need_ground.dedup();
    Ok(Vec::from_iter(
        (!need_ground.is_empty())
            .then(|| format!("the inputs of {} are assumed to be ground when they run", need_ground.join(", "))),
    ))
}

fn posts_new_variable(system: &System, rule: &Rule) -> bool {
    let mut known: Vec<Var> =
        rule.heads.iter().map(|head| &head.tree).chain(&rule.guard).flat_map(Tree::vars).collect();
    rule.body.subtrees().any(|goal| match goal.parts() {
        ("is", [Tree::Var(result), _]) => {
            known.push(*result);
            false
        }
        ("=", _) => {
            goal.vars().filter(|var| !known.contains(var)).count()
                > usize::from(matches!(goal.args().first(), Some(Tree::Var(var)) if !known.contains(var)))
        }
        _ => system.kind(rule.home, goal) == Kind::Constraint && goal.vars().any(|var| !known.contains(&var)),
    })
}

fn uses_floats(rule: &Rule) -> bool {
    let is_exact = |part: &Tree| match part {
        Tree::Node(name, _) => {
            ["+", "-", "*", "//", "mod", "rem", "div", "min", "max", "abs", "gcd", ">>", "<<"].contains(&&**name)
        }
        _ => true,
    };
    let mut parts =
        rule.heads.iter().map(|head| &head.tree).chain(&rule.guard).chain([&rule.body]).flat_map(Tree::subtrees);
    parts.any(|part| match (part, part.parts()) {
        (Tree::Constant(term), _) => matches!(term.kind(), chr_parser::Kind::Float(_)),
        (_, ("is", [_, expression])) => !expression.subtrees().all(is_exact),
        _ => part.functor() == ("float", 1),
    })
}

struct Scope<'s> {
    system: &'s System<'s>,
    rule: &'s Rule,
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
                self.assume_ground(goal);
                Ok(())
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
                self.need_ground.push("the conditions of if-then-else".into());
                self.test(condition).and_then(|()| self.body(then))
            }
            ((";", [_, _]), _) => Err("a disjunction is beyond the analysis".into()),
            (
                ("=" | "<" | "=<" | ">" | ">=" | "=:=" | "=\\=" | "is", [_, _]) | ("true" | "false" | "fail", []),
                Kind::Function,
            ) => Ok(()),
            (_, Kind::Constraint | Kind::Output) => Ok(()),
            ((name, _), Kind::Function) if name != "var" => {
                self.assume_ground(goal);
                Ok(())
            }
            _ => Err(self.system.beyond(goal)),
        }
    }

    fn assume_ground(&mut self, goal: &Tree) {
        self.need_ground.push(Names::anonymous(self.system.program).term(goal).indicator());
    }
}
