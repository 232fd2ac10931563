//! Arithmetic on unbounded integers and floats, with SWI-Prolog's functions.

mod binary;
mod unary;

pub use binary::Binary;
pub use unary::Unary;

use crate::exception::{Exception, Limit};
use chr_parser::{Kind, Term};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use std::cmp::Ordering;

/// One operation on larger integers, or printing one, would run too long to be interrupted in good time.
const MAX_INTEGER_BITS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    /// An integer that does not fit `Int`.
    Big(BigInt),
    Float(f64),
}

type Evaluated = Result<Number, Exception>;

impl Number {
    pub fn from_term(term: &Term) -> Option<Number> {
        match term.kind() {
            Kind::Int(value) => Some(Number::Int(*value)),
            Kind::BigInt(value) => Some(BigInt::clone(value).into()),
            Kind::Float(value) => Some(Number::Float(*value)),
            _ => None,
        }
    }

    /// The value of an atom such as `pi`.
    pub fn constant(name: &str) -> Option<Number> {
        Some(match name {
            "pi" => Number::Float(std::f64::consts::PI),
            "e" => Number::Float(std::f64::consts::E),
            "inf" | "infinite" => Number::Float(f64::INFINITY),
            "nan" => Number::Float(f64::NAN),
            "epsilon" => Number::Float(f64::EPSILON),
            "max_integer" => Number::Int(i64::MAX),
            "min_integer" => Number::Int(i64::MIN),
            "max_tagged_integer" => Number::Int((1 << 60) - 1),
            "min_tagged_integer" => Number::Int(-1 << 60),
            _ => return None,
        })
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    pub fn is_negative(&self) -> bool {
        self.compare(&Number::Int(0)) == Some(Ordering::Less)
    }

    fn is_zero(&self) -> bool {
        self.compare(&Number::Int(0)) == Some(Ordering::Equal)
    }

    pub fn to_float(&self) -> Result<f64, Exception> {
        match self {
            Number::Int(value) => Ok(*value as f64),
            Number::Big(value) => value.to_f64().filter(|float| float.is_finite()).ok_or_else(float_overflow),
            Number::Float(value) => Ok(*value),
        }
    }

    pub fn to_big(&self) -> Result<BigInt, Exception> {
        match self {
            Number::Int(value) => Ok((*value).into()),
            Number::Big(value) => Ok(value.clone()),
            Number::Float(value) => Err(Exception::type_error("integer", (*value).into())),
        }
    }

    /// Compares by value. A NaN is not ordered.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Number::Int(left), Number::Float(right)) => (*left as f64).partial_cmp(right),
            (Number::Big(left), Number::Float(right)) => match BigInt::from_f64(*right) {
                Some(right) => Some(left.cmp(&right)),
                None => 0f64.partial_cmp(right),
            },
            _ => Some(self.to_big().ok()?.cmp(&other.to_big().ok()?)),
        }
    }

    /// A total order: by exact value, a NaN first, and a float before the integer of the same value.
    pub fn standard_order(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Float(left), Number::Float(right)) => {
                right.is_nan().cmp(&left.is_nan()).then(left.total_cmp(right))
            }
            (Number::Float(_), _) => other.standard_order(self).reverse(),
            (_, Number::Float(right)) => match self.compare(other) {
                Some(Ordering::Equal) => self.to_big().ok().cmp(&BigInt::from_f64(*right)).then(Ordering::Greater),
                order => order.unwrap_or(Ordering::Greater),
            },
            _ => self.compare(other).unwrap_or(Ordering::Equal),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or_else(|| Number::Big(value), Number::Int)
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Int(value) => value.into(),
            Number::Big(value) => value.into(),
            Number::Float(value) => value.into(),
        }
    }
}

fn float_overflow() -> Exception {
    Exception::evaluation_error("float_overflow")
}

fn undefined() -> Exception {
    Exception::evaluation_error("undefined")
}

/// A float result. It may be infinite or a NaN only if an operand was.
fn checked_float(result: f64, operands: &[f64]) -> Evaluated {
    if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) {
        Err(undefined())
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(float_overflow())
    } else {
        Ok(Number::Float(result))
    }
}

fn room_for(bits: u64) -> Result<(), Exception> {
    if bits > MAX_INTEGER_BITS { Err(Limit::IntegerSize.into()) } else { Ok(()) }
}
