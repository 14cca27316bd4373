//! Scheme's special forms, each extended by a rewriting, and the derived forms that it lacks.

use kamin_core::{
    Builtin, Datum, DatumKind, Environment, Form, Pass, Result, Role, Template, library,
};

use crate::reader::split_dotted;

/// Names for what a rewriting must keep. No program can write them. Substitution shows the last word.
const KEPT: &str = "the value";
const LOOP: &str = "do loop";

pub(crate) fn install(env: &mut Environment) {
    env.add_helpers(kamin_scheme::builtins("set").chain([library::bind()]));
    let shared = "if begin quote lambda define let let* letrec cond and or";
    env.add_globals(kamin_scheme::builtins(shared).map(widen));
    env.add_globals([
        Builtin::derived(
            "(set! name expr)",
            "Assigns to a variable that is bound already.",
            |form| {
                form.name(&form.operands()[0])?;
                Ok(form.call(
                    "begin",
                    [form.call("set", form.operands().to_vec()), form.unspecified()],
                ))
            },
        )
        .with_role(Role::Assigns),
        Builtin::derived(
            "(when test body...)",
            "Evaluates the body if the test is true.",
            |form| {
                Ok(form.call(
                    "if",
                    [form.operands()[0].clone(), sequence(form, &form.operands()[1..])],
                ))
            },
        ),
        Builtin::derived(
            "(unless test body...)",
            "Evaluates the body if the test is false.",
            |form| {
                Ok(form.call(
                    "if",
                    [
                        form.operands()[0].clone(),
                        form.unspecified(),
                        sequence(form, &form.operands()[1..]),
                    ],
                ))
            },
        ),
        Builtin::derived(
            "(case key ((datum...) body...)...)",
            "Evaluates the clause that has the key's value, or is `else`.",
            rewrite_case,
        ),
        Builtin::derived(
            "(do ((name first next)...) (test result...) body...)",
            "Loops until the test is true.",
            rewrite_do,
        ),
        Builtin::derived(
            "(quasiquote template)",
            "`template: a quotation in which ,expr and ,@expr are evaluated.",
            crate::quasiquote::rewrite,
        ),
        Builtin::derived("(vector# item...)", "#(item...): a constant vector.", |form| {
            Ok(Datum::quote(form.datum().clone(), form.span()))
        }),
    ]);
}

/// One of Kamin's forms, with the shapes that SICP adds to it.
fn widen(form: Builtin) -> Builtin {
    let help = form.help();
    match form.name() {
        "if" => form.with_usage("(if test then [else])", help),
        "begin" => form.with_usage("(begin expr...)", help),
        "and" => {
            let help = "Gives #f as soon as a value is false, and otherwise the last.";
            form.with_usage("(and expr...)", help)
        }
        "lambda" => form
            .extended(|form| form.is_in_library() || has_rest(&form.operands()[0]), rewrite_lambda),
        "define" => {
            let help = "Binds a name. (define (f param...) body...) defines a procedure.";
            form.with_usage("(define name expr...)", help)
                .extended(is_unusual_definition, rewrite_define)
        }
        "let" => form.extended(|form| form.operands()[0].as_symbol().is_some(), rewrite_named_let),
        "cond" => {
            let help = "Evaluates the first clause whose test is true, or is `else`. (test => f) calls \
                        f on the test's value.";
            let form = form.with_usage("(cond (test body...)...)", help);
            form.extended(
                |form| form.operands().iter().any(|clause| has_arrow(form, clause)),
                rewrite_arrows,
            )
        }
        _ => form,
    }
}

fn sequence(form: &Form<'_>, body: &[Datum]) -> Datum {
    if let [only] = body { only.clone() } else { form.call("begin", body.to_vec()) }
}

/// `(let ((KEPT value)) body)`
fn keeping(form: &Form<'_>, value: &Datum, body: Datum) -> Datum {
    let block = kamin_scheme::template(&[KEPT], &[body]).block().named("let").passing(Pass::Eager);
    Datum::list([block.at(form.span()), value.clone()], form.span())
}

fn has_rest(params: &Datum) -> bool {
    params.as_list().is_none_or(|params| split_dotted(params).1.is_some())
}

