//! Thunks: expressions whose evaluation has been put off.

use super::{Env, Heap};
use crate::Expr;
use crate::heap::value::{Tag, Value};

/// When a thunk's expression is evaluated, and whether it has been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThunkState {
    /// By need, and not needed yet.
    Delayed,
    /// By need, and being evaluated now.
    Forcing,
    /// By need, and done: the value has replaced the environment.
    Forced,
    /// By name: evaluated at each use, in the saved environment. It never gets a value.
    ByName,
    /// By text: evaluated at each use, in the environment of that use.
    ByText,
    /// By reference: the expression is a variable, and the thunk is another name for it.
    ByReference,
    /// By reference, for an element of a vector. It holds the pair `(vector . index)`.
    ByElement,
    /// By value-result, on its way to the call. It holds the pair `(value . reference)`.
    ByValueResult,
    // The rest are rare states of a thunk by need. `machine::release` explains them.
    /// Being evaluated, and for so long that it has let go of its environment.
    Released,
    /// It points to another thunk, which is being evaluated and will have the same value.
    Indirection,
    /// Released and then stopped: it holds the work that was left.
    Suspended,
    /// Released and then stopped, with too much work left to keep.
    Lost,
}

impl ThunkState {
    #[inline]
    pub(crate) fn is_by_need(self) -> bool {
        !matches!(self, Self::ByName | Self::ByText) && !self.is_reference()
    }

    /// Whether the thunk only stands for a place, and puts off no work.
    #[inline]
    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Self::ByReference | Self::ByElement | Self::ByValueResult)
    }

    /// Whether the thunk will keep a value, and has none yet.
    #[inline]
    pub(crate) fn awaits_value(self) -> bool {
        self.is_by_need() && self != Self::Forced
    }
}

/// The parts of a thunk, as read from its two words.
#[derive(Clone, Copy)]
pub(crate) struct Thunk {
    pub(crate) state: ThunkState,
    pub(crate) expr: Expr,
    /// The environment, or the value once forced, unless the state says otherwise.
    pub(crate) content: Value,
}

/// Thunks are numbered, so that a trace can name them. The number shares a word with the state and the
/// expression, which leaves it 27 bits. After that many thunks it starts again from 0.
const STATE_BITS: u32 = 4;
const STATE_MASK: u32 = (1 << STATE_BITS) - 1;
const NUMBER_MASK: u32 = (1 << (31 - STATE_BITS)) - 1;

impl Heap {
    #[inline]
    pub(crate) fn new_thunk(&mut self, state: ThunkState, expr: Expr, env: Env) -> Value {
        if !state.is_reference() {
            self.thunks_made = self.thunks_made.wrapping_add(1);
        }
        let number_and_state = (self.thunks_made & NUMBER_MASK) << STATE_BITS | state as u32;
        self.allocate(Tag::Thunk, [Value::packed(number_and_state, expr.0), env.0])
    }

    pub(crate) fn thunk_number(&self, thunk: Value) -> u32 {
        self.word(thunk, 0).unpacked().0 >> STATE_BITS
    }

    #[inline]
    pub(crate) fn thunk(&self, value: Value) -> Option<Thunk> {
        let (state, expr) = value.is(Tag::Thunk).then(|| self.word(value, 0).unpacked())?;
        let state = match state & STATE_MASK {
            0 => ThunkState::Delayed,
            1 => ThunkState::Forcing,
            2 => ThunkState::Forced,
            3 => ThunkState::ByName,
            4 => ThunkState::ByText,
            5 => ThunkState::ByReference,
            6 => ThunkState::ByElement,
            7 => ThunkState::ByValueResult,
            8 => ThunkState::Released,
            9 => ThunkState::Indirection,
            10 => ThunkState::Suspended,
            _ => ThunkState::Lost,
        };
        Some(Thunk { state, expr: Expr(expr), content: self.word(value, 1) })
    }

    #[inline]
    pub(crate) fn set_thunk_state(&mut self, thunk: Value, state: ThunkState) {
        let word = &mut self.words[thunk.address().0];
        let (tag, expr) = word.unpacked();
        *word = Value::packed(tag & !STATE_MASK | state as u32, expr);
    }

    /// Stores a thunk's value, which lets go of its environment.
    #[inline]
    pub(crate) fn update_thunk(&mut self, thunk: Value, value: Value) {
        self.set_thunk(thunk, ThunkState::Forced, value);
    }

    #[inline]
    pub(crate) fn set_thunk(&mut self, thunk: Value, state: ThunkState, content: Value) {
        self.set_thunk_state(thunk, state);
        self.set_word(thunk, 1, content);
    }

    #[inline]
    pub(crate) fn is_in_state(&self, value: Value, state: ThunkState) -> bool {
        value.is(Tag::Thunk) && self.word(value, 0).unpacked().0 & STATE_MASK == state as u32
    }

    /// The value of a forced thunk, or anything else as it is. Gives `None` for any other thunk.
    #[inline]
    pub fn forced(&self, value: Value) -> Option<Value> {
        self.forced_directly(self.follow_indirections(value))
    }

    /// If `value` is an indirection, the thunk that it leads to. Otherwise `value` itself.
    #[inline]
    pub(crate) fn follow_indirections(&self, mut value: Value) -> Value {
        while self.is_in_state(value, ThunkState::Indirection) {
            value = self.word(value, 1);
        }
        value
    }

    /// Like [`forced`](Self::forced), but quicker, since it gives `None` for an indirection too.
    #[inline(always)]
    pub(crate) fn forced_directly(&self, value: Value) -> Option<Value> {
        if !value.is(Tag::Thunk) {
            return Some(value);
        }
        self.is_in_state(value, ThunkState::Forced).then(|| self.word(value, 1))
    }

    /// The value of a forced thunk. Anything else is given back as it is, even a thunk.
    #[inline]
    pub(crate) fn value_or_thunk(&self, value: Value) -> Value {
        self.forced(value).unwrap_or(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_starts_again_spoils_no_state() {
        let mut heap = Heap::new();
        heap.thunks_made = NUMBER_MASK - 1;
        for number in [NUMBER_MASK, 0, 1] {
            let value = heap.new_thunk(ThunkState::ByName, Expr(7), Env::GLOBAL);
            let Thunk { state, expr, .. } = heap.thunk(value).unwrap();
            assert_eq!(
                (heap.thunk_number(value), state, expr),
                (number, ThunkState::ByName, Expr(7))
            );
        }
    }
}
