//! A rule reduced to what matters for termination: one move for each way through its body.

use crate::semantics::{Comparison, Integers, Kind, Rule, System, Tree, Undecided};

const MAX_MOVES: usize = 64;

#[derive(Clone)]
pub struct Move<'r> {
    pub number: usize,
    pub rule: &'r Rule,
    pub added: Vec<Tree>,
    /// The built-ins that hold when it is made, in order.
    pub built_ins: Vec<Tree>,
}

impl Move<'_> {
    /// A constraint may run before the goals after it, so those tell nothing, unless they only name a new number.
    fn note(&mut self, built_in: &Tree) {
        let is_new =
            |var| !self.heads().chain(&self.added).chain(&self.built_ins).flat_map(Tree::vars).any(|seen| seen == var);
        let is_definition = match built_in.parts() {
            ("is", [Tree::Var(var), value]) => is_new(*var) && value.vars().all(|used| used != *var),
            _ => false,
        };
        if self.added.is_empty() || is_definition {
            self.built_ins.push(built_in.clone());
        }
    }

    /// What the built-ins say about integers.
    pub fn facts(&self) -> Integers {
        let mut facts = Integers::default();
        for goal in &self.built_ins {
            let comparisons = division_facts(goal, &facts).unwrap_or_else(|| vec![goal.clone()]);
            comparisons.iter().filter_map(Comparison::from_goal).for_each(|comparison| facts.add(comparison));
        }
        facts
    }

    pub fn removed(&self) -> impl Iterator<Item = &Tree> {
        self.rule.heads.iter().filter(|head| head.removed).map(|head| &head.tree)
    }

    pub fn heads(&self) -> impl Iterator<Item = &Tree> {
        self.rule.heads.iter().map(|head| &head.tree)
    }
}

/// The linear facts about a remainder or a quotient, where `known` gives its operands the right signs.
fn division_facts(goal: &Tree, known: &Integers) -> Option<Vec<Tree>> {
    let ("is", [result, value]) = goal.parts() else { return None };
    let (function, [dividend, divisor]) = value.parts() else { return None };
    let pair = |name, left: &Tree, right: &Tree| Tree::node(name, [left.clone(), right.clone()]);
    let holds =
        |goal: Tree| Comparison::from_goal(&goal).and_then(|comparison| known.entails(&comparison)) == Some(true);
    let (zero, multiple) = (&Tree::Int(0), &pair("*", divisor, result));
    match function {
        _ if !holds(pair(">", divisor, zero)) => None,
        "mod" => Some(vec![pair(">=", result, zero), pair("<", result, divisor)]),
        "//" | "div" if holds(pair(">=", dividend, zero)) => {
            Some(vec![pair("=<", multiple, dividend), pair("<", dividend, &pair("+", multiple, divisor))])
        }
        _ => None,
    }
}

pub fn moves<'r>(system: &System, number: usize, rule: &'r Rule) -> Result<Vec<Move<'r>>, Undecided> {
    let start = vec![Move { number, rule, added: Vec::new(), built_ins: Vec::new() }];
    let guarded = rule.guard.iter().try_fold(start, |moves, goal| extend(system, rule, goal, moves))?;
    if guarded.iter().any(|start| !start.added.is_empty()) {
        return Err("the guard posts a constraint".into());
    }
    extend(system, rule, &rule.body, guarded)
}

fn extend<'r>(system: &System, rule: &Rule, goal: &Tree, mut moves: Vec<Move<'r>>) -> Result<Vec<Move<'r>>, Undecided> {
    match (goal.parts(), system.kind(rule.home, goal)) {
        (("," | "->" | "*->", [first, second]), _) => {
            moves = extend(system, rule, second, extend(system, rule, first, moves)?)?
        }
        ((";", [left, right]), _) => {
            moves = [extend(system, rule, left, moves.clone())?, extend(system, rule, right, moves)?].concat()
        }
        (("\\+", [inner]), _)
            if extend(system, rule, inner, moves.clone())?
                .iter()
                .all(|tried| moves.iter().any(|known| known.added == tried.added)) => {}
        (_, Kind::Constraint) => moves.iter_mut().for_each(|one| one.added.push(goal.clone())),
        (_, Kind::Function | Kind::Output) => moves.iter_mut().for_each(|one| one.note(goal)),
        _ => return Err(system.beyond(goal)),
    }
    if moves.len() > MAX_MOVES { Err(format!("the body has more than {MAX_MOVES} alternatives")) } else { Ok(moves) }
}
