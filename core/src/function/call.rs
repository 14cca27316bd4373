//! What a [`Function`](crate::Function) can see and do while it runs.

use std::fmt;

use crate::expr::ExprKind;
use crate::machine::Machine;
use crate::observe::Event;
use crate::{
    BuiltinId, Datum, Env, Environment, Error, ErrorKind, Expr, Exprs, Form, Heap, Parsed, Pass,
    Result, Settings, Step, Symbol, TailCall, Template, Value,
};

/// How often one top-level form may be told that its input has ended. A loop that asks again is stopped.
const MAX_READS_AT_END: u32 = 10;

/// One call of a built-in: its operands, its environment, and the interpreter around it.
///
/// `apply_with_args` must not rely on local variables: under static scope its environment is the
/// global one.
pub struct Call<'a> {
    pub(crate) machine: &'a mut Machine,
    pub(crate) builtin: BuiltinId,
    pub(crate) site: Expr,
    pub(crate) env: Env,
}

/// The text of the call.
impl Call<'_> {
    /// The name of the built-in that is running.
    pub fn name(&self) -> &'static str {
        self.machine.program.top.builtin(self.builtin).name()
    }

    /// The call as it was written.
    pub fn form(&self) -> Form<'_> {
        Form::new(self.machine, self.site, Some(self.builtin))
    }

    /// The operands, unevaluated.
    #[inline]
    pub fn operands(&self) -> Exprs {
        self.machine.program.code.operands(self.site)
    }

    /// The operand at `index`, counted from 0. It is an error if there is none.
    #[inline]
    pub fn operand(&self, index: usize) -> Result<Expr> {
        self.operands()
            .get(index)
            .ok_or_else(|| self.form().malformed("more operands", self.form().datum()))
    }

    /// `expr` as it was written.
    pub fn datum(&self, expr: Expr) -> &Datum {
        self.machine.program.code.datum(expr)
    }

    /// The first item of `expr` and the rest, if it is a non-empty list, such as a clause.
    pub fn items(&mut self, expr: Expr) -> Option<(Expr, Exprs)> {
        match self.machine.analyse(expr) {
            Ok(ExprKind::Call { operator, operands }) => Some((operator, operands)),
            _ => None,
        }
    }

    /// The expression that `rewrite` makes of this call. It runs once for each place in the text.
    pub fn rewritten(&mut self, rewrite: impl Fn(&Form<'_>) -> Result<Datum>) -> Result<Expr> {
        self.machine.rewritten(self.site, self.builtin, &rewrite)
    }
}

