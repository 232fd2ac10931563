//! The work of the arithmetic instructions: small integers at once, and anything else by evaluating it.

use super::Machine;
use crate::exception::{Exception, indicator};
use crate::number::{Binary, Number, Unary};
use crate::syntax::Accepted;
use crate::term::{Atom, Tag, Word};
use num_bigint::BigInt;

/// A deeper expression is checked for cycles.
const DEEP_EXPRESSION: usize = 10_000;

enum Task {
    Evaluate(Word),
    Unary(Unary),
    Binary(Binary),
    Random,
}

#[inline(always)]
fn are_small(left: Word, right: Word) -> bool {
    Word(left.0 | right.0).is(Tag::Int)
}

impl Machine {
    #[inline(always)]
    pub(super) fn add(&mut self, left: Word, right: Word) -> Result<Word, Exception> {
        match (left.0 as i64).checked_add(right.0 as i64) {
            Some(sum) if are_small(left, right) => Ok(Word(sum as u64)),
            _ => self.binary_slowly(Binary::Add, left, right),
        }
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, left: Word, right: Word) -> Result<Word, Exception> {
        match (left.0 as i64).checked_sub(right.0 as i64) {
            Some(difference) if are_small(left, right) => Ok(Word(difference as u64)),
            _ => self.binary_slowly(Binary::Subtract, left, right),
        }
    }

    #[inline(always)]
    pub(super) fn binary(&mut self, function: Binary, left: Word, right: Word) -> Result<Word, Exception> {
        match are_small(left, right).then(|| function.on_small(left.value(), right.value()).and_then(Word::try_int)) {
            Some(Some(result)) => Ok(result),
            _ => self.binary_slowly(function, left, right),
        }
    }

    #[inline(never)]
    fn binary_slowly(&mut self, function: Binary, left: Word, right: Word) -> Result<Word, Exception> {
        let small = self.small(left).zip(self.small(right));
        if let Some(result) = small.and_then(|(left, right)| Word::try_int(function.on_small(left, right)?)) {
            return Ok(result);
        }
        let result = function.apply(self.evaluate(left)?, self.evaluate(right)?)?;
        self.boxed(&result)
    }

    #[inline(always)]
    pub(super) fn unary(&mut self, function: Unary, operand: Word) -> Result<Word, Exception> {
        match self.small(operand).and_then(|value| Word::try_int(function.on_small(value)?)) {
            Some(result) => Ok(result),
            None => self.unary_slowly(function, operand),
        }
    }

    #[inline(never)]
    fn unary_slowly(&mut self, function: Unary, operand: Word) -> Result<Word, Exception> {
        let result = function.apply(self.evaluate(operand)?)?;
        self.boxed(&result)
    }

    fn boxed(&mut self, number: &Number) -> Result<Word, Exception> {
        if let Number::Big(value) = number {
            self.work(value.bits() as i64 / 64)?;
        }
        Ok(self.heap.new_number(number))
    }

    #[inline(always)]
    pub(super) fn compare(&mut self, accepted: Accepted, left: Word, right: Word) -> Result<bool, Exception> {
        if are_small(left, right) {
            Ok(accepted.includes(Some((left.0 as i64).cmp(&(right.0 as i64)))))
        } else {
            self.compare_slowly(accepted, left, right)
        }
    }

