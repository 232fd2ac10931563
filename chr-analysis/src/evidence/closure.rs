//! Programs that only close a set of facts under their rules, as `leq` and transitive closure do.
//!
//! Their critical pairs need not join, because a history can say that a propagation has fired though its conclusion is
//! missing. No goal reaches such a state, and every goal has one final state, if:
//!
//! 1. no rule builds a term, so that the closure is finite;
//! 2. whatever a rule removes is afterwards trivial, or has a copy, so that the facts only grow;
//! 3. copies of whatever is added or removed can be removed;
//! 4. a firing on a trivial constraint, or on two copies of one, concludes nothing new.
//!
//! A constraint is trivial if a rule such as `leq(X, X) <=> true` removes it. By 2 and 4, a final state together with
//! the trivial constraints is the least closed set that holds the goal. By 1 and 3, every state leads to a final one.
//! Guards are left out of these tests, which only makes them stricter. They must stay true as bindings are added.

use crate::semantics::{Bindings, Kind, Rule, State, System, Tree, Var, conjuncts};
use hashbrown::HashMap;

/// A rule's body, by the kind of its goals.
struct Conclusions<'r> {
    equations: Vec<&'r [Tree]>,
    constraints: Vec<&'r Tree>,
    fails: bool,
}

struct Closure<'s> {
    system: &'s System<'s>,
    trivial: Vec<&'s Tree>,
}

pub fn computes_a_closure(system: &System) -> bool {
    let only_drops =
        |rule: &&Rule| rule.heads.len() == 1 && rule.guard.is_empty() && rule.body.functor() == ("true", 0);
    let closure = Closure { system, trivial: system.rules.iter().filter(only_drops).flat_map(Rule::removed).collect() };
    system.rules.iter().all(|rule| {
        conclusions(system, rule).is_some_and(|body| {
            !system.budget.is_spent()
                && closure.loses_nothing(rule, &body)
                && rule.removed().chain(body.constraints.iter().copied()).all(|changed| closure.merges_copies(changed))
                && closure.ignores_what_is_transient(rule, &body)
        })
    })
}

/// The body, if all its terms are parts of the heads or are ground.
fn conclusions<'r>(system: &System, rule: &'r Rule) -> Option<Conclusions<'r>> {
    let is_old = |term: &Tree| term.is_ground() || rule.head_trees().flat_map(Tree::subtrees).any(|part| part == term);
    let mut body = Conclusions { equations: Vec::new(), constraints: Vec::new(), fails: false };
    for goal in conjuncts(&rule.body) {
        match (goal.parts(), system.kind(rule.home, goal)) {
            (("true", []), _) | (_, Kind::Output) => {}
            (("false" | "fail", []), _) => body.fails = true,
            _ if !goal.args().iter().all(is_old) => return None,
            (("=", sides @ [_, _]), _) => body.equations.push(sides),
            (_, Kind::Constraint) if rule.is_propagation() => body.constraints.push(goal),
            _ => return None,
        }
    }
    Some(body)
}

impl Closure<'_> {
    /// Whether `constraint` is trivial or among `known`, under `bindings`.
    fn is_covered<'t>(
        &self,
        constraint: &Tree,
        mut known: impl Iterator<Item = &'t Tree>,
        bindings: &Bindings,
    ) -> bool {
        bindings.apply(constraint).is_ok_and(|constraint| {
            self.trivial.iter().any(|pattern| pattern.matches(&constraint, &mut HashMap::new()))
                || known.any(|other| bindings.apply(other).as_ref() == Ok(&constraint))
        })
    }

    fn loses_nothing(&self, rule: &Rule, body: &Conclusions) -> bool {
        let mut bindings = Bindings::default();
        let kept = || rule.heads.iter().filter(|head| !head.removed).map(|head| &head.tree);
        let unified = body
            .equations
            .iter()
            .try_fold(true, |so_far, sides| Ok::<_, String>(so_far && bindings.unify(&sides[0], &sides[1])?));
        match unified {
            Ok(true) if !body.fails => rule.removed().all(|head| self.is_covered(head, kept(), &bindings)),
            unified => unified.is_ok(),
        }
    }

    /// Whether some rule takes any two copies of such a constraint to one, and does nothing else.
    fn merges_copies(&self, like: &Tree) -> bool {
        let general = State::with_globals(like.args().len());
        let constraint = Tree::node(like.parts().0, (0..general.fresh).map(|number| Tree::Var(Var(number))));
        let copies = State { constraints: vec![constraint.clone(); 2], ..general };
        let is_one =
            |(_, next): &(usize, State)| next.globals == copies.globals && next.constraints == [constraint.clone()];
        let is_trivial = self.is_covered(&constraint, std::iter::empty(), &Bindings::default());
        is_trivial || self.system.successors(&copies, true).states.iter().any(is_one)
    }

    /// Whether nothing new follows from a trivial head, or from two heads that are copies.
    fn ignores_what_is_transient(&self, rule: &Rule, body: &Conclusions) -> bool {
        let heads: Vec<&Tree> = rule.head_trees().collect();
        let trivial: Vec<Tree> = self.trivial.iter().map(|pattern| pattern.shifted(rule.names.len() as u32)).collect();
        heads.iter().enumerate().all(|(position, head)| {
            // Where no rule removes such a constraint, its copies are there to stay.
            let is_removed =
                self.system.rules.iter().flat_map(Rule::removed).any(|removed| removed.functor() == head.functor());
            heads[..position].iter().copied().filter(|_| is_removed).chain(&trivial).all(|other| {
                let mut bindings = Bindings::default();
                match bindings.unify(head, other) {
                    Ok(true) => self.concludes_nothing(rule, body, &bindings),
                    unified => unified.is_ok(),
                }
            })
        })
    }

    fn concludes_nothing(&self, rule: &Rule, body: &Conclusions, bindings: &Bindings) -> bool {
        let holds = |sides: &&[Tree]| bindings.apply(&sides[0]).is_ok_and(|left| bindings.apply(&sides[1]) == Ok(left));
        !body.fails
            && body.equations.iter().all(holds)
            && body.constraints.iter().all(|added| self.is_covered(added, rule.head_trees(), bindings))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{load, system};

    fn is_closure(source: &str) -> bool {
        super::computes_a_closure(&system(&load(source)))
    }

    const ONCE: &str = "p(X, Y) \\ p(X, Y) <=> true.\n";

    #[test]
    fn transitive_closure_is_one_only_if_copies_are_removed() {
        let rules = "e(X, Y) ==> p(X, Y).\ne(X, Y), p(Y, Z) ==> p(X, Z).";
        assert!(is_closure(&format!("{ONCE}{rules}")));
        assert!(!is_closure(rules));
    }

    #[test]
    fn nothing_may_follow_from_what_is_about_to_go() {
        assert!(!is_closure(&format!("{ONCE}p(X, _), p(X, _) ==> p(X, X).")));
        assert!(!is_closure(&format!("{ONCE}p(X, X) <=> true.\np(X, _) ==> p(X, a).")));
        assert!(!is_closure(&format!("{ONCE}p(X, Y), p(Y, X) <=> X = Y.")));
    }
}
