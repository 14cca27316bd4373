//! Grading: running a submission against checks, and reporting the grades.

mod judge;
pub mod report;

pub use self::judge::{Grade, Rubric};
use crate::column::Outline;
use crate::input::Program;

/// A slip in the checks is the instructor's, and must not be put down to every student.
pub fn require_readable(checks: &Program) -> Result<(), String> {
    let first_error = Outline::of(&checks.text)
        .rows
        .into_iter()
        .find_map(|row| Some((row.bytes.start, row.error?)));
    first_error.map_or(Ok(()), |(offset, error)| {
        let line = checks.text[..offset].matches('\n').count() + 1;
        Err(format!("the checks cannot be read: {}:{line}: {error}", checks.name))
    })
}
