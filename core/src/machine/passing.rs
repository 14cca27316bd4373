//! Parameter passing: what each [`Pass`] binds a parameter to. `thunks` says what using it does.

use super::Machine;
use super::scope::Location;
use crate::expr::{ExprKind, Variable};
use crate::heap::{Thunk, ThunkState};
use crate::{Env, Expr, Pass, Result, Role, Value};

impl Machine {
    /// How `function` takes its operands. Built-ins are eager, unless all is to be lazy.
    #[inline]
    pub(crate) fn pass_of(&self, function: Value) -> Pass {
        match self.heap.closure(function) {
            Some((id, _)) if self.settings.is_wholly_lazy && !self.code.procedure(id).has_rest => {
                self.settings.pass
            }
            Some((procedure, _)) => {
                self.code.procedure(procedure).pass.unwrap_or(self.settings.pass)
            }
            None if self.settings.is_wholly_lazy && self.is_constructor(function) => Pass::Need,
            None => Pass::Eager,
        }
    }

    #[inline]
    pub(super) fn is_constructor(&self, function: Value) -> bool {
        function
            .as_builtin()
            .is_some_and(|id| self.top.builtin(id).role() == Some(Role::Constructs))
    }

    /// The argument for `operand`, or `None` if it must be evaluated.
    #[inline]
    pub(crate) fn pass_unevaluated(
        &mut self,
        pass: Pass,
        operand: Expr,
        env: Env,
    ) -> Result<Option<Value>> {
        let state = match pass {
            Pass::Eager | Pass::Value => return Ok(None),
            Pass::Reference => ThunkState::ByReference,
            Pass::Name => ThunkState::ByName,
            Pass::Need => ThunkState::Delayed,
            Pass::Text => ThunkState::ByText,
        };
        let ready = match self.analyse(operand)? {
            ExprKind::Immediate(value) => Some(value),
            ExprKind::Constant(id) => Some(self.code.constant(id)),
            // Evaluating it reports the error.
            ExprKind::Variable(variable)
                if pass == Pass::Reference && self.lookup(variable, env).is_none() =>
            {
                return Ok(None);
            }
            ExprKind::Variable(variable) => self.passed_along(pass, variable, env),
            _ if pass == Pass::Reference => return Ok(None),
            _ => None,
        };
        Ok(Some(ready.unwrap_or_else(|| self.delay_as(state, operand, env))))
    }

    /// What a local variable holds, if that can be passed as it is. Wrapping it instead would build
    /// a chain of thunks in any loop that hands a parameter on.
    fn passed_along(&mut self, pass: Pass, variable: Variable, env: Env) -> Option<Value> {
        let Location::Slot(frame, slot) = self.locate(variable, env) else { return None };
        let held = self.heap.slot(frame, slot);
        match pass {
            Pass::Need => Some(held).filter(|&held| {
                !(self.settings.is_wholly_lazy && self.heap.is_in_state(held, ThunkState::ByName))
            }),
            Pass::Name if self.settings.is_wholly_lazy => Some(held),
            Pass::Reference | Pass::Name => self.aliased_variable(held).map(|_| held),
            _ => None,
        }
    }

    /// The caller's variable that an argument stands for, so that `set` reaches it.
    pub(super) fn aliased_variable(&self, argument: Value) -> Option<(Variable, Env)> {
        let Thunk { state, expr, content } = self.heap.thunk(argument)?;
        match (state, self.code.node(expr).kind?) {
            (ThunkState::ByReference | ThunkState::ByName, ExprKind::Variable(variable)) => {
                Some((variable, Env(content)))
            }
            _ => None,
        }
    }
}
