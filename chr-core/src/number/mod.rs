//! Arithmetic on unbounded integers and floats, with SWI-Prolog's functions.

mod binary;
mod unary;

pub use binary::Binary;
pub use unary::Unary;

use chr_parser::{BigInt, Kind, Term};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::time::Duration;

/// One operation on larger integers, or printing one, would run too long to be interrupted in good time.
const MAX_INTEGER_BITS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    /// An integer that does not fit `Int`.
    Big(IBig),
    Float(f64),
}

/// Why a function has no value.
#[derive(Debug)]
pub enum Fault {
    /// The argument of `evaluation_error/1`.
    Evaluation(&'static str),
    NotAnInteger(f64),
    OutsideDomain(&'static str, Number),
    TooLarge,
}

/// What an operation that cannot be interrupted will take, at the least.
#[derive(Clone, Copy, Debug, Default)]
pub struct Price {
    /// In operations on digits.
    pub work: u64,
    pub bytes: usize,
}

impl Price {
    /// Of multiplying numbers with these counts of digits. Dividing and printing cost a few times that.
    fn of_product(left: u64, right: u64) -> Price {
        let (short, long) = (left.min(right), left.max(right));
        Price { work: long * short.min(5 * short.isqrt()).max(1), bytes: (4 * 8 * (left + right)) as usize }
    }

    pub fn time(self) -> Duration {
        Duration::from_nanos(self.work / 4)
    }
}

type Evaluated = Result<Number, Fault>;

impl Number {
    pub fn from_term(term: &Term) -> Option<Number> {
        match term.kind() {
            Kind::Int(value) => Some(Number::Int(*value)),
            Kind::BigInt(value) => Some(IBig::from_le_bytes(&value.to_signed_bytes_le()).into()),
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

    /// How many 64-bit digits it has.
    pub fn digits(&self) -> u64 {
        if let Number::Big(value) = self { value.bit_len() as u64 / 64 + 1 } else { 1 }
    }

    pub fn price_of_printing(&self) -> Price {
        Price::of_product(self.digits(), self.digits())
    }

    /// As Prolog writes it.
    pub fn text(&self) -> String {
        match self {
            Number::Int(value) => value.to_string(),
            Number::Big(value) => value.to_string(),
            Number::Float(value) => Term::from(*value).to_string(),
        }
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

    pub fn to_float(&self) -> Result<f64, Fault> {
        match self {
            Number::Int(value) => Ok(*value as f64),
            Number::Big(value) => {
                Some(value.to_f64().value()).filter(|float| float.is_finite()).ok_or_else(float_overflow)
            }
            Number::Float(value) => Ok(*value),
        }
    }

    pub fn to_big(&self) -> Result<IBig, Fault> {
        match self {
            Number::Int(value) => Ok((*value).into()),
            Number::Big(value) => Ok(value.clone()),
            Number::Float(value) => Err(Fault::NotAnInteger(*value)),
        }
    }

    fn into_big(self) -> Result<IBig, Fault> {
        if let Number::Big(value) = self { Ok(value) } else { self.to_big() }
    }

    /// Compares by value. A NaN is not ordered.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Number::Int(left), Number::Float(right)) => (*left as f64).partial_cmp(right),
            (Number::Big(left), Number::Float(right)) => match whole_part(*right) {
                Some(right) => Some(left.cmp(&right)),
                None => 0f64.partial_cmp(right),
            },
            (Number::Big(left), Number::Big(right)) => Some(left.cmp(right)),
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
                Some(Ordering::Equal) => self.to_big().ok().cmp(&whole_part(*right)).then(Ordering::Greater),
                order => order.unwrap_or(Ordering::Greater),
            },
            _ => self.compare(other).unwrap_or(Ordering::Equal),
        }
    }
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or_else(|_| Number::Big(value), Number::Int)
    }
}

impl From<UBig> for Number {
    fn from(value: UBig) -> Number {
        IBig::from(value).into()
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Int(value) => value.into(),
            Number::Big(value) => BigInt::from_signed_bytes_le(&value.to_le_bytes()).into(),
            Number::Float(value) => value.into(),
        }
    }
}

fn whole_part(value: f64) -> Option<IBig> {
    IBig::try_from(value.trunc()).ok()
}

fn float_overflow() -> Fault {
    Fault::Evaluation("float_overflow")
}

fn undefined() -> Fault {
    Fault::Evaluation("undefined")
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

fn room_for(bits: u64) -> Result<(), Fault> {
    if bits > MAX_INTEGER_BITS { Err(Fault::TooLarge) } else { Ok(()) }
}
