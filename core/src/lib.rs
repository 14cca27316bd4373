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

mod advice;
mod builtin;
mod call;
mod code;
mod dialect;
mod environment;
mod error;
mod form;
mod function;
mod heap;
mod id;
mod integer;
mod interpreter;
pub mod library;
mod machine;
mod namespace;
pub mod observe;
mod printer;
mod read_back;
mod rules;
mod settings;
mod shortcut;
mod syntax;
mod value;

pub use advice::{Advice, Slip};
pub use builtin::{Builtin, Role};
pub use call::Call;
pub use code::Exprs;
pub use dialect::Dialect;
pub use environment::{Environment, ListMaker, Printer, Truth};
pub use error::{Error, ErrorKind, Link, Result, abbreviate, shorten};
pub use form::Form;
pub use function::{Function, Stage, Step, TailCall};
pub use heap::{Env, Heap, Object};
pub use id::{BuiltinId, Expr, Symbol};
pub use integer::MAX_INTEGER_BITS;
pub use interpreter::{Handle, Interpreter};
pub use namespace::Library;
pub use num_bigint::BigInt;
pub use printer::{Speller, Spelling};
pub use read_back::{Notation, Term, Unreadable};
pub use rules::Rules;
pub use settings::{Pass, Scope, Settings, Stats};
pub use shortcut::Shortcut;
pub use syntax::{
    BaseReader, Datum, DatumKind, MAX_FORM_ITEMS, MAX_NESTING, Parsed, Parser, QuotingReader,
    Reader, SourceId, Span, Template, Token, is_space, tokens,
};
pub use value::Value;
