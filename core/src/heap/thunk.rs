//! Thunks: expressions whose evaluation has been put off.

use super::{Env, Heap};
use crate::Expr;
use crate::value::{Tag, Value};

/// When a thunk's expression is evaluated, and whether it has been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThunkState {
    /// By need, and not needed yet.
    Delayed,
    /// By need, and being evaluated now.
    Forcing,
    /// By need, and done: the value has replaced the environment.
    Forced,
    /// At each use, in the saved environment.
    ByName,
    /// At each use, in the environment of that use.
    ByText,
    /// The expression is a variable, for which the thunk stands.
    ByReference,
}

#[derive(Clone, Copy)]
pub(crate) struct Thunk {
    pub(crate) state: ThunkState,
    pub(crate) expr: Expr,
    /// The environment, or the value once forced.
    pub(crate) content: Value,
}

impl Heap {
    #[inline]
    pub(crate) fn new_thunk(&mut self, state: ThunkState, expr: Expr, env: Env) -> Value {
        self.allocate(Tag::Thunk, [Value::packed(state as u32, expr.0), env.0])
    }

    #[inline]
    pub(crate) fn thunk(&self, value: Value) -> Option<Thunk> {
        let (state, expr) = value.is(Tag::Thunk).then(|| self.word(value, 0).unpacked())?;
        let state = match state {
            0 => ThunkState::Delayed,
            1 => ThunkState::Forcing,
            2 => ThunkState::Forced,
            3 => ThunkState::ByName,
            4 => ThunkState::ByText,
            _ => ThunkState::ByReference,
        };
        Some(Thunk { state, expr: Expr(expr), content: self.word(value, 1) })
    }

    #[inline]
    pub(crate) fn set_thunk_state(&mut self, thunk: Value, state: ThunkState) {
        let word = &mut self.words[thunk.address().0];
        *word = Value::packed(state as u32, word.unpacked().1);
    }

    /// Stores a thunk's value, which lets go of its environment.
    #[inline]
    pub(crate) fn update_thunk(&mut self, thunk: Value, value: Value) {
        self.set_thunk_state(thunk, ThunkState::Forced);
        self.set_word(thunk, 1, value);
    }

    /// Like [`settled`](Self::settled), but `None` for what has no value yet.
    #[inline(always)]
    pub(crate) fn known(&self, value: Value) -> Option<Value> {
        if !value.is(Tag::Thunk) {
            return Some(value);
        }
        (self.word(value, 0).unpacked().0 == ThunkState::Forced as u32).then(|| self.word(value, 1))
    }

    /// The value of a forced thunk; anything else, as it is.
    #[inline]
    pub(crate) fn settled(&self, value: Value) -> Value {
        self.known(value).unwrap_or(value)
    }
}
