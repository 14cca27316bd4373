//! Grades as a table, as JSON and as JUnit XML.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::Grade;
use crate::diagnostic::Diagnostic;
use crate::text::{fit, markup, pad, plural, printable};

const PROBLEM_WIDTH: usize = 100;

/// A row for each submission.
pub fn table(grades: &[Grade]) -> String {
    let row = |grade: &Grade| {
        let problem = grade
            .problems()
            .next()
            .map(|problem| fit(&problem.message, PROBLEM_WIDTH))
            .unwrap_or_default();
        let result = match (grade.is_perfect(), grade.verdicts.is_empty()) {
            (true, true) => "no checks",
            (true, false) => "ok",
            _ => "FAILED",
        };
        [
            printable(&grade.name),
            format!("{}/{}", grade.passed(), grade.verdicts.len()),
            result.to_owned(),
            problem,
        ]
    };
    let header = ["submission", "passed", "result", "first problem"].map(str::to_owned);
    let rows: Vec<[String; 4]> = [header].into_iter().chain(grades.iter().map(row)).collect();
    let widths = [0, 1, 2, 3]
        .map(|column| rows.iter().map(|row| row[column].width() + 2).max().unwrap_or(0));
    let line = |row: &[String; 4]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| pad(cell, width))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    let perfect = grades.iter().filter(|grade| grade.is_perfect()).count();
    rows.iter().map(line).collect::<String>()
        + &format!("\n{perfect} of {} had no failure.\n", plural(grades.len(), "submission"))
}

/// The place, the message and the notes, on one line.
fn explain(problem: &Diagnostic) -> String {
    [problem.summary()]
        .into_iter()
        .chain(problem.notes.iter().map(|note| note.trim().to_owned()))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Every check of every submission.
pub fn json(grades: &[Grade]) -> String {
    let submission = |grade: &Grade| {
        let checks = grade.verdicts.iter().map(|verdict| {
            json!({ "source": verdict.source, "passed": verdict.failure.is_none(), "failure": verdict.failure.as_ref().map(explain) })
        });
        json!({
            "path": grade.name,
            "passed": grade.passed(),
            "total": grade.verdicts.len(),
            "errors": grade.errors.iter().map(explain).collect::<Vec<_>>(),
            "checks": checks.collect::<Vec<_>>(),
        })
    };
    format!("{:#}\n", json!({ "submissions": grades.iter().map(submission).collect::<Vec<_>>() }))
}

/// A suite for each submission, with a case for each check and for each error outside one.
pub fn junit(grades: &[Grade]) -> String {
    let mut xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n".to_owned();
    for grade in grades {
        let (suite, errors, checks) =
            (markup(&grade.name), grade.errors.len(), grade.verdicts.len());
        let (tests, failures) = (errors + checks, checks - grade.passed());
        xml += &format!(
            "  <testsuite name=\"{suite}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n"
        );
        let errors = grade.errors.iter().map(|error| ("the submission runs", "error", Some(error)));
        for (name, tag, problem) in errors.chain(
            grade
                .verdicts
                .iter()
                .map(|verdict| (verdict.source.as_str(), "failure", verdict.failure.as_ref())),
        ) {
            let problem = problem.map(|problem| {
                format!(
                    "<{tag} message=\"{}\">{}</{tag}>",
                    markup(&problem.message),
                    markup(&explain(problem))
                )
            });
            xml += &format!(
                "    <testcase classname=\"{suite}\" name=\"{}\">{}</testcase>\n",
                markup(name),
                problem.unwrap_or_default()
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
