//! Kamin's SASL: Scheme without mutation, in which `cons` and `lambda` are lazy.
//!
//! ```
//! use kamin_core::{Interpreter, Settings};
//!
//! let mut sasl = Interpreter::new(kamin_sasl::DIALECT, Settings::default(), std::io::sink());
//! let answer = sasl.eval_text("(car (cons 1 (/ 1 0)))")?;
//! assert_eq!(sasl.integer(&answer), Some(1));
//! # Ok::<(), kamin_core::Error>(())
//! ```

use kamin_core::{
    Advice, Builtin, Call, Datum, Dialect, Environment, Form, Function, Pass, Result, Role,
    Shortcut, Slip, Step,
};
use kamin_scheme::{Evaluation, LazyCons, add_additions, binding_forms, lambda_template};

/// The dialect `sasl`.
pub const DIALECT: Dialect = Dialect::new("sasl", install)
    .with_title("Lazy SASL")
    .with_summary("Scheme with no assignment, where even the operands of cons wait until needed")
    .with_extension("ssl")
    .with_example("(set ones (cons 1 ones)) (car (cdr ones))");

const ADVICE: &[Advice] = &[
    Advice::new(
        Slip::Name("delay force"),
        "SASL delays each operand by itself, and forces it when it is needed: leave `{name}` out",
    ),
    Advice::new(Slip::Name("cons-stream stream-cons"), "write (cons head tail), which is lazy"),
];

/// Registers Scheme's globals, and then the differences.
pub fn install(env: &mut Environment) {
    kamin_scheme::install(env);

    let set = env.builtin_named("set").cloned();
    env.withdraw("set", "SASL has no assignment, except at the top level");
    env.add_commands(set);
    env.withdraw("while", "SASL has no loops, so use recursion");
    env.withdraw("begin", "SASL has no side effects to put in order");
    env.withdraw("call/cc", "SASL has no continuations");
    for name in ["var", "assign", "deref"] {
        env.withdraw(name, "SASL has no cells");
    }

    env.add_globals([
        LazyCons::builtin("(cons head tail)"),
        Builtin::new(
            "(lambda (param...) body more...)",
            "A function, whose operands are evaluated when first needed.",
            LazyLambda,
        )
        .with_labels(&["ev-lambda"])
        .with_role(Role::Abstracts)
        // The optimiser does not run `apply`, so it is told what that comes to.
        .with_shortcut(Shortcut::same_as(LazyLambda::rewrite)),
    ]);
    env.notation_mut().lazy_pair = "cons";
    env.add_advice([ADVICE]);
    // `define` and `let` make functions of their own, so they must be told to be lazy too.
    add_additions(env, binding_forms(Evaluation::Lazy));
    add_additions(
        env,
        [Builtin::derived("(list item...)", "The lazy list of the items.", rewrite_list)],
    );
}

/// Makes functions that pass by need.
struct LazyLambda;

impl LazyLambda {
    fn rewrite(form: &Form<'_>) -> Result<Datum> {
        Ok(lambda_template(form)?.passing(Pass::Need).at(form.span()))
    }
}

impl Function for LazyLambda {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        call.rewritten(Self::rewrite).map(Step::Eval)
    }
}

/// `(list a b)` is `(cons a (cons b ()))`.
fn rewrite_list(form: &Form<'_>) -> Result<Datum> {
    let empty = Datum::list([], form.span());
    Ok(form.operands().iter().rfold(empty, |tail, head| form.call("cons", [head.clone(), tail])))
}
