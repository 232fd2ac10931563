//! How large the outputs of functions can get, as "a partition's parts are no larger than its list".
//!
//! Each claim says that an output is no larger than some inputs together. It is true of a call that has not fired, whose
//! output is one variable. The claims that stay are those that every move keeps if its own calls do.

use super::moves::size;
use super::{Move, Outputs};
use crate::semantics::{Comparison, Linear, Position, Tree, conjuncts, functor_of};

struct Claim {
    output: Position,
    inputs: Vec<usize>,
}

impl Claim {
    fn about(&self, constraint: &Tree) -> Option<Comparison> {
        let ((functor, output), arguments) = (&self.output, constraint.args());
        if *functor != functor_of(constraint) {
            return None;
        }
        let total =
            self.inputs.iter().try_fold(Linear::default(), |total, &input| total.plus(1, &size(&arguments[input])?))?;
        Comparison::between("=<", &size(&arguments[*output])?, &total)
    }

    fn is_kept_by(&self, one: &Move) -> bool {
        let head = &one.rule.heads[0].tree;
        functor_of(head) != self.output.0
            || self.about(head).is_some_and(|claim| one.sizes.entails(&claim) == Some(true))
    }
}

pub fn with_output_sizes<'r>(outputs: &Outputs, moves: &[Move<'r>]) -> Vec<Move<'r>> {
    let mut claims = Vec::new();
    for output @ (functor, _) in &outputs.0 {
        let inputs: Vec<usize> =
            (0..functor.1).filter(|&index| !outputs.0.contains(&(functor.clone(), index))).collect();
        let choices = inputs.iter().map(|&input| vec![input]).chain((inputs.len() > 1).then(|| inputs.clone()));
        claims.extend(choices.map(|inputs| Claim { output: output.clone(), inputs }));
    }
    loop {
        let (informed, before): (Vec<Move>, _) =
            (moves.iter().map(|one| assuming(one, &claims)).collect(), claims.len());
        claims.retain(|claim| informed.iter().all(|one| claim.is_kept_by(one)));
        if claims.len() == before {
            return informed;
        }
    }
}

fn assuming<'r>(one: &Move<'r>, claims: &[Claim]) -> Move<'r> {
    let mut informed = one.clone();
    for goal in conjuncts(&one.rule.body) {
        informed.learn_size_from(goal);
        claims.iter().filter_map(|claim| claim.about(goal)).for_each(|known| informed.sizes.add(known));
    }
    informed
}
