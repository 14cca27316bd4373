//! Parameter passing: what each [`Pass`] binds a parameter to. `thunks` says what using it does.

use rustc_hash::FxHashMap;

use super::scope::Location;
use super::{Machine, Pending, Work};
use crate::expr::{ExprKind, Variable};
use crate::heap::{Half, Thunk, ThunkState};
use crate::{Env, Expr, Pass, Result, Role, Value};

/// A copy this small is left to the next collection to count.
const FEW_COPIES: usize = 1000;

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

    /// For [`Pass::Value`]: gives `val` a new cell for each cell in it. Sharing and cycles carry over
    /// to the copy, and thunks not yet forced are shared with it. This may collect garbage.
    pub(super) fn copy_if_by_value(&mut self) -> Result<()> {
        let takes_copy = |frame: Pending| {
            matches!(frame.work, Work::Operand { .. }) && self.pass_of(frame.held) == Pass::Value
        };
        if self.stack.top(&self.heap).is_some_and(takes_copy) && !self.try_copying()? {
            self.collect(true)?;
            self.try_copying()?.then_some(()).ok_or_else(|| self.out_of_memory())?;
        }
        Ok(())
    }

    /// Gives false if the copy does not fit.
    fn try_copying(&mut self) -> Result<bool> {
        let mut copier = Copier::default();
        let result = copier.shallow_copy(self, self.val);
        while let Some(copy) = copier.unfinished.pop() {
            self.spend(1)?;
            if self.bytes() > self.memory_limit() && copier.copies.len() > FEW_COPIES {
                return Ok(false);
            }
            if let Some(content) = self.heap.cell(copy) {
                let content = copier.shallow_copy(self, content);
                self.heap.set_cell(copy, content);
            } else {
                for half in [Half::Head, Half::Tail] {
                    let part = copier.shallow_copy(self, self.heap.half(copy, half));
                    self.heap.set_half(copy, half, part);
                }
            }
        }
        self.val = result;
        Ok(true)
    }
}

#[derive(Default)]
struct Copier {
    copies: FxHashMap<Value, Value>,
    /// Copies that still point into the original.
    unfinished: Vec<Value>,
}

impl Copier {
    fn shallow_copy(&mut self, Machine { heap, .. }: &mut Machine, original: Value) -> Value {
        let original = heap.settled(original);
        if let Some(&copy) = self.copies.get(&original) {
            return copy;
        }
        let copy = match (heap.pair(original), heap.cell(original)) {
            (Some((head, tail)), _) => heap.cons(head, tail),
            (_, Some(content)) => heap.new_cell(content),
            _ => return original,
        };
        self.copies.insert(original, copy);
        self.unfinished.push(copy);
        copy
    }
}