/// The library's procedures stand for primitives, and so are strict under every strategy.
fn rewrite_lambda(form: &Form<'_>) -> Result<Datum> {
    let (params, body) = (&form.operands()[0], &form.operands()[1..]);
    let (fixed, rest) = params.as_list().map_or((&[][..], Some(params)), split_dotted);
    let (mut names, strategies) = form.parameters(fixed)?;
    names.extend(rest.map(|rest| form.name(rest)).transpose()?);
    let template =
        kamin_scheme::template(&names, body).with_strategies(&strategies).passing(Pass::Eager);
    let template = if has_rest(params) { template.with_rest() } else { template };
    Ok(form.name_hint().into_iter().fold(template, Template::named).at(form.span()))
}

fn is_unusual_definition(form: &Form<'_>) -> bool {
    match form.operands() {
        [target, _, ..] if target.as_list().is_some() => {
            form.is_in_library() || has_rest(target) || target.as_form().is_none()
        }
        operands => operands.len() != 2,
    }
}

/// `(define (f . params) body)` is `(define f (lambda params body))`, where `f` may be such a list too.
fn rewrite_define(form: &Form<'_>) -> Result<Datum> {
    let (target, body) = (&form.operands()[0], &form.operands()[1..]);
    let (name, value) = match (target.as_list(), body) {
        (Some([name, params @ ..]), [_, ..]) => {
            let params = if let ([], Some(all)) = split_dotted(params) {
                all.clone()
            } else {
                Datum::list(params.to_vec(), target.span())
            };
            (name, form.call("lambda", [&[params], body].concat()))
        }
        (None, []) => (target, form.unspecified()),
        _ => {
            return Err(form.malformed(
                "a name and one expression, or (name param...) and a body",
                form.datum(),
            ));
        }
    };
    Ok(form.call("define", [name.clone(), value]))
}

/// `((letrec ((name (lambda params body))) name) first...)`
fn start_loop(form: &Form<'_>, name: &str, bindings: &[(&str, &Datum)], body: &[Datum]) -> Datum {
    let span = form.span();
    let params: Vec<&str> = bindings.iter().map(|&(param, _)| param).collect();
    let is_eager = name == LOOP || form.is_in_library();
    let function = |template: Template| {
        if is_eager { template.passing(Pass::Eager) } else { template }.named(name).at(span)
    };
    let variable = Datum::symbol(name, span);
    let definition =
        form.call("bind", [variable.clone(), function(kamin_scheme::template(&params, body))]);
    let operator = if form.has_dynamic_scope() {
        // Later turns look for the name among their callers, so the first turn must define it.
        let first_turn = kamin_scheme::template(&[], body).block().named("let").at(span);
        let steps = [definition, Datum::list([first_turn], span)];
        function(Template::new(&params, &steps).with_locals(&[name]))
    } else {
        let scope = Template::new(&[], &[definition, variable]).with_locals(&[name]);
        Datum::list([scope.block().named("let").passing(Pass::Eager).at(span)], span)
    };
    let firsts = bindings.iter().map(|&(_, first)| first.clone());
    Datum::list([operator].into_iter().chain(firsts), span)
}

/// The name and the first value in each of `bindings`, which have at most `longest` items.
fn loop_bindings<'d>(
    form: &Form<'_>,
    bindings: &'d Datum,
    longest: usize,
) -> Result<Vec<(&'d str, &'d Datum)>> {
    let binding = |datum: &'d Datum| match datum.as_list() {
        Some(items @ [name, first, ..]) if items.len() <= longest => Ok((form.name(name)?, first)),
        _ => Err(form.malformed("a binding (name expr)", datum)),
    };
    bindings
        .as_list()
        .ok_or_else(|| form.malformed("a list of bindings", bindings))?
        .iter()
        .map(binding)
        .collect()
}

fn rewrite_named_let(form: &Form<'_>) -> Result<Datum> {
    let [name, bindings, body @ ..] = form.operands() else {
        return Err(form.malformed("bindings", form.datum()));
    };
    Ok(start_loop(form, form.name(name)?, &loop_bindings(form, bindings, 2)?, body))
}

