//! A move that runs out of constraints to be made on.

use super::{Demands, Move};
use crate::semantics::{Bindings, Integers, Linear, Tree, Var, spend};

/// Above the numbers of all the variables of a move, those that name its applications included.
const RENAMING_OFFSET: u32 = 1 << 21;

/// Checks that `others` add nothing for a `head` that `target` removes, or else for any of its heads.
/// With `demands`, the tests on integers count too, and what that needs is added to them.
pub fn check(target: &Move, head: Option<usize>, others: &[&Move], demands: Option<&mut Demands>) -> Option<()> {
    let heads: Vec<&Tree> = match head {
        Some(head) => vec![&target.rule.heads.get(head).filter(|head| head.removed)?.tree],
        None => target.rule.head_trees().collect(),
    };
    if others.iter().any(|source| heads.iter().any(|head| supplies(source, target, head, demands.is_some()))) {
        return None;
    }
    if let Some(demands) = demands {
        let sources = others.iter().filter(|source| heads.iter().any(|head| supplies(source, target, head, false)));
        sources.chain([&target]).try_for_each(|one| demands.add_numbers_of(one))?;
    }
    Some(())
}

/// Whether `source` may add a constraint that `target` takes for `head`.
fn supplies(source: &Move, target: &Move, head: &Tree, by_numbers: bool) -> bool {
    spend(1);
    source.added.iter().filter(|added| added.functor() == head.functor()).any(|added| {
        let head = head.shifted(RENAMING_OFFSET);
        Bindings::default().unify(added, &head) != Ok(false)
            && (!by_numbers || numbers_agree(source, added, target, &head))
    })
}

fn numbers_agree(source: &Move, added: &Tree, target: &Move, head: &Tree) -> bool {
    let mut equal = Integers::default();
    let plain = |argument: &Tree| Linear::from_tree(argument).filter(|_| argument.args().is_empty());
    for (own, other) in added.args().iter().zip(head.args()) {
        plain(own).zip(plain(other)).iter().for_each(|(own, other)| equal.state("=:=", own, other));
    }
    let renamed =
        |case: &Integers| case.map_vars(&mut |var| Tree::Var(Var(var.0 + RENAMING_OFFSET))).unwrap_or_default();
    let agree =
        |own: &Integers, other: &Integers| Integers(&(&own.0 | &other.0) | &equal.0).is_satisfiable() != Some(false);
    target.cases.iter().map(renamed).any(|other| source.cases.iter().any(|own| agree(own, &other)))
}
