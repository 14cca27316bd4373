//! The `Function` trait, which every built-in implements, and the answers that it can give.

mod builtin;
mod call;
mod form;
mod meaning;

pub use self::builtin::Builtin;
pub use self::call::Call;
pub use self::form::Form;
pub(crate) use self::meaning::{Likeness, Meaning, Rewriting};
pub use self::meaning::{Role, Shortcut};
use crate::{Error, Expr, Exprs, Result, Value};

/// A built-in function or special form.
///
/// A function never calls the evaluator. It answers with a [`Step`], which tells the machine what
/// to do next. The number of operands has been checked against the [`Builtin`]'s
/// usage line by then.
pub trait Function {
    /// Starts a call, whose operands are not evaluated yet.
    ///
    /// By default they are evaluated from left to right and passed to
    /// [`apply_with_args`](Self::apply_with_args). Special forms override this.
    fn apply(&self, _call: &mut Call<'_>) -> Result<Step> {
        Ok(Step::EvalOperands)
    }

    /// Does the work of the call, given the values of its operands.
    fn apply_with_args(&self, call: &mut Call<'_>, _args: &[Value]) -> Result<Step> {
        Err(Error::message(format!(
            "`{}` is a special form, and cannot be applied to values",
            call.name()
        )))
    }

    /// Goes on, given the value that [`Step::EvalThen`] or [`Step::ForceThen`] asked for.
    fn resume(&self, _call: &mut Call<'_>, _stage: Stage, value: Value) -> Result<Step> {
        Ok(Step::Value(value))
    }
}

/// What the machine should do next. Expressions are evaluated in the environment of the call.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step {
    /// The call is over, and this is its value.
    Value(Value),
    /// Evaluate this in place of the call: a tail call.
    Eval(Expr),
    /// Evaluate these in order, the last in place of the call.
    Sequence(Exprs),
    /// Evaluate this, then [`resume`](Function::resume).
    EvalThen(Expr, Stage),
    /// Evaluate the operands, then [`apply_with_args`](Function::apply_with_args).
    EvalOperands,
    /// The call's value is this, forced if it is a thunk.
    Force(Value),
    /// Force this if it is a thunk, then [`resume`](Function::resume).
    ForceThen(Value, Stage),
    /// Apply a function in place of the call. [`Call::tail_call`] makes this.
    Call(TailCall),
    /// Find the element that this thunk by name stands for, then [`resume`](Function::resume).
    #[doc(hidden)]
    FindThen(Value, Stage),
}

/// A function, whose arguments the machine has been given.
#[derive(Clone, Copy, Debug)]
pub struct TailCall {
    pub(crate) function: Value,
    /// Whether the arguments have been forced or copied already, as the parameters ask.
    pub(crate) is_passed: bool,
}

/// What a [`Function`] remembers while the machine works for it.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    /// How far the function has got. The numbers are its own.
    pub index: u32,
    /// A value that it will need, kept safe from the collector.
    pub kept: Value,
}

impl Stage {
    /// A stage that keeps no value.
    pub const fn new(index: u32) -> Self {
        Self::keeping(index, Value::NIL)
    }

    /// A stage that keeps a value. To keep several, keep a list.
    pub const fn keeping(index: u32, kept: Value) -> Self {
        Self { index, kept }
    }
}
