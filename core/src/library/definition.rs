//! The special forms that give things names.

use super::control::FIRST;
use crate::expr::{ExprKind, Variable};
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
    let (name, params, body) = parts_of_definition(form, definition)?;
    Ok((name, form.names(params)?, body))
}

/// The same, with the parameters still as they were written.
fn parts_of_definition<'d>(
    form: &Form<'_>,
    definition: &'d Datum,
) -> Result<(&'d str, &'d Datum, &'d [Datum])> {
    match definition.as_form() {
        Some(("define", [name, params, body @ ..])) if body.len() == 1 => {
            Ok((form.name(name)?, params, body))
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
        let form = call.form();
        let (name, params, body) = parts_of_definition(&form, &definition)?;
        let params = params.as_list().ok_or_else(|| form.malformed("a list of names", params))?;
        let (params, strategies) = form.parameters(params)?;
        let template = Template::new(&params, body).with_strategies(&strategies);
        let function = call.closure(&template.named(name))?;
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
        let machine = &mut *call.machine;
        let (operand, usual) = machine.initialiser(source);
        let pass = machine.pass_of(Receiver::Definition(usual), operand);
        machine.notify(Event::Pass(operand, pass));
        // To put off a `lambda` would save nothing.
        if pass == usual || machine.is_function_text(operand) {
            return Ok(Step::EvalThen(source, FIRST));
        }
        let argument = match pass {
            Pass::Need | Pass::Name => Some(machine.delay(pass, operand, call.env)),
            _ => machine.argument_for(pass, operand, call.env)?,
        };
        let Some(argument) = argument else { return Ok(Step::EvalThen(operand, FIRST)) };
        machine.save_stage(call.builtin, FIRST, source);
        Ok(Step::Value(argument))
    }

    fn resume(&self, call: &mut Call<'_>, _: Stage, value: Value) -> Result<Step> {
        let target = call.datum(call.operand(0)?).clone();
        let name = call.form().name(&target)?;
        // Analysis looks a name up once, however long it is and however often it is defined.
        let analysed = (call.env != Env::GLOBAL).then_some(call.operand(0)?);
        let symbol = match analysed.map(|target| call.machine.analyse(target)) {
            Some(Ok(ExprKind::Variable(Variable { name, local: Some(_), .. }))) => name,
            _ => call.intern(name),
        };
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
