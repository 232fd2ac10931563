//! Functions of one number.

use super::{Evaluated, Fault, Number, checked_float, undefined, whole_part};
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, UnsignedAbs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Plus,
    Negate,
    Abs,
    Sign,
    Complement,
    Successor,
    HighestBit,
    LowestBit,
    BitCount,
    /// The function at this position of `TO_INTEGER`.
    ToInteger(u8),
    /// The function at this position of `ON_FLOATS`.
    OnFloats(u8),
}

type FloatFunction = (&'static str, fn(f64) -> f64);

const TO_INTEGER: &[FloatFunction] = &[
    ("integer", f64::round),
    ("round", f64::round),
    ("truncate", f64::trunc),
    ("trunc", f64::trunc),
    ("floor", f64::floor),
    ("ceiling", f64::ceil),
    ("ceil", f64::ceil),
];

const ON_FLOATS: &[FloatFunction] = &[
    ("float", |x| x),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", |x| if x == 0.0 { f64::NAN } else { x.ln() }),
    ("log2", |x| if x == 0.0 { f64::NAN } else { x.log2() }),
    ("log10", |x| if x == 0.0 { f64::NAN } else { x.log10() }),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("cot", |x| 1.0 / x.tan()),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("acot", |x| (1.0 / x).atan()),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("float_integer_part", f64::trunc),
    ("float_fractional_part", f64::fract),
];

impl Unary {
    pub fn named(name: &str) -> Option<Unary> {
        let position = |table: &[FloatFunction]| table.iter().position(|entry| entry.0 == name).map(|at| at as u8);
        Some(match name {
            "+" | "eval" => Unary::Plus,
            "-" => Unary::Negate,
            "abs" => Unary::Abs,
            "sign" => Unary::Sign,
            "\\" => Unary::Complement,
            "succ" => Unary::Successor,
            "msb" => Unary::HighestBit,
            "lsb" => Unary::LowestBit,
            "popcount" => Unary::BitCount,
            _ => return position(TO_INTEGER).map(Unary::ToInteger).or(position(ON_FLOATS).map(Unary::OnFloats)),
        })
    }

    /// The result for a 61-bit integer, where that is quick to find.
    #[inline(always)]
    pub fn on_small(self, value: i64) -> Option<i64> {
        match self {
            Unary::Plus => Some(value),
            Unary::Negate => Some(-value),
            Unary::Abs => Some(value.abs()),
            Unary::Sign => Some(value.signum()),
            Unary::Complement => Some(!value),
            Unary::Successor => Some(value + 1),
            Unary::HighestBit if value > 0 => Some(value.ilog2().into()),
            Unary::LowestBit if value > 0 => Some(value.trailing_zeros().into()),
            Unary::BitCount if value >= 0 => Some(value.count_ones().into()),
            Unary::ToInteger(_) => Some(value),
            _ => None,
        }
    }

    pub fn apply(self, operand: Number) -> Evaluated {
        Ok(match (self, &operand) {
            (Unary::Plus, _) | (Unary::ToInteger(_), Number::Int(_) | Number::Big(_)) => operand,
            (Unary::Negate, Number::Float(value)) => Number::Float(-value),
            (Unary::Abs, Number::Float(value)) => Number::Float(value.abs()),
            (Unary::Sign, Number::Float(value)) => Number::Float(if *value == 0.0 { *value } else { value.signum() }),
            (Unary::Negate, _) => (-operand.to_big()?).into(),
            (Unary::Abs, _) => operand.to_big()?.abs().into(),
            (Unary::Sign, _) => operand.to_big()?.signum().into(),
            (Unary::Complement, _) => (!operand.to_big()?).into(),
            (Unary::Successor, _) => (operand.to_big()? + 1u8).into(),
            (Unary::HighestBit, _) => Number::Int(at_least(1, &operand)?.bit_len() as i64 - 1),
            (Unary::LowestBit, _) => Number::Int(at_least(1, &operand)?.trailing_zeros().unwrap_or(0) as i64),
            (Unary::BitCount, _) => Number::Int(at_least(0, &operand)?.unsigned_abs().count_ones() as i64),
            (Unary::ToInteger(at), Number::Float(value)) => {
                whole_part(TO_INTEGER[usize::from(at)].1(*value)).ok_or_else(undefined)?.into()
            }
            (Unary::OnFloats(at), _) => {
                let value = operand.to_float()?;
                checked_float(ON_FLOATS[usize::from(at)].1(value), &[value])?
            }
        })
    }
}

fn at_least(least: u8, operand: &Number) -> Result<IBig, Fault> {
    let value = operand.to_big()?;
    let expected = if least == 0 { "not_less_than_zero" } else { "not_less_than_one" };
    if value < least.into() { Err(Fault::OutsideDomain(expected, value.into())) } else { Ok(value) }
}
