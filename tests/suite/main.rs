//! The tests that go through the binaries or the public API. They are one crate, which links once.

mod answers;
mod class;
mod collector;
mod command_line;
mod compare;
mod course;
mod docs;
mod downloads;
mod eager_answers;
mod embedding;
mod experiments;
mod fair_marks;
mod gradebook;
mod grading;
mod growth;
mod infix;
mod input;
mod limits;
mod long_runs;
#[cfg(target_os = "linux")]
mod memory;
mod paying;
mod pictures;
mod playground;
mod profile;
mod programs;
mod properties;
mod recursion;
mod reduce;
#[cfg(unix)]
mod repl;
mod seeing;
mod space;
mod stepper;
mod submissions;
mod support;
mod textbooks;
mod thresholds;
mod warnings;
mod why;
