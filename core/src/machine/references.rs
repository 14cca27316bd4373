//! Parameters that stand for a *place* of the caller's: a variable, or an element of a vector.
//!
//! By reference the place is found once, at the call. By name it is found again at each assignment. By
//! value-result it is found at the call too, but it is assigned only when the function returns.

use std::rc::Rc;

use super::{Location, Machine, Mode};
use crate::expr::{ExprKind, Slot, Variable};
use crate::heap::{Thunk, ThunkState};
use crate::observe::Event;
use crate::{Builtin, BuiltinId, Datum, Env, Environment, Expr, Pass, Role, Stage, Value};

/// What an argument stands for.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Variable(Variable, Env),
    /// A vector, and an index.
    Element(Value, usize),
    /// An element that was passed by name. To find it, its operands must be evaluated.
    Unfound,
}

impl Machine {
    /// The place that `argument` stands for, if it stands for one.
    pub(crate) fn place_of(&self, argument: Value) -> Option<Place> {
        let Thunk { state, expr, content } = self.heap.thunk(argument)?;
        match (state, self.program.code.node(expr).kind?) {
            (ThunkState::ByReference | ThunkState::ByName, ExprKind::Variable(variable)) => {
                Some(Place::Variable(variable, Env(content)))
            }
            (ThunkState::ByElement, _) => {
                let (vector, index) = self.heap.pair(content)?;
                Some(Place::Element(vector, index.as_small()? as usize))
            }
            (ThunkState::ByName, _) => self.finder_for(expr, Env(content)).map(|_| Place::Unfound),
            _ => None,
        }
    }

    /// Assigns to `variable`, or to the place that it stands for.
    ///
    /// If that is an element by name, nothing is assigned yet, and this gives its thunk. The caller must
    /// then answer `Step::FindThen`, and assign through the reference that comes back.
    #[must_use]
    pub(crate) fn assign(&mut self, variable: Variable, env: Env, value: Value) -> Option<Value> {
        self.notify(Event::Find(variable.at, true));
        let alias = self.assign_unless_alias(variable, env, value)?;
        self.assign_through(alias, value)
    }

    /// The same for the place that `reference` stands for, which may stand for another, and so on.
    #[must_use]
    pub(crate) fn assign_through(&mut self, mut reference: Value, value: Value) -> Option<Value> {
        // Local definitions by name can stand for one another in a circle, which has no place at its end.
        let most_links = self.heap.words().len();
        for _ in 0..most_links {
            match self.place_of(reference)? {
                Place::Unfound => return Some(reference),
                Place::Element(vector, index) => {
                    self.notify(Event::AssignElement(reference, value));
                    self.policy.has_thunks_in_data |= self.heap.thunk(value).is_some();
                    self.heap.set_field(vector, index, value);
                    return None;
                }
                Place::Variable(variable, env) => {
                    self.notify(Event::AssignThrough(reference, value));
                    reference = self.assign_unless_alias(variable, env, value)?;
                }
            }
        }
        None
    }

    /// If `variable` stands for another place, gives what it holds and assigns nothing.
    fn assign_unless_alias(&mut self, variable: Variable, env: Env, value: Value) -> Option<Value> {
        match self.locate(variable, env) {
            Location::Global(name) => self.program.top.set_global(name, value),
            Location::Slot(frame, slot) => {
                let held = self.heap.slot(frame, slot);
                if self.place_of(held).is_some() {
                    return Some(held);
                }
                self.heap.set_slot(frame, slot, value);
            }
        }
        self.notify_binding(Event::Assign, variable, env, self.exp);
        None
    }

