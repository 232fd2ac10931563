//! Predicates that end, with finitely many solutions, because they recur on ever smaller parts of a ground argument.

use crate::semantics::{Kind, System, Tree, simple_goals, spend};

/// How deep one predicate may call another.
const MAX_DEPTH: usize = 5;

/// The arguments that must be ground for `goal` to end. `None` if it is not known to, or if it may post a constraint.
pub fn ground_arguments(system: &System, home: Option<usize>, goal: &Tree) -> Option<Vec<usize>> {
    within(system, home, goal, MAX_DEPTH)
}

fn within(system: &System, home: Option<usize>, goal: &Tree, depth: usize) -> Option<Vec<usize>> {
    match system.kind(home, goal) {
        Kind::Function | Kind::Output => return Some(Vec::new()),
        _ if matches!(goal.functor(), ("!", 0) | ("throw", 1)) => return Some(Vec::new()),
        Kind::Constraint => return None,
        _ if depth == 0 || system.budget.is_spent() => return None,
        Kind::Pure | Kind::Opaque => {}
    }
    let Some(clauses) = system.clauses(home, goal) else { return of_library(system, home, goal) };

    let (mut needed, mut shrinking): (Vec<usize>, Option<Vec<usize>>) = (Vec::new(), None);
    for clause in &clauses {
        spend(20);
        let head = clause.head.args();
        for call in simple_goals(&clause.body) {
            if call.functor() == goal.functor() {
                let is_smaller =
                    |&position: &usize| head[position].subtrees().skip(1).any(|part| *part == call.args()[position]);
                shrinking.get_or_insert_with(|| (0..head.len()).collect()).retain(is_smaller);
                continue;
            }
            for var in
                within(system, home, call, depth - 1)?.into_iter().flat_map(|position| call.args()[position].vars())
            {
                needed.push(head.iter().position(|argument| argument.vars().any(|known| known == var))?);
            }
        }
    }
    // Only what shrinks is known to be ground in the recursive calls too.
    match shrinking {
        None => Some(needed),
        Some(shrinking) if needed.iter().all(|position| shrinking.contains(position)) => {
            Some([needed, vec![*shrinking.first()?]].concat())
        }
        Some(_) => None,
    }
}

/// The library's predicates that walk down one list.
fn of_library(system: &System, home: Option<usize>, goal: &Tree) -> Option<Vec<usize>> {
    let list = match goal.functor() {
        ("member" | "memberchk", 2) | ("select" | "selectchk" | "nth0" | "nth1", 3) => 1,
        ("append" | "delete" | "subtract", 3) | ("is_list", 1) => 0,
        ("length" | "reverse" | "last" | "sum_list" | "max_list" | "min_list" | "msort" | "sort", 2) => 0,
        _ => return None,
    };
    let needed = if goal.functor() == ("subtract", 3) { vec![0, 1] } else { vec![list] };
    system.is_of_the_library(home, goal).then_some(needed)
}
