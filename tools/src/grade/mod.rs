//! Grading. The `roster` finds the students, the `plan` is the instructor's checks, the `judge` runs one
//! against the other, and a `report` shows the grades.

mod judge;
mod marks;
mod plan;
mod problem;
pub mod report;
pub mod roster;
mod rules;

pub use self::judge::Rubric;
pub use self::marks::Grade;
pub(crate) use self::marks::Marks;
