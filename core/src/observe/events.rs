//! What the machine tells an observer.

use super::View;
use crate::{Env, Expr, Pass, Result, Span, Symbol, Value};

/// Something that is told what the machine does. While there is one, the machine takes every step.
pub trait Observer {
    /// Hears of one event. An error stops the evaluation before its next step.
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()>;

    /// Once this is true the observer is removed, and the machine goes at full speed again.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

/// What an [`Observer`] hears of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An evaluation is about to begin.
    Start,
    /// It has ended, with the value [`View::val`].
    Finish,
    /// It has ended with an error. The stack is still as the error found it.
    Fail,
    /// A step is about to be taken. The events below happen during a step.
    Step,
    /// The step has gone on to this label.
    Goto(&'static str),
    /// Work has been pushed on the stack.
    Save,
    /// The work on top of the stack is about to be popped.
    Restore,
    /// A user's function has been entered: [`View::env`] is its new frame.
    Call,
    /// A continuation has replaced the stack.
    Jump,
    /// This operand is about to be passed so, to a program's function, a constructor or a local name.
    #[doc(hidden)]
    Pass(Expr, Pass),
    /// This operand is a variable, and the argument is simply what that holds.
    #[doc(hidden)]
    HandOn(Expr, Value),
    /// This variable is about to be found, to be read or, if the flag is true, to be assigned.
    #[doc(hidden)]
    Find(Expr, bool),
    /// The variable that this argument stands for is about to be assigned this value.
    #[doc(hidden)]
    AssignThrough(Value, Value),
    /// The same for an element.
    #[doc(hidden)]
    AssignElement(Value, Value),
    /// The element that this argument stands for has been found to hold this value.
    #[doc(hidden)]
    ReadElement(Value, Value),
    /// This thunk has been made.
    Delay(Value),
    /// This thunk's expression is about to be evaluated.
    Force(Value),
    /// This thunk's expression has given [`View::val`].
    Forced(Value),
    /// This thunk had a value already.
    Reuse(Value),
    /// A variable has been looked up.
    Read(Binding),
    /// A variable has been assigned. It is the caller's, if a parameter stood for that.
    Assign(Binding),
    /// A variable has been defined.
    Define(Binding),
}

/// One use of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// Its name: see [`View::name`].
    pub name: Symbol,
    /// The frame that it is in.
    pub frame: Env,
    /// What it now holds, which may be a thunk. `None` if it is unknown.
    pub value: Option<Value>,
    /// The expression that used it.
    pub at: Span,
}
