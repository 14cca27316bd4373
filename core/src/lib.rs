//! The core that every Kamin interpreter shares. It names no dialect and does no I/O.
//!
//! Four abstractions, after Tim Budd's C++ interpreters, carry the design:
//!
//! - a [`Reader`] turns text into [`Datum`]s;
//! - an [`Expr`] is a datum analysed for evaluation;
//! - the [`Environment`] holds the commands, value-ops and globals;
//! - a [`Function`] is any built-in, from `+` to `if`.
//!
//! A [`Dialect`] fills an environment, often from the [`library`], and an [`Interpreter`] runs it.
//!
//! ```
//! use kamin_core::{Dialect, Interpreter, Settings, library};
//!
//! const CALCULATOR: Dialect = Dialect::new("calculator", |env| {
//!     env.add_value_ops(library::arithmetic());
//! });
//!
//! let mut calculator = Interpreter::new(CALCULATOR, Settings::default(), std::io::sink());
//! let answer = calculator.eval_text("(* 6 (+ 3 4))")?;
//! assert_eq!(calculator.show(&answer, 80), "42");
//! # Ok::<(), kamin_core::Error>(())
//! ```

mod environment;
mod error;
mod expr;
mod function;
mod heap;
#[doc(hidden)]
pub mod internal;
mod interpreter;
pub mod library;
mod machine;
pub mod observe;
mod reader;
mod settings;
mod shortcut;
pub mod syntax;

pub use environment::{
    Advice, Dialect, Environment, Library, ListMaker, Notation, Printer, Rules, Slip, Truth,
};
pub use error::{Error, ErrorKind, Link, Result, abbreviate, shorten};
pub use expr::{BuiltinId, Expr, Exprs, Symbol};
pub use function::{Builtin, Call, Form, Function, Role, Shortcut, Stage, Step, TailCall};
pub use heap::{Env, Heap, MAX_INTEGER_BITS, Object, Value};
pub use interpreter::{Handle, Interpreter};
pub use num_bigint::BigInt;
pub use observe::printer::{Speller, Spelling};
pub use reader::{
    BaseReader, Datum, DatumKind, MAX_FORM_ITEMS, MAX_NESTING, Parsed, Parser, QuotingReader,
    Reader, SourceId, Span, Template, Token, is_space, tokens,
};
pub use settings::{Pass, Scope, Settings, Stats};
// Earlier releases had these here.
#[doc(hidden)]
pub use {internal::Parts, internal::Strategy, internal::Unreadable, syntax::Written as Term};
