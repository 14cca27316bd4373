//! Strategies that a tool imposes on a program, in place of the usual ones.
//!
//! `kamin reduce` shows normal order as a textbook does, in which nothing is evaluated before it is
//! needed: not the bindings of a `let`, nor a local definition, nor the operands of `cons`.

use super::{Machine, Receiver};
use crate::Pass;

impl Machine {
    /// Whether the machine is running for that tool.
    #[inline]
    pub(crate) fn is_wholly_lazy(&self) -> bool {
        self.settings.is_wholly_lazy
    }

    /// The substitution model has no assignment, and the tool stops at the first.
    pub(super) fn is_assignment_ruled_out(&self) -> bool {
        self.is_wholly_lazy()
    }

    #[inline]
    pub(super) fn imposed_pass(&self, receiver: Receiver) -> Option<Pass> {
        if !self.is_wholly_lazy() {
            return None;
        }
        match receiver {
            Receiver::Function(function) => match self.heap.closure(function) {
                // A rest parameter is a list of values.
                Some((id, _)) => (!self.code.procedure(id).has_rest).then_some(self.settings.pass),
                None => self.top.is_constructor(function).then_some(Pass::Need),
            },
            _ if self.settings.pass == Pass::Name => Some(Pass::Name),
            _ => Some(Pass::Need),
        }
    }
}
