//! What a tool needs to know of the places on which it may impose a strategy.

use super::{Binding, View};
use crate::expr::ExprKind;
use crate::machine::{Machine, Work};
use crate::{Datum, Expr, Scope, Span, Value};

/// The places in some code.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places {
    /// The operands of functions and constructors, and what local names are bound to.
    pub operands: Vec<Span>,
    /// The variables.
    pub variables: Vec<Span>,
}

impl Machine {
    pub(crate) fn places(&mut self, of_functions: bool) -> Places {
        let mut places = Places::default();
        for root in self.roots_of(of_functions) {
            let found = self.references(root, 0).places;
            places.operands.extend(found.operands);
            places.variables.extend(found.variables);
        }
        places
    }
}

impl<'a> View<'a> {
    /// `expr` as it was written, unless a rewrite has made it up.
    #[doc(hidden)]
    pub fn written(self, expr: Expr) -> Option<&'a Datum> {
        let node = self.machine.code.node(expr);
        (!node.notes.is_made_up).then_some(&node.datum)
    }

    /// What `variable` is in the current environment, by the rule `scope` or else by the one in force.
    #[doc(hidden)]
    pub fn find(self, variable: Expr, scope: Option<Scope>) -> Option<Binding> {
        let Machine { code, env, .. } = self.machine;
        let ExprKind::Variable(found) = code.node(variable).kind? else { return None };
        let location = match scope {
            Some(scope) => self.machine.locate_by(scope, found, *env),
            None => self.machine.locate(found, *env),
        };
        Some(self.machine.binding(found.name, location, variable))
    }

    /// The expression that the top of the stack waits for, unless it is a thunk's.
    #[doc(hidden)]
    pub fn awaited(self) -> Option<Expr> {
        let top = self.machine.stack.top(&self.machine.heap)?;
        (top.work != Work::Thunk).then_some(top.awaiting)
    }

    /// The expression of the thunk `value`.
    #[doc(hidden)]
    pub fn delayed(self, value: Value) -> Option<Expr> {
        Some(self.machine.heap.thunk(value)?.expr)
    }

    /// How many collections there have been. Each moves values and frames.
    #[doc(hidden)]
    pub fn collections(self) -> u64 {
        self.machine.heap.collections
    }
}
