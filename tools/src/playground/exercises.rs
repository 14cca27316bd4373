//! Exercises for a page: each with its task as prose, and its checks as a table.

use super::{MAX_COLUMNS, task};
use crate::column::Heading;
use crate::course;
use crate::diagnostic::Diagnostic;
use crate::edge::for_page;
use crate::grade::Marks;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Verdict, tally};
use crate::strategy::Configuration;

const MAX_PROBLEMS_SHOWN: usize = 2;

for_page!(
    pub(super) struct Exercise {
        part: String,
        name: String,
        file: String,
        teaches: String,
        task: Vec<task::Paragraph>,
        code: String,
        hint: String,
        solution: String,
        with: Vec<String>,
    }

    pub(super) struct Grade {
        is_passed: bool,
        tally: String,
        errors: Vec<Problem>,
        checks: Vec<Check>,
    }

    struct Check {
        call: String,
        column: Option<String>,
        expected: String,
        found: Option<String>,
        is_passed: bool,
        problem: Option<Problem>,
    }

    struct Problem {
        message: String,
        help: Option<String>,
    }
);

pub(super) fn describe(exercise: course::Exercise) -> Exercise {
    let with = exercise.columns(MAX_COLUMNS).into_iter().map(str::to_owned).collect();
    let course::Exercise { part, name, file, teaches, starter, hint, solution, .. } = exercise;
    let (task, code) = task::split(&starter);
    Exercise { part, name, file, teaches, task, code: code.to_owned(), hint, solution, with }
}

pub(super) fn check(host: &Host, exercise: &course::Exercise, work: &str) -> Grade {
    let grade = exercise.grade_text(host, work);
    let names = exercise.columns(usize::MAX);
    let columns: Vec<_> =
        names.iter().filter_map(|name| Configuration::parse(host, name).ok()).collect();
    let headings = Heading::of_all(&columns, &Program::from_text("", work));
    let rows = |marks: &Marks| -> Vec<Check> {
        let heading = names.iter().zip(&headings).find(|(name, _)| **name == marks.column);
        let title = heading.filter(|_| names.len() > 1).map(|(_, heading)| heading.title.as_str());
        marks.verdicts.iter().map(|verdict| row(verdict, title)).collect()
    };
    let errors = grade.errors.iter().chain(grade.visible().flat_map(|marks| &marks.errors));
    Grade {
        is_passed: grade.is_perfect(),
        tally: tally(grade.passed(), grade.total()),
        errors: errors.take(MAX_PROBLEMS_SHOWN).map(problem).collect(),
        checks: grade.visible().flat_map(rows).collect(),
    }
}

fn row(Verdict { subject, expected, found, failure, .. }: &Verdict, column: Option<&str>) -> Check {
    Check {
        call: subject.clone(),
        column: column.map(str::to_owned),
        expected: expected.clone(),
        found: found.clone(),
        is_passed: failure.is_none(),
        problem: failure.as_ref().filter(|failure| failure.mismatch.is_none()).map(problem),
    }
}

fn problem(failure: &Diagnostic) -> Problem {
    Problem { message: failure.cause().to_owned(), help: failure.help.clone() }
}