fn rewrite_do(form: &Form<'_>) -> Result<Datum> {
    let (variables, exit, body) = (&form.operands()[0], &form.operands()[1], &form.operands()[2..]);
    let bindings = loop_bindings(form, variables, 3)?;
    let Some([test, results @ ..]) = exit.as_list() else {
        return Err(form.malformed("(test result...)", exit));
    };
    let nexts =
        variables.as_list().unwrap_or_default().iter().filter_map(|variable| {
            variable.as_list().and_then(|items| items.get(2).or(items.first()))
        });
    let again = Datum::list(
        [Datum::symbol(LOOP, form.span())].into_iter().chain(nexts.cloned()),
        form.span(),
    );
    let turn = form.call(
        "if",
        [test.clone(), sequence(form, results), sequence(form, &[body, &[again]].concat())],
    );
    Ok(start_loop(form, LOOP, &bindings, &[turn]))
}

/// A local variable called `=>` is no arrow.
fn has_arrow(form: &Form<'_>, clause: &Datum) -> bool {
    matches!(clause.as_list(), Some([_, arrow, _]) if arrow.as_symbol() == Some("=>") && !form.is_local("=>"))
}

/// From each `(test => f)` on, the clauses are `(else (let ((v test)) (if v (f v) (cond ...))))`.
fn rewrite_arrows(form: &Form<'_>) -> Result<Datum> {
    let span = form.span();
    // The clauses of the `cond` that is being built, last first.
    let mut later: Vec<Datum> = Vec::new();
    for clause in form.operands().iter().rev() {
        let (true, Some([test, _, function])) = (has_arrow(form, clause), clause.as_list()) else {
            later.push(clause.clone());
            continue;
        };
        let kept = Datum::symbol(KEPT, span);
        let call = Datum::list([function.clone(), kept.clone()], span);
        let otherwise =
            (!later.is_empty()).then(|| choice_among(form, later.drain(..).rev().collect()));
        let choice = form.call("if", [kept, call].into_iter().chain(otherwise));
        later.push(Datum::list([Datum::symbol("else", span), keeping(form, test, choice)], span));
    }
    Ok(choice_among(form, later.into_iter().rev().collect()))
}

fn choice_among(form: &Form<'_>, clauses: Vec<Datum>) -> Datum {
    match clauses.first().and_then(Datum::as_form) {
        Some(("else", [only])) => only.clone(),
        None if clauses.is_empty() => form.unspecified(),
        _ => form.call("cond", clauses),
    }
}

/// `(case key ((a b) body))` is `(let ((v key)) (cond ((or (eqv? v 'a) (eqv? v 'b)) body)))`.
fn rewrite_case(form: &Form<'_>) -> Result<Datum> {
    // Each part that is made up gets the span of the part that it stands for, as substitution needs.
    let placed = |call: Datum, at: &Datum| {
        Datum::list(call.as_list().unwrap_or_default().to_vec(), at.span())
    };
    let kept = |at: &Datum| Datum::symbol(KEPT, at.span());
    let is_key = |datum: &Datum| {
        placed(form.call("eqv?", [kept(datum), Datum::quote(datum.clone(), datum.span())]), datum)
    };
    let clause = |clause: &Datum| {
        let malformed = || form.malformed("a clause ((datum...) body...)", clause);
        let (data, body) = clause.as_list().and_then(<[_]>::split_first).ok_or_else(malformed)?;
        let one_of = |items: &[Datum]| match items {
            [only] => is_key(only),
            _ => placed(form.call("or", items.iter().map(is_key)), data),
        };
        let test = match data.kind() {
            DatumKind::List(items) => one_of(items),
            // 'a is the list (quote a), which has two data.
            DatumKind::Quote(quoted) => {
                one_of(&[Datum::symbol("quote", data.span()), Datum::clone(quoted)])
            }
            _ if data.as_symbol() == Some("else") => data.clone(),
            _ => return Err(malformed()),
        };
        let body = match body {
            [arrow, function] if has_arrow(form, clause) => {
                vec![Datum::list([function.clone(), kept(arrow)], clause.span())]
            }
            _ => body.to_vec(),
        };
        Ok(Datum::list([test].into_iter().chain(body), clause.span()))
    };
    let clauses: Vec<Datum> = form.operands()[1..].iter().map(clause).collect::<Result<_>>()?;
    Ok(keeping(form, &form.operands()[0], choice_among(form, clauses)))
}
