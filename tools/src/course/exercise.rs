//! One exercise, as it is written in `course/`.
//!
//! Each section of the file starts with a `;;;` line:
//!
//! ```text
//! ;;; teaches A sentence on the point of the exercise.
//! ;;; starter
//! ;;; checks [dialect:pass:scope] [max-depth=N] [max-memory=MIB]
//! ;;; hint
//! ;;; solution
//! ```
//!
//! There may be several `checks`, each run on the student's file in a fresh interpreter.

use std::path::Path;

use kamin_core::Settings;

use crate::grade::{Grade, Rubric};
use crate::host::{Host, bounded_settings};
use crate::input::Program;
use crate::strategy::Configuration;

/// A task, with its checks, a hint and a solution.
#[derive(Default)]
pub struct Exercise {
    /// The heading that it is listed under.
    pub part: &'static str,
    /// What users call it.
    pub name: &'static str,
    /// What the student's file is called.
    pub file: &'static str,
    /// Its point, in a sentence.
    pub teaches: &'static str,
    /// The text that a student starts from.
    pub starter: &'static str,
    /// A nudge.
    pub hint: &'static str,
    /// A text that passes.
    pub solution: &'static str,
    checks: Vec<Checks>,
}

struct Checks {
    configuration: Configuration,
    settings: Settings,
    program: Program,
}

impl Exercise {
    pub(crate) fn parse(
        host: &Host,
        part: &'static str,
        file: &'static str,
        text: &'static str,
    ) -> Result<Self, String> {
        let mut exercise =
            Self { part, file, name: file.split('.').next().unwrap_or(file), ..Self::default() };
        for section in text.split(";;; ").skip(1) {
            let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
            let (title, rest) =
                heading.trim_end().split_once(' ').unwrap_or((heading.trim_end(), ""));
            match title {
                "teaches" => exercise.teaches = rest,
                "starter" => exercise.starter = body,
                "checks" => exercise.checks.push(Checks::parse(host, file, rest, body)?),
                "hint" => exercise.hint = body,
                "solution" => exercise.solution = body,
                _ => return Err(format!("{file} has an unknown section `{title}`")),
            }
        }
        Ok(exercise)
    }

    /// The grades under each of the exercise's sets of checks, as one.
    pub fn grade(&self, host: &Host, work: &Path) -> Grade {
        self.grade_with(host, |rubric| rubric.grade_file(work))
    }

    /// The same for work that is in no file.
    pub(crate) fn grade_text(&self, host: &Host, work: &Program) -> Grade {
        self.grade_with(host, |rubric| rubric.grade(work, Path::new("")))
    }

    /// The names of the columns that its checks run in.
    pub(crate) fn columns(&self, most: usize) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.checks.iter().map(|checks| checks.configuration.name.as_str()).collect();
        names.dedup();
        names.truncate(most);
        names
    }

    fn grade_with(&self, host: &Host, grade: impl Fn(&Rubric<'_>) -> Grade) -> Grade {
        let grades = self.checks.iter().map(|Checks { configuration, settings, program }| {
            grade(&Rubric {
                host,
                dialect: configuration.dialect,
                settings: *settings,
                has_prelude: false,
                checks: Some(program),
            })
        });
        let merge = |mut whole: Grade, next: Grade| {
            // The same file mostly has the same errors each time.
            if whole.errors.is_empty() {
                whole.errors = next.errors;
            }
            whole.verdicts.extend(next.verdicts);
            whole
        };
        grades.reduce(merge).unwrap_or_default()
    }
}

impl Checks {
    fn parse(host: &Host, file: &str, options: &str, body: &str) -> Result<Self, String> {
        let (mut name, mut settings) = (
            host.dialect_of(Path::new(file)).map_or("", |dialect| dialect.name),
            bounded_settings(),
        );
        for option in options.split_whitespace() {
            match option.split_once('=').map(|(key, number)| (key, number.parse())) {
                None => name = option,
                Some(("max-depth", Ok(frames))) => settings.max_depth = frames,
                Some(("max-memory", Ok(mib))) => settings.max_memory_mib = mib,
                _ => return Err(format!("{file} has an unknown option `{option}`")),
            }
        }
        let configuration = Configuration::parse(host, name)?;
        let program = Program::from_text(&format!("checks in {name}"), body);
        Ok(Self { settings: configuration.apply_to(settings), configuration, program })
    }
}