    #[inline(never)]
    fn compare_slowly(&mut self, accepted: Accepted, left: Word, right: Word) -> Result<bool, Exception> {
        Ok(accepted.includes(match (self.small(left), self.small(right)) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            _ => self.evaluate(left)?.compare(&self.evaluate(right)?),
        }))
    }

    /// The value of a small integer, or of the sum or difference of two.
    #[inline(always)]
    fn small(&self, term: Word) -> Option<i64> {
        let term = self.heap.resolve(term);
        if !term.is(Tag::Struct) {
            return term.as_int();
        }
        let sign = match self.heap[term.address()] {
            functor if functor == Word::header(Atom::PLUS, 2) => 1,
            functor if functor == Word::header(Atom::MINUS, 2) => -1,
            _ => return None,
        };
        Some(self.heap.arg(term, 0).as_int()? + sign * self.heap.arg(term, 1).as_int()?)
    }

    pub fn evaluate(&mut self, expression: Word) -> Result<Number, Exception> {
        if let Some(number) = self.heap.number(self.heap.resolve(expression)) {
            return Ok(number);
        }
        let (mut tasks, mut values, mut is_checked) = (vec![Task::Evaluate(expression)], Vec::new(), false);
        while let Some(task) = tasks.pop() {
            self.work(1)?;
            if tasks.len() > DEEP_EXPRESSION
                && !std::mem::replace(&mut is_checked, true)
                && self.heap.is_cyclic(expression)
            {
                return Err(Exception::type_error("acyclic_term", self.term(expression)));
            }
            let mut operand = || values.pop().expect("an operand is evaluated before its function");
            let value = match task {
                Task::Evaluate(term) => self.expand(self.heap.resolve(term), &mut tasks)?,
                Task::Unary(function) => Some(function.apply(operand())?),
                Task::Binary(function) => {
                    let right = operand();
                    Some(function.apply(operand(), right)?)
                }
                Task::Random => Some(self.random_below(operand().to_big()?)?),
            };
            values.extend(value);
        }
        Ok(values.swap_remove(0))
    }

    /// The value of `term` if it has no operands; otherwise adds the tasks that will find it.
    fn expand(&mut self, term: Word, tasks: &mut Vec<Task>) -> Result<Option<Number>, Exception> {
        let Some(functor) = self.heap.callable(term) else {
            let character = || self.heap.string(term)?.parse::<char>().ok().map(|c| Number::Int(u32::from(c).into()));
            return match self.heap.number(term).or_else(character) {
                None if term.is(Tag::Var) => Err(Exception::instantiation_error()),
                None => Err(Exception::type_error("evaluable", self.term(term))),
                number => Ok(number),
            };
        };
        let (name, mut args) = (&**self.atoms.name(functor.name()), self.heap.args(term));
        let unknown = || Exception::type_error("evaluable", indicator(name, functor.arity()));
        self.observation.has_used_state |= crate::syntax::varies(name);
        let task = match (name, args) {
            ("random_float" | "random", []) => return Ok(Some(Number::Float(self.random.f64()))),
            ("cputime", []) => return Ok(Some(Number::Float(self.budget.created.elapsed().as_secs_f64()))),
            ("realtime", []) => return Ok(Some(Number::Int(crate::builtins::seconds_since_1970() as i64))),
            (_, []) => return Number::constant(name).map(Some).ok_or_else(unknown),
            ("random", [_]) => Task::Random,
            (_, [_]) => Task::Unary(Unary::named(name).ok_or_else(unknown)?),
            (_, [_, _]) if term.is(Tag::List) && self.heap.arg(term, 1) == Word::NIL => {
                args = &args[..1];
                Task::Unary(Unary::Plus)
            }
            (_, [_, _]) => Task::Binary(Binary::named(name).ok_or_else(unknown)?),
            _ => return Err(unknown()),
        };
        tasks.push(task);
        tasks.extend(args.iter().rev().map(|&arg| Task::Evaluate(arg)));
        Ok(None)
    }

    fn random_below(&mut self, bound: BigInt) -> Result<Number, Exception> {
        if bound <= BigInt::ZERO {
            return Err(Exception::evaluation_error("undefined"));
        }
        // 64 bits to spare make the bias of the remainder too small to see.
        let digits = (0..bound.bits() / 32 + 3).map(|_| self.random.u32(..)).collect();
        Ok((BigInt::new(num_bigint::Sign::Plus, digits) % bound).into())
    }
}
