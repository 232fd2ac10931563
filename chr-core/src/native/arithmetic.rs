//! Machine code for arithmetic on small integers. Their tag is zero, so most functions work on the words as they are.

use super::emitter::{Emitter, Shape};
use crate::compile::ir::{Label, Operand};
use crate::number::{Binary, Unary};
use crate::syntax::Accepted;
use crate::term::{Atom, Tag, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Emitter<'_> {
    /// The operand, if it is a small integer.
    pub fn integer(&mut self, operand: Operand) -> Value {
        if self.shape(operand) == Shape::Integer {
            return self.read(operand);
        }
        let term = if self.kinds(operand).has_bindings() { self.resolved(operand) } else { self.read(operand) };
        if self.shape(operand) != Shape::Integer {
            self.require_integer(term);
            self.learn(operand, term, Shape::Integer);
        }
        term
    }

    pub fn require_integer(&mut self, term: Value) {
        let tag = self.masked(term, 7);
        self.forbid(tag);
    }

    /// The same, or the value of a sum or a difference of two, such as programs pass round unevaluated.
    fn value(&mut self, operand: Operand) -> Value {
        if !self.kinds(operand).has(Tag::Struct) || self.shape(operand) == Shape::Integer {
            return self.integer(operand);
        }
        let kinds = self.kinds(operand);
        let term = if kinds.has_bindings() { self.resolved(operand) } else { self.read(operand) };
        let (done, value) = self.meeting();
        if kinds.has(Tag::Int) {
            let is_integer = self.has_tag(term, Tag::Int);
            self.jump_if(is_integer, done, &[term]);
        }

        let is_compound = self.has_tag(term, Tag::Struct);
        self.require(is_compound);
        let header = self.cell(term, Tag::Struct, 0);
        let [adds, subtracts] = [(); 2].map(|()| self.function.create_block());
        let is_sum = self.equals(header, Word::header(Atom::PLUS, 2).0);
        self.jump_if(is_sum, adds, &[]);
        let is_difference = self.equals(header, Word::header(Atom::MINUS, 2).0);
        self.require(is_difference);
        self.jump(subtracts, &[]);

        for block in [subtracts, adds] {
            self.open(block);
            let [left, right] = [1, 2].map(|offset| self.cell(term, Tag::Struct, offset));
            let both = self.function.ins().bor(left, right);
            self.require_integer(both);
            let builder = self.function.ins();
            let result =
                if block == adds { builder.sadd_overflow(left, right) } else { builder.ssub_overflow(left, right) };
            let result = self.unless_overflow(result);
            self.jump(done, &[result]);
        }
        self.open(done);
        value
    }

    fn unless_overflow(&mut self, (result, has_overflowed): (Value, Value)) -> Value {
        self.forbid(has_overflowed);
        result
    }

    fn negated(&mut self, value: Value) -> Value {
        let is_least = self.equals(value, i64::MIN as u64);
        self.forbid(is_least);
        self.function.ins().ineg(value)
    }

    fn untagged(&mut self, value: Value) -> Value {
        self.function.ins().sshr_imm_u(value, 3)
    }

    pub fn compare_integers(&mut self, accepted: Accepted, operands: [Operand; 2], evaluates: bool, otherwise: Label) {
        let [left, right] = operands.map(|operand| if evaluates { self.value(operand) } else { self.integer(operand) });
        let condition = match accepted.name() {
            "<" => IntCC::SignedLessThan,
            "=<" => IntCC::SignedLessThanOrEqual,
            ">" => IntCC::SignedGreaterThan,
            ">=" => IntCC::SignedGreaterThanOrEqual,
            "=:=" => IntCC::Equal,
            _ => IntCC::NotEqual,
        };
        let holds = self.compare(condition, left, right);
        self.go_to_unless(holds, otherwise);
    }

    /// `None` for a function that has no machine code.
    pub fn unary(&mut self, function: Unary, operand: Operand) -> Option<Value> {
        if !matches!(function, Unary::Plus | Unary::Negate | Unary::Abs | Unary::Complement) {
            return None;
        }
        let value = self.value(operand);
        Some(match function {
            Unary::Negate => self.negated(value),
            Unary::Abs => {
                let negated = self.negated(value);
                self.function.ins().smax(value, negated)
            }
            Unary::Complement => self.function.ins().bxor_imm_s(value, !7),
            _ => value,
        })
    }

    pub fn binary(&mut self, function: Binary, left: Operand, right: Operand) -> Option<Value> {
        use Binary::*;
        if matches!(function, Divide | Power | Gcd | Lcm | Atan2 | Log | CopySign) {
            return None;
        }
        let constant = right.word().as_int();
        let (left, right) = (self.value(left), self.value(right));
        Some(match function {
            Add | Subtract | Multiply => {
                let left = if function == Multiply { self.untagged(left) } else { left };
                let result = match function {
                    Add => self.function.ins().sadd_overflow(left, right),
                    Subtract => self.function.ins().ssub_overflow(left, right),
                    _ => self.function.ins().smul_overflow(left, right),
                };
                self.unless_overflow(result)
            }
            Min => self.function.ins().smin(left, right),
            Max => self.function.ins().smax(left, right),
            And => self.function.ins().band(left, right),
            Or => self.function.ins().bor(left, right),
            Xor => self.function.ins().bxor(left, right),
            ShiftLeft | ShiftRight => self.shift(function, left, right),
            _ => self.divide(function, left, right, constant),
        })
    }

    fn shift(&mut self, function: Binary, value: Value, distance: Value) -> Value {
        let distance = self.untagged(distance);
        let is_short = self.function.ins().icmp_imm_u(IntCC::UnsignedLessThan, distance, 64);
        self.require(is_short);
        if function == Binary::ShiftRight {
            let shifted = self.function.ins().sshr(value, distance);
            return self.masked(shifted, !7);
        }

        let shifted = self.function.ins().ishl(value, distance);
        let back = self.function.ins().sshr(shifted, distance);
        let is_exact = self.compare(IntCC::Equal, back, value);
        self.require(is_exact);
        shifted
    }

    /// Processors divide numbers of 32 bits sooner, some by a factor of three.
    fn remainder(&mut self, dividend: Value, divisor: Value) -> Value {
        let ((done, remainder), wide) = (self.meeting(), self.function.create_block());
        let both = self.function.ins().bor(dividend, divisor);
        let upper = self.function.ins().ushr_imm_u(both, 32);
        self.jump_if(upper, wide, &[]);

        let halves = [dividend, divisor].map(|value| self.narrowed(value));
        let half = self.function.ins().urem(halves[0], halves[1]);
        let narrow = self.function.ins().uextend(I64, half);
        self.jump(done, &[narrow]);

        self.open(wide);
        let whole = self.function.ins().urem(dividend, divisor);
        self.jump(done, &[whole]);
        self.open(done);
        remainder
    }

    /// The four ways to divide agree when nothing is negative, and other cases are left to the interpreter.
    fn divide(&mut self, function: Binary, dividend: Value, divisor: Value, constant: Option<i64>) -> Value {
        let wants_remainder = matches!(function, Binary::Modulo | Binary::Remainder);
        let power_of_two = constant.filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
        if let (Some(divisor), Binary::Modulo) = (power_of_two, function) {
            return self.masked(dividend, Word::int(divisor - 1).0);
        }

        let is_positive = self.function.ins().icmp_imm_s(IntCC::SignedGreaterThan, divisor, 0);
        if constant.is_none_or(|divisor| divisor <= 0) {
            self.require(is_positive);
        }
        let is_negative = self.function.ins().icmp_imm_s(IntCC::SignedLessThan, dividend, 0);
        self.forbid(is_negative);
        if wants_remainder {
            return self.remainder(dividend, divisor);
        }
        let quotient = match power_of_two {
            Some(divisor) => self.function.ins().ushr_imm_u(dividend, i64::from(divisor.ilog2() + 3)),
            None => self.function.ins().udiv(dividend, divisor),
        };
        self.function.ins().ishl_imm_u(quotient, 3)
    }
}
