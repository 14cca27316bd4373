//! `define`, `let`, `let*` and `letrec`. All are derived forms: each is rewritten into simpler ones.

use kamin_core::{Builtin, Datum, Form, Pass, Result, Role};

use crate::lambda::{Evaluation, block, function};

/// `define`, `let`, `let*` and `letrec`.
pub fn binding_forms(evaluation: Evaluation) -> [Builtin; 4] {
    let by_need =
        move |form: &Form<'_>| evaluation == Evaluation::Lazy || form.settings().pass == Pass::Need;
    [
        Builtin::derived(
            "(define name expr more...)",
            "Binds a name in the innermost frame. (define (f param...) body...) and \
             (define f (param...) body...) define a function.",
            move |form| rewrite_define(form, evaluation),
        )
        .with_role(Role::Defines),
        Builtin::derived(
            "(let ((name expr)...) body more...)",
            "Binds the names for the body. No expression sees the new names.",
            move |form| rewrite_let(form, by_need(form)),
        ),
        Builtin::derived(
            "(let* ((name expr)...) body more...)",
            "Binds the names one by one, so that each expression sees those before it.",
            move |form| rewrite_let_star(form, by_need(form)),
        ),
        Builtin::derived(
            "(letrec ((name expr)...) body more...)",
            "Binds the names so that every expression sees them all, as recursive functions need.",
            move |form| rewrite_letrec(form, by_need(form)),
        ),
    ]
}

/// `(define (f x) body)` is `(bind f (lambda (x) body))`.
fn rewrite_define(form: &Form<'_>, evaluation: Evaluation) -> Result<Datum> {
    let is_lazy = evaluation == Evaluation::Lazy;
    let (target, rest) = split_first(form)?;
    let (name, params, body) = match (target.as_list(), rest) {
        (Some([name, params @ ..]), body) => (name, params, body),
        (_, [expr]) => {
            form.name(target)?;
            return Ok(bind(form, target, expr, is_lazy && form.is_in_frame()));
        }
        (_, [params, body @ ..]) => {
            let items =
                params.as_list().ok_or_else(|| form.malformed("a list of names", params))?;
            (target, items, body)
        }
        (_, []) => return Err(form.malformed("an expression", form.datum())),
    };
    let function = function(form, params, body)?.named(form.name(name)?);
    let function = if is_lazy { function.passing(Pass::Need) } else { function };
    Ok(form.call("bind", [name.clone(), function.at(form.span())]))
}

/// `(let ((x e)) body)` is `((lambda (x) body) e)`.
fn rewrite_let(form: &Form<'_>, by_need: bool) -> Result<Datum> {
    let (bindings, body) = bindings_and_body(form)?;
    Ok(enter_block(form, &bindings, body, by_need))
}

/// `(let* ((x e) (y f)) body)` is `(let ((x e)) (let ((y f)) body))`.
fn rewrite_let_star(form: &Form<'_>, by_need: bool) -> Result<Datum> {
    let (bindings, body) = bindings_and_body(form)?;
    let (outer, last) = bindings.split_at(bindings.len().saturating_sub(1));
    let innermost = enter_block(form, last, body, by_need);
    Ok(outer
        .chunks(1)
        .rfold(innermost, |inner, binding| enter_block(form, binding, &[inner], by_need)))
}

/// `(letrec ((f e)) body)` is `(let () (define f e) (let () body))`.
fn rewrite_letrec(form: &Form<'_>, by_need: bool) -> Result<Datum> {
    let (bindings, body) = bindings_and_body(form)?;
    let definitions =
        bindings.iter().map(|binding| bind(form, binding.target, binding.expr, by_need));
    let steps: Vec<Datum> = definitions.chain([enter_block(form, &[], body, by_need)]).collect();
    let names: Vec<&str> = bindings.iter().map(|binding| binding.name).collect();
    Ok(Datum::list([block(&[], &steps, by_need).with_locals(&names).at(form.span())], form.span()))
}

struct Binding<'a> {
    name: &'a str,
    target: &'a Datum,
    expr: &'a Datum,
}

fn split_first<'a>(form: &Form<'a>) -> Result<(&'a Datum, &'a [Datum])> {
    form.operands().split_first().ok_or_else(|| form.malformed("operands", form.datum()))
}

fn bindings_and_body<'a>(form: &Form<'a>) -> Result<(Vec<Binding<'a>>, &'a [Datum])> {
    let (bindings, body) = split_first(form)?;
    let Some(bindings) = bindings.as_list() else {
        let error = form.malformed("a list of bindings", bindings);
        let is_named_let = bindings.as_symbol().is_some() && body.len() >= 2;
        let help = "there is no named `let`: write (letrec ((loop (lambda (param...) body))) \
                    (loop value...))";
        return Err(if is_named_let { error.with_help(help) } else { error });
    };
    let binding = |datum: &'a Datum| match datum.as_list() {
        Some([target, expr]) => Ok(Binding { name: form.name(target)?, target, expr }),
        _ => Err(form.malformed("a binding (name expr)", datum)),
    };
    Ok((bindings.iter().map(binding).collect::<Result<_>>()?, body))
}

fn enter_block(form: &Form<'_>, bindings: &[Binding<'_>], body: &[Datum], by_need: bool) -> Datum {
    let names: Vec<&str> = bindings.iter().map(|binding| binding.name).collect();
    let operands = bindings.iter().map(|binding| binding.expr.clone());
    Datum::list(
        [block(&names, body, by_need).at(form.span())].into_iter().chain(operands),
        form.span(),
    )
}

/// A `lambda` is never delayed: that would save nothing, and it would not get its name.
fn bind(form: &Form<'_>, target: &Datum, expr: &Datum, by_need: bool) -> Datum {
    // A dialect with a `delay` for its programs calls the helper `thunk`.
    let delay = if form.builtin("thunk").is_some() { "thunk" } else { "delay" };
    let is_delayed = by_need && !matches!(expr.as_form(), Some(("lambda", _)));
    let source = if is_delayed { form.call(delay, [expr.clone()]) } else { expr.clone() };
    form.call("bind", [target.clone(), source])
}
