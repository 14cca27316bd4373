//! Numerals: how numbers are read and written.

use std::fmt;

use kamin_core::{BigInt, ErrorKind, MAX_INTEGER_BITS, Result};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::cost::Meter;
use crate::fraction;
use crate::number::{Exact, Number, check_reducible};

/// MIT Scheme gives a float an exponent if it would otherwise have more digits than these.
const MAX_WHOLE_DIGITS: i32 = 18;
const MAX_FRACTION_DIGITS: i32 = 17;
/// What it counts as to find one digit after the point, in a radix other than ten.
const STEPS_PER_PLACE: u64 = 4;

impl Number {
    /// Gives `None` if `word`, which is in lower case, is not a numeral.
    pub(crate) fn parse(
        mut word: &str,
        usual_radix: u32,
        meter: &mut impl Meter,
    ) -> Result<Option<Self>> {
        let (mut radix, mut is_exact) = (None, None);
        while let Some((prefix, rest)) =
            word.strip_prefix('#').and_then(|rest| rest.split_at_checked(1))
        {
            let is_repeated = match prefix {
                "b" => radix.replace(2).is_some(),
                "o" => radix.replace(8).is_some(),
                "d" => radix.replace(10).is_some(),
                "x" => radix.replace(16).is_some(),
                "e" | "i" => is_exact.replace(prefix == "e").is_some(),
                _ => return Ok(None),
            };
            if is_repeated {
                return Ok(None);
            }
            word = rest;
        }
        let radix = radix.unwrap_or(usual_radix);
        let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
        let size = match unsigned {
            "inf.0" | "nan.0" if unsigned == word || is_exact == Some(true) => None,
            "inf.0" => Some(Self::Inexact(f64::INFINITY)),
            "nan.0" => Some(Self::Inexact(f64::NAN)),
            _ if !unsigned.starts_with(|first: char| first.is_digit(radix) || first == '.') => None,
            _ => parse_unsigned(unsigned, radix, is_exact, meter)?,
        };
        Ok(size.map(|size| match size {
            Self::Exact(n) if word.starts_with('-') => Self::Exact(-n),
            Self::Inexact(x) if word.starts_with('-') => Self::Inexact(-x),
            size => size,
        }))
    }

    /// Gives `None` for a float whose digits in this radix would never end.
    pub(crate) fn numeral(&self, radix: u32, meter: &mut impl Meter) -> Result<Option<String>> {
        meter.pay_for_digits(self.bits())?;
        let Some(exact) = self.exact().filter(|_| radix != 10) else {
            return Ok(Some(self.to_string()));
        };
        let digits = |n: &BigInt| n.to_str_radix(radix);
        if self.is_exact() {
            let bottom = Some(exact.denom()).filter(|_| !exact.is_integer());
            let bottom = bottom.map_or(String::new(), |n| format!("/{}", digits(n)));
            return Ok(Some(digits(exact.numer()) + &bottom));
        }
        // A float's denominator is a power of two, so only an even radix uses it up.
        if radix % 2 == 1 && !exact.is_integer() {
            return Ok(None);
        }
        meter.pay(exact.numer().bits() / 16 + STEPS_PER_PLACE * exact.denom().bits())?;
        let (whole, mut left) = exact.numer().abs().div_rem(exact.denom());
        let mut numeral = if self.float().is_sign_negative() { "-" } else { "" }.to_owned();
        if !whole.is_zero() || left.is_zero() {
            numeral += &digits(&whole);
        }
        numeral.push('.');
        while !left.is_zero() {
            let digit;
            (digit, left) = (left * radix).div_rem(exact.denom());
            numeral += &digits(&digit);
        }
        Ok(Some(numeral))
    }
}

