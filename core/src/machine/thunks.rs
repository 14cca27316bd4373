//! Thunks. `delay` makes one, and *forcing* it evaluates its expression.
//!
//! This is the main difference between by need and by name. `force` evaluates a thunk by name every time. A thunk by
//! need is evaluated the first time only, because `remember_value` then stores the value in it.

use super::{Machine, Pending, Work};
use crate::expr::{ExprKind, Variable};
use crate::function::Meaning;
use crate::heap::{Thunk, ThunkState};
use crate::observe::Event;
use crate::{Env, Error, ErrorKind, Expr, Pass, Result, Value};

impl Machine {
    /// A new thunk that stands for `expr` in `env`, and is evaluated as `pass` says.
    pub(crate) fn delay(&mut self, pass: Pass, expr: Expr, env: Env) -> Value {
        let state = match pass {
            Pass::Name => ThunkState::ByName,
            Pass::Text => ThunkState::ByText,
            Pass::Reference => ThunkState::ByReference,
            _ => ThunkState::Delayed,
        };
        let env = if self.needs_environment(expr) { env } else { Env::GLOBAL };
        let thunk = self.heap.new_thunk(state, expr, env);
        // A reference is kept as a thunk, but it puts off no work.
        if pass != Pass::Reference {
            self.notify(Event::Delay(thunk));
        }
        thunk
    }

    /// Whether `expr` may use a local variable. A thunk for one that cannot is given no environment,
    /// so that the `nil` at the end of a lazy list does not keep a frame alive.
    pub(crate) fn needs_environment(&mut self, expr: Expr) -> bool {
        if self.program.code.datum(expr).as_list().is_some_and(|items| !items.is_empty()) {
            return true;
        }
        match self.analyse(expr) {
            Ok(ExprKind::Immediate(_) | ExprKind::Constant(_)) => false,
            // Under dynamic scope, even a name that looks global may be a caller's variable.
            Ok(ExprKind::Variable(Variable { local: None, .. })) => self.policy.keeps_callers(),
            _ => true,
        }
    }

    /// SICP's lazy evaluator forces a variable's thunk only for work that needs its value. A sequence
    /// drops the value, and a definition or an assignment only stores it.
    #[inline]
    pub(super) fn stays_unforced(&mut self, value: Value) -> bool {
        let is_late =
            self.program.top.rules.forces_late && self.heap.is_in_state(value, ThunkState::Delayed);
        let Some(Pending { work, held, .. }) =
            is_late.then(|| self.stack.top(&self.heap)).flatten()
        else {
            return false;
        };
        let is_stored =
            matches!(self.program.top.meaning_of(held), Some(Meaning::Set | Meaning::Bind));
        // From now on any variable may hold a thunk, which compiled code would not expect.
        self.policy.has_rare_strategies |= is_stored;
        is_stored || matches!(work, Work::Sequence { .. })
    }

    /// Makes `value` the value of `exp`. If it is a thunk, that may mean evaluating it first.
    #[inline]
    pub(crate) fn force(&mut self, value: Value) -> Result<()> {
        let value = self.heap.follow_indirections(value);
        match self.heap.thunk(value) {
            Some(parts) => self.force_thunk(value, parts)?,
            None => self.go_return(value),
        }
        Ok(())
    }

    /// A thunk's `content` is its environment, until it is `Forced`. From then on it is its value.
    fn force_thunk(&mut self, thunk: Value, Thunk { state, expr, content }: Thunk) -> Result<()> {
        match state {
            // By need, at the first use.
            ThunkState::Delayed => self.evaluate_once(thunk, expr, Env(content)),
            // By need, at any later use: the value is there already.
            ThunkState::Forced => {
                self.go_return(content);
                self.notify(Event::Reuse(thunk));
            }
            // By name the state never changes, so every use comes here.
            ThunkState::ByName => self.evaluate_afresh(thunk, expr, Env(content)),
            // By text the expression is evaluated as if it were written here, where it is used.
            ThunkState::ByText => {
                let frame = Some(self.innermost(self.env)).filter(|&frame| frame != Env::GLOBAL);
                let scope = frame.map(|frame| self.heap.frame_procedure(frame));
                let copy = self.program.code.copy_into_scope(expr, scope);
                self.evaluate_afresh(thunk, copy, self.env);
            }
            ThunkState::ByReference => self.go_eval(expr, Env(content)),
            ThunkState::ByElement | ThunkState::ByValueResult => {
                let element = self.element_of(thunk).unwrap_or(Value::NIL);
                self.notify(Event::ReadElement(thunk, element));
                self.force(element)?;
            }
            // The rest are thunks by need whose evaluation has begun, and has not ended.
            _ if self.is_being_forced(thunk) => {
                return Err(Error::from(ErrorKind::CircularThunk).at(self.program.code.span(expr)));
            }
            // A continuation jumped out of it, so it starts again.
            ThunkState::Forcing => self.evaluate_once(thunk, expr, Env(content)),
            // An error stopped it after it had run for long: see `release`.
            _ => self.resume_suspended(thunk)?,
        }
        Ok(())
    }

    /// Starts on a thunk by need. The mark `Forcing` says that it is waiting for its value.
    fn evaluate_once(&mut self, thunk: Value, expr: Expr, env: Env) {
        self.heap.set_thunk_state(thunk, ThunkState::Forcing);
        if self.push_or_share_update(self.thunk_frame(thunk, expr)) {
            self.notify(Event::Save);
        }
        self.go_eval(expr, env);
        self.notify(Event::Force(thunk));
    }

    /// Starts on a thunk, and leaves its state as it is.
    pub(super) fn evaluate_afresh(&mut self, thunk: Value, expr: Expr, env: Env) {
        self.stack.push(self.thunk_frame(thunk, expr));
        self.notify(Event::Save);
        self.go_eval(expr, env);
        self.notify(Event::Force(thunk));
    }

    /// The pending work that sends the value of `expr` to `finish_thunk`.
    fn thunk_frame(&self, thunk: Value, expr: Expr) -> Pending {
        Pending { work: Work::Thunk, site: self.exp, awaiting: expr, env: Env::GLOBAL, held: thunk }
    }

    /// The thunk that `frame` was waiting for has been evaluated, and its value is in `val`.
    #[inline]
    pub(crate) fn finish_thunk(&mut self, frame: Pending) {
        // Other thunks may share the frame, because they have the same value.
        let mut others = frame.tail_thunks();
        while let Some((other, rest)) = self.heap.pair(others) {
            self.remember_value(other);
            others = rest;
        }
        self.env = Env::GLOBAL;
        self.remember_value(frame.held);
    }

    #[inline]
    fn remember_value(&mut self, thunk: Value) {
        match self.heap.thunk(thunk) {
            // A continuation has made it finish a second time. The first value stands.
            Some(Thunk { state: ThunkState::Forced, content, .. }) => self.val = content,
            // By need: the value replaces the environment, and the state becomes `Forced`.
            Some(Thunk { state, .. }) if state.is_by_need() => {
                self.heap.update_thunk(thunk, self.val)
            }
            // By name or by text: nothing is stored, so the next use does the work again.
            _ => {}
        }
        self.notify(Event::Forced(thunk));
    }
}
