//! Grading: running a submission against checks, and reporting the grades.

mod judge;
pub mod report;

use std::io;

use kamin_core::{Dialect, Interpreter, Parsed, Settings, SourceId};

pub use self::judge::{Grade, Rubric};
use crate::input::Program;

/// A slip in the checks is the instructor's, and must not be put down to every student.
pub fn require_readable(checks: &Program, dialect: Dialect) -> Result<(), String> {
    let parser =
        Interpreter::new(dialect, Settings::default(), io::sink()).parser(SourceId::default());
    for (parsed, bytes) in parser.read_all(&checks.text) {
        match parsed {
            Parsed::Form(form) if form.as_symbol() == Some("quit") => break,
            Parsed::Error(error) => {
                let line = checks.text[..bytes.start].matches('\n').count() + 1;
                return Err(format!("the checks cannot be read: {}:{line}: {error}", checks.name));
            }
            _ => {}
        }
    }
    Ok(())
}
