//! What the machine code knows of the registers at one point, so that it need not load and test them again.
//!
//! **Invariant.** Each fact holds on every path to that point. Where paths meet, only what they agree on is kept.

use crate::compile::ir::Reg;
use crate::term::Word;
use cranelift_codegen::ir::Value;

/// The oldest facts give way, which bounds the cost of each branch and the values that are live at once.
const MOST_FACTS: usize = 8;

/// What is known of a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Any,
    /// It is not a bound variable, until the next binding.
    Resolved,
    /// It is not a variable.
    Bound,
    Integer,
    /// A compound with this header.
    Compound(Word),
}

impl Shape {
    pub fn is_bound(self) -> bool {
        !matches!(self, Shape::Any | Shape::Resolved)
    }
}

/// The addresses that most loads and stores start from.
#[derive(Clone, Copy)]
pub enum Base {
    State,
    Registers,
    Cells,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Fact {
    register: Reg,
    value: Option<Value>,
    shape: Shape,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Knowledge {
    facts: Vec<Fact>,
    bases: [Option<Value>; 3],
    /// Since the procedure's safe point the heap has not grown, and nothing has run that could make a check due.
    pub is_settled: bool,
}

impl Knowledge {
    fn fact(&self, register: Reg) -> Option<&Fact> {
        self.facts.iter().find(|fact| fact.register == register)
    }

    pub fn value(&self, register: Reg) -> Option<Value> {
        self.fact(register)?.value
    }

    pub fn shape(&self, register: Reg) -> Shape {
        self.fact(register).map_or(Shape::Any, |fact| fact.shape)
    }

    pub fn base(&mut self, base: Base) -> &mut Option<Value> {
        &mut self.bases[base as usize]
    }

    pub fn is_empty(&self) -> bool {
        *self == Knowledge::default()
    }

    pub fn learn(&mut self, register: Reg, value: Value, shape: Shape) {
        self.forget(register);
        if self.facts.len() == MOST_FACTS {
            self.facts.remove(0);
        }
        self.facts.push(Fact { register, value: Some(value), shape });
    }

    pub fn forget(&mut self, register: Reg) {
        self.facts.retain(|fact| fact.register != register);
    }

    pub fn note_binding(&mut self) {
        self.facts.iter_mut().filter(|fact| fact.shape == Shape::Resolved).for_each(|fact| fact.shape = Shape::Any);
    }

    /// Keeps only the shapes, so that nothing is live across a call.
    pub fn forget_values(&mut self) {
        self.bases = [None; 3];
        self.is_settled = false;
        self.facts.iter_mut().for_each(|fact| fact.value = None);
        self.facts.retain(|fact| fact.shape != Shape::Any);
    }

    pub fn meet(&mut self, other: &Knowledge) {
        self.is_settled &= other.is_settled;
        for (own, theirs) in self.bases.iter_mut().zip(other.bases) {
            own.take_if(|own| Some(*own) != theirs);
        }
        self.facts.retain_mut(|fact| {
            fact.value = fact.value.filter(|_| fact.value == other.value(fact.register));
            fact.shape = match (fact.shape, other.shape(fact.register)) {
                (own, theirs) if own == theirs => own,
                (Shape::Any, _) | (_, Shape::Any) => Shape::Any,
                (Shape::Resolved, _) | (_, Shape::Resolved) => Shape::Resolved,
                _ => Shape::Bound,
            };
            fact.value.is_some() || fact.shape != Shape::Any
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_that_meet_keep_what_they_agree_on() {
        let [first, second] = [1, 2].map(Value::from_u32);
        let (mut left, mut right) = (Knowledge::default(), Knowledge::default());
        left.learn(Reg(0), first, Shape::Integer);
        right.learn(Reg(0), second, Shape::Compound(Word::CONS));
        left.learn(Reg(1), first, Shape::Any);
        right.learn(Reg(1), first, Shape::Integer);
        left.learn(Reg(2), first, Shape::Integer);

        left.meet(&right);
        assert_eq!((left.value(Reg(0)), left.shape(Reg(0))), (None, Shape::Bound));
        assert_eq!((left.value(Reg(1)), left.shape(Reg(1))), (Some(first), Shape::Any));
        assert_eq!((left.value(Reg(2)), left.shape(Reg(2))), (None, Shape::Any));
    }
}
