//! Code for arithmetic, which builds no term.

use super::builder::Builder;
use super::{Instruction, Reg};
use crate::number::{Binary, Number, Unary};
use chr_parser::{Term, TermExt, with_stack};

impl Builder<'_, '_> {
    /// Puts the value of `expression` in a register.
    pub fn evaluate(&mut self, expression: &Term) -> Reg {
        if let Some(result) = self.apply_function(expression) {
            return result;
        }
        let operand = self.build(expression);
        if Number::from_term(expression).is_some() {
            return operand;
        }
        self.result_of([operand], |into| Instruction::Unary { function: Unary::Plus, into, operand })
    }

    /// Puts `expression`, or its value, in a register. An instruction evaluates an operand that is not yet a number.
    pub fn operand(&mut self, expression: &Term) -> Reg {
        self.apply_function(expression).unwrap_or_else(|| self.build(expression))
    }

    fn apply_function(&mut self, expression: &Term) -> Option<Reg> {
        with_stack(|| match expression.parts()? {
            (name, [operand]) => {
                let (function, operand) = (Unary::named(name)?, self.operand(operand));
                Some(self.result_of([operand], |into| Instruction::Unary { function, into, operand }))
            }
            (name, [left, right]) => {
                let (function, left, right) = (Binary::named(name)?, self.operand(left), self.operand(right));
                Some(self.result_of([right, left], |into| match function {
                    Binary::Add => Instruction::Add { into, left, right },
                    Binary::Subtract => Instruction::Subtract { into, left, right },
                    _ => Instruction::Binary { function, into, left, right },
                }))
            }
            _ => None,
        })
    }

    fn result_of<const N: usize>(&mut self, operands: [Reg; N], instruction: impl FnOnce(Reg) -> Instruction) -> Reg {
        operands.into_iter().for_each(|operand| self.release(operand));
        let into = self.temporary();
        self.emit(instruction(into));
        into
    }
}
