//! Kamin's Scheme: lists and first-class functions. Every built-in, even `if`, is a global value.
//!
//! ```
//! use kamin_core::{Interpreter, Settings};
//!
//! let mut scheme = Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
//! let answer = scheme.eval_text("((lambda (f) (f 1 '(2))) cons)")?;
//! assert_eq!(scheme.show(&answer, 80), "(1 2)");
//! # Ok::<(), kamin_core::Error>(())
//! ```

mod advice;
mod binding;
mod cells;
mod conditional;
mod lambda;
mod lazy_lists;
mod primitives;

use kamin_core::{Builtin, Dialect, Environment, Library, library};

pub use binding::binding_forms;
pub use lambda::{Evaluation, lambda_template, template};
pub use lazy_lists::LazyCons;

/// The dialect `scheme`.
pub const DIALECT: Dialect = Dialect::new("scheme", install)
    .with_title("Scheme")
    .with_summary("Lists and first-class functions, evaluated eagerly")
    .with_extension("sch")
    .with_example("((lambda (f) (f (f 3))) (lambda (n) (* n n)))")
    .with_strategies();

const PRELUDE: Library = Library::new(
    "prelude",
    include_str!("prelude.sch"),
    "length append reverse map filter foldl foldl' foldr sum take drop take-while drop-while
     nth zip-with from range iterate repeat equal? member? assoc abs min max even? odd? zero? cadr
     cddr caddr compose",
);

/// Registers the globals: first the book's, and then our additions.
pub fn install(env: &mut Environment) {
    library::use_list_truth(env);
    env.add_globals(library::control());
    env.add_globals(library::arithmetic());
    env.add_globals(library::lists());
    env.add_globals([library::print(), lambda::lambda()]);
    env.add_globals(primitives::function_predicates());

    env.add_helpers([library::bind(), library::delay()]);
    add_additions(env, binding_forms(Evaluation::Eager));
    add_additions(env, conditional::conditionals());
    add_additions(env, primitives::additions());
    add_additions(env, cells::cells());
    add_additions(env, lazy_lists::lazy_lists());
    add_additions(env, [library::seq()]);
    env.unreserve("seq");
    if !env.is_strict() {
        env.add_library(PRELUDE);
    }
    use_notation(env);
    env.add_advice([library::ADVICE, library::LIST_ADVICE, advice::ADVICE]);
}

/// The built-ins that have these names, for a dialect that shares only some of Scheme's.
pub fn builtins(names: &str) -> impl Iterator<Item = Builtin> {
    let groups = [
        &library::control()[..],
        &library::arithmetic(),
        &library::lists(),
        &[lambda::lambda()],
        &binding_forms(Evaluation::Eager),
        &conditional::conditionals(),
        &primitives::additions(),
    ];
    groups
        .concat()
        .into_iter()
        .filter(|builtin| names.split_whitespace().any(|name| name == builtin.name()))
}

/// Names Scheme's forms as those that substitution writes with.
pub fn use_notation(env: &mut Environment) {
    let notation = env.notation_mut();
    (notation.function, notation.definition, notation.sequence) = ("lambda", "define", "begin");
    (notation.block, notation.ordered_block, notation.recursive_block) = ("let", "let*", "letrec");
    (notation.pair, notation.lazy_pair) = ("cons", "lcons");
}

/// Registers globals that the book does not have, unless the environment is strict.
pub fn add_additions(env: &mut Environment, builtins: impl IntoIterator<Item = Builtin>) {
    if env.is_strict() {
        for builtin in builtins {
            env.withdraw(builtin.name(), "it is not in the book, so --strict leaves it out");
        }
    } else {
        env.add_globals(builtins);
    }
}