    /// Gives false only if nothing can assign to the variable in `slot`.
    pub(super) fn may_be_assigned(&self, frame: Env, slot: Slot) -> bool {
        let procedure = self.procedure_of(frame);
        let is_assignment = |operator: &str| {
            let role = self.program.top.builtin_named(operator).and_then(Builtin::role);
            matches!(role, Some(Role::Assigns | Role::Defines))
        };
        // This reads the text, and so counts an inner variable of the same name too.
        let assigned = procedure.assigned.get_or_init(|| {
            let forms = self.program.code.datum(procedure.body).parts().filter_map(Datum::as_form);
            let targets = forms
                .filter_map(|(operator, rest)| rest.first().filter(|_| is_assignment(operator)));
            targets
                .filter_map(|target| target.parts().find_map(Datum::as_symbol))
                .map(Rc::from)
                .collect()
        });
        self.policy.has_distant_assignments
            || slot.index() >= procedure.arity
            || assigned.contains(self.program.top.name(procedure.variables[slot.index()]))
    }

    /// If `operand` is an element such as `(vector-ref v i)`, the built-in that finds it as a place.
    fn finder_for(&self, operand: Expr, env: Env) -> Option<BuiltinId> {
        self.program.top.element_finder(self.operator_of(operand, env)?)
    }

    /// Like `go_eval`, but if `operand` is an element, what comes back is a reference to it.
    pub(super) fn go_find(&mut self, operand: Expr, env: Env) {
        self.go_eval(operand, env);
        // An error in the operand is left for the next step to raise.
        if self.analyse(operand).is_ok()
            && let Some(finder) = self.finder_for(operand, env)
        {
            // This skips the step that counts an evaluation.
            self.count_evaluation(operand);
            (self.mode, self.val) = (Mode::Operate, finder.into());
        }
    }

    pub(crate) fn element_reference(
        &mut self,
        operand: Expr,
        vector: Value,
        index: Value,
    ) -> Value {
        let element = self.heap.cons(vector, index);
        self.heap.new_thunk(ThunkState::ByElement, operand, Env(element))
    }

    /// What the element that `reference` stands for holds now.
    pub(crate) fn element_of(&self, reference: Value) -> Option<Value> {
        let Place::Element(vector, index) = self.place_of(reference)? else { return None };
        self.heap.fields(vector).get(index).copied()
    }

    /// The argument by value-result for `operand`, which has given `val`. If the operand is a place, that
    /// is its value together with a reference to it.
    pub(super) fn copied_in(&mut self, operand: Expr, env: Env) -> Value {
        let (value, reference) =
            match (self.element_of(self.val), self.program.code.node(operand).kind) {
                (Some(value), _) => (value, self.val),
                (_, Some(ExprKind::Variable(_))) => {
                    (self.val, self.delay(Pass::Reference, operand, env))
                }
                _ => return self.val,
            };
        let both = self.heap.cons(value, reference);
        self.heap.new_thunk(ThunkState::ByValueResult, operand, Env(both))
    }

    /// The value that goes in, if `argument` is one by value-result.
    pub(crate) fn value_copied_in(&self, argument: Value) -> Option<Value> {
        let thunk = self.heap.thunk(argument).filter(|it| it.state == ThunkState::ByValueResult)?;
        Some(self.heap.pair(thunk.content)?.0)
    }

    /// Gives each parameter by value-result in the new `frame` its value. If there are any, the call's
    /// result will go to `library::copy_back`, so this is no tail call.
    pub(super) fn prepare_copying_back(&mut self, frame: Env, parameters: usize) {
        let mut copies = Value::NIL;
        for slot in (0..parameters).rev().map(Slot::from_index) {
            let argument = self.heap.thunk(self.heap.slot(frame, slot));
            let argument = argument.filter(|thunk| thunk.state == ThunkState::ByValueResult);
            if let Some((value, reference)) = argument.and_then(|it| self.heap.pair(it.content)) {
                self.heap.set_slot(frame, slot, value);
                let copy = self.heap.cons(Value::packed(0, slot.0), reference);
                copies = self.heap.cons(copy, copies);
            }
        }
        if copies != Value::NIL {
            let work = self.heap.cons(frame.0, copies);
            self.save_stage(Environment::COPY_BACK, Stage::keeping(0, work), self.exp);
        }
    }
}
