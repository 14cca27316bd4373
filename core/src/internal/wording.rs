//! What a tool needs to know in order to put a state into plain words, or into a picture.

use crate::function::Meaning;
use crate::heap::BoxKind;
use crate::machine::{Location, Pending, Work};
use crate::observe::{Binding, View};
use crate::{Datum, DatumKind, Env, Role, Scope, Symbol, Value};

/// No more of one expression is looked at than a line could show.
const MOST_PARTS: usize = 100;

#[doc(hidden)]
impl View<'_> {
    /// The local variables that `expr` would read in `env`, in the order of its text. It does not look
    /// inside a form that might bind names of its own, such as a `lambda`, or inside a library.
    pub fn locals_in(self, expr: &Datum, env: Env) -> Vec<Binding> {
        let mut locals = Vec::new();
        let mut unvisited = Vec::from_iter((!self.is_hidden(expr.span())).then_some(expr));
        for _ in 0..MOST_PARTS {
            let Some(part) = unvisited.pop() else { break };
            match part.as_list() {
                Some([operator, operands @ ..]) if self.only_evaluates(operator, env) => {
                    unvisited.extend(operands.iter().take(MOST_PARTS).rev());
                    let top = self.top();
                    let is_variable = |it: &Binding| {
                        top.entry(it.name).value_op.is_none() && !top.rules.keeps_functions_apart
                    };
                    locals.extend(self.variable_at(operator, env).filter(is_variable));
                }
                _ => locals.extend(self.variable_at(part, env)),
            }
        }
        locals.retain(|variable| variable.frame != Env::GLOBAL);
        locals
    }

    fn variable_at(self, datum: &Datum, env: Env) -> Option<Binding> {
        let (machine, at) = (self.machine, datum.span());
        let name = machine.program.top.find(datum.as_symbol()?)?;
        let (frame, value) =
            match machine.search(machine.policy.scope_at(&machine.program, at), name, env) {
                Location::Slot(frame, slot) => (frame, Some(machine.heap.slot(frame, slot))),
                Location::Global(name) => (Env::GLOBAL, machine.program.top.variable(name)),
            };
        Some(Binding { name, frame, value, at })
    }

    /// Whether a call of `operator` is known to treat each operand as an expression in the caller's scope.
    fn only_evaluates(self, operator: &Datum, env: Env) -> bool {
        let top = self.top();
        let function = match (operator.kind(), self.variable_at(operator, env)) {
            (&DatumKind::Builtin(id, _), _) => Some(id.into()),
            (_, Some(Binding { name, value, .. })) => {
                let value = value.filter(|_| !top.rules.keeps_functions_apart);
                let value = value.map(|value| self.machine.heap.value_or_thunk(value));
                top.entry(name).value_op.map(Value::from).or(value).or(top.function(name))
            }
            _ => None,
        };
        let binds_nothing = |meaning: &Meaning| {
            use Meaning::{Begin, If, LazyPair, Or};
            meaning.is_strict() || matches!(meaning, Begin | If | LazyPair | Or)
        };
        function.is_some_and(|function| top.meaning_of(function).is_none_or(binds_nothing))
    }

    /// Whether `value` would need a quote before it, to stand in a program.
    pub fn needs_quote(self, value: Value) -> bool {
        let top = self.top();
        let is_name = value.as_symbol().is_some_and(|name| !top.is_literal(top.name(name)));
        is_name || value.is_pair() || value == Value::NIL
    }

    /// Whether the dialect counts `value` as true.
    pub fn is_true(self, value: Value) -> bool {
        self.machine.is_true(value)
    }

    /// Which answer `value` is, if it is one of the two that the dialect's comparisons give.
    pub fn as_truth(self, value: Value) -> Option<bool> {
        [true, false].into_iter().find(|&holds| self.machine.truth(holds) == value)
    }

    /// Whether `function` is a built-in that is known to give only true or false.
    pub fn is_predicate(self, function: Value) -> bool {
        match self.top().meaning_of(function) {
            Some(Meaning::Arithmetic(operation)) => operation.is_comparison(),
            meaning => matches!(meaning, Some(Meaning::Same | Meaning::Is(_))),
        }
    }

    /// Whether `function` is a built-in that gives a list that it makes, or a part of a pair.
    pub fn gives_data(self, function: Value) -> bool {
        let top = self.top();
        top.is_constructor(function) || matches!(top.meaning_of(function), Some(Meaning::Select(_)))
    }

    /// Whether the work on top of the stack is a form such as `if`, which waits for its test.
    pub fn awaits_test(self) -> bool {
        let machine = self.machine;
        let Some(Pending { work: Work::Builtin { stage }, held, .. }) =
            machine.stack.top(&machine.heap)
        else {
            return false;
        };
        match machine.program.top.meaning_of(held) {
            Some(Meaning::If | Meaning::While) => stage == 0,
            _ => self.builtin(held).is_some_and(|builtin| builtin.role() == Some(Role::Chooses)),
        }
    }

    /// The thunk in `value`, if that is a [promise](crate::Object::is_promise).
    pub fn promised(self, value: Value) -> Option<Value> {
        self.machine.heap.promised(value)
    }

    /// The name of the function whose call made the local frame of `env`, if it has one.
    pub fn name_of_call(&self, env: Env) -> Option<&str> {
        let machine = self.machine;
        Some(self.name(machine.procedure_of(machine.innermost(env)).name?))
    }

    /// The scope rule that is in force wherever no other has been imposed.
    pub fn scope(self) -> Scope {
        self.machine.policy.settings.scope
    }

    /// The symbol that is spelt `name`, if there is one.
    pub fn symbol(self, name: &str) -> Option<Symbol> {
        self.top().find(name)
    }

    /// Whether `value` is an integer.
    pub fn is_integer(self, value: Value) -> bool {
        self.machine.heap.is_integer(value)
    }

    /// Whether `value` is a continuation.
    pub fn is_continuation(self, value: Value) -> bool {
        self.machine.heap.form_of_continuation(value).is_some()
    }

    /// If `value` is a continuation that the current form has captured, the step at which it did.
    pub fn capture_step(self, value: Value) -> Option<u64> {
        let (step, form) = self.machine.heap.unbox(value, BoxKind::Continuation)?[2].unpacked();
        (form == self.machine.program.root.0).then_some(step.into())
    }
}
