//! Functions of two numbers.

use super::{Evaluated, Fault, MAX_INTEGER_BITS, Number, Price, checked_float, room_for, undefined};
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivRem, Gcd as _, UnsignedAbs};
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
            Binary::Divide if left.checked_rem(right) == Some(0) => Some(left / right),
            Binary::Power if right >= 0 => left.checked_pow(u32::try_from(right).ok()?),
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

    pub fn price(self, left: &Number, right: &Number) -> Price {
        let (long, short) = (left.digits().max(right.digits()), left.digits().min(right.digits()));
        let grown = |bits_each: u64| match *right {
            Number::Int(count) if !left.is_float() => {
                let bits = bits_each.saturating_mul(count.unsigned_abs());
                if bits > MAX_INTEGER_BITS { 0 } else { bits / 64 }
            }
            _ => 0,
        };
        match self {
            Binary::Multiply => Price::of_product(long, short),
            Binary::Divide | Binary::Quotient | Binary::FloorDivide | Binary::Modulo | Binary::Remainder => {
                Price::of_product(long - short + 1, short)
            }
            Binary::Gcd | Binary::Lcm => Price { work: 4 * long * short, ..Price::of_product(long, short) },
            Binary::Power => {
                let half = grown(left.to_big().map_or(0, |base| base.bit_len().saturating_sub(1) as u64)) / 2;
                Price::of_product(half, half)
            }
            Binary::ShiftLeft | Binary::ShiftRight => Price::of_product(long + grown(1), 1),
            _ => Price::of_product(long, 1),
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
            Binary::Divide if inexact || !(left.to_big()? % right.to_big()?).is_zero() => on_floats(|a, b| a / b),
            Binary::Power if inexact || (right.is_negative() && !left.to_big()?.abs().is_one()) => on_floats(f64::powf),
            _ => self.on_integers(left.into_big()?, right.into_big()?).map(Number::from),
        }
    }

    fn on_integers(self, left: IBig, right: IBig) -> Result<IBig, Fault> {
        use Binary::*;
        if matches!(self, Multiply | Lcm) {
            room_for((left.bit_len() + right.bit_len()) as u64)?;
        }
        Ok(match self {
            Quotient | FloorDivide | Modulo | Remainder if right.is_zero() => return Err(zero_divisor()),
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide | Quotient => left / right,
            FloorDivide => divide_down(left, &right).0,
            Modulo => divide_down(left, &right).1,
            Remainder => left % right,
            Power => power(left, &right)?,
            ShiftLeft => shift(left, &right)?,
            ShiftRight => shift(left, &-right)?,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            Gcd if left.is_zero() || right.is_zero() => (left + right).abs(),
            Gcd => left.gcd(&right).into(),
            Lcm if left.is_zero() || right.is_zero() => IBig::ZERO,
            Lcm => (&left / (&left).gcd(&right) * right).abs(),
            Min | Max | Atan2 | Log | CopySign => unreachable!("`apply` handles these for all numbers"),
        })
    }
}

fn zero_divisor() -> Fault {
    Fault::Evaluation("zero_divisor")
}

/// The quotient rounded down, and the remainder that goes with it.
fn divide_down(dividend: IBig, divisor: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = dividend.div_rem(divisor);
    if remainder.is_zero() || remainder.sign() == divisor.sign() {
        (quotient, remainder)
    } else {
        (quotient - 1, remainder + divisor)
    }
}

fn power(base: IBig, exponent: &IBig) -> Result<IBig, Fault> {
    if base.bit_len() <= 1 && !exponent.is_zero() {
        return Ok(if exponent.bit(0) { base } else { base.abs() });
    }
    let exponent = u32::try_from(exponent).unwrap_or(u32::MAX);
    room_for(base.bit_len().saturating_sub(1) as u64 * u64::from(exponent))?;
    Ok(base.pow(exponent as usize))
}

fn shift(value: IBig, leftwards: &IBig) -> Result<IBig, Fault> {
    let distance = u32::try_from(leftwards.unsigned_abs()).unwrap_or(u32::MAX);
    if *leftwards < IBig::ZERO || value.is_zero() {
        return Ok(value >> distance as usize);
    }
    room_for(value.bit_len() as u64 + u64::from(distance))?;
    Ok(value << distance as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_big_integers_agree() {
        let values = [-9, -8, -2, -1, 0, 1, 2, 3, 7, 61];
        for name in "+ - * // div mod rem ^ << >> /\\ \\/ xor".split(' ') {
            let function = Binary::named(name).unwrap();
            for (left, right) in values.into_iter().flat_map(|left| values.map(|right| (left, right))) {
                if let Some(small) = function.on_small(left, right) {
                    let big = function.on_integers(left.into(), right.into()).unwrap();
                    assert_eq!(big, IBig::from(small), "{left} {name} {right}");
                }
            }
        }
    }
}
