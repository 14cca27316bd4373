//! Kamin's Lisp: the basic language, with symbols and lists.

use kamin_core::{Dialect, Environment, library};

/// The dialect `lisp`.
pub const DIALECT: Dialect = Dialect::new("lisp", install)
    .with_title("Lisp")
    .with_summary("The basic language, with symbols and lists")
    .with_extension("lsp")
    .with_example("(define second (l) (car (cdr l))) (second '(a b c))");

/// Registers the command and the value-ops, and the globals `T` and `nil`.
pub fn install(env: &mut Environment) {
    library::use_list_truth(env);
    env.add_commands([library::define()]);
    env.add_value_ops(library::control());
    env.add_value_ops(library::arithmetic());
    env.add_value_ops(library::lists());
    env.add_value_ops([library::print()]);
    env.add_advice([library::ADVICE, library::FIRST_ORDER_ADVICE, library::LIST_ADVICE]);
}
