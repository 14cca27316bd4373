//! Exact integers and fractions, and floats: how they are stored, read and written.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use kamin_core::{
    BigInt, Call, Datum, DatumKind, Error, ErrorKind, Heap, MAX_INTEGER_BITS, Object, Result, Span,
    Value,
};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{Float, Signed, ToPrimitive, Zero};

/// The most bits of which a greatest common divisor is taken, which is slow for more.
const MAX_FRACTION_BITS: u64 = 1 << 16;
/// MIT Scheme gives a float an exponent if it would otherwise have more digits than these.
const MAX_WHOLE_DIGITS: i32 = 18;
const MAX_FRACTION_DIGITS: i32 = 17;

pub(crate) type Exact = Ratio<BigInt>;

/// A number. In the heap an integer or a float is one of the core's, and only a fraction is an object.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Exact(Exact),
    Inexact(f64),
}

/// Fails if reducing a fraction with this part would take too long.
pub(crate) fn check_reducible(part: &BigInt) -> Result<()> {
    if part.bits() > MAX_FRACTION_BITS {
        return Err(Error::message(format!(
            "this number is too large for a fraction or a divisor: the limit is {MAX_FRACTION_BITS} bits"
        )));
    }
    Ok(())
}

/// What multiplying, dividing or reducing numbers of this many words counts as.
pub(crate) fn steps_for_words(words: u64) -> u64 {
    if words > 16 { words * words.min(1024) / 16 } else { 0 }
}

impl Number {
    pub(crate) fn whole(n: impl Into<BigInt>) -> Self {
        Self::Exact(Exact::from_integer(n.into()))
    }

    pub(crate) fn of(heap: &Heap, value: Value) -> Option<Self> {
        heap.float(value)
            .map(Self::Inexact)
            .or_else(|| heap.object(value).cloned())
            .or_else(|| Some(Self::whole(heap.big_integer(value)?.into_owned())))
    }

    /// The number in an argument. Work on a large one counts as many steps.
    pub(crate) fn argument(call: &mut Call<'_>, value: Value) -> Result<Self> {
        let number =
            Self::of(call.heap(), value).ok_or_else(|| call.mismatch("a number", value))?;
        call.spend(steps_for_words((number.bytes() / 8) as u64))?;
        Ok(number)
    }

    pub(crate) fn into_value(self, call: &mut Call<'_>) -> Result<Value> {
        match self {
            Self::Exact(n) if n.is_integer() => call.heap_mut().new_big_integer(n.into_raw().0),
            Self::Inexact(x) => Ok(call.heap_mut().new_float(x)),
            fraction => Ok(call.heap_mut().new_object(Rc::new(fraction), &[])),
        }
    }

    pub(crate) fn into_datum(self, span: Span) -> Datum {
        let kind = match self {
            Self::Exact(n) if n.is_integer() => match n.numer().to_i64() {
                Some(small) => DatumKind::Integer(small),
                None => DatumKind::Object(Rc::new(n.into_raw().0)),
            },
            other => DatumKind::Object(Rc::new(other)),
        };
        Datum::new(kind, span)
    }

    pub(crate) fn is_exact(&self) -> bool {
        matches!(self, Self::Exact(_))
    }

    /// The nearest float.
    pub(crate) fn float(&self) -> f64 {
        let n = match self {
            Self::Inexact(x) => return *x,
            Self::Exact(n) if n.is_integer() => return n.numer().to_f64().unwrap_or(f64::NAN),
            Self::Exact(n) => n,
        };
        // A quotient of over 64 bits, which is odd if it is not exact, rounds as the fraction does.
        let shift = 66 + n.denom().bits() as i64 - n.numer().bits() as i64;
        let (quotient, left) =
            (n.numer().abs() << shift.max(0)).div_rem(&(n.denom() << (-shift).max(0)));
        let scaled = (quotient | BigInt::from(!left.is_zero())).to_f64().unwrap_or(f64::NAN);
        let half = (-shift / 2) as i32;
        (scaled * 2_f64.powi(half) * 2_f64.powi(-shift as i32 - half))
            .copysign(if n.is_negative() { -1.0 } else { 1.0 })
    }

    /// The exact number that is equal to it, unless it is infinite.
    pub(crate) fn exact(&self) -> Option<Exact> {
        let (mantissa, exponent, sign) = match self {
            Self::Exact(n) => return Some(n.clone()),
            Self::Inexact(x) => x.is_finite().then(|| x.integer_decode())?,
        };
        Some(Exact::new(
            (BigInt::from(mantissa) * sign) << exponent.max(0),
            BigInt::from(1) << (-exponent).max(0),
        ))
    }

    /// Gives `None` if `word`, which is in lower case, is not a numeral.
    pub(crate) fn parse(word: &str, radix: u32) -> Result<Option<Self>> {
        let (radix, word) = match word.split_at_checked(2) {
            Some(("#x", digits)) => (16, digits),
            Some(("#o", digits)) => (8, digits),
            Some(("#b", digits)) => (2, digits),
            _ => (radix, word),
        };
        let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
        let is_whole =
            |digits: &str| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        let whole = |digits: &str| {
            let parsed = (digits.len() as u64 * 3 <= MAX_INTEGER_BITS)
                .then(|| BigInt::parse_bytes(digits.as_bytes(), radix));
            parsed
                .flatten()
                .filter(|n| n.bits() <= MAX_INTEGER_BITS)
                .ok_or(ErrorKind::IntegerTooLarge)
        };
        Ok(match (unsigned.split_once('/'), word.split_once('/')) {
            _ if is_whole(unsigned) => Some(Self::whole(whole(word)?)),
            (Some((digits, _)), Some((top, bottom))) if is_whole(digits) && is_whole(bottom) => {
                let (top, bottom) = (whole(top)?, whole(bottom)?);
                check_reducible(&top).and(check_reducible(&bottom))?;
                (!bottom.is_zero()).then(|| Self::Exact(Exact::new(top, bottom)))
            }
            _ if radix == 10
                && unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') =>
            {
                word.parse().ok().map(Self::Inexact)
            }
            _ => None,
        })
    }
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

impl Object for Number {
    fn bytes(&self) -> usize {
        size_of::<Self>()
            + if let Self::Exact(n) = self {
                (n.numer().bits() + n.denom().bits()) as usize / 8
            } else {
                0
            }
    }

    fn is_atom(&self) -> bool {
        true
    }

    fn is_float(&self) -> bool {
        !self.is_exact()
    }

    fn as_float(&self) -> Option<f64> {
        Some(self.float())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}
