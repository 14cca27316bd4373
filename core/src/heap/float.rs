//! Floats, for the dialects that have them. Each is a small box, with nothing outside the heap.

use super::value::{Tag, Value};
use super::{BoxKind, Heap};

/// A header, the float's bits with the last one cleared, and that last bit. Split so, both words look like
/// integers, and the collector passes over them.
const WORDS: usize = 3;

/// Every integer up to this size is a float too.
const MAX_EXACT: u64 = 1 << 53;

#[doc(hidden)]
impl Heap {
    /// The value for `x`.
    #[inline]
    pub fn new_float(&mut self, x: f64) -> Value {
        let (bits, (float, words)) = (x.to_bits() as i64, self.allocate_words(Tag::Boxed, WORDS));
        words[0] = Value::packed(BoxKind::Float as u32, WORDS as u32);
        (words[1], words[2]) = (Value::from_doubled(bits & !1), Value::from((bits & 1) as i32));
        float
    }

    /// The float, if `value` is one.
    #[inline]
    pub fn float(&self, value: Value) -> Option<f64> {
        let words = value
            .is(Tag::Boxed)
            .then(|| self.words.get(value.address().0..)?.first_chunk::<WORDS>())??;
        let (most, last) = (words[0] == Value::packed(BoxKind::Float as u32, WORDS as u32))
            .then(|| words[1].doubled_pair(words[2]))??;
        Some(f64::from_bits((most | last >> 1) as u64))
    }

    /// Two numbers as floats, if one is a float and the other is one too or loses nothing by becoming one.
    #[inline]
    pub fn floats(&self, m: Value, n: Value) -> Option<(f64, f64)> {
        let convert =
            |value: Value| Some(value.as_small().filter(|n| n.unsigned_abs() <= MAX_EXACT)? as f64);
        match (self.float(m), self.float(n)) {
            (Some(x), Some(y)) => Some((x, y)),
            (Some(x), None) => Some((x, convert(n)?)),
            (None, y) => Some((convert(m)?, y?)),
        }
    }
}
