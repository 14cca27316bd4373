//! Exercises for a page: each with its task as prose, and its checks as a table.

use serde_json::{Value, json};

use super::{MAX_COLUMNS, task};
use crate::column::Heading;
use crate::course::Exercise;
use crate::diagnostic::Diagnostic;
use crate::grade::Marks;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Verdict, tally};
use crate::strategy::Configuration;

const MAX_PROBLEMS_SHOWN: usize = 2;

pub(super) fn to_json(exercise: &Exercise) -> Value {
    let Exercise { part, name, file, teaches, starter, hint, solution, .. } = exercise;
    let (task, code) = task::split(starter);
    json!({
        "part": part, "name": name, "file": file, "teaches": teaches, "starter": starter,
        "task": task, "code": code, "hint": hint, "solution": solution,
        "with": exercise.columns(MAX_COLUMNS),
    })
}

pub(super) fn check(host: &Host, exercise: &Exercise, work: &str) -> Value {
    let grade = exercise.grade_text(host, work);
    let names = exercise.columns(usize::MAX);
    let columns: Vec<_> =
        names.iter().filter_map(|name| Configuration::parse(host, name).ok()).collect();
    let headings = Heading::of_all(&columns, &Program::from_text("", work));
    let rows = |marks: &Marks| -> Vec<Value> {
        let heading = names.iter().zip(&headings).find(|(name, _)| **name == marks.column);
        let title = heading.filter(|_| names.len() > 1).map(|(_, heading)| heading.title.as_str());
        marks.verdicts.iter().map(|verdict| row(verdict, title)).collect()
    };
    let errors = grade.errors.iter().chain(grade.visible().flat_map(|marks| &marks.errors));
    let shown = grade.visible_mistakes().into_iter().take(MAX_PROBLEMS_SHOWN);
    json!({
        "isPassed": grade.is_perfect(),
        "tally": tally(grade.passed(), grade.total()),
        "errors": errors.take(MAX_PROBLEMS_SHOWN).map(problem).collect::<Value>(),
        "checks": grade.visible().flat_map(rows).collect::<Value>(),
        "problems": shown.map(|problem| problem.render(false)).collect::<Value>(),
    })
}

fn row(Verdict { subject, expected, found, failure, .. }: &Verdict, column: Option<&str>) -> Value {
    json!({
        "call": subject, "column": column, "expected": expected, "found": found,
        "isPassed": failure.is_none(),
        "problem": failure.as_ref().filter(|failure| failure.mismatch.is_none()).map(problem),
    })
}

fn problem(Diagnostic { message, help, .. }: &Diagnostic) -> Value {
    json!({ "message": message.strip_prefix("check failed: ").unwrap_or(message), "help": help })
}
