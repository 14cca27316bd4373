//! What only the built-ins of a full-sized Scheme need: `eval`, promises, floats and vectors.

use std::rc::Rc;

use crate::function::Meaning;
use crate::heap::ThunkState;
use crate::library::{Arithmetic, Equal, Margin};
use crate::{Call, Datum, DatumKind, Env, Form, Object, Result, Shortcut, Span, Step, Value};

/// How often, in one top-level form, a promise may be forced from within itself.
const MAX_REENTRIES: u32 = 1000;

#[doc(hidden)]
impl Call<'_> {
    /// Lets `thunk` be forced again from within its own evaluation, as Scheme's promises may be. One that
    /// does so without end is still found to need its own value, once that has happened many times.
    pub fn allow_reentry(&mut self, thunk: Value) {
        let machine = &mut *self.machine;
        if machine.heap.is_in_state(thunk, ThunkState::Forcing)
            && machine.accounts.reentries < MAX_REENTRIES
        {
            machine.accounts.reentries += 1;
            machine.heap.set_thunk_state(thunk, ThunkState::Delayed);
        }
    }

    /// A constant whose value is `value` itself, for [`evaluate`](Self::evaluate).
    pub fn embed(&mut self, value: Value, span: Span) -> Datum {
        let text = self.machine.start_of_print(value);
        Datum::new(DatumKind::Object(self.machine.program.code.embed(value, text)), span)
    }

    /// The step that evaluates `datum` among the globals, in place of this call.
    pub fn evaluate(&mut self, datum: Datum) -> Step {
        let (bytes_before, code) =
            (self.machine.program.code.added_bytes, &mut self.machine.program.code);
        let expr = code.add_new(datum, None);
        self.machine.heap.count_outside(code.added_bytes - bytes_before);
        self.machine.env = Env::GLOBAL;
        Step::Eval(expr)
    }

    /// Where a program's random numbers have got to. A copy of the interpreter has its own.
    pub fn random_seed(&mut self) -> &mut u64 {
        &mut self.machine.accounts.random_seed
    }

    /// Says that the built-in changes data of its own, such as a string's characters. A
    /// [trial](crate::Interpreter::trial) cannot undo that.
    pub fn note_change_outside_heap(&self) {
        self.machine.host.has_changed_shared_state.set(true);
    }

    /// An object with `length` fields that all hold `item`, unless the system has no room for it.
    pub fn new_filled_object(
        &mut self,
        object: Rc<dyn Object>,
        length: usize,
        item: Value,
    ) -> Result<Value> {
        let made = self.machine.heap.new_filled_object(object, length, item);
        made.ok_or_else(|| self.machine.out_of_memory())
    }

    /// What `equal?` gives, or `None` if it would have to force a thunk to tell.
    pub fn are_equal(&mut self, left: Value, right: Value) -> Result<Option<bool>> {
        let step = Equal { margin: Margin::default() }.compare(self, (left, right), Value::NIL)?;
        Ok(if let Step::Value(answer) = step { Some(self.is_true(answer)) } else { None })
    }
}

#[doc(hidden)]
impl Form<'_> {
    /// Whether a variable may be looked for among the callers, here or elsewhere in the program.
    pub fn has_dynamic_scope(&self) -> bool {
        self.machine.policy.keeps_callers()
    }
}

#[doc(hidden)]
impl Shortcut {
    /// Like [`arithmetic`](Self::arithmetic), but a division agrees only if it leaves nothing over. If an
    /// operand is a float, and neither is an exact zero or a zero divisor, it is the operation on floats.
    pub fn real_arithmetic(operation: Arithmetic) -> Self {
        Self(Meaning::Real(operation))
    }

    /// The function is strict, and is `==` on everything but numbers in the heap.
    pub fn identical() -> Self {
        Self(Meaning::Identical)
    }

    /// The function is strict, and gives the item of a [vector](crate::Object::is_vector) at an index.
    pub fn item() -> Self {
        Self(Meaning::Item)
    }

    /// The function is strict. It replaces that item by its third operand, and gives the unspecified value.
    pub fn set_item() -> Self {
        Self(Meaning::SetItem)
    }
}
