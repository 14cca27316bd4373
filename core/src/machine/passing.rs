//! Parameter passing: how an operand, as written in a call, becomes the argument that a parameter holds.
//!
//! `pass_of` chooses the strategy, and `argument_for` carries it out at the call. By name and by need
//! both make a thunk here, marked with its kind. The main difference comes when the parameter is used,
//! in `thunks`. The other is here: by name, a variable as an operand can be assigned through.

use super::Machine;
use super::scope::Location;
use crate::expr::{ExprKind, Procedure, Variable};
use crate::heap::{Thunk, ThunkState};
use crate::{Env, Expr, Pass, Result, Value};

/// What an operand is given to.
#[derive(Clone, Copy)]
pub(crate) enum Receiver {
    /// A parameter of this function. A `let` is a function too.
    Function(Value),
    /// A local name that is being defined.
    Definition,
    /// A form such as `delay`, whose whole purpose is to put the operand off.
    Promise,
}

impl Machine {
    /// How `operand` is passed to `receiver`. This is the one place that decides it.
    #[inline]
    pub(crate) fn pass_of(&self, receiver: Receiver, operand: Expr) -> Pass {
        // A tool, such as `kamin reduce`, may overrule the program.
        if let Some(pass) = self.imposed_pass(receiver) {
            return pass;
        }
        let pass = match receiver {
            Receiver::Function(function) => match self.heap.closure(function) {
                Some((id, _)) => self.usual_pass(self.code.procedure(id)),
                // A built-in needs values to work on.
                None => Pass::Eager,
            },
            Receiver::Definition => Pass::Eager,
            Receiver::Promise => Pass::Need,
        };
        // By text, an operand's variables are looked up in the function that it is passed to. A
        // library's variables would not be found in the program's function.
        let is_in_library = || self.top.is_library(self.code.span(operand).source());
        if pass == Pass::Text && is_in_library() { Pass::Eager } else { pass }
    }

    /// A function may have a strategy of its own, as SASL's do. Any other follows `--pass`.
    #[inline]
    pub(crate) fn usual_pass(&self, procedure: &Procedure) -> Pass {
        procedure.pass.unwrap_or(self.settings.pass)
    }

    /// The argument that stands for `operand`, which is written in `env`. Gives `None` if the
    /// argument is to be the operand's value, which the machine must then go and compute.
    #[inline]
    pub(crate) fn argument_for(
        &mut self,
        pass: Pass,
        operand: Expr,
        env: Env,
    ) -> Result<Option<Value>> {
        // These two differ only afterwards, when `Value` copies the result: see `copying`.
        if matches!(pass, Pass::Eager | Pass::Value) {
            return Ok(None);
        }
        Ok(match self.analyse(operand)? {
            // A constant needs no thunk: it has the same value whenever it is evaluated.
            ExprKind::Immediate(value) => Some(value),
            ExprKind::Constant(id) => Some(self.code.constant(id)),
            ExprKind::Variable(variable) => match self.handed_on(pass, variable, env) {
                Some(held) => Some(held),
                // There is nothing to refer to. Evaluating the variable will report that.
                None if pass == Pass::Reference && self.lookup(variable, env).is_none() => None,
                None => Some(self.delay(pass, operand, env)),
            },
            _ if pass == Pass::Reference => None,
            _ => Some(self.delay(pass, operand, env)),
        })
    }

    /// What a local variable holds, if the callee may simply be given that. To wrap it in a new
    /// thunk each time would build a chain of them, in any loop that hands a parameter on.
    fn handed_on(&self, pass: Pass, variable: Variable, env: Env) -> Option<Value> {
        let Location::Slot(frame, slot) = self.locate(variable, env) else { return None };
        let held = self.heap.slot(frame, slot);
        let may_hand_on = match pass {
            // Caller and callee can share a value, or a thunk that is evaluated at most once. But
            // a thunk by name must be wrapped, or the callee would evaluate it at each use.
            Pass::Need => self.heap.thunk(held).is_none_or(|thunk| thunk.state.is_by_need()),
            // By name the callee must see later assignments to the variable, if there can be any.
            Pass::Name if self.is_assignment_ruled_out() => true,
            // Two names for one variable are interchangeable.
            Pass::Name | Pass::Reference => self.aliased_variable(held).is_some(),
            _ => false,
        };
        may_hand_on.then_some(held)
    }

    /// The caller's variable that `argument` stands for, so that an assignment can reach it.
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