/// Values.
impl Call<'_> {
    /// The heap, for looking into values.
    #[inline]
    pub fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    /// The heap, for making and changing values.
    #[inline]
    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    /// The integer in `value`, or an error if it is anything else or needs more than 64 bits.
    pub fn integer(&self, value: Value) -> Result<i64> {
        let expected = || {
            if self.heap().is_integer(value) { "a number of at most 64 bits" } else { "a number" }
        };
        self.heap().integer(value).ok_or_else(|| self.mismatch(expected(), value))
    }

    /// Whether the dialect counts `value` as true.
    #[inline]
    pub fn is_true(&self, value: Value) -> bool {
        self.machine.is_true(value)
    }

    /// The dialect's value for true or for false.
    #[inline]
    pub fn truth(&self, holds: bool) -> Value {
        self.machine.truth(holds)
    }

    /// The dialect's [unspecified](crate::Rules::unspecified) value.
    pub fn unspecified(&self) -> Value {
        self.machine.program.top.rules.unspecified
    }

    /// The symbol for `name`.
    pub fn intern(&mut self, name: &str) -> Symbol {
        let bytes_before = self.machine.program.top.bytes;
        let symbol = self.machine.program.top.intern(name);
        self.machine.heap.count_outside(self.machine.program.top.bytes - bytes_before);
        symbol
    }

    /// The text of a symbol.
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        self.machine.program.top.name(symbol)
    }

    /// A thunk that will evaluate `expr` at most once. Put it in a pair, where `car` and `cdr` will force
    /// it, or pass it to a function that takes its operands by need. Elsewhere nothing would force it.
    pub fn delay(&mut self, expr: Expr) -> Result<Value> {
        self.machine.notify(Event::Pass(expr, Pass::Need));
        self.machine.policy.has_thunks_in_data = true;
        Ok(self.machine.delay(Pass::Need, expr, self.env))
    }

    /// A closure of `template`, as if it were written at this call. The template is analysed each time,
    /// so in a form that runs often, use [`rewritten`](Self::rewritten) and [`Template::at`] instead.
    pub fn closure(&mut self, template: &Template) -> Result<Value> {
        let procedure = self.machine.add_procedure(template, self.site)?;
        Ok(self.machine.heap.new_closure(procedure, self.machine.innermost(self.env)))
    }

    /// The step that applies `function` to `args` in place of this call. Return it at once. An
    /// argument that is a thunk is forced first, unless its parameter can hold one.
    #[inline]
    pub fn tail_call(&mut self, function: Value, args: impl IntoIterator<Item = Value>) -> Step {
        self.machine.tail_args.clear();
        args.into_iter().for_each(|argument| self.machine.tail_args.push(argument));
        Step::Call(TailCall { function, is_passed: false })
    }

    /// The rest of the computation, as a function of this call's value. The built-in must have no
    /// [`Shortcut`](crate::Shortcut), or [`strict_on_stack`](crate::Shortcut::strict_on_stack).
    /// Under any other, part of that computation is not on the machine's stack.
    pub fn continuation(&mut self) -> Value {
        self.machine.capture_continuation()
    }

    /// `value` as text short enough for a message.
    pub fn describe(&self, value: Value) -> String {
        self.machine.describe(value)
    }

    /// The error for an argument that is not what was `expected`.
    #[cold]
    pub fn mismatch(&self, expected: &str, found: Value) -> Error {
        self.machine.program.top.builtin(self.builtin).mismatch(expected, self.describe(found))
    }
}

/// Variables.
impl Call<'_> {
    /// Assigns to the nearest binding of the variable `target`, or else makes a global.
    pub fn assign(&mut self, target: Expr, value: Value) -> Result<()> {
        match self.try_assigning(target, value)? {
            None => Ok(()),
            Some(_) => Err(self
                .form()
                .malformed("a variable, not an element passed by name", self.datum(target))),
        }
    }

    /// The same, but it gives the thunk of an element that must be found first.
    pub(crate) fn try_assigning(&mut self, target: Expr, value: Value) -> Result<Option<Value>> {
        let ExprKind::Variable(variable) = self.machine.analyse(target)? else {
            return Err(self.form().malformed("a name", self.datum(target)));
        };
        let must_exist =
            self.machine.program.top.rules.assigns_only_bound && variable.local.is_none();
        if must_exist && self.machine.lookup(variable, self.env).is_none() {
            self.machine.notify(Event::Find(target, true));
            return Err(self.machine.unbound(variable.name, target, false));
        }
        Ok(self.machine.assign(variable, self.env, value))
    }

    /// The global variable `name`, or else the function defined under that name. Otherwise the
    /// error for an unknown variable.
    #[inline]
    pub fn global(&self, name: Symbol) -> Result<Value> {
        let value = self.machine.program.top.variable(self.own(name));
        value.ok_or_else(|| self.machine.unbound(name, self.site, false))
    }

    /// Assigns to a global variable, or makes it.
    pub fn set_global(&mut self, name: Symbol, value: Value) {
        self.machine.program.top.set_global(self.own(name), value);
    }

    /// The function defined under `name`, or the error for an unknown function.
    #[inline]
    pub fn function(&self, name: Symbol) -> Result<Value> {
        let function = self.machine.program.top.function(self.own(name));
        function.ok_or_else(|| self.machine.unbound(name, self.site, true))
    }

    /// Defines a function apart from the variables, or with `None` forgets it.
    pub fn set_function(&mut self, name: Symbol, function: Option<Value>) {
        self.machine.program.top.set_function(self.own(name), function.unwrap_or(Value::UNSET));
    }

    /// The global that `name` means where this call is written.
    #[inline]
    fn own(&self, name: Symbol) -> Symbol {
        if self.machine.program.top.namespaces.is_empty() {
            return name;
        }
        self.machine.program.top.known_global_for(name, self.datum(self.site).span().source())
    }
}

