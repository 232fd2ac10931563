//! The program's own predicates, where a rule calls them.

use super::{Rule, System, Tree, Var};
use chr_core::Outline;
use hashbrown::HashMap;

/// How deep calls are replaced by their clauses, and how large a goal may become by it.
const MAX_DEPTH: usize = 4;
const MAX_SIZE: usize = 300;

/// Its variables are numbered from zero, in the order of `names`.
pub struct Clause {
    pub head: Tree,
    pub body: Tree,
    pub names: Vec<String>,
}

/// The goals that a control construct is made of.
pub fn inner_goals(goal: &Tree) -> Option<&[Tree]> {
    matches!(goal.functor(), ("," | ";" | "->" | "*->", 2) | ("\\+", 1)).then(|| goal.args())
}

/// The goals in `goal` that are no control constructs, from left to right.
pub fn simple_goals(goal: &Tree) -> Vec<&Tree> {
    inner_goals(goal).map_or_else(|| vec![goal], |inner| inner.iter().flat_map(simple_goals).collect())
}

pub fn conjuncts(goal: &Tree) -> Vec<&Tree> {
    if goal.functor() == (",", 2) { goal.args().iter().flat_map(conjuncts).collect() } else { vec![goal] }
}

pub fn conjunction(goals: impl DoubleEndedIterator<Item = Tree>) -> Tree {
    goals.rev().reduce(|rest, goal| Tree::node(",", [goal, rest])).unwrap_or_else(|| Tree::node("true", []))
}

impl System<'_> {
    /// The clauses of `goal`, if they are in the rule's own module and cannot change.
    pub fn clauses(&self, home: Option<usize>, goal: &Tree) -> Option<Vec<Clause>> {
        let clause = |clause: &chr_parser::Clause| {
            let mut names = Vec::new();
            let head = Tree::from_term(&clause.head, &mut names).ok()?;
            Some(Clause { head, body: Tree::from_term(&clause.body, &mut names).ok()?, names })
        };
        Outline(self.program).clauses(home, &goal.to_plain_term())?.iter().map(clause).collect()
    }

    /// Whether `goal` calls a predicate that the program has not defined.
    pub fn is_of_the_library(&self, home: Option<usize>, goal: &Tree) -> bool {
        Outline(self.program).is_of_the_library(home, &goal.to_plain_term())
    }

    /// Replaces each call in a guard by its clauses, where those have no cut and no recursion.
    pub(super) fn with_guard_unfolded(&self, mut rule: Rule) -> Rule {
        for goal in std::mem::take(&mut rule.guard) {
            let mut names = rule.names.clone();
            let unfolded = self.unfold(rule.home, &goal, &mut names, 0);
            rule.names = if unfolded.is_some() { names } else { std::mem::take(&mut rule.names) };
            rule.guard.extend(conjuncts(&unfolded.unwrap_or(goal)).into_iter().cloned());
        }
        rule
    }

    fn unfold(&self, home: Option<usize>, goal: &Tree, names: &mut Vec<String>, depth: usize) -> Option<Tree> {
        if let Some(inner) = inner_goals(goal) {
            let parts = inner.iter().map(|part| self.unfold(home, part, names, depth));
            return Some(Tree::node(goal.parts().0, parts.collect::<Option<Vec<_>>>()?));
        }
        let Some(clauses) = self.clauses(home, goal) else {
            return (goal.functor() != ("!", 0) || depth == 0).then(|| goal.clone());
        };
        if depth == MAX_DEPTH || names.len() + clauses.len() > MAX_SIZE {
            return None;
        }
        let mut alternatives = Vec::new();
        for clause in clauses {
            let offset = names.len() as u32;
            names.extend(clause.names.iter().map(|_| "_".to_string()));
            let (mut given, mut goals) = (HashMap::<Var, Tree>::new(), Vec::new());
            for (pattern, argument) in clause.head.args().iter().zip(goal.args()) {
                match pattern {
                    Tree::Var(var) if !given.contains_key(var) => _ = given.insert(*var, argument.clone()),
                    _ => goals.push((argument, pattern)),
                }
            }
            let place = |tree: &Tree| {
                tree.map_vars(&mut |var| given.get(&var).cloned().unwrap_or(Tree::Var(Var(var.0 + offset))))
            };
            let equations =
                goals.into_iter().map(|(argument, pattern)| Tree::node("=", [argument.clone(), place(pattern)]));
            let body = self.unfold(home, &place(&clause.body), names, depth + 1)?;
            // On the left of `;`, a bare if-then would take the next clause for its else.
            let is_open = matches!(body.functor(), ("->" | "*->", 2));
            let body = if is_open { Tree::node(";", [body, Tree::node("fail", [])]) } else { body };
            alternatives.push(conjunction(equations.chain([body])));
        }
        let whole = alternatives.into_iter().rev().reduce(|rest, first| Tree::node(";", [first, rest]))?;
        Some(whole).filter(|whole| whole.subtrees().nth(MAX_SIZE).is_none())
    }
}
