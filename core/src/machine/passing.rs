//! Parameter passing: how an operand, as written in a call, becomes the argument that a parameter holds.
//!
//! The `policy` chooses the strategy, and `argument_for` carries it out at the call. By name and by need
//! both make a thunk here, marked with its kind. The main difference comes when the parameter is used,
//! in `thunks`. The other is here: by name, a variable as an operand can be assigned through.

use super::applying::TO_BE_COPIED;
use super::policy::Callee;
use super::references::Place;
use super::{Location, Machine, Pending, Work};
use crate::expr::{ExprKind, Variable};
use crate::function::Meaning;
use crate::observe::Event;
use crate::{Env, Environment, Expr, Pass, Result, Value};

/// What an operand is given to.
#[derive(Clone, Copy)]
pub(crate) enum Receiver {
    /// The parameter of this function that has this position, from 0.
    Parameter(Value, usize),
    /// A local name that is being defined. The dialect would pass to it in this way.
    Definition(Pass),
    /// A form such as `delay`.
    Promise,
}

impl Machine {
    #[inline(always)]
    pub(super) fn callee(&self, receiver: Receiver) -> Callee<'_> {
        match receiver {
            Receiver::Parameter(function, index) => {
                match (self.heap.closure(function), function.as_builtin()) {
                    (Some((id, _)), _) => Callee::Parameter(self.program.code.procedure(id), index),
                    (_, Some(id)) => Callee::of(self.program.top.builtin(id)),
                    _ => Callee::Primitive,
                }
            }
            Receiver::Definition(pass) => Callee::Definition(pass),
            Receiver::Promise => Callee::Promise,
        }
    }

    /// How the policy says that `operand` is passed to `receiver`.
    #[inline]
    pub(crate) fn pass_of(&self, receiver: Receiver, operand: Expr) -> Pass {
        self.policy.pass_of(&self.program, self.callee(receiver), operand)
    }

    /// Starts to pass one operand of the call in `exp`. Gives how, and the argument if it is ready.
    #[inline]
    pub(super) fn pass_operand(
        &mut self,
        function: Value,
        index: usize,
        operand: Expr,
    ) -> Result<(Pass, Option<Value>)> {
        let callee = self.callee(Receiver::Parameter(function, index));
        let pass = self.policy.pass_of(&self.program, callee, operand);
        let is_always_delayed = pass == Pass::Need && self.policy.always_delays_for(callee);
        self.notify_passing(function, index, operand, pass);
        if is_always_delayed {
            return Ok((pass, Some(self.delay(pass, operand, self.env))));
        }
        Ok((pass, self.argument_for(pass, operand, self.env)?))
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
        // These differ only once the operand has its value: see `finish_argument`.
        if matches!(pass, Pass::Eager | Pass::Value | Pass::ValueResult) {
            return Ok(None);
        }
        Ok(match self.analyse(operand)? {
            // A constant needs no thunk: it has the same value whenever it is evaluated.
            ExprKind::Immediate(value) => Some(value),
            ExprKind::Constant(id) => Some(self.program.code.constant(id)),
            ExprKind::Variable(variable) => match self.handed_on(pass, variable, env) {
                Some(held) => {
                    self.notify(Event::HandOn(operand, held));
                    Some(held)
                }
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
            // In SICP's evaluator the callee reads the variable only when it needs the value.
            Pass::Need
                if self.program.top.rules.forces_late && self.may_be_assigned(frame, slot) =>
            {
                false
            }
            // Caller and callee can share a value, or a thunk that is evaluated at most once. But
            // a thunk by name must be wrapped, or the callee would evaluate it at each use.
            Pass::Need => self.heap.thunk(held).is_none_or(|thunk| thunk.state.is_by_need()),
            // By name the callee must see later assignments to the variable, if there can be any.
            // Substitution has none.
            Pass::Name if self.policy.settings.is_wholly_lazy => true,
            // Two names for one variable are interchangeable.
            Pass::Name => self.place_of(held).is_some(),
            Pass::Reference => !matches!(self.place_of(held), None | Some(Place::Unfound)),
            _ => false,
        };
        may_hand_on.then_some(held)
    }

    /// Some strategies have more to do once an operand has been evaluated. If `val` is on its way to
    /// such a parameter, this turns it into the argument.
    #[inline]
    pub(super) fn finish_argument(&mut self) -> Result<()> {
        let top = self.policy.has_copying.then(|| self.stack.top(&self.heap)).flatten();
        let Some(Pending { work, awaiting, env, held, .. }) = top else { return Ok(()) };
        let receiver = match work {
            Work::Operand { done } => Receiver::Parameter(held, done as usize),
            Work::Builtin { stage: TO_BE_COPIED } if held == Environment::PASS_VALUES.into() => {
                return self.copy_argument();
            }
            _ if matches!(self.program.top.meaning_of(held), Some(Meaning::Bind)) => {
                Receiver::Definition(Pass::Eager)
            }
            _ => return Ok(()),
        };
        match self.pass_of(receiver, awaiting) {
            Pass::Value => self.copy_argument()?,
            Pass::ValueResult => self.val = self.copied_in(awaiting, env),
            _ => {}
        }
        Ok(())
    }
}
