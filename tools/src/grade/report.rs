//! Grades as a table, JSON, JUnit XML, a gradebook, feedback, and Gradescope's results.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::marks::distinct;
use super::roster::{Skipped, Student};
use super::{Grade, Marks};
use crate::diagnostic::Diagnostic;
use crate::session::Verdict;
use crate::text::{fit, markup, pad, plural, printable};

const PROBLEM_WIDTH: usize = 100;
/// The most failures that feedback shows for one problem.
const MAX_FAILURES_SHOWN: usize = 5;

/// What the first line of every feedback file starts with.
pub const FEEDBACK_HEADING: &str = "Feedback for ";

/// A table whose rows can be written as they come.
pub struct Table {
    name_width: usize,
    has_scores: bool,
    has_files: bool,
}

impl Table {
    /// A table with room for these students' names. `has_scores` adds a column for their points.
    pub fn new(students: &[Student], has_scores: bool) -> Self {
        let name_width = students
            .iter()
            .map(|student| printable(&student.name).width())
            .fold("submission".len(), usize::max);
        Self {
            name_width,
            has_scores,
            has_files: students.iter().any(|student| student.files() != [student.name.as_str()]),
        }
    }

    fn line(&self, [name, passed, score, result, files, problem]: [&str; 6]) -> String {
        let cells = [
            (name, self.name_width, true),
            (passed, 6, true),
            (score, 9, self.has_scores),
            (result, 6, true),
            (files, 12, self.has_files),
            (problem, 0, true),
        ];
        let cells: Vec<String> = cells
            .iter()
            .filter(|(.., is_shown)| *is_shown)
            .map(|&(cell, width, _)| pad(&printable(cell), width))
            .collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    }

    /// The first line.
    pub fn header(&self) -> String {
        self.line(["submission", "passed", "score", "result", "graded", "first problem"])
    }

    /// One student's line.
    pub fn row(&self, grade: &Grade) -> String {
        let problem = grade.mistakes().first().map(|problem| fit(&problem.message, PROBLEM_WIDTH));
        let result = match (grade.is_perfect(), grade.total()) {
            (true, 0) => "no checks",
            (true, _) => "ok",
            _ => "FAILED",
        };
        let (passed, score) = (
            format!("{}/{}", grade.passed(), grade.total()),
            out_of(grade.score(), grade.max_score()),
        );
        self.line([
            &grade.student.name,
            &passed,
            &score,
            result,
            &graded(grade),
            &problem.unwrap_or_default(),
        ])
    }

    /// What follows the rows.
    pub fn footer(grades: &[Grade]) -> String {
        let perfect = grades.iter().filter(|grade| grade.is_perfect()).count();
        format!("\n{perfect} of {} had no failure.\n", plural(grades.len(), "submission"))
    }
}

fn graded(grade: &Grade) -> String {
    let names = grade
        .student
        .entries
        .iter()
        .map(|entry| entry.file_name().unwrap_or_default().to_string_lossy());
    names.collect::<Vec<_>>().join(" ")
}

/// Points to four places, and as an integer if they are whole.
fn number(points: f64) -> Value {
    let rounded = (points * 1e4).round() / 1e4;
    if rounded.fract() == 0.0 { json!(rounded as u64) } else { json!(rounded) }
}

fn out_of(score: f64, max_score: f64) -> String {
    format!("{}/{}", number(score), number(max_score))
}

/// What went wrong outside any check.
fn errors(grade: &Grade) -> Vec<&Diagnostic> {
    grade
        .errors
        .iter()
        .chain(distinct(grade.marks.iter().flat_map(|marks| &marks.errors)))
        .collect()
}

