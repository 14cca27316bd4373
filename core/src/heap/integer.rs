//! Exact integers: a word when they fit, and an [`Object`] when they do not.

use std::any::Any;
use std::borrow::Cow;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::{Datum, DatumKind, ErrorKind, Heap, Object, Result, Span, Value};

/// The size of the largest integer, about 630,000 decimal digits. It keeps each operation short.
pub const MAX_INTEGER_BITS: u64 = 1 << 21;

impl Object for BigInt {
    fn bytes(&self) -> usize {
        size_of::<BigInt>() + self.bits().div_ceil(8) as usize
    }

    fn as_float(&self) -> Option<f64> {
        self.to_f64()
    }

    fn numeric_size(&self) -> Option<(&'static str, u64)> {
        Some(("integer", self.bits()))
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// Reads digits with an optional `-`.
pub(crate) fn parse(text: &str, span: Span) -> Result<Datum> {
    if let Ok(n) = text.parse() {
        return Ok(Datum::new(DatumKind::Integer(n), span));
    }
    // Parsing is quadratic, so refuse first: each digit adds more than three bits.
    let digits = text.trim_start_matches(['-', '0']).len() as u64;
    let parsed = (digits * 3 <= MAX_INTEGER_BITS).then(|| text.parse::<BigInt>().ok()).flatten();
    let n = parsed.filter(|n| n.bits() <= MAX_INTEGER_BITS).ok_or(ErrorKind::IntegerTooLarge)?;
    Ok(Datum::new(DatumKind::Object(Rc::new(n)), span))
}

impl Heap {
    /// The value for `n`.
    #[inline]
    pub fn new_integer(&mut self, n: i64) -> Value {
        Value::small(n).unwrap_or_else(|| self.new_object(Rc::new(BigInt::from(n)), &[]))
    }

    /// The value for `n`, unless it is over [`MAX_INTEGER_BITS`].
    pub fn new_big_integer(&mut self, n: BigInt) -> Result<Value> {
        match n.to_i64() {
            Some(n) => Ok(self.new_integer(n)),
            None if n.bits() <= MAX_INTEGER_BITS => Ok(self.new_object(Rc::new(n), &[])),
            None => Err(ErrorKind::IntegerTooLarge.into()),
        }
    }

    /// The integer, if `value` is one that fits in 64 bits.
    #[inline]
    pub fn integer(&self, value: Value) -> Option<i64> {
        value.as_small().or_else(|| self.object::<BigInt>(value)?.to_i64())
    }

    /// The integer, if `value` is one of any size.
    pub fn big_integer(&self, value: Value) -> Option<Cow<'_, BigInt>> {
        match value.as_small() {
            Some(n) => Some(Cow::Owned(n.into())),
            None => self.object(value).map(Cow::Borrowed),
        }
    }

    /// The nearest float, if `value` is a number of any kind.
    pub(crate) fn nearest_float(&self, value: Value) -> Option<f64> {
        value
            .as_small()
            .map(|n| n as f64)
            .or(self.float(value))
            .or_else(|| self.any_object(value)?.as_float())
    }

    /// How far apart two values are, if both are numbers. Integers are subtracted before any rounding.
    pub(crate) fn distance(&self, left: Value, right: Value) -> Option<f64> {
        if let Some((left, right)) = self.big_integer(left).zip(self.big_integer(right)) {
            return (&*left - &*right).to_f64().map(f64::abs);
        }
        Some((self.nearest_float(left)? - self.nearest_float(right)?).abs())
    }

    /// Whether `value` is an integer of any size.
    pub fn is_integer(&self, value: Value) -> bool {
        value.as_small().is_some() || self.object::<BigInt>(value).is_some()
    }
}
