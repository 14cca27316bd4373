//! Powers, roots and logarithms. Their operands may be exact numbers far beyond the range of floats.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use kamin_core::{BigInt, ErrorKind, MAX_INTEGER_BITS, Result};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::cost::Meter;
use crate::number::Number::{self, Inexact};
use crate::number::{Exact, times_power_of_two};

/// Each of many multiplications takes some time to start, about as if a factor were this much larger.
const OVERHEAD_BITS: u64 = 4096;

/// A float and an even power of two, whose product is near `number`. The power is 0 unless `number`
/// is too large or too small for a float.
fn split(number: &Number) -> (f64, i64) {
    match (number, number.float()) {
        (Number::Exact(n), x) if !x.is_normal() && !n.is_zero() => {
            let power = (n.numer().bits() as i64 - n.denom().bits() as i64) / 2 * 2;
            let near_one = Exact::new_raw(n.numer() << (-power).max(0), n.denom() << power.max(0));
            (Number::Exact(near_one).float(), power)
        }
        (_, x) => (x, 0),
    }
}

pub(crate) fn square_root(number: &Number, meter: &mut impl Meter) -> Result<Number> {
    Ok(exact_root(number, 2, meter)?.unwrap_or_else(|| {
        let (x, power) = split(number);
        Inexact(times_power_of_two(x.sqrt(), power / 2))
    }))
}

pub(crate) fn logarithm(number: &Number) -> Number {
    let (x, power) = split(number);
    match number {
        Number::Exact(n) if n.is_one() => Number::whole(0),
        _ => Inexact(x.ln() + power as f64 * LN_2),
    }
}

fn exact_root(number: &Number, degree: u32, meter: &mut impl Meter) -> Result<Option<Number>> {
    /// Newton's method takes about as long as this many divisions.
    const ROUNDS: u64 = 8;
    let Number::Exact(n) = number else { return Ok(None) };
    meter.pay_for_product(number.bits(), (number.bits() + OVERHEAD_BITS) * ROUNDS)?;
    let root = |part: &BigInt| {
        (!part.is_negative())
            .then(|| part.nth_root(degree))
            .filter(|root| root.pow(degree) == *part)
    };
    let top = root(n.numer());
    Ok(top.and_then(|top| Some(Number::Exact(Exact::new_raw(top, root(n.denom())?)))))
}

pub(crate) fn power(base: &Number, exponent: &Number, meter: &mut impl Meter) -> Result<Number> {
    /// Roots of a higher degree are not looked for exactly, which would take long.
    const MAX_DEGREE: u32 = 64;
    let order = |number: &Number| number.order(&Number::whole(0));
    if (order(base), order(exponent)) == (Some(Ordering::Equal), Some(Ordering::Less)) {
        return Err(ErrorKind::DivisionByZero.into());
    }
    let degree = match exponent {
        Number::Exact(n) if n.is_integer() => return whole_power(base, n.numer(), meter),
        Number::Exact(n) if n.numer().is_one() => n.denom().to_u32().filter(|&n| n <= MAX_DEGREE),
        _ => None,
    };
    let ((x, power), y) = (split(base), exponent.float());
    Ok(match degree.map_or(Ok(None), |degree| exact_root(base, degree, meter))? {
        Some(root) => root,
        None if base.is_exact_zero() && y > 0.0 => Number::whole(0),
        None if power == 0 => Inexact(x.powf(y)),
        None => {
            let twos = power as f64 * y + x.abs().log2() * y;
            Inexact(x.signum().powf(y) * twos.exp2())
        }
    })
}

fn whole_power(base: &Number, n: &BigInt, meter: &mut impl Meter) -> Result<Number> {
    /// Beyond powers of this size, exact arithmetic on a float's digits would be slow.
    const MAX_EXACT_POWER_BITS: u64 = 6;
    Ok(match base {
        _ if n.is_zero() => Number::whole(1),
        Number::Exact(m) if m.is_zero() || m.abs().is_one() => {
            Number::Exact(if n.is_even() { m.abs() } else { m.clone() })
        }
        Number::Exact(m) => {
            let bits = m.numer().bits().max(m.denom().bits()) - 1;
            let fits = |n: &u32| u64::from(*n) * bits <= MAX_INTEGER_BITS;
            let size = n.abs().to_u32().filter(fits).ok_or(ErrorKind::IntegerTooLarge)?;
            let result_bits = u64::from(size) * (base.bits() - 1);
            meter.pay_for_product(result_bits, result_bits / 4 + OVERHEAD_BITS)?;
            let raised = Exact::new_raw(m.numer().pow(size), m.denom().pow(size));
            Number::Exact(if n.is_negative() { raised.recip() } else { raised })
        }
        &Inexact(x) if let Some(n) = n.to_u64() => Inexact(by_squaring(x, n)),
        // Systems round `powf` differently. So the usual cases are worked out exactly, and rounded once.
        Inexact(x)
            if x.is_normal()
                && n.bits() <= MAX_EXACT_POWER_BITS
                && let Some(exact) = base.exact() =>
        {
            Inexact(whole_power(&Number::Exact(exact), n, meter)?.float())
        }
        // The sign is worked out apart, since a large odd exponent is an even float.
        Inexact(x) => {
            let size = x.abs().powf(Number::whole(n.clone()).float());
            Inexact(if n.is_odd() { size.copysign(*x) } else { size })
        }
    })
}

/// MIT Scheme multiplies in this order, so the last digits are the same as its.
fn by_squaring(mut square: f64, mut n: u64) -> f64 {
    let mut product = 1.0;
    while n > 0 {
        if n % 2 == 1 {
            product *= square;
        }
        (square, n) = (square * square, n / 2);
    }
    product
}
