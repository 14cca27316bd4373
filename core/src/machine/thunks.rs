//! Delaying and forcing. `release` has what becomes of a thunk that runs long, or fails.

use super::{Machine, Pending, Work};
use crate::expr::{ExprKind, Variable};
use crate::heap::{Thunk, ThunkState};
use crate::observe::Event;
use crate::{Env, Error, ErrorKind, Expr, Result, Scope, Value};

impl Machine {
    pub(crate) fn delay(&mut self, expr: Expr, env: Env) -> Value {
        self.delay_as(ThunkState::Delayed, expr, env)
    }

    pub(crate) fn delay_as(&mut self, state: ThunkState, expr: Expr, env: Env) -> Value {
        let env = if self.needs_environment(expr) { env } else { Env::GLOBAL };
        let thunk = self.heap.new_thunk(state, expr, env);
        if state != ThunkState::ByReference {
            self.stats.thunks_made += 1;
            self.notify(Event::Delay(thunk));
        }
        thunk
    }

    /// A constant or a global does not, so the `nil` that ends a lazy list keeps no frame alive.
    pub(crate) fn needs_environment(&mut self, expr: Expr) -> bool {
        if self.code.datum(expr).as_list().is_some_and(|items| !items.is_empty()) {
            return true;
        }
        match self.analyse(expr) {
            Ok(ExprKind::Immediate(_) | ExprKind::Constant(_)) => false,
            Ok(ExprKind::Variable(Variable { local: None, .. })) => {
                self.settings.scope != Scope::Static
            }
            _ => true,
        }
    }

    /// Makes `value` the value of `exp`, evaluating it first if it is a thunk.
    #[inline]
    pub(crate) fn force(&mut self, value: Value) -> Result<()> {
        let value = self.heap.leader(value);
        match self.heap.thunk(value) {
            Some(thunk) => self.force_thunk(value, thunk)?,
            None => self.go_return(value),
        }
        Ok(())
    }

    fn force_thunk(&mut self, thunk: Value, Thunk { state, expr, content }: Thunk) -> Result<()> {
        match state {
            ThunkState::Forced => {
                self.go_return(content);
                self.notify(Event::Reuse(thunk));
            }
            ThunkState::Delayed => self.evaluate_once(thunk, expr, Env(content)),
            ThunkState::ByName => self.evaluate_again(thunk, expr, Env(content)),
            ThunkState::ByText => {
                let scope = (self.env != Env::GLOBAL)
                    .then(|| self.heap.frame_procedure(self.innermost(self.env)));
                let expr = self.code.transplant(expr, scope);
                self.evaluate_again(thunk, expr, self.env);
            }
            ThunkState::ByReference => self.go_eval(expr, Env(content)),
            _ if self.is_being_forced(thunk) => {
                return Err(Error::from(ErrorKind::CircularThunk).at(self.code.datum(expr).span()));
            }
            // A continuation has jumped out of it.
            ThunkState::Forcing => self.evaluate_once(thunk, expr, Env(content)),
            _ => self.take_up(thunk)?,
        }
        Ok(())
    }

    fn evaluate_once(&mut self, thunk: Value, expr: Expr, env: Env) {
        self.heap.set_thunk_state(thunk, ThunkState::Forcing);
        if self.push_update(self.thunk_frame(thunk, expr)) {
            self.notify(Event::Save);
        }
        self.start_forcing(thunk, expr, env);
    }

    pub(super) fn evaluate_again(&mut self, thunk: Value, expr: Expr, env: Env) {
        self.stack.push(self.thunk_frame(thunk, expr));
        self.notify(Event::Save);
        self.start_forcing(thunk, expr, env);
    }

    fn thunk_frame(&self, held: Value, awaiting: Expr) -> Pending {
        Pending { work: Work::Thunk, site: self.exp, awaiting, env: Env::GLOBAL, held }
    }

    fn start_forcing(&mut self, thunk: Value, expr: Expr, env: Env) {
        self.stats.thunks_forced += 1;
        self.code.node_mut(expr).was_delayed = true;
        self.go_eval(expr, env);
        self.notify(Event::Force(thunk));
    }

    /// `val` is the value of the thunks that `frame` has waited for.
    #[inline]
    pub(crate) fn finish_thunk(&mut self, frame: Pending) {
        let mut followers = frame.env.0;
        while let Some((follower, rest)) = self.heap.pair(followers) {
            self.memoise(follower);
            followers = rest;
        }
        self.env = Env::GLOBAL;
        self.memoise(frame.held);
    }

    /// Stores the value of a thunk by need. If a continuation makes it finish twice, the first stands.
    #[inline]
    fn memoise(&mut self, thunk: Value) {
        match self.heap.thunk(thunk) {
            Some(Thunk { state: ThunkState::Forced, content, .. }) => self.val = content,
            Some(Thunk { state, .. }) if state.awaits_value() => {
                self.heap.update_thunk(thunk, self.val)
            }
            _ => {}
        }
        self.notify(Event::Forced(thunk));
    }
}
