//! What a ranking needs of the goal. An argument that is measured must be ground, or an integer, in every constraint
//! that ever has it, so the need passes back through each rule that adds one.

use super::moves::Move;
use super::ranking::{Functor, Measure, Ranking};
use crate::semantics::{Tree, Var};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Ground,
    Integer,
}

#[derive(Clone, Default)]
pub struct Demands<'r>(pub BTreeSet<(Functor<'r>, usize, Need)>);

impl<'r> Demands<'r> {
    /// Adds what `ranking` needs for `ranked`, and tells whether `all` the moves can meet it.
    pub fn add(&mut self, ranking: &Ranking<'r>, ranked: &[&'r Move<'r>], all: &'r [Move<'r>]) -> bool {
        let Ranking::Measures(measures) = ranking else { return true };
        for (&functor, measure) in measures {
            self.0.extend(match *measure {
                Measure::Ignored | Measure::Zero => vec![],
                Measure::Size(position) => vec![(functor, position, Need::Ground)],
                Measure::Value(position) | Measure::Negation(position) => vec![(functor, position, Need::Integer)],
                Measure::Difference(first, second) => {
                    vec![(functor, first, Need::Integer), (functor, second, Need::Integer)]
                }
            });
        }
        let computes =
            measures.values().any(|measure| !matches!(measure, Measure::Ignored | Measure::Zero | Measure::Size(_)));
        let are_facts_sound =
            ranked.iter().filter(|one| computes || one.facts().is_satisfiable() != Some(true)).all(|one| {
                one.facts().vars().into_iter().all(|var| self.trace(one, one.built_ins.len(), var, Need::Integer))
            });
        are_facts_sound && self.close(all)
    }

    fn close(&mut self, all: &'r [Move<'r>]) -> bool {
        loop {
            let before = self.0.clone();
            for (one, added) in all.iter().flat_map(|one| one.added.iter().map(move |added| (one, added))) {
                let mut needs = before.iter().filter(|(functor, ..)| *functor == added.functor());
                if !needs.all(|&(_, position, need)| self.meet(one, one.built_ins.len(), &added.args()[position], need))
                {
                    return false;
                }
            }
            if self.0 == before {
                return true;
            }
        }
    }

    /// Whether `term` has what is needed after the first `known` built-ins.
    fn meet(&mut self, one: &'r Move<'r>, known: usize, term: &Tree, need: Need) -> bool {
        (need == Need::Ground || matches!(term, Tree::Var(_) | Tree::Int(_)))
            && term.vars().all(|var| self.trace(one, known, var, need))
    }

    /// Follows a variable back to the head or the built-in that gives it its value.
    fn trace(&mut self, one: &'r Move<'r>, known: usize, var: Var, need: Need) -> bool {
        let holds = |arg: &Tree| {
            if need == Need::Ground { arg.vars().any(|inner| inner == var) } else { *arg == Tree::Var(var) }
        };
        if let Some((head, position)) = one.heads().find_map(|head| Some((head, head.args().iter().position(holds)?))) {
            self.0.insert((head.functor(), position, need));
            return true;
        }
        let defines = |goal: &Tree| matches!(goal.parts(), ("is" | "=", [result, _]) if *result == Tree::Var(var));
        let Some(position) = one.built_ins[..known].iter().position(defines) else { return false };
        let (name, value) = (one.built_ins[position].parts().0, &one.built_ins[position].args()[1]);
        let keeps_integers = |part: &Tree| {
            matches!(part, Tree::Var(_) | Tree::Int(_))
                || matches!(
                    part.functor(),
                    ("+" | "-" | "*" | "//" | "mod" | "rem" | "div" | "min" | "max", 2) | ("-" | "abs", 1)
                )
        };
        match name {
            "=" => self.meet(one, position, value, need),
            _ => {
                (need == Need::Ground || value.subtrees().all(keeps_integers))
                    && value.vars().all(|var| self.trace(one, position, var, need))
            }
        }
    }
}
