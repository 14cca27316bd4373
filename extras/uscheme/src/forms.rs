//! Scheme's forms, with uScheme's restrictions, and its sugar.

use kamin_core::{Builtin, Datum, Environment, Error, Form, Result, Role, library};
use kamin_impcore::{check_definition, check_names};

pub(crate) fn install(env: &mut Environment) {
    env.add_commands([Builtin::derived(
        "(define name (formal...) body)",
        "The same as `val` of a `lambda`.",
        rewrite_define,
    )
    .with_role(Role::Defines)]);
    env.add_value_ops(kamin_scheme::builtins("quote lambda let let* letrec and or").map(|form| {
        let help = form.help();
        let usage = match form.name() {
            "and" => {
                return form.with_usage(
                    "(&& expr...)",
                    "Gives #f as soon as a value is false, and otherwise the last.",
                );
            }
            "or" => return form.with_usage("(|| expr...)", help),
            "quote" => return form,
            "lambda" => "(lambda (formal...) body)",
            "let" => "(let ([name expr]...) body)",
            "let*" => "(let* ([name expr]...) body)",
            _ => "(letrec ([name function]...) body)",
        };
        form.with_usage(usage, help).extended(
            |form| check_binding(form).is_err(),
            |form| check_binding(form).map(|()| form.datum().clone()),
        )
    }));
    env.add_value_ops([Builtin::derived(
        "(cond (question answer)...)",
        "The answer to the first true question. It is an error if there is none.",
        rewrite_cond,
    )]);
    env.add_helpers([
        library::delay(),
        Builtin::primitive("(no-answer reason)", "Fails.", |_, _| {
            Err(Error::message("no question of this `cond` is true"))
        }),
    ]);
}

fn rewrite_define(form: &Form<'_>) -> Result<Datum> {
    check_definition(form)?;
    let (name, function) = form.operands().split_at(1);
    Ok(form.call("bind", [name[0].clone(), form.call("lambda", function.to_vec())]))
}

fn check_binding(form: &Form<'_>) -> Result<()> {
    let items = form.operands()[0].as_list().unwrap_or_default();
    let mut names = items.iter().map(|item| item.as_list().and_then(<[_]>::first).unwrap_or(item));
    let is_function = |binding: &&Datum| match binding.as_list() {
        Some([_, expr]) => matches!(expr.as_form(), Some(("lambda", _))),
        _ => false,
    };
    match form.datum().as_form() {
        Some(("let*", _)) => names.try_for_each(|name| check_names(form, [name])),
        Some(("letrec", _)) if let Some(other) = items.iter().find(|item| !is_function(item)) => {
            Err(form.malformed("a name and a `lambda`", other))
        }
        _ => check_names(form, names),
    }
}

fn rewrite_cond(form: &Form<'_>) -> Result<Datum> {
    // Substitution writes this as a call of `error`, which needs an operand.
    let reason = Datum::quote(Datum::symbol("no-true-question", form.span()), form.span());
    form.operands().iter().try_rfold(form.call("no-answer", [reason]), |otherwise, clause| {
        match clause.as_list() {
            Some([question, answer]) if question.as_symbol() == Some("#t") => Ok(answer.clone()),
            Some(parts @ [_, _]) => Ok(form.call("if", [parts, &[otherwise]].concat())),
            _ => Err(form.malformed("a clause [question answer]", clause)),
        }
    })
}