/// Output and limits.
impl Call<'_> {
    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.machine.policy.settings
    }

    /// Sends what `write` writes, and a newline, to the program's output. A limit or an interrupt
    /// can cut it short.
    pub fn write_line(
        &mut self,
        write: impl Fn(&Environment, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> Result<()> {
        self.machine.write_lines(|machine, out| {
            write(&machine.program.top, out).and_then(|()| writeln!(out))
        })
    }

    /// Sends a value to the program's output, and no newline. `is_plain` goes to the
    /// [`Speller`](crate::Speller).
    pub fn write(&mut self, value: Value, is_plain: bool) -> Result<()> {
        self.machine.write_lines(|machine, out| machine.write_value(value, is_plain, out))
    }

    /// Sends text to the program's output, and no newline.
    pub fn write_text(&mut self, text: &str) -> Result<()> {
        self.machine.write_lines(|_, out| out.write_str(text))
    }

    /// The next datum of the program's [input](crate::Interpreter::set_input), or `None` at its end.
    /// A form that keeps reading after that gets [`ErrorKind::InputEnded`].
    pub fn read(&mut self) -> Result<Option<Value>> {
        let datum = self.next_input()?;
        self.machine.accounts.reads_at_end += u32::from(datum.is_none());
        if self.machine.accounts.reads_at_end > MAX_READS_AT_END {
            return Err(ErrorKind::InputEnded.into());
        }
        Ok(datum)
    }

    fn next_input(&mut self) -> Result<Option<Value>> {
        self.machine.host.flush()?;
        let Some((parser, lines)) = &mut self.machine.host.input else { return Ok(None) };
        let mut is_at_end = false;
        loop {
            match parser.next() {
                Some(Parsed::Form(datum)) => return Ok(Some(self.machine.quoted(&datum))),
                Some(Parsed::Error(error)) => {
                    return Err(Error::message(format!("the input cannot be read: {error}")));
                }
                Some(Parsed::Stray(_)) => {}
                None if is_at_end => return Ok(None),
                None if let Some(line) = lines() => parser.feed(&line),
                None => {
                    is_at_end = true;
                    parser.finish();
                }
            }
        }
    }

    /// A clock for programs: the steps taken since this was first called. It turns the shortcuts off, so
    /// that it gives the same on every run. The built-in must have no [`Shortcut`](crate::Shortcut).
    pub fn clock(&mut self) -> u64 {
        let steps = self.machine.accounts.stats.steps;
        let offset = *self.machine.accounts.clock.get_or_insert(0_u64.wrapping_sub(steps));
        offset.wrapping_add(steps)
    }

    /// Has the top level print `text` in place of this call's value, as `define` prints a name. Does
    /// nothing if the call is part of a larger form.
    pub fn announce(&mut self, text: impl Into<String>) {
        if self.env == Env::GLOBAL && self.machine.stack.depth() == 0 {
            self.machine.host.announcement = Some(text.into());
        }
    }

    /// Counts work as `steps` of the machine, and fails if that passes the limit or the user has
    /// interrupted. A built-in that can run for long must call this as it goes.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.machine.spend(steps)
    }

    /// Fails if `bytes` are more than the memory limit, for a built-in with a store of its own.
    pub fn check_memory(&self, bytes: usize) -> Result<()> {
        if bytes > self.machine.memory_limit() {
            return Err(self.machine.out_of_memory());
        }
        Ok(())
    }

    /// Counts `bytes` that the dialect will keep for good in a table of its own, or fails if there is
    /// no room for them.
    pub fn keep_memory(&mut self, bytes: usize) -> Result<()> {
        self.note_change_outside_heap();
        self.machine.store(bytes)
    }

    /// An empty vector with room for `length` items, unless that is more than the memory limit, or
    /// than the system can give.
    pub fn vector_within_limit<T>(&self, length: usize) -> Result<Vec<T>> {
        self.check_memory(length.saturating_mul(size_of::<T>()))?;
        let mut vector = Vec::new();
        vector.try_reserve_exact(length).map_err(|_| self.machine.out_of_memory())?;
        Ok(vector)
    }

    /// Fails if `depth` is more than the depth limit, for a built-in that keeps a stack of its own.
    pub fn check_depth(&mut self, depth: usize) -> Result<()> {
        self.machine.check_depth(depth)
    }
}
