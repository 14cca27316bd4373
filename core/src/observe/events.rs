//! How the machine tells an observer what happens.

use super::View;
use crate::expr::Variable;
use crate::function::Meaning;
use crate::machine::{Location, Machine};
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

impl Machine {
    /// Counts `event`, and tells the observer, if there is one.
    #[inline(always)]
    pub(crate) fn notify(&mut self, event: Event) {
        self.count(event);
        if self.host.observer.is_some() {
            self.notify_observer(event);
        }
    }

    #[cold]
    fn notify_observer(&mut self, event: Event) {
        self.host.has_unflushed_output = true;
        if let Some(mut observer) = self.host.observer.take() {
            let error = observer.observe(event, View::new(self)).err();
            self.host.observer_error = self.host.observer_error.take().or(error);
            self.host.observer = Some(observer).filter(|observer| !observer.has_seen_enough());
        }
    }

    /// The same between two steps, which is where an error of the observer can stop the machine.
    #[inline(always)]
    pub(crate) fn notify_between_steps(&mut self, event: Event) -> Result<()> {
        if self.host.observer.is_some() {
            self.host.observer_error.take().map_or(Ok(()), Err)?;
            self.notify_observer(event);
            self.host.observer_error.take().map_or(Ok(()), Err)?;
        }
        self.count(event);
        Ok(())
    }

    /// No strategy governs the operands of a built-in such as `+`, so nothing is said of those.
    #[inline]
    pub(crate) fn notify_passing(
        &mut self,
        function: Value,
        index: usize,
        operand: Expr,
        pass: Pass,
    ) {
        let is_lazy_pair = matches!(self.program.top.meaning_of(function), Some(Meaning::LazyPair));
        if function.is_builtin() && !is_lazy_pair && !self.program.top.is_constructor(function) {
            return;
        }
        self.count(Event::Pass(operand, pass));
        let is_governed =
            |(id, _)| self.program.is_governed(self.program.code.procedure(id), index);
        if self.host.observer.is_some() && self.heap.closure(function).is_none_or(is_governed) {
            self.notify_observer(Event::Pass(operand, pass));
        }
    }

    #[inline]
    pub(crate) fn notify_read(&mut self, variable: Variable, at: Expr) {
        self.notify(Event::Find(at, false));
        self.notify_binding(Event::Read, variable, self.env, at);
    }

    /// Tells the observer what the expression `at` has done with `variable`.
    #[inline]
    pub(crate) fn notify_binding(
        &mut self,
        event: fn(Binding) -> Event,
        variable: Variable,
        env: Env,
        at: Expr,
    ) {
        if self.host.observer.is_some() {
            let binding = self.binding(variable.name, self.locate(variable, env), at);
            self.notify_observer(event(binding));
        }
    }

    pub(crate) fn binding(&self, name: Symbol, location: Location, at: Expr) -> Binding {
        let (frame, value) = match location {
            Location::Slot(frame, slot) => (frame, Some(self.heap.slot(frame, slot))),
            Location::Global(name) => (Env::GLOBAL, self.program.top.variable(name)),
        };
        Binding { name, frame, value, at: self.program.code.span(at) }
    }

    pub(crate) fn notify_definition(&mut self, name: Symbol, frame: Env, value: Value) {
        let at = self.program.code.span(self.exp);
        self.notify(Event::Define(Binding { name, frame, value: Some(value), at }));
    }
}