/// The place, the message and the notes, on one line.
pub(super) fn explain(problem: &Diagnostic) -> String {
    [problem.summary()]
        .into_iter()
        .chain(problem.notes.iter().map(|note| note.trim().to_owned()))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Every check of every submission.
pub fn json(grades: &[Grade], skipped: &[Skipped]) -> String {
    let submission = |grade: &Grade| {
        let checks = grade.verdicts().map(|Verdict { source, failure, .. }| {
            let failure = failure.as_ref().map(explain);
            json!({ "source": source, "passed": failure.is_none(), "failure": failure })
        });
        json!({
            "path": grade.student.path.display().to_string(),
            "student": grade.student.name,
            "id": grade.student.id,
            "files": grade.student.files(),
            "passed": grade.passed(),
            "total": grade.total(),
            "score": number(grade.score()),
            "max_score": number(grade.max_score()),
            "problems": grade.marks.iter().map(problem_score).collect::<Value>(),
            "errors": errors(grade).into_iter().map(explain).collect::<Value>(),
            "checks": checks.collect::<Value>(),
        })
    };
    let skipped: Value = skipped
        .iter()
        .map(|file| json!({ "path": file.path.display().to_string(), "reason": file.reason }))
        .collect();
    let submissions: Value = grades.iter().map(submission).collect();
    format!("{:#}\n", json!({ "submissions": submissions, "skipped": skipped }))
}

fn problem_score(marks: &Marks) -> Value {
    json!({ "name": marks.name, "score": number(marks.score()), "max_score": number(marks.max_score()) })
}

/// A suite for each submission, with a case for all that is outside the checks and one for each check.
pub fn junit(grades: &[Grade]) -> String {
    let mut xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n".to_owned();
    for grade in grades {
        let (suite, errors) = (markup(&grade.student.name), errors(grade));
        let (tests, failures, has_error) =
            (1 + grade.total(), grade.total() - grade.passed(), u8::from(!errors.is_empty()));
        xml += &format!(
            "  <testsuite name=\"{suite}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{has_error}\">\n"
        );
        let checks = grade
            .verdicts()
            .map(|verdict| (verdict.source.as_str(), "failure", verdict.failure.iter().collect()));
        for (name, tag, problems) in
            [("the submission runs", "error", errors)].into_iter().chain(checks)
        {
            let text: Vec<String> =
                problems.iter().map(|problem| markup(&explain(problem))).collect();
            let problem = problems.first().map(|first| {
                format!("<{tag} message=\"{}\">{}</{tag}>", markup(&first.message), text.join("\n"))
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

/// A row for each student, and a column for each problem.
pub fn gradebook(grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
    let fullest = grades
        .iter()
        .map(|grade| &grade.marks[..])
        .max_by_key(|marks| marks.len())
        .unwrap_or_default();
    let mut book = csv::Writer::from_writer(Vec::new());
    let problems = fullest.iter().map(|marks| marks.name.as_str());
    book.write_record(
        ["student", "id"].into_iter().chain(problems).chain(["score", "max_score"]).map(no_formula),
    )?;
    for grade in grades {
        let scores =
            (0..fullest.len()).map(|index| grade.marks.get(index).map_or(0.0, Marks::score));
        let scores = scores
            .chain([grade.score(), grade.max_score()])
            .map(|points| number(points).to_string());
        let names =
            [&grade.student.name, grade.student.id.as_deref().unwrap_or_default()].map(no_formula);
        book.write_record(names.into_iter().chain(scores))?;
    }
    book.into_inner().map_err(|error| error.into_error().into())
}

/// Puts `'` wherever a spreadsheet might start a cell with a formula, whichever separator it expects.
fn no_formula(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    printable(text).split_inclusive([',', ';']).map(guarded).collect()
}

/// What a student may see of some failures and of what was printed with them.
fn account<'a>(failures: impl IntoIterator<Item = &'a Diagnostic>, output: &str) -> String {
    let failures = distinct(failures);
    let mut text: String =
        failures.iter().take(MAX_FAILURES_SHOWN).map(|failure| failure.render(false)).collect();
    if failures.len() > MAX_FAILURES_SHOWN {
        text += &format!("There are {} more.\n", failures.len() - MAX_FAILURES_SHOWN);
    }
    if !output.is_empty() {
        text += "It printed:\n";
        text.extend(output.lines().map(|line| format!("  {}\n", printable(line))));
    }
    text
}

fn problem_account(marks: &Marks) -> String {
    if marks.is_hidden { String::new() } else { account(marks.failures(), &marks.output) }
}

fn submission_account(grade: &Grade) -> String {
    let files = Some(printable(&graded(grade))).filter(|files| !files.is_empty());
    files.map(|files| format!("Graded: {files}\n")).unwrap_or_default()
        + &account(grade.errors.iter().chain(&grade.warnings), &grade.output)
}

/// A text for the student.
pub fn feedback(grade: &Grade) -> String {
    let (name, score) = (printable(&grade.student.name), out_of(grade.score(), grade.max_score()));
    let problem = |marks: &Marks| {
        format!(
            "\n{}: {}\n{}",
            printable(&marks.name),
            out_of(marks.score(), marks.max_score()),
            problem_account(marks)
        )
    };
    format!(
        "{FEEDBACK_HEADING}{name}: {score}\n{}{}",
        submission_account(grade),
        grade.marks.iter().map(problem).collect::<String>()
    )
}

/// Gradescope's `results.json`.
pub fn gradescope(grade: &Grade) -> String {
    let test = |marks: &Marks| {
        let mut test = problem_score(marks);
        (test["output"], test["output_format"]) = (problem_account(marks).into(), "text".into());
        test["visibility"] = if marks.is_hidden { "after_published" } else { "visible" }.into();
        test
    };
    let tests: Value = grade.marks.iter().map(test).collect();
    let (score, output) = (number(grade.score()), submission_account(grade));
    format!(
        "{:#}\n",
        json!({ "score": score, "output": output, "output_format": "text", "tests": tests })
    )
}
