//! Exact integers and fractions, and floats: how they are stored, and turned into one another.

use std::any::Any;
use std::cmp::Ordering;
use std::rc::Rc;

use kamin_core::{BigInt, Call, Datum, DatumKind, Error, Heap, Object, Result, Span, Value};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{Float, Signed, ToPrimitive, Zero};

use crate::cost::Meter;

/// The most bits of which a greatest common divisor is taken, which is slow for more.
const MAX_FRACTION_BITS: u64 = 1 << 16;
const BITS_READ_PER_STEP: u64 = 64;
/// The smallest float is 2 to this power.
const LEAST_POWER: i64 = -1074;

pub(crate) type Exact = Ratio<BigInt>;

/// A number. In the heap an integer or a float is one of the core's, and only a fraction is an object.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Exact(Exact),
    Inexact(f64),
}

/// Fractions are in lowest terms, so their parts are compared. The library would divide, which is slow.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(m), Self::Exact(n)) => m.numer() == n.numer() && m.denom() == n.denom(),
            (Self::Inexact(x), Self::Inexact(y)) => x == y,
            _ => false,
        }
    }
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

/// The nearest integer, and the even one of two. `n` need not be in lowest terms.
pub(crate) fn round_to_even(n: &Exact) -> Exact {
    let (below, left_over) = n.numer().div_mod_floor(n.denom());
    let goes_up = match (left_over * 2_u8).cmp(n.denom()) {
        Ordering::Equal => below.is_odd(),
        order => order.is_gt(),
    };
    (below + u8::from(goes_up)).into()
}

/// It multiplies twice, since 2 to the whole power may not be a float though the result is.
pub(crate) fn times_power_of_two(x: f64, power: i64) -> f64 {
    let two_to = |power: i64| f64::from_bits(((power.clamp(-1022, 1023) + 1023) as u64) << 52);
    x * two_to(power / 2) * two_to(power - power / 2)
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

    /// The number in an argument. It pays for reading a large one, but not for any slower work on it.
    pub(crate) fn argument(call: &mut Call<'_>, value: Value) -> Result<Self> {
        let number =
            Self::of(call.heap(), value).ok_or_else(|| call.mismatch("a number", value))?;
        call.pay(number.bits() / BITS_READ_PER_STEP)?;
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

    /// The size of an exact number.
    pub(crate) fn bits(&self) -> u64 {
        if let Self::Exact(n) = self { n.numer().bits() + n.denom().bits() } else { 0 }
    }

    pub(crate) fn is_exact(&self) -> bool {
        matches!(self, Self::Exact(_))
    }

    pub(crate) fn is_exact_zero(&self) -> bool {
        matches!(self, Self::Exact(n) if n.is_zero())
    }

    /// The order of two numbers, with nothing rounded. NaN has none.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Inexact(x), Self::Inexact(y)) => x.partial_cmp(y),
            (Self::Inexact(x), _) if !x.is_finite() => x.partial_cmp(&0.0),
            (_, Self::Inexact(y)) if !y.is_finite() => 0.0.partial_cmp(y),
            _ => {
                let (m, n) = (self.exact()?, other.exact()?);
                Some((m.numer() * n.denom()).cmp(&(n.numer() * m.denom())))
            }
        }
    }

    /// The nearest float.
    pub(crate) fn float(&self) -> f64 {
        let n = match self {
            Self::Inexact(x) => return *x,
            Self::Exact(n) if n.is_integer() => return n.numer().to_f64().unwrap_or(f64::NAN),
            Self::Exact(n) => n,
        };
        // The quotient is scaled to have just the bits that a float has room for. That is fewer for the
        // smallest floats. It is then rounded once, with a half going to the even one.
        let (top, bottom) = (n.numer().abs(), n.denom());
        let mut power = top.bits() as i64 - bottom.bits() as i64;
        power -= i64::from((&top << (-power).max(0)) < (bottom << power.max(0)));
        let last_place = (power + 1 - i64::from(f64::MANTISSA_DIGITS)).max(LEAST_POWER);
        let scaled = Exact::new_raw(top << (-last_place).max(0), bottom << last_place.max(0));
        let digits = round_to_even(&scaled).numer().to_f64().unwrap_or(f64::NAN);
        times_power_of_two(digits, last_place).copysign(if n.is_negative() { -1.0 } else { 1.0 })
    }

    /// The exact number that is equal to it, unless it is infinite.
    pub(crate) fn exact(&self) -> Option<Exact> {
        let (mantissa, exponent, sign) = match self {
            Self::Exact(n) => return Some(n.clone()),
            Self::Inexact(x) => x.is_finite().then(|| x.integer_decode())?,
        };
        // With the factors of two taken out of the mantissa, the fraction is in lowest terms.
        let twos = mantissa.trailing_zeros();
        let Some(odd) = mantissa.checked_shr(twos) else { return Some(Exact::zero()) };
        let exponent = exponent + twos as i16;
        Some(Exact::new_raw(
            (BigInt::from(odd) * sign) << exponent.max(0),
            BigInt::from(1) << (-exponent).max(0),
        ))
    }
}

impl Object for Number {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.bits() as usize / 8
    }

    fn is_atom(&self) -> bool {
        true
    }

    fn numeric_size(&self) -> Option<(&'static str, u64)> {
        self.is_exact().then(|| ("fraction", self.bits()))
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
