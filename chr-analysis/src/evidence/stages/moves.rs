//! A rule reduced to what matters for termination: one move for each way through its guard and body.

use super::calls::ground_arguments;
use super::demands::{Need, sources};
use crate::semantics::{
    Comparison, Facts, Integers, Kind, Linear, Relation, Rule, Scratch, State, System, Tree, Undecided, Var,
};

const MAX_MOVES: usize = 64;
/// The most disequalities to split into a `<` and a `>`.
const MAX_SPLITS: usize = 3;
/// A variable's size is an unknown of its own, numbered this much above the variable.
const SIZE_OFFSET: u32 = 1 << 20;

#[derive(Clone)]
pub struct Move<'r> {
    /// Its position among all the moves.
    pub id: usize,
    /// The rule's position in its system.
    pub number: usize,
    pub rule: &'r Rule,
    pub added: Vec<Tree>,
    /// The built-ins that hold when it is made, in order.
    pub built_ins: Vec<Tree>,
    /// The terms that must be ground for its calls to end, each with the number of built-ins before the call.
    pub call_inputs: Vec<(usize, Tree)>,
    /// What the built-ins say about integers, as a disjunction, and the variables that it takes for integers.
    pub cases: Vec<Integers>,
    pub numbers: Vec<Var>,
    /// What they say about sizes.
    pub sizes: Integers,
}

/// The number of nodes in a term.
pub(super) fn size(term: &Tree) -> Option<Linear> {
    term.subtrees().try_fold(Linear::default(), |size, part| match part {
        Tree::Var(var) => size.plus(1, &Linear::var(Var(var.0 + SIZE_OFFSET))),
        _ => Some(size.offset(1)),
    })
}

impl Move<'_> {
    /// A constraint may run before the goals after it, so those tell nothing, unless they only name a new number.
    fn note(&mut self, built_in: &Tree) {
        let mut before = self.rule.head_trees().chain(&self.added).chain(&self.built_ins).flat_map(Tree::vars);
        let is_definition = match built_in.parts() {
            ("is", [Tree::Var(var), value]) => before.all(|seen| seen != *var) && value.vars().all(|used| used != *var),
            _ => false,
        };
        drop(before);
        if self.added.is_empty() || is_definition {
            self.built_ins.push(built_in.clone());
        }
    }

    fn learn_numbers(&mut self) {
        let mut scratch = Scratch::new(State::default(), true);
        scratch.allocate(self.rule.names.len());
        for (position, goal) in self.built_ins.iter().enumerate() {
            let is_integer = |var| sources(self, position + 1, &Tree::Var(var), Need::Integer).is_some();
            if let Some(comparison) = goal.vars().all(is_integer).then(|| scratch.linearise(goal)).flatten() {
                scratch.state.integers.add(comparison);
                self.numbers.extend(goal.vars());
            }
        }

        let unequal = scratch.state.integers.0.iter().filter(|known| known.relation == Relation::Unequal);
        let signs = unequal.take(MAX_SPLITS).fold(vec![scratch.state.integers.clone()], |cases, known| {
            let sides = [known.expression.clone(), known.expression.negated()];
            let sides = sides.map(|side| Comparison::new(Relation::AtMost, side.offset(1)));
            cases.iter().flat_map(|case| sides.clone().map(|side| case.with(side))).collect()
        });
        let cases = signs.into_iter().flat_map(|integers| Facts::of(&State { integers, ..scratch.state.clone() }).0);
        self.cases = cases.filter(|case| case.is_satisfiable() != Some(false)).collect();
    }

    fn learn_sizes(&mut self) {
        let terms = self.rule.head_trees().chain(&self.rule.guard).chain([&self.rule.body]);
        for size in terms.flat_map(Tree::vars).filter_map(|var| size(&Tree::Var(var))) {
            self.sizes.state(">=", &size, &Linear::constant(1));
        }
        // An equation in a body may bind what the caller takes for an output, and so is no reason to want it ground.
        for goal in self.built_ins.clone().iter().filter(|goal| self.rule.guard.contains(goal)) {
            self.learn_size_from(goal);
        }
    }

    /// An equation that fails on sizes may hold of cyclic terms, so it must not make every claim true.
    pub(super) fn learn_size_from(&mut self, goal: &Tree) {
        if let ("=" | "==", [left, right]) = goal.parts()
            && let Some((left, right)) = size(left).zip(size(right))
            && let Some(equal) = Comparison::between("=:=", &left, &right)
            && self.sizes.with(equal.clone()).is_satisfiable() == Some(true)
        {
            self.sizes.add(equal);
        }
    }

    /// What is known of sizes, and, if `with_numbers`, of integers too: a disjunction.
    pub fn knowledge(&self, with_numbers: bool) -> Vec<Integers> {
        let with_sizes = |case: &Integers| Integers(&case.0 | &self.sizes.0);
        if with_numbers { self.cases.iter().map(with_sizes).collect() } else { vec![self.sizes.clone()] }
    }
}

