//! Delaying and forcing.

use super::{Machine, Work};
use crate::heap::{Thunk, ThunkState};
use crate::observe::Event;
use crate::{Env, Error, ErrorKind, Expr, Result, Value};

impl Machine {
    pub(crate) fn delay(&mut self, expr: Expr, env: Env) -> Result<Value> {
        self.delay_as(ThunkState::Delayed, expr, env)
    }

    pub(super) fn delay_as(&mut self, state: ThunkState, expr: Expr, env: Env) -> Result<Value> {
        let thunk = self.heap.new_thunk(state, expr, env);
        if state != ThunkState::ByReference {
            self.stats.thunks_made += 1;
            self.notify(Event::Delay(thunk))?;
        }
        Ok(thunk)
    }

    /// Makes `value` the value of `exp`, evaluating it first if it is a thunk.
    #[inline]
    pub(crate) fn force(&mut self, value: Value) -> Result<()> {
        match self.heap.thunk(value) {
            Some(thunk) => self.force_thunk(value, thunk),
            None => {
                self.go_return(value);
                Ok(())
            }
        }
    }

    fn force_thunk(&mut self, value: Value, Thunk { state, expr, content }: Thunk) -> Result<()> {
        let (expr, env) = match state {
            ThunkState::Forced => {
                self.go_return(content);
                return self.notify(Event::Reuse(value));
            }
            ThunkState::ByReference => {
                self.go_eval(expr, Env(content));
                return Ok(());
            }
            ThunkState::Forcing if self.is_being_forced(value) => {
                return Err(Error::from(ErrorKind::CircularThunk).at(self.code.datum(expr).span()));
            }
            // A thunk is left as `Forcing` when a continuation jumps out of it.
            ThunkState::Delayed | ThunkState::Forcing => {
                self.heap.set_thunk_state(value, ThunkState::Forcing);
                (expr, Env(content))
            }
            ThunkState::ByName => (expr, Env(content)),
            ThunkState::ByText => {
                let scope = (self.env != Env::GLOBAL)
                    .then(|| self.heap.frame_procedure(self.innermost(self.env)));
                (self.code.transplant(expr, scope), self.env)
            }
        };
        self.stats.thunks_forced += 1;
        self.env = Env::GLOBAL;
        self.save(Work::Thunk, expr, value)?;
        self.go_eval(expr, env);
        self.notify(Event::Force(value))
    }

    /// `val` is the value of `thunk`'s expression.
    pub(super) fn finish_thunk(&mut self, thunk: Value) -> Result<()> {
        self.val = self.memoise(thunk, self.val);
        self.notify(Event::Forced(thunk))
    }

    /// Stores the value of a thunk by need. If a continuation makes it finish twice, the first stands.
    #[inline]
    pub(crate) fn memoise(&mut self, thunk: Value, value: Value) -> Value {
        match self.heap.thunk(thunk) {
            Some(Thunk { state: ThunkState::Forced, content, .. }) => return content,
            Some(Thunk { state: ThunkState::Forcing | ThunkState::Delayed, .. }) => {
                self.heap.update_thunk(thunk, value)
            }
            _ => {}
        }
        value
    }

    fn is_being_forced(&self, thunk: Value) -> bool {
        self.stack.iter(&self.heap).any(|frame| frame.work == Work::Thunk && frame.held == thunk)
    }

    /// Empties the stack after an error. A thunk that was being forced can be forced again.
    pub(super) fn abandon_thunks(&mut self) {
        while let Some(frame) = self.stack.pop(&self.heap) {
            if self.heap.thunk(frame.held).is_some_and(|thunk| thunk.state == ThunkState::Forcing) {
                self.heap.set_thunk_state(frame.held, ThunkState::Delayed);
            }
        }
    }
}
