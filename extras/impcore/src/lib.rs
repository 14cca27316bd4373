//! Impcore, from Norman Ramsey's *Programming Languages: Build, Prove, and Compare*: Kamin's basic
//! language with 32-bit integers, and variables that must be declared. uScheme shares what is public.

mod primitives;
mod reader;

use std::collections::HashSet;

use kamin_core::library::{self, Arithmetic};
use kamin_core::{Advice, Builtin, Datum, Dialect, Environment, Form, Result, Role, Slip};

pub use primitives::{Rounding, arithmetic, printers};
pub use reader::BracketReader;

/// The dialect `impcore`.
pub const DIALECT: Dialect = Dialect::new("impcore", install)
    .with_title("Impcore")
    .with_summary("Ramsey's Impcore: 32-bit integers and first-order functions")
    .with_extension("imp")
    .with_example("(define twice (n) (* 2 n)) (twice 21)")
    .with_result_variable("it")
    .with_test_summary(test_summary)
    .with_strategies();

const ADVICE: &[Advice] = &[
    Advice::new(Slip::AnyVariable, "a global must be declared first: (val {name} expr)"),
    Advice::new(Slip::Name("locals"), "`locals` is an exercise, and not part of Impcore"),
];

fn install(env: &mut Environment) {
    env.set_reader(BracketReader);
    let rules = env.rules_mut();
    (rules.unspecified, rules.assigns_only_bound, rules.keeps_functions_apart) =
        (0.into(), true, true);
    install_forms(env);
    env.add_commands([library::define().extended(
        |form| check_definition(form).is_err(),
        |form| check_definition(form).map(|()| form.datum().clone()),
    )]);
    env.add_value_ops([
        Builtin::derived("(&& a b)", "(if a b 0)", |form| {
            Ok(form.call("if", [form.operands(), &[form.truth(false)]].concat()))
        }),
        Builtin::derived("(|| a b)", "(if a 1 b)", |form| {
            Ok(form.call(
                "if",
                [form.operands()[0].clone(), form.truth(true), form.operands()[1].clone()],
            ))
        }),
    ]);
    env.add_functions(arithmetic(Rounding::TowardZero).chain([Arithmetic::Equal.builtin()]));
    env.add_functions(printers());
    env.add_functions(primitives::logic());
    env.notation_mut().sequence = "begin";
}

/// Registers `val`, `if`, `while`, `set` and `begin`.
pub fn install_forms(env: &mut Environment) {
    env.add_helpers([library::bind()]);
    env.add_commands([Builtin::derived(
        "(val name expr)",
        "Makes or overwrites a global variable.",
        rewrite_val,
    )
    .with_role(Role::Defines)]);
    let [choice, repetition, set, begin] = library::control();
    env.add_value_ops([
        choice,
        repetition,
        set.with_usage(
            "(set name expr)",
            "Assigns to a variable that is bound already, and gives the value.",
        ),
        begin.with_usage(
            "(begin expr...)",
            "Evaluates the expressions in order, and gives the last value.",
        ),
    ]);
    env.add_advice([ADVICE]);
}

/// A `lambda` is answered by its name, and anything else by its value.
fn rewrite_val(form: &Form<'_>) -> Result<Datum> {
    let (name, expr) = (&form.operands()[..1], &form.operands()[1]);
    check_names(form, name)?;
    let binding = form.call("bind", form.operands().to_vec());
    Ok(if matches!(expr.as_form(), Some(("lambda", _))) {
        binding
    } else {
        form.call("begin", [binding, name[0].clone()])
    })
}

/// Fails unless the operands of `form` start with a name and its formals.
pub fn check_definition(form: &Form<'_>) -> Result<()> {
    check_names(form, &form.operands()[..1])?;
    // A formal may be `[name strategy]`.
    let formals = form.operands()[1].as_list().unwrap_or_default();
    form.parameters(formals)?;
    check_names(form, formals.iter().map(|formal| formal.as_list().map_or(formal, |pair| &pair[0])))
}

/// Fails unless `names` are names, none of them a keyword and no two the same.
pub fn check_names<'d>(form: &Form<'_>, names: impl IntoIterator<Item = &'d Datum>) -> Result<()> {
    let mut seen = HashSet::new();
    names.into_iter().try_for_each(|datum| match form.name(datum)? {
        name if form.is_reserved(name)
            || ["use", "check-expect", "check-assert", "check-error"].contains(&name) =>
        {
            Err(form.malformed("a name that is not a keyword", datum))
        }
        name if !seen.insert(name) => Err(form.malformed("each name once", datum)),
        _ => Ok(()),
    })
}

/// The line that ends a file with tests.
pub fn test_summary(passed: usize, total: usize) -> String {
    let outcome = if passed == 0 { "failed" } else { "passed" };
    match (passed, total) {
        (_, 1) => format!("The only test {outcome}."),
        (1, 2) => "One of two tests passed.".to_owned(),
        (_, 2) => format!("Both tests {outcome}."),
        _ if passed == 0 || passed == total => format!("All {total} tests {outcome}."),
        _ => format!("{passed} of {total} tests passed."),
    }
}