pub fn moves<'r>(system: &'r System) -> Result<Vec<Move<'r>>, Undecided> {
    let mut all = Vec::new();
    for (number, rule) in system.rules.iter().enumerate() {
        system.budget.check()?;
        for mut one in of_rule(system, number, rule).map_err(|reason| format!("in {}, {reason}", rule.name))? {
            one.id = all.len();
            one.learn_numbers();
            one.learn_sizes();
            all.push(one);
        }
    }
    Ok(all)
}

fn of_rule<'r>(system: &System, number: usize, rule: &'r Rule) -> Result<Vec<Move<'r>>, Undecided> {
    let start = Move {
        id: 0,
        number,
        rule,
        added: Vec::new(),
        built_ins: rule.head_trees().flat_map(|head| system.granted(head)).collect(),
        call_inputs: Vec::new(),
        cases: Vec::new(),
        numbers: Vec::new(),
        sizes: Integers::default(),
    };
    let guarded = rule.guard.iter().try_fold(vec![start], |moves, goal| extend(system, rule, goal, moves))?;
    if guarded.iter().any(|start| !start.added.is_empty()) {
        return Err("the guard posts a constraint".into());
    }
    extend(system, rule, &rule.body, guarded)
}

fn extend<'r>(system: &System, rule: &Rule, goal: &Tree, mut moves: Vec<Move<'r>>) -> Result<Vec<Move<'r>>, Undecided> {
    let through = |goal: &Tree, moves| extend(system, rule, goal, moves);
    match (goal.parts(), system.kind(rule.home, goal)) {
        (("," | "->" | "*->", [first, second]), _) => moves = through(second, through(first, moves)?)?,
        ((";", [left, right]), _) => {
            let mut otherwise = moves.clone();
            if let ("->" | "*->", [condition, _]) = left.parts() {
                otherwise = through(&Tree::node("\\+", [condition.clone()]), otherwise)?;
            }
            moves = [through(left, moves)?, through(right, otherwise)?].concat();
        }
        (("\\+", [inner]), _) => {
            for one in &mut moves {
                // What it binds is undone, but its calls must end.
                let (known, calls) = (one.built_ins.len(), one.call_inputs.len());
                for tried in through(inner, vec![one.clone()])? {
                    if tried.added.len() > one.added.len() {
                        return Err(system.beyond(goal));
                    }
                    one.call_inputs.extend(tried.call_inputs[calls..].iter().map(|(_, input)| (known, input.clone())));
                }
                Comparison::opposite(inner).iter().for_each(|test| one.note(test));
            }
        }
        (("fail" | "false", []) | ("throw", [_]), _) => {}
        (_, Kind::Constraint) => moves.iter_mut().for_each(|one| one.added.push(goal.clone())),
        (_, Kind::Function | Kind::Output) => moves.iter_mut().for_each(|one| one.note(goal)),
        _ => {
            let inputs = ground_arguments(system, rule.home, goal).ok_or_else(|| system.beyond(goal))?;
            for one in &mut moves {
                one.call_inputs
                    .extend(inputs.iter().map(|&position| (one.built_ins.len(), goal.args()[position].clone())));
            }
        }
    }
    if moves.len() > MAX_MOVES { Err(format!("the body has more than {MAX_MOVES} alternatives")) } else { Ok(moves) }
}
