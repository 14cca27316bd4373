//! Grades as a table, JSON, JUnit XML, CSV, feedback, and Gradescope's results.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::marks::distinct;
use super::roster::{Skipped, Student, file_name};
use super::{Grade, Marks, Warnings};
use crate::diagnostic::Diagnostic;
use crate::edge::to_value;
use crate::session::Verdict;
use crate::text::{fit, markup, pad, plural, printable};

const PROBLEM_WIDTH: usize = 100;
/// The least and the most room for the names of a student's files.
const FILES_WIDTH: (usize, usize) = (12, 32);
const MAX_FILES_SHOWN: usize = 5;
/// The most failures that feedback shows for one problem.
const MAX_FAILURES_SHOWN: usize = 5;

/// What the first line of every feedback file starts with.
pub const FEEDBACK_HEADING: &str = "Feedback for ";

/// A table whose rows can be written as they come.
pub struct Table {
    name_width: usize,
    has_scores: bool,
    /// If every row is one file, there is no column for the files.
    files_width: Option<usize>,
    has_dialects: bool,
}

impl Table {
    /// A table with room for these students' names. `has_scores` adds a column for their points.
    pub fn new(students: &[Student], has_scores: bool) -> Self {
        let name_width = students
            .iter()
            .map(|student| printable(&student.name).width())
            .fold("submission".len(), usize::max);
        let width_of_files = |student: &Student| {
            let names = student.files.iter().take(MAX_FILES_SHOWN + 1).map(|path| file_name(path));
            names.collect::<Vec<_>>().join(" ").width().clamp(FILES_WIDTH.0, FILES_WIDTH.1)
        };
        let files_width =
            students.iter().filter(|student| !student.is_one_file).map(width_of_files).max();
        Self { name_width, has_scores, files_width, has_dialects: false }
    }

    /// Adds a column for the language of each row, if that `is_wanted`.
    #[doc(hidden)]
    pub fn with_dialects(self, is_wanted: bool) -> Self {
        Self { has_dialects: is_wanted, ..self }
    }

    fn line(&self, [name, passed, score, result, dialect, files, problem]: [&str; 7]) -> String {
        let cells = [
            (name, self.name_width, true),
            (passed, 6, true),
            (score, 9, self.has_scores),
            (result, 6, true),
            (dialect, 9, self.has_dialects),
            (files, self.files_width.unwrap_or_default(), self.files_width.is_some()),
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
        self.line([
            "submission",
            "passed",
            "score",
            "result",
            "language",
            "graded",
            "first problem",
        ])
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
            grade.dialect.unwrap_or_default(),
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

/// The [`Warnings`] about one student alone.
#[doc(hidden)]
pub fn notes(grade: &Grade) -> impl Iterator<Item = String> {
    Warnings::new(Vec::new(), &[], std::slice::from_ref(grade)).into_iter()
}

/// The files that were run.
fn graded(grade: &Grade) -> String {
    let mut names: Vec<String> = grade.files.iter().map(|path| file_name(path)).collect();
    if names.len() > MAX_FILES_SHOWN {
        names = vec![plural(names.len(), "file")];
    }
    names.join(" ")
}

/// Points to four places, and as an integer if they are whole.
pub(super) fn number(points: f64) -> Value {
    let rounded = (points * 1e4).round() / 1e4;
    if rounded.fract() == 0.0 { (rounded as u64).into() } else { rounded.into() }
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

#[derive(Serialize)]
struct Class<'a> {
    submissions: Vec<Submission<'a>>,
    skipped: Vec<SkippedFile<'a>>,
}

#[derive(Serialize)]
struct SkippedFile<'a> {
    path: String,
    reason: &'a str,
}

#[derive(Serialize)]
struct Submission<'a> {
    path: String,
    student: &'a str,
    id: Option<&'a str>,
    files: Vec<String>,
    dialect: Option<&'a str>,
    notes: Vec<&'a str>,
    passed: usize,
    total: usize,
    score: Value,
    max_score: Value,
    problems: Vec<ProblemScore<'a>>,
    errors: Vec<String>,
    checks: Vec<CheckResult<'a>>,
}

#[derive(Serialize)]
struct ProblemScore<'a> {
    name: &'a str,
    score: Value,
    max_score: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct CheckResult<'a> {
    source: &'a str,
    passed: bool,
    failure: Option<String>,
}

/// Every check of every submission.
pub fn json(grades: &[Grade], skipped: &[Skipped]) -> String {
    let skipped = skipped.iter().map(|Skipped { path, reason, .. }| SkippedFile {
        path: path.display().to_string(),
        reason,
    });
    let submissions = grades.iter().map(submission).collect();
    format!("{:#}\n", to_value(Class { submissions, skipped: skipped.collect() }))
}

