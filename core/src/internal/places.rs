//! What a tool needs to know of the places on which it may impose a strategy.

use std::rc::Rc;

use super::references::References;
use crate::expr::ExprKind;
use crate::machine::{Place, Work};
use crate::observe::{Binding, View};
use crate::{Datum, Env, Expr, Interpreter, Pass, Scope, Span, Value};

/// What can be [imposed](crate::Interpreter::impose) on one place in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// For an operand.
    Pass(Pass),
    /// For a variable.
    Scope(Scope),
}

/// The places in some code.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places {
    /// The operands of functions and constructors, and what local names are bound to.
    pub operands: Vec<Span>,
    /// The variables.
    pub variables: Vec<Span>,
    /// The expressions that are evaluated if they are needed, and not merely passed on.
    pub expressions: Vec<Span>,
}

#[doc(hidden)]
impl Interpreter {
    /// Makes the operand or the variable that starts where `place` does follow `strategy`.
    pub fn impose(&mut self, place: Span, strategy: Strategy) {
        self.machine.policy.impose(place, strategy, &mut self.machine.program);
    }

    /// Lets an observer ask where dynamic scope would find a variable, whichever scope is in force.
    pub fn keep_callers(&mut self) {
        self.machine.policy.keep_callers(&mut self.machine.program);
    }

    /// The places in the last form, or those in every function.
    pub fn places(&mut self, of_functions: bool) -> Places {
        let mut places = Places::default();
        for References { places: found, .. } in self.machine.all_references(of_functions) {
            places.operands.extend(found.operands);
            places.variables.extend(found.variables);
            places.expressions.extend(found.expressions);
        }
        places
    }

    /// The places of the expressions in the last form, whether or not they were evaluated.
    pub fn expressions_of_form(&mut self) -> Vec<Span> {
        self.places(false).expressions
    }

    /// The same for the functions that have been defined.
    pub fn expressions_of_functions(&mut self) -> Vec<Span> {
        self.places(true).expressions
    }

    /// The names in `form` that mean nothing yet, or whose built-in it calls wrongly. Nothing is run, and
    /// a paused form is abandoned.
    pub fn unfit_names(&mut self, form: &Datum) -> Vec<Rc<str>> {
        self.start(form);
        self.machine.unfit_names()
    }
}

#[doc(hidden)]
impl<'a> View<'a> {
    /// `expr` as it was written, unless a rewrite has made it up.
    pub fn written(self, expr: Expr) -> Option<&'a Datum> {
        let node = self.code().node(expr);
        (!node.notes.is_made_up).then_some(&node.datum)
    }

    /// The scope rule that is in force for `variable`.
    pub fn scope_of(self, variable: Expr) -> Scope {
        self.machine.scope_of(variable)
    }

    /// What `variable` is in the current environment, by the rule `scope`.
    pub fn find(self, variable: Expr, scope: Scope) -> Option<Binding> {
        let machine = self.machine;
        let ExprKind::Variable(found) = machine.program.code.node(variable).kind? else {
            return None;
        };
        Some(machine.binding(found.name, machine.locate_by(scope, found, machine.env), variable))
    }

    /// The [`id`](crate::observe::Frame::id) of the innermost frame of `env`.
    pub fn innermost(self, env: Env) -> Env {
        self.machine.innermost(env)
    }

    /// The form that has made the local `frame`, such as a `lambda` or a `let`.
    pub fn origin(self, frame: Env) -> Span {
        self.machine.procedure_of(frame).span
    }

    /// The value that goes in, if `argument` is one by value-result.
    pub fn copied_in(self, argument: Value) -> Option<Value> {
        self.machine.value_copied_in(argument)
    }

    /// The expression that the top of the stack waits for, unless it is a thunk's.
    pub fn awaited(self) -> Option<Expr> {
        let top = self.machine.stack.top(&self.machine.heap)?;
        (top.work != Work::Thunk).then_some(top.awaiting)
    }

    /// The expressions that the stack waits for, the innermost first.
    pub fn all_awaited(self) -> impl Iterator<Item = Expr> {
        self.machine.stack.iter(&self.machine.heap).map(|frame| frame.awaiting)
    }

    /// If `argument` stands for a place, what that holds, and for an element its vector and index.
    pub fn place(self, argument: Value) -> Option<(Value, Option<(Value, usize)>)> {
        let machine = self.machine;
        match machine.place_of(argument)? {
            Place::Variable(variable, env) => Some((machine.lookup(variable, env)?, None)),
            Place::Element(vector, index) => {
                Some((*machine.heap.fields(vector).get(index)?, Some((vector, index))))
            }
            Place::Unfound => None,
        }
    }

    /// The expression of the thunk `value`.
    pub fn delayed(self, value: Value) -> Option<Expr> {
        Some(self.machine.heap.thunk(value)?.expr)
    }

    /// How many collections there have been. Each moves values and frames.
    pub fn collections(self) -> u64 {
        self.machine.heap.collections
    }
}
