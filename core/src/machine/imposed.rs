//! Strategies that a tool imposes on a program, in place of the usual ones.
//!
//! `kamin compare` changes the strategy at single places in the text, to find out which of them matter.
//!
//! `kamin reduce` shows normal order as a textbook does, in which nothing is evaluated before it is
//! needed: not the bindings of a `let`, nor a local definition, nor the operands of `cons`.

use std::collections::BTreeMap;
use std::ops::Bound::Excluded;

use super::{Machine, Receiver};
use crate::expr::Procedure;
use crate::function::Meaning;
use crate::{Expr, Pass, Scope, Span, Strategy, Value};

/// Where a place starts: its source, and its first byte there.
type Start = (u32, usize);

fn start_of(place: Span) -> Start {
    (place.source().0, place.range().start)
}

#[derive(Clone, Default)]
pub(super) struct Imposed {
    passes: BTreeMap<Start, Pass>,
    scopes: BTreeMap<Start, Scope>,
    /// Whether environments list their callers even under static scope.
    pub(super) keeps_callers: bool,
}

impl Machine {
    pub(crate) fn impose(&mut self, place: Span, strategy: Strategy) {
        self.has_rare_strategies = true;
        match strategy {
            Strategy::Pass(pass) => {
                self.expect_passing(pass);
                self.has_thunks_in_data = true;
                self.imposed.passes.insert(start_of(place), pass);
            }
            Strategy::Scope(scope) => {
                self.keep_callers();
                self.imposed.scopes.insert(start_of(place), scope);
            }
        }
    }

    pub(crate) fn keep_callers(&mut self) {
        self.expect_scope(Scope::Dynamic);
        if !std::mem::replace(&mut self.imposed.keeps_callers, true) {
            self.code.rewrites.clear();
        }
    }

    /// What `places` has for `expr`. A made-up expression shares its span with a form, and is no place.
    fn imposed_at<T: Copy>(&self, places: &BTreeMap<Start, T>, expr: Expr) -> Option<T> {
        let node = self.code.node(expr);
        places.get(&start_of(node.datum.span())).copied().filter(|_| !node.notes.is_made_up)
    }

    #[inline]
    pub(super) fn imposed_scope(&self, variable: Expr) -> Option<Scope> {
        self.imposed.keeps_callers.then(|| self.imposed_at(&self.imposed.scopes, variable))?
    }

    pub(super) fn scope_imposed_at(&self, place: Span) -> Option<Scope> {
        self.imposed.scopes.get(&start_of(place)).copied()
    }

    #[inline]
    pub(super) fn pass_at_place(&self, receiver: Receiver, operand: Expr) -> Option<Pass> {
        if self.imposed.passes.is_empty() {
            return None;
        }
        let pass = self.imposed_at(&self.imposed.passes, operand);
        let (function, index) = match receiver {
            Receiver::Parameter(function, index) => (function, index),
            // A definition does not return, so it has no moment at which to copy back.
            Receiver::Definition(_) => {
                return pass.map(|pass| if pass == Pass::ValueResult { Pass::Eager } else { pass });
            }
            Receiver::Promise => return None,
        };
        if let Some((id, _)) = self.heap.closure(function) {
            return pass.filter(|_| self.is_governed(self.code.procedure(id), index));
        }
        // Nothing can assign to a part of a pair through its name, or use it in another environment.
        let is_lazy_pair = matches!(self.top.meaning_of(function), Some(Meaning::LazyPair));
        match pass.filter(|_| is_lazy_pair || self.top.is_constructor(function)) {
            Some(Pass::Reference | Pass::ValueResult) => Some(Pass::Eager),
            Some(Pass::Text) => Some(Pass::Name),
            None if is_lazy_pair && self.hides_a_place(operand) => Some(Pass::Eager),
            pass => pass,
        }
    }

    /// Whether a strategy can be imposed on a parameter. A rest parameter is a list of values, and some
    /// libraries have functions that stand for primitives.
    pub(crate) fn is_governed(&self, procedure: &Procedure, index: usize) -> bool {
        let is_rest = procedure.has_rest && index + 1 >= procedure.arity;
        let is_strict = procedure.pass == Some(Pass::Eager) && !procedure.is_block;
        !(is_rest || (is_strict && self.top.is_library(procedure.span.source())))
    }

    /// SASL's `list` is rewritten to nested pairs. A place in a later item can have its say at the call
    /// only if the made-up tails that lead to it are evaluated at once.
    fn hides_a_place(&self, operand: Expr) -> bool {
        let span = self.code.span(operand);
        let (start, end) = (start_of(span), (span.source().0, span.range().end));
        self.code.node(operand).notes.is_made_up
            && start < end
            && self.imposed.passes.range((Excluded(start), Excluded(end))).next().is_some()
    }

    /// A lazy `cons` puts its operands off for itself. If a strategy is imposed on either, the machine
    /// passes them instead, and gives them to its `apply_with_args`.
    #[inline]
    pub(super) fn overrules_lazy_pair(&self, function: Value) -> bool {
        let is_imposed = |(index, operand)| {
            self.pass_at_place(Receiver::Parameter(function, index), operand).is_some()
        };
        !self.imposed.passes.is_empty()
            && matches!(self.top.meaning_of(function), Some(Meaning::LazyPair))
            && self.code.operands(self.exp).enumerate().any(is_imposed)
    }

    /// A lazy `cons` makes a thunk even of a constant, and prints it as `...` until it is forced. So that a
    /// place by need gives the same, the constructor `function` then does that too.
    #[inline]
    pub(super) fn mimics_lazy_pair(&self, function: Value) -> bool {
        function.is_builtin() && !self.imposed.passes.is_empty()
    }

    /// Whether the machine is running for `kamin reduce`.
    #[inline]
    pub(crate) fn is_wholly_lazy(&self) -> bool {
        self.settings.is_wholly_lazy
    }

    /// The substitution model has no assignment, and that tool stops at the first.
    pub(super) fn is_assignment_ruled_out(&self) -> bool {
        self.is_wholly_lazy()
    }

    #[inline]
    pub(super) fn wholly_lazy_pass(&self, receiver: Receiver) -> Option<Pass> {
        if !self.is_wholly_lazy() {
            return None;
        }
        let Receiver::Parameter(function, index) = receiver else {
            return Some(if self.settings.pass == Pass::Name { Pass::Name } else { Pass::Need });
        };
        let Some((id, _)) = self.heap.closure(function) else {
            return self.top.is_constructor(function).then_some(Pass::Need);
        };
        let procedure = self.code.procedure(id);
        (!procedure.has_rest && procedure.declared_pass(index).is_none())
            .then_some(self.settings.pass)
    }
}
