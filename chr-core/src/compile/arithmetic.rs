//! Code for arithmetic, which builds no term.

use super::builder::Builder;
use super::ir::{Instruction, Operand};
use crate::number::{Binary, Number, Unary};
use chr_parser::{Syntax, Term, with_stack};

impl Builder<'_, '_> {
    /// The value of `expression`.
    pub fn evaluate(&mut self, expression: &Term) -> Operand {
        if let Some(result) = self.apply_function(expression) {
            return result;
        }
        let operand = self.build(expression);
        if Number::from_term(expression).is_some() {
            return operand;
        }
        self.compute(|into| Instruction::Unary { function: Unary::Plus, operand, into }).into()
    }

    /// `expression`, or its value. An instruction evaluates an operand that is not yet a number.
    pub fn operand(&mut self, expression: &Term) -> Operand {
        self.apply_function(expression).unwrap_or_else(|| self.build(expression))
    }

    fn apply_function(&mut self, expression: &Term) -> Option<Operand> {
        with_stack(|| match expression.parts()? {
            (name, [operand]) => {
                let function = Unary::named(name)?;
                let operand = self.operand(operand);
                Some(self.compute(|into| Instruction::Unary { function, operand, into }).into())
            }
            (name, [left, right]) => {
                let function = Binary::named(name)?;
                let (left, right) = (self.operand(left), self.operand(right));
                Some(self.compute(|into| Instruction::Binary { function, left, right, into }).into())
            }
            _ => None,
        })
    }
}
