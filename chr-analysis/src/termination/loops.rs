//! Looking for a goal with an infinite derivation.

use crate::confluence::{distinct_names, instances};
use crate::explore::derivation_text;
use crate::search::Search;
use crate::semantics::{Kind, Rule, Scratch, State, System, Tree, Var, injections};
use hashbrown::HashMap;
use petgraph::graph::NodeIndex;

const MAX_STATES: usize = 60;

pub struct Loop {
    pub goal: String,
    /// The names of the rules that repeat.
    pub rules: Vec<String>,
    pub text: String,
}

/// Tries the heads of `rule` as a goal.
pub fn find(system: &System, rule: &Rule) -> Option<Loop> {
    let mut scratch = Scratch::new(
        State { constraints: rule.heads.iter().map(|head| head.tree.clone()).collect(), ..State::default() },
        true,
    );
    scratch.allocate(rule.names.len());
    let mut scratch =
        rule.guard.iter().try_fold(scratch, |scratch, goal| system.tell(rule.home, goal, scratch).ok()?.pop())?;
    let vars: std::collections::BTreeSet<Var> = scratch.state.constraints.iter().flat_map(Tree::vars).collect();
    let globals = distinct_names(vars.iter().map(|var| rule.names.get(var.0 as usize)));
    scratch.state.globals = vars.into_iter().map(Tree::Var).collect();
    instances::goals(system, &scratch.finish()).find_map(|goal| from_goal(system, goal, &globals))
}

fn from_goal(system: &System, goal: State, globals: &[String]) -> Option<Loop> {
    let mut search = Search::default();
    let start = search.add(goal);
    search.exhaust(system, MAX_STATES);
    let (lead, repeated, moral) = match search.cycle() {
        Some((entry, cycle)) => (search.derivation(start, entry)?, cycle, "the last state has been seen before"),
        None => (
            Vec::new(),
            regrowth(system, &search, start)?,
            "the last state holds a new instance of the goal, so the same steps apply again",
        ),
    };
    let (goal, steps) = (search.state(start).text(system.program, globals), [&lead[..], &repeated[..]].concat());
    let text = format!("{}{moral}\n", derivation_text(system, &search, globals, start, &steps));
    Some(Loop { goal, rules: repeated.iter().map(|&(rule, _)| system.rules[rule].name.clone()).collect(), text })
}

/// A derivation to a state that holds the goal again, with no history. A ground goal repeats as it is. Any other
/// repeats as an instance if the rules on the way neither test nor bind.
fn regrowth(system: &System, search: &Search, start: NodeIndex) -> Option<Vec<(usize, NodeIndex)>> {
    let goal = &search.state(start).constraints;
    let is_plain = |rule: &Rule| rule.guard.is_empty() && only_posts(system, rule, &rule.body);
    search.reachable(start).into_iter().skip(1).filter(|&node| !search.state(node).is_vague()).find_map(|node| {
        let State { constraints, history, .. } = search.state(node);
        let copies = injections(goal.len(), constraints.len(), HashMap::new(), |tuple, known| {
            let (mut known, is_used) =
                (known.clone(), history.iter().any(|(_, fired)| fired.iter().all(|position| tuple.contains(position))));
            (!is_used && goal[tuple.len() - 1].matches(&constraints[tuple[tuple.len() - 1]], &mut known))
                .then_some(known)
        })?;
        let steps = search.derivation(start, node).filter(|_| !copies.is_empty())?;
        (goal.iter().all(Tree::is_ground) || steps.iter().all(|&(rule, _)| is_plain(&system.rules[rule])))
            .then_some(steps)
    })
}

fn only_posts(system: &System, rule: &Rule, goal: &Tree) -> bool {
    match goal.parts() {
        (",", both @ [_, _]) => both.iter().all(|goal| only_posts(system, rule, goal)),
        _ => goal.functor() == ("true", 0) || matches!(system.kind(rule.home, goal), Kind::Constraint | Kind::Output),
    }
}
