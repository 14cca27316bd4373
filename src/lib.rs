//! The teaching interpreters of Samuel Kamin's *Programming Languages: An Interpreter-Based
//! Approach*, and all that people touch: the command line, the REPL, and the tools.
//!
//! The evaluator is in [`kamin_core`]. A [`Dialect`] of your own gets a whole binary from
//! [`dialect_main`].

mod cli;
mod console;
mod disk;
mod repl;

/// Compiles and runs the Rust in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/extending.md")]
struct Extending;

pub use cli::{dialect_main, main};
use kamin_core::Dialect;

/// Every dialect that comes with Kamin.
pub const DIALECTS: &[Dialect] = kamin_dialects::ALL;
