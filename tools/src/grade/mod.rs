//! Grading.
//!
//! Once for the class: the `plan` reads the instructor's checks, and makes a `script` for each problem.
//! `blank` tries those on an empty file, to learn which names must be the student's.
//!
//! For each student on the `roster`: `work` reads the files, `choice` picks those to run, and an
//! `attempt` runs them and then a script, while `rules` watches. A `report` or a `gradebook` shows the marks,
//! and `warnings` has the doubts about them.

mod attempt;
mod blank;
mod calls;
mod canvas;
mod choice;
mod contents;
#[doc(hidden)]
pub mod gradebook;
mod judge;
mod marks;
mod moodle;
mod numeral;
mod originals;
mod plan;
mod problem;
mod recursion;
pub mod report;
pub mod roster;
mod rules;
mod script;
mod sheet;
mod unknown;
mod versions;
mod warnings;
mod work;

pub use self::judge::Rubric;
pub use self::marks::Grade;
pub(crate) use self::marks::Marks;
#[doc(hidden)]
pub use self::warnings::Warnings;
