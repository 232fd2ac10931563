//! Functions of two numbers.

use super::{Evaluated, Number, checked_float, room_for, undefined};
use crate::exception::Exception;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `//`, which rounds towards zero.
    Quotient,
    /// `div`, which rounds down.
    FloorDivide,
    Modulo,
    Remainder,
    Min,
    Max,
    Power,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Gcd,
    Lcm,
    Atan2,
    Log,
    CopySign,
}

impl Binary {
    pub fn named(name: &str) -> Option<Binary> {
        Some(match name {
            "+" | "plus" => Binary::Add,
            "-" => Binary::Subtract,
            "*" => Binary::Multiply,
            "/" => Binary::Divide,
            "//" => Binary::Quotient,
            "div" => Binary::FloorDivide,
            "mod" => Binary::Modulo,
            "rem" => Binary::Remainder,
            "min" => Binary::Min,
            "max" => Binary::Max,
            "**" | "^" => Binary::Power,
            "<<" => Binary::ShiftLeft,
            ">>" => Binary::ShiftRight,
            "/\\" => Binary::And,
            "\\/" => Binary::Or,
            "xor" => Binary::Xor,
            "gcd" => Binary::Gcd,
            "lcm" => Binary::Lcm,
            "atan2" | "atan" => Binary::Atan2,
            "log" => Binary::Log,
            "copysign" => Binary::CopySign,
            _ => return None,
        })
    }

    /// The result, if it is an integer that fits and is quick to find.
    #[inline(always)]
    pub fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Quotient => left.checked_div(right),
            Binary::Remainder => left.checked_rem(right),
            Binary::Modulo if right > 0 => Some(left.rem_euclid(right)),
            Binary::FloorDivide if right > 0 => Some(left.div_euclid(right)),
            Binary::Min => Some(left.min(right)),
            Binary::Max => Some(left.max(right)),
            Binary::ShiftLeft if (0..62).contains(&right) => left.checked_mul(1 << right),
            Binary::ShiftRight if right >= 0 => Some(left >> right.min(63)),
            Binary::And => Some(left & right),
            Binary::Or => Some(left | right),
            Binary::Xor => Some(left ^ right),
            _ => None,
        }
    }

    pub fn apply(self, left: Number, right: Number) -> Evaluated {
        if let (Number::Int(left), Number::Int(right)) = (&left, &right)
            && let Some(result) = self.on_small(*left, *right)
        {
            return Ok(Number::Int(result));
        }
        let on_floats = |function: fn(f64, f64) -> f64| {
            let (left, right) = (left.to_float()?, right.to_float()?);
            checked_float(function(left, right), &[left, right])
        };
        let inexact = left.is_float() || right.is_float();
        match self {
            Binary::Min => Ok(if left.standard_order(&right) == Ordering::Greater { right } else { left }),
            Binary::Max if left.compare(&right) == Some(Ordering::Equal) => {
                Ok(if left.is_float() { left } else { right })
            }
            Binary::Max => Ok(if left.standard_order(&right) == Ordering::Less { right } else { left }),
            Binary::Atan2 => on_floats(f64::atan2),
            Binary::Log => on_floats(|base, value| if value == 0.0 { f64::NAN } else { value.ln() / base.ln() }),
            Binary::CopySign => on_floats(f64::copysign),
            Binary::Divide if right.is_zero() => {
                Err(if inexact && left.is_zero() { undefined() } else { zero_divisor() })
            }
            Binary::Power if left.is_zero() && right.is_negative() => Err(zero_divisor()),
            Binary::Add if inexact => on_floats(|left, right| left + right),
            Binary::Subtract if inexact => on_floats(|left, right| left - right),
            Binary::Multiply if inexact => on_floats(|left, right| left * right),
            Binary::Divide if inexact || !left.to_big()?.is_multiple_of(&right.to_big()?) => on_floats(|a, b| a / b),
            Binary::Power if inexact || (right.is_negative() && !left.to_big()?.abs().is_one()) => on_floats(f64::powf),
            _ => self.on_integers(left.to_big()?, right.to_big()?).map(Number::from),
        }
    }

    fn on_integers(self, left: BigInt, right: BigInt) -> Result<BigInt, Exception> {
        use Binary::*;
        if matches!(self, Multiply | Lcm) {
            room_for(left.bits() + right.bits())?;
        }
        Ok(match self {
            Quotient | FloorDivide | Modulo | Remainder if right.is_zero() => return Err(zero_divisor()),
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide | Quotient => left / right,
            FloorDivide => left.div_floor(&right),
            Modulo => left.mod_floor(&right),
            Remainder => left % right,
            Power => power(left, &right)?,
            ShiftLeft => shift(left, &right)?,
            ShiftRight => shift(left, &-right)?,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            Gcd => left.gcd(&right),
            Lcm => left.lcm(&right),
            Min | Max | Atan2 | Log | CopySign => unreachable!("`apply` handles these for all numbers"),
        })
    }
}

fn zero_divisor() -> Exception {
    Exception::evaluation_error("zero_divisor")
}

fn power(base: BigInt, exponent: &BigInt) -> Result<BigInt, Exception> {
    if base.bits() <= 1 && !exponent.is_zero() {
        return Ok(if exponent.is_even() { base.abs() } else { base });
    }
    let exponent = exponent.to_u32().unwrap_or(u32::MAX);
    room_for(base.bits().saturating_sub(1) * u64::from(exponent))?;
    Ok(base.pow(exponent))
}

fn shift(value: BigInt, leftwards: &BigInt) -> Result<BigInt, Exception> {
    let distance = leftwards.magnitude().to_u32().unwrap_or(u32::MAX);
    if leftwards.is_negative() || value.is_zero() {
        return Ok(value >> distance);
    }
    room_for(value.bits() + u64::from(distance))?;
    Ok(value << distance)
}
