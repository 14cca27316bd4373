//! The language of Kamin's first chapter: integers, functions and loops.
//!
//! ```
//! use kamin_core::{Interpreter, Settings};
//!
//! let mut basic = Interpreter::new(kamin_basic::DIALECT, Settings::default(), std::io::sink());
//! let answer = basic.eval_text("(define square (n) (* n n)) (square 12)")?;
//! assert_eq!(basic.integer(&answer), Some(144));
//! # Ok::<(), kamin_core::Error>(())
//! ```

use kamin_core::{Dialect, Environment, library};

/// The dialect `basic`.
pub const DIALECT: Dialect = Dialect::new("basic", install)
    .with_title("Basic")
    .with_summary("Integers, functions and loops")
    .with_extension("ch1")
    .with_example("(define square (n) (* n n)) (square 12)")
    .with_strategies();

/// Registers the command and the value-ops. There are no globals to begin with.
pub fn install(env: &mut Environment) {
    env.add_commands([library::define()]);
    env.add_value_ops(library::control());
    env.add_value_ops(library::arithmetic());
    env.add_value_ops([library::print()]);
    env.add_advice([library::ADVICE, library::FIRST_ORDER_ADVICE, library::NUMBER_ADVICE]);
}
