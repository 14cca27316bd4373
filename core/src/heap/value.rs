//! The one-word representation of values.
//!
//! ```text
//! nnnn…nnnn nnn0   an integer of 63 bits
//! pppp…pppp ttt1   anything else: `ttt1` is a `Tag`, and `p` is its payload
//! ```
//!
//! The payload of a pair, closure, thunk, frame or box is an address: an index into the heap's
//! words. The payload of a symbol or built-in is its number in the environment. Because an
//! integer's tag is zero, adding or comparing two words adds or compares the integers.

use crate::{BuiltinId, Symbol};

/// A value of the running program.
///
/// The collector moves values between machine steps, so a `Value` is good only until the
/// [`Function`](crate::Function) method that got it returns. To keep one longer, put it in a
/// [`Stage`](crate::Stage) or in the heap. `==` is identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(i64);

/// An index into the heap's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address(pub(crate) usize);

/// What kind of value a word is, unless it is an integer. Those up to `Boxed` point into the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Pair = 1,
    Closure = 3,
    Thunk = 5,
    Frame = 7,
    Boxed = 9,
    Symbol = 11,
    Builtin = 13,
    Marker = 15,
}

const TAG_BITS: u32 = 4;
const TAG_MASK: i64 = (1 << TAG_BITS) - 1;
/// Markers from here up are the collector's forwarding addresses.
const FIRST_FORWARD: usize = 2;

impl Value {
    /// The empty list.
    pub const NIL: Value = Value::tagged(Tag::Marker, 0);
    /// What a variable holds before it is given a value. No program sees it.
    pub(crate) const UNSET: Value = Value::tagged(Tag::Marker, 1);

    pub(crate) const fn tagged(tag: Tag, payload: usize) -> Self {
        Self((payload as i64) << TAG_BITS | tag as i64)
    }

    #[inline]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.0 & TAG_MASK == tag as i64
    }

    #[inline]
    fn payload(self) -> usize {
        (self.0 as u64 >> TAG_BITS) as usize
    }

    #[inline]
    pub(crate) fn is_pointer(self) -> bool {
        self.0 & 1 == 1 && self.0 & TAG_MASK <= Tag::Boxed as i64
    }

    #[inline]
    pub(crate) fn address(self) -> Address {
        Address(self.payload())
    }

    /// This pointer, after its target has moved.
    #[inline]
    pub(crate) fn moved_to(self, address: Address) -> Self {
        Self((address.0 as i64) << TAG_BITS | self.0 & TAG_MASK)
    }

    /// What the collector leaves in an object that it has moved to `address`.
    pub(crate) fn forward(address: Address) -> Self {
        Self::tagged(Tag::Marker, FIRST_FORWARD + address.0)
    }

    #[inline]
    pub(crate) fn as_forward(self) -> Option<Address> {
        self.is(Tag::Marker).then(|| self.payload().checked_sub(FIRST_FORWARD).map(Address))?
    }

    /// `n`, if it fits in a word.
    #[inline]
    pub(crate) fn small(n: i64) -> Option<Self> {
        n.checked_mul(2).map(Self)
    }

    #[inline]
    pub(crate) fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    /// If both are small integers, their raw words. Each word is twice the integer that it stands for.
    #[inline]
    pub(crate) fn doubled_pair(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0, other.0))
    }

    /// The sum, if it and both operands are small integers.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let (m, n) = self.doubled_pair(other)?;
        m.checked_add(n).map(Self)
    }

    /// This small integer, if it fits in 32 bits.
    #[inline]
    pub(crate) fn short(self) -> Option<Self> {
        i32::try_from(self.0 >> 1).is_ok().then_some(self)
    }

    /// This word, unless it is a negative integer.
    #[inline]
    pub(crate) fn natural(self) -> Option<Self> {
        (self.0 >= 0).then_some(self)
    }

    #[inline]
    pub(crate) fn from_doubled(doubled: i64) -> Self {
        Self(doubled)
    }

    /// Two numbers disguised as an integer, so that the collector passes over them.
    /// `high` must be below 2^31.
    #[inline]
    pub(crate) fn packed(high: u32, low: u32) -> Self {
        Self((i64::from(high) << 32 | i64::from(low)) << 1)
    }

    #[inline]
    pub(crate) fn unpacked(self) -> (u32, u32) {
        ((self.0 as u64 >> 33) as u32, (self.0 >> 1) as u32)
    }

    /// The symbol, if this is one.
    #[inline]
    pub fn as_symbol(self) -> Option<Symbol> {
        self.is(Tag::Symbol).then(|| Symbol::from_index(self.payload()))
    }

    #[inline]
    pub(crate) fn as_builtin(self) -> Option<BuiltinId> {
        self.is(Tag::Builtin).then(|| BuiltinId::from_index(self.payload()))
    }

    /// Whether this is a non-empty list.
    #[inline]
    pub fn is_pair(self) -> bool {
        self.is(Tag::Pair)
    }

    /// Whether this is a built-in function.
    pub fn is_builtin(self) -> bool {
        self.is(Tag::Builtin)
    }

    /// Whether this is a user's function.
    #[inline]
    pub fn is_closure(self) -> bool {
        self.is(Tag::Closure)
    }
}

/// A quick test of a word, for one value or for all values of a kind: are its `mask` bits these `bits`?
#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    mask: i64,
    bits: i64,
}

impl Pattern {
    pub(crate) const SMALL_INTEGER: Self = Self { mask: 1, bits: 0 };

    pub(crate) fn exactly(value: Value) -> Self {
        Self { mask: -1, bits: value.0 }
    }

    pub(crate) fn tagged(tag: Tag) -> Self {
        Self { mask: TAG_MASK, bits: tag as i64 }
    }

    /// Gives `None` if the test is for an integer and `value` is a box, which may hold a large one.
    #[inline(always)]
    pub(crate) fn matches(self, value: Value) -> Option<bool> {
        (!value.is(Tag::Boxed) || self.mask != Self::SMALL_INTEGER.mask)
            .then_some(value.0 & self.mask == self.bits)
    }
}

impl From<i32> for Value {
    fn from(n: i32) -> Self {
        Self(i64::from(n) << 1)
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Self {
        Self::tagged(Tag::Symbol, symbol.index())
    }
}

impl From<BuiltinId> for Value {
    fn from(builtin: BuiltinId) -> Self {
        Self::tagged(Tag::Builtin, builtin.index())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_and_a_result_fit_in_registers() {
        assert_eq!(size_of::<Value>(), 8);
        assert_eq!(size_of::<crate::Result<Value>>(), 16);
    }

    #[test]
    fn small_integers_have_63_bits() {
        for n in [0, -1, (1 << 62) - 1, -(1 << 62)] {
            assert_eq!(Value::small(n).and_then(Value::as_small), Some(n));
        }
        assert_eq!(Value::small(1 << 62), None);
    }

    #[test]
    fn packed_numbers_come_back_and_are_not_pointers() {
        let word = Value::packed((1 << 31) - 1, u32::MAX);
        assert_eq!(word.unpacked(), ((1 << 31) - 1, u32::MAX));
        assert!(!word.is_pointer());
    }
}
