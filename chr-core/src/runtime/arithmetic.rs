//! Evaluating arithmetic: small integers at once, and anything else by walking it.

use super::State;
use crate::exception::{Exception, indicator};
use crate::meter::Limit;
use crate::number::{Binary, Number, Price, Unary};
use crate::syntax::{self, Accepted};
use crate::term::{Atom, Heap, Tag, Word};
use dashu_int::{IBig, UBig};

/// A deeper expression is checked for cycles.
const DEEP_EXPRESSION: usize = 10_000;
/// An operation that takes less work than this is not worth a look at the clock.
const CHEAP: u64 = 1 << 20;

enum Task {
    Evaluate(Word),
    Unary(Unary),
    Binary(Binary),
    Random,
}

/// The value of a small integer, or of the sum or difference of two.
#[inline(always)]
pub fn small(heap: &Heap, term: Word) -> Option<i64> {
    let term = heap.resolve(term);
    if !term.is(Tag::Struct) {
        return term.as_int();
    }
    let sign = match heap[term.address()] {
        functor if functor == Word::header(Atom::PLUS, 2) => 1,
        functor if functor == Word::header(Atom::MINUS, 2) => -1,
        _ => return None,
    };
    Some(heap.arg(term, 0).as_int()? + sign * heap.arg(term, 1).as_int()?)
}

#[inline(always)]
pub fn binary(state: &mut State, function: Binary, left: Word, right: Word) -> Result<Word, Exception> {
    let quick = left.as_int().zip(right.as_int()).and_then(|(left, right)| function.on_small(left, right));
    quick.and_then(Word::try_int).map_or_else(|| binary_slowly(state, function, left, right), Ok)
}

#[inline(never)]
fn binary_slowly(state: &mut State, function: Binary, left: Word, right: Word) -> Result<Word, Exception> {
    let operands = small(&state.heap, left).zip(small(&state.heap, right));
    if let Some(result) = operands.and_then(|(left, right)| Word::try_int(function.on_small(left, right)?)) {
        return Ok(result);
    }
    if function == Binary::Multiply {
        state.poll()?;
        let (left, right) = (state.heap.resolve(left), state.heap.resolve(right));
        if let Some(product) = state.heap.scaled(left, right).or_else(|| state.heap.scaled(right, left)) {
            return Ok(product);
        }
    }
    let (left, right) = (evaluate(state, left)?, evaluate(state, right)?);
    let result = apply(state, function, left, right)?;
    Ok(state.heap.new_number(&result))
}

#[inline(always)]
pub fn unary(state: &mut State, function: Unary, operand: Word) -> Result<Word, Exception> {
    let quick = small(&state.heap, operand).and_then(|value| Word::try_int(function.on_small(value)?));
    quick.map_or_else(|| unary_slowly(state, function, operand), Ok)
}

#[inline(never)]
fn unary_slowly(state: &mut State, function: Unary, operand: Word) -> Result<Word, Exception> {
    let result = function.apply(evaluate(state, operand)?)?;
    Ok(state.heap.new_number(&result))
}

#[inline(always)]
pub fn compare(state: &mut State, accepted: Accepted, left: Word, right: Word) -> Result<bool, Exception> {
    match left.as_int().zip(right.as_int()) {
        Some((left, right)) => Ok(accepted.includes(Some(left.cmp(&right)))),
        None => compare_slowly(state, accepted, left, right),
    }
}

#[inline(never)]
fn compare_slowly(state: &mut State, accepted: Accepted, left: Word, right: Word) -> Result<bool, Exception> {
    Ok(accepted.includes(match small(&state.heap, left).zip(small(&state.heap, right)) {
        Some((left, right)) => Some(left.cmp(&right)),
        None => evaluate(state, left)?.compare(&evaluate(state, right)?),
    }))
}

/// Pays for an operation that cannot be interrupted, or refuses it if it would pass a limit.
pub fn pay(state: &mut State, price: Price) -> Result<(), Exception> {
    if price.work > CHEAP {
        state.meter.afford(price.time())?;
    }
    state.heap.tab().charge((price.work / 8).min(CHEAP) as usize);
    state.reserve(price.bytes, 1)
}

