//! The special forms that give things names.

use super::control::FIRST;
use crate::function::Meaning;
use crate::machine::Receiver;
use crate::observe::Event;
use crate::{
    Builtin, Call, Datum, Env, Error, Form, Function, Pass, Result, Role, Shortcut, Stage, Step,
    Template, Value, abbreviate,
};

/// The command `define`, for dialects that keep functions apart from variables.
pub fn define() -> Builtin {
    Builtin::new(
        "(define name (param...) body)",
        "Defines a function, and prints its name.",
        Define,
    )
    .with_labels(&["ev-definition"])
    .with_role(Role::Defines)
}

/// The name, parameters and body in `(define name (param...) body)`, which is `form` or part of it.
pub fn function_definition<'d>(
    form: &Form<'_>,
    definition: &'d Datum,
) -> Result<(&'d str, Vec<&'d str>, &'d [Datum])> {
    match definition.as_form() {
        Some(("define", [name, params, body @ ..])) if body.len() == 1 => {
            Ok((form.name(name)?, form.names(params)?, body))
        }
        _ => Err(form.malformed("(define name (param...) body)", definition)),
    }
}

/// `(bind name expr)`, for rewrites: binds a variable in the innermost frame, and gives its name.
/// The frame's [`Template`] must have made room for it.
pub fn bind() -> Builtin {
    Builtin::new("(bind name expr)", "Binds a variable in the innermost frame.", Bind)
        .with_labels(&["ev-definition", "ev-definition-1"])
        .with_shortcut(Shortcut(Meaning::Bind))
}

/// `(delay expr)`, for rewrites: [`Call::delay`] as a form.
pub fn delay() -> Builtin {
    Builtin::new("(delay expr)", "Gives a thunk.", Delay).with_shortcut(Shortcut(Meaning::Delay))
}

struct Define;

impl Function for Define {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let definition = call.form().datum().clone();
        let (name, params, body) = function_definition(&call.form(), &definition)?;
        let function = call.closure(&Template::new(&params, body).named(name))?;
        let symbol = call.intern(name);
        call.set_function(symbol, Some(function));
        call.announce(name);
        Ok(Step::Value(symbol.into()))
    }
}

struct Bind;

impl Function for Bind {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let (target, source) = (call.operand(0)?, call.operand(1)?);
        call.machine.name_after(source, target);
        // No strategy governs a global's definition.
        if call.env == Env::GLOBAL {
            return Ok(Step::EvalThen(source, FIRST));
        }
        let pass = call.machine.pass_of(Receiver::Definition, source);
        call.machine.notify(Event::Pass(source, pass));
        // To put off a `lambda`, or a form that only makes a thunk, would save nothing.
        let makes_thunk = matches!(call.machine.meaning_of(source), Some(Meaning::Delay));
        if pass == Pass::Eager || makes_thunk || call.machine.is_function_text(source) {
            return Ok(Step::EvalThen(source, FIRST));
        }
        call.machine.save_stage(call.builtin, FIRST, source);
        Ok(Step::Value(call.machine.delay(pass, source, call.env)))
    }

    fn resume(&self, call: &mut Call<'_>, _: Stage, value: Value) -> Result<Step> {
        let target = call.datum(call.operand(0)?).clone();
        let name = call.form().name(&target)?;
        let symbol = call.intern(name);
        call.machine.define(symbol, target.span().source(), call.env, value).ok_or_else(|| {
            Error::message(format!("`{}` cannot be defined here", abbreviate(name)))
                .with_help("write the definition directly in a body, and call it `define`")
        })?;
        call.announce(name);
        Ok(Step::Value(symbol.into()))
    }
}

struct Delay;

impl Function for Delay {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let operand = call.operand(0)?;
        let pass = call.machine.pass_of(Receiver::Promise, operand);
        Ok(Step::Value(call.machine.delay(pass, operand, call.env)))
    }
}
