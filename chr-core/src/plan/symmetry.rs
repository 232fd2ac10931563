//! What the shape of a rule's heads tells about the store.

use chr_parser::{Rule, Syntax, Term};
use hashbrown::HashMap;

/// Whether the occurrence at `later` can never fire, because the one at `earlier` would have removed the active
/// constraint on the same match. That is so for both heads of `p(K, X) \ p(K, Y) <=> ...`.
pub fn mirrors(rule: &Rule, earlier: usize, later: usize) -> bool {
    let pair = |first: usize, second: usize| Term::list([first, second].map(|head| rule.heads[head].term.clone()));
    rule.heads.len() == 2
        && rule.heads[earlier].removed
        && rule.guard_goals().is_empty()
        && numbered(&pair(earlier, later)) == numbered(&pair(later, earlier))
}

/// `term` with its variables renamed in order of appearance.
fn numbered(term: &Term) -> Term {
    let numbers: HashMap<&str, usize> = term.variables().into_iter().zip(0..).collect();
    term.rewrite(&mut |part| Some(Term::var(numbers[part.as_var()?].to_string())))
}

/// The arguments that no two stored constraints share, if `rule` ensures that there are such.
pub fn unique_arguments(rule: &Rule) -> Option<Vec<usize>> {
    let [first, second] = &rule.heads[..] else { return None };
    let (left, right) = (first.term.args(), second.term.args());
    let is_general =
        |head: &Term| head.args().iter().all(|arg| arg.as_var().is_some()) && head.variables().len() == left.len();
    let applies = second.removed && first.term.name() == second.term.name() && rule.guard_goals().is_empty();
    let shared: Vec<usize> =
        (0..left.len().min(right.len())).filter(|&position| left[position] == right[position]).collect();
    let shares_no_more = left.iter().filter(|arg| right.contains(arg)).count() == shared.len();
    (applies && is_general(&first.term) && is_general(&second.term) && shares_no_more).then_some(shared)
}