pub fn apply(state: &mut State, function: Binary, left: Number, right: Number) -> Result<Number, Exception> {
    if !left.is_float() && !right.is_float() {
        pay(state, function.price(&left, &right))?;
    }
    Ok(function.apply(left, right)?)
}

pub fn evaluate(state: &mut State, expression: Word) -> Result<Number, Exception> {
    state.poll()?;
    if let Some(number) = state.heap.number(state.heap.resolve(expression)) {
        return Ok(number);
    }

    let (mut tasks, mut operands, mut is_checked) = (vec![Task::Evaluate(expression)], Operands::default(), false);
    while let Some(task) = tasks.pop() {
        state.work(4)?;
        let is_deep = tasks.len() > DEEP_EXPRESSION && !std::mem::replace(&mut is_checked, true);
        if is_deep && state.heap.is_cyclic(expression) {
            return Err(Exception::type_error("acyclic_term", state.term(expression)));
        }

        let value = match task {
            Task::Evaluate(term) => expand(state, state.heap.resolve(term), &mut tasks)?,
            Task::Unary(function) => Some(function.apply(operands.pop())?),
            Task::Binary(function) => {
                let right = operands.pop();
                Some(apply(state, function, operands.pop(), right)?)
            }
            Task::Random => Some(random_below(state, &operands.pop())?),
        };
        value.into_iter().try_for_each(|value| operands.push(state, value))?;
    }
    Ok(operands.pop())
}

/// The values that wait for their functions. One big integer may be there many times over, so they count as memory.
#[derive(Default)]
struct Operands {
    values: Vec<Number>,
    digits: u64,
}

impl Operands {
    fn push(&mut self, state: &State, value: Number) -> Result<(), Exception> {
        self.digits += value.digits();
        self.values.push(value);
        if self.digits > 1 << 12 && self.digits * 8 > state.room() as u64 { Err(Limit::Memory.into()) } else { Ok(()) }
    }

    fn pop(&mut self) -> Number {
        let value = self.values.pop().expect("an operand is evaluated before its function");
        self.digits -= value.digits();
        value
    }
}

/// The value of `term` if it has no operands; otherwise adds the tasks that will find it.
fn expand(state: &mut State, term: Word, tasks: &mut Vec<Task>) -> Result<Option<Number>, Exception> {
    let Some(functor) = state.heap.callable(term) else {
        let character = || state.heap.string(term)?.parse::<char>().ok().map(|c| Number::Int(u32::from(c).into()));
        return match state.heap.number(term).or_else(character) {
            None if term.is(Tag::Var) => Err(Exception::instantiation_error()),
            None => Err(Exception::type_error("evaluable", state.term(term))),
            number => Ok(number),
        };
    };

    let (name, mut args) = (&**state.atoms.name(functor.name()), state.heap.args(term));
    let unknown = || Exception::type_error("evaluable", indicator(name, functor.arity()));
    if syntax::varies(name) {
        state.observation.note_use_of_state();
    }
    let task = match (name, args) {
        ("random_float" | "random", []) => return Ok(Some(Number::Float(state.host.random().f64()))),
        ("cputime", []) => return Ok(Some(Number::Float(state.host.age().as_secs_f64()))),
        ("realtime", []) => return Ok(Some(Number::Int(state.host.now().as_secs() as i64))),
        (_, []) => return Number::constant(name).map(Some).ok_or_else(unknown),
        ("random", [_]) => Task::Random,
        (_, [_]) => Task::Unary(Unary::named(name).ok_or_else(unknown)?),
        (_, [_, _]) if term.is(Tag::List) && state.heap.arg(term, 1) == Word::NIL => {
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

fn random_below(state: &mut State, bound: &Number) -> Result<Number, Exception> {
    let limit = bound.to_big()?;
    if limit <= IBig::ZERO {
        return Err(Exception::evaluation_error("undefined"));
    }
    // 64 bits to spare make the bias of the remainder too small to see.
    let mut bytes = vec![0; 8 * (bound.digits() as usize + 1)];
    state.host.random().fill(&mut bytes);
    Ok((IBig::from(UBig::from_le_bytes(&bytes)) % limit).into())
}