fn submission(grade: &Grade) -> Submission<'_> {
    let checks = grade.verdicts().map(|Verdict { source, failure, .. }| CheckResult {
        source,
        passed: failure.is_none(),
        failure: failure.as_ref().map(explain),
    });
    let files = grade.files.iter().map(|path| grade.student.on_disk(path).display().to_string());
    Submission {
        path: grade.student.path.display().to_string(),
        student: &grade.student.name,
        id: grade.student.id.as_deref(),
        files: files.collect(),
        dialect: grade.dialect,
        notes: grade.notes.iter().map(|note| note.text.as_str()).collect(),
        passed: grade.passed(),
        total: grade.total(),
        score: number(grade.score()),
        max_score: number(grade.max_score()),
        problems: grade.marks.iter().map(problem_score).collect(),
        errors: errors(grade).into_iter().map(explain).collect(),
        checks: checks.collect(),
    }
}

fn problem_score(marks: &Marks) -> ProblemScore<'_> {
    let (score, max_score) = (number(marks.score()), number(marks.max_score()));
    ProblemScore { name: &marks.name, score, max_score, file: marks.file.as_deref() }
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
        let failures = grade.verdicts().map(|verdict| verdict.failure.iter().collect());
        let checks = case_names(grade)
            .into_iter()
            .zip(failures)
            .map(|(name, failure)| (name, "failure", failure));
        for (name, tag, problems) in
            [("the submission runs".to_owned(), "error", errors)].into_iter().chain(checks)
        {
            let text: Vec<String> =
                problems.iter().map(|problem| markup(&explain(problem))).collect();
            let problem = problems.first().map(|first| {
                format!("<{tag} message=\"{}\">{}</{tag}>", markup(&first.message), text.join("\n"))
            });
            xml += &format!(
                "    <testcase classname=\"{suite}\" name=\"{}\">{}</testcase>\n",
                markup(&name),
                problem.unwrap_or_default()
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

/// A name for each check, which no other has: its problem, its text, and a number if that is not enough.
fn case_names(grade: &Grade) -> Vec<String> {
    let (mut names, mut times_used) = (Vec::new(), HashMap::new());
    for marks in &grade.marks {
        let problem = marks.points.map(|_| format!("{}: ", marks.name)).unwrap_or_default();
        for verdict in &marks.verdicts {
            let name = format!("{problem}{}", verdict.source);
            names.push(
                match *times_used.entry(name.clone()).and_modify(|times| *times += 1).or_insert(1) {
                    1 => name,
                    times => format!("{name} #{times}"),
                },
            );
        }
    }
    names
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
    let file = marks
        .file
        .iter()
        .map(|file| format!("Graded from {}\n", printable(file)))
        .collect::<String>();
    if marks.is_hidden { String::new() } else { file + &account(marks.failures(), &marks.output) }
}

fn submission_account(grade: &Grade) -> String {
    let files = Some(printable(&graded(grade))).filter(|files| !files.is_empty());
    let heading =
        files.zip(grade.dialect).map(|(files, dialect)| format!("Graded: {files}, as {dialect}\n"));
    let notes: String =
        grade.notes.iter().map(|note| format!("Note: {}\n", printable(&note.text))).collect();
    let errors = grade
        .errors
        .iter()
        .filter(|error| grade.notes.iter().all(|note| note.text != error.message));
    heading.unwrap_or_default() + &notes + &account(errors.chain(&grade.warnings), &grade.output)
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

#[derive(Serialize)]
struct GradescopeResults<'a> {
    score: Value,
    output: String,
    output_format: &'a str,
    tests: Vec<GradescopeTest<'a>>,
}

#[derive(Serialize)]
struct GradescopeTest<'a> {
    #[serde(flatten)]
    problem: ProblemScore<'a>,
    output: String,
    output_format: &'a str,
    visibility: &'a str,
}

/// Gradescope's `results.json`.
pub fn gradescope(grade: &Grade) -> String {
    let output_format = "text";
    let tests = grade.marks.iter().map(|marks| GradescopeTest {
        problem: ProblemScore { file: None, ..problem_score(marks) },
        output: problem_account(marks),
        output_format,
        visibility: if marks.is_hidden { "after_published" } else { "visible" },
    });
    let (score, output) = (number(grade.score()), submission_account(grade));
    let results = GradescopeResults { score, output, output_format, tests: tests.collect() };
    format!("{:#}\n", to_value(results))
}