/// An integer, a fraction or a decimal. A `#` after the digits is one that is not known.
fn parse_unsigned(
    word: &str,
    radix: u32,
    is_exact: Option<bool>,
    meter: &mut impl Meter,
) -> Result<Option<Number>> {
    let has_exponent = radix == 10 && word.contains(['e', 's', 'f', 'd', 'l']);
    let is_exact = is_exact.unwrap_or(!has_exponent && !word.contains(['.', '#']));
    let exact = if let Some((top, bottom)) = word.split_once('/') {
        let (Some(top), Some(bottom)) = (known_digits(top, radix), known_digits(bottom, radix))
        else {
            return Ok(None);
        };
        let (top, bottom) = (whole(&top, radix, meter)?, whole(&bottom, radix, meter)?);
        check_reducible(&top).and(check_reducible(&bottom))?;
        if bottom.is_zero() {
            return Ok(None);
        }
        fraction::reduced(top, bottom, meter)?
    } else {
        let (body, exponent) = word
            .split_once(['e', 's', 'f', 'd', 'l'])
            .filter(|_| has_exponent)
            .unwrap_or((word, "0"));
        let (before, after) = body.split_once('.').unwrap_or((body, ""));
        let is_integer = known_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent), 10)
            .is_some()
            && !exponent.contains('#');
        let Some(digits) = known_digits(&[before, after].concat(), radix).filter(|_| is_integer)
        else {
            return Ok(None);
        };
        if radix == 10 && !is_exact {
            let (before, after) = digits.split_at(before.len());
            return Ok(format!("{before}.{after}e{exponent}").parse().ok().map(Number::Inexact));
        }
        let power =
            exponent.parse::<i32>().map_or(i64::MAX, |power| i64::from(power) - after.len() as i64);
        scaled(whole(&digits, radix, meter)?, radix, power, meter)?
    };
    let number = Number::Exact(exact);
    Ok(Some(if is_exact { number } else { Number::Inexact(number.float()) }))
}

/// The digits, with 0 for each `#` at their end. Gives `None` if there are none, or anything else is there.
fn known_digits(digits: &str, radix: u32) -> Option<String> {
    let known = digits.trim_end_matches('#');
    (!known.is_empty() && known.chars().all(|digit| digit.is_digit(radix)))
        .then(|| digits.replace('#', "0"))
}

fn whole(digits: &str, radix: u32, meter: &mut impl Meter) -> Result<BigInt> {
    // Parsing is quadratic, so refuse first whatever is sure to be too large.
    let least_bits = digits.len() as u64 * u64::from(radix.ilog2());
    if least_bits > MAX_INTEGER_BITS {
        return Err(ErrorKind::IntegerTooLarge.into());
    }
    meter.pay_for_digits(least_bits)?;
    let parsed = BigInt::parse_bytes(digits.as_bytes(), radix);
    parsed.filter(|n| n.bits() <= MAX_INTEGER_BITS).ok_or_else(|| ErrorKind::IntegerTooLarge.into())
}

/// `n` times `radix` to the `power`.
fn scaled(n: BigInt, radix: u32, power: i64, meter: &mut impl Meter) -> Result<Exact> {
    /// A larger power could not be part of a fraction.
    const MAX_POWER: u64 = 1 << 16;
    if power == 0 {
        return Ok(n.into());
    }
    if power.unsigned_abs() > MAX_POWER {
        return Err(ErrorKind::IntegerTooLarge.into());
    }
    meter.pay_for_digits(power.unsigned_abs() * u64::from(radix.ilog2() + 1))?;
    let scale = BigInt::from(radix).pow(power.unsigned_abs() as u32);
    check_reducible(&n).and(check_reducible(&scale))?;
    if power > 0 { Ok((n * scale).into()) } else { fraction::reduced(n, scale, meter) }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let x = match *self {
            Self::Exact(ref n) if n.is_integer() => return write!(out, "{}", n.numer()),
            Self::Exact(ref n) => return write!(out, "{}/{}", n.numer(), n.denom()),
            Self::Inexact(x) if x.is_nan() => return out.write_str("+nan.0"),
            Self::Inexact(x) if x.is_infinite() => {
                return out.write_str(if x > 0.0 { "+inf.0" } else { "-inf.0" });
            }
            Self::Inexact(x) => x,
        };
        let scientific = format!("{x:e}");
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
        let (digits, exponent) = (
            mantissa.bytes().filter(u8::is_ascii_digit).count() as i32,
            exponent.parse().unwrap_or(0),
        );
        match exponent {
            0..MAX_WHOLE_DIGITS => write!(out, "{x}{}", if x.fract() == 0.0 { "." } else { "" }),
            ..0 if digits - exponent - 1 <= MAX_FRACTION_DIGITS => {
                out.write_str(&x.to_string().replacen("0.", ".", 1))
            }
            _ => out.write_str(&scientific),
        }
    }
}
