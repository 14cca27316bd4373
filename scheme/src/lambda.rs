//! `lambda`, and the bodies of functions.

use kamin_core::{Builtin, Datum, Form, Pass, Result, Role, Template};

/// Whether the forms that bind names evaluate what they bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluation {
    /// They do, unless the interpreter's strategy says otherwise.
    Eager,
    /// They bind thunks.
    Lazy,
}

pub(crate) fn lambda() -> Builtin {
    Builtin::derived(
        "(lambda (param...) body more...)",
        "A function, which remembers the variables around it.",
        |form| Ok(lambda_template(form)?.at(form.span())),
    )
    .with_labels(&["ev-lambda"])
    .with_role(Role::Abstracts)
}

/// The function that `(lambda (param...) body...)` describes.
pub fn lambda_template(form: &Form<'_>) -> Result<Template> {
    let [params, body @ ..] = form.operands() else {
        return Err(form.malformed("parameters", form.datum()));
    };
    if let [_, extra, ..] = body
        && form.settings().strict
    {
        return Err(form.malformed("a body of one expression, under --strict", extra));
    }
    let params = params.as_list().ok_or_else(|| form.malformed("a list of names", params))?;
    let template = function(form, params, body)?;
    Ok(match form.name_hint() {
        Some(name) => template.named(name),
        None => template,
    })
}

/// A function of `params`, each of which may name its strategy.
pub(crate) fn function(form: &Form<'_>, params: &[Datum], body: &[Datum]) -> Result<Template> {
    let (names, strategies) = form.parameters(params)?;
    Ok(template(&names, body).with_strategies(&strategies))
}

/// A function with room in its frame for whatever its body defines.
pub fn template(params: &[&str], body: &[Datum]) -> Template {
    Template::new(params, body).with_locals(&defined_names(body))
}

/// A body that only binds names, and so takes its operands by need or else eagerly.
pub(crate) fn block(names: &[&str], body: &[Datum], by_need: bool) -> Template {
    template(names, body).block().named("let").passing(if by_need {
        Pass::Need
    } else {
        Pass::Eager
    })
}

/// The names that `body` may define in its own frame. A guess too many is harmless, since a slot
/// hides nothing until it is set.
fn defined_names(body: &[Datum]) -> Vec<&str> {
    let (mut names, mut unsearched) = (Vec::new(), body.iter().rev().collect::<Vec<_>>());
    while let Some(datum) = unsearched.pop() {
        let inner = match datum.as_form() {
            Some(("define", [target, rest @ ..])) => {
                // The name is the first word of `f`, of `(f a)`, and of sicp's `((f a) b)`.
                names.extend(target.parts().find_map(Datum::as_symbol));
                if target.as_symbol().is_some() && rest.len() == 1 { rest } else { &[] }
            }
            // These have frames of their own, but the first evaluates its bindings in ours.
            Some(("let", operands)) => operands.get(..1).unwrap_or_default(),
            Some(("let*" | "letrec" | "lambda" | "quote", _)) => &[],
            _ => datum.as_list().unwrap_or_default(),
        };
        unsearched.extend(inner.iter().rev());
    }
    names
}
