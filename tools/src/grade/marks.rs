//! What grading finds.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use super::attempt::Outcome;
use super::problem::Problem;
use super::roster::Student;
use super::unknown::Unknown;
use super::warnings::{Concern, Note};
use crate::diagnostic::Diagnostic;
use crate::session::Verdict;

/// How one submission did on one problem.
#[derive(Default)]
pub(crate) struct Marks {
    pub(crate) name: String,
    /// In an exercise, the column that its checks ran in.
    pub(crate) column: String,
    /// The file that it was graded from, if there was a choice.
    pub(crate) file: Option<String>,
    /// Without these, each check is worth 1.
    pub(crate) points: Option<f64>,
    pub(crate) is_hidden: bool,
    /// What went wrong in the forms that set its checks up.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) verdicts: Vec<Verdict>,
    /// For each check that failed for want of a name, the name that began the trouble.
    pub(crate) causes: Vec<Unknown>,
    pub(crate) notes: Vec<Note>,
    /// The start of what its checks printed.
    pub(crate) output: String,
}

impl Marks {
    /// Marks for `problem`, with no verdicts yet.
    pub(super) fn of(problem: &Problem) -> Self {
        let Problem { points, is_hidden, .. } = *problem;
        Self { name: problem.name.clone(), points, is_hidden, ..Self::default() }
    }

    pub(super) fn passed(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.failure.is_none()).count()
    }

    pub(super) fn unknown_names(&self) -> impl Iterator<Item = &String> {
        self.failures().filter_map(|failure| failure.unknown_name.as_ref())
    }

    pub(super) fn max_score(&self) -> f64 {
        self.points.unwrap_or(self.verdicts.len() as f64)
    }

    pub(super) fn score(&self) -> f64 {
        self.max_score() * self.passed() as f64 / self.verdicts.len().max(1) as f64
    }

    pub(super) fn failures(&self) -> impl Iterator<Item = &Diagnostic> {
        self.errors
            .iter()
            .chain(self.verdicts.iter().filter_map(|verdict| verdict.failure.as_ref()))
    }
}

/// How one submission did.
#[derive(Default)]
pub struct Grade {
    pub(crate) student: Student,
    /// The language that it was graded in, and the files that were run.
    pub(super) dialect: Option<&'static str>,
    pub(super) files: Vec<PathBuf>,
    /// Whatever might make its marks wrong, such as a file that was left out.
    pub(super) notes: Vec<Note>,
    pub(super) has_nothing_to_run: bool,
    /// What went wrong in the submission's own forms.
    pub(crate) errors: Vec<Diagnostic>,
    /// Slips that cost nothing.
    pub warnings: Vec<Diagnostic>,
    /// The start of what those forms printed.
    pub(crate) output: String,
    pub(crate) marks: Vec<Marks>,
}

impl Grade {
    /// The grade of a submission that cannot be run.
    pub fn unrun(student: &Student, why: &str) -> Self {
        let note = Concern::NothingToRun.note(format!("nothing to run: {why}"));
        let notes = student.notes.iter().cloned().chain([note]).collect();
        let files = student.files.iter().filter(|_| student.is_one_file).cloned().collect();
        Self {
            student: student.clone(),
            errors: vec![Diagnostic::error(why)],
            notes,
            files,
            has_nothing_to_run: true,
            ..Self::default()
        }
    }

    pub(super) fn add_note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Adds what came of the submission's own forms in one column.
    pub(super) fn include(&mut self, outcome: Outcome) {
        if self.marks.is_empty() {
            (self.warnings, self.output) = (outcome.warnings, outcome.output);
        }
        self.add_errors(outcome.errors);
    }

    pub(super) fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.marks.iter().flat_map(|marks| &marks.verdicts)
    }

    /// How many checks there were.
    pub fn total(&self) -> usize {
        self.verdicts().count()
    }

    /// How many checks it passed.
    pub fn passed(&self) -> usize {
        self.marks.iter().map(Marks::passed).sum()
    }

    pub(super) fn score(&self) -> f64 {
        self.marks.iter().map(Marks::score).sum()
    }

    pub(super) fn max_score(&self) -> f64 {
        self.marks.iter().map(Marks::max_score).sum()
    }

    /// The points that each unknown name has cost in `problems`.
    pub(super) fn losses<'a>(
        problems: impl Iterator<Item = &'a Marks>,
    ) -> BTreeMap<&'a Unknown, f64> {
        let mut losses = BTreeMap::new();
        for marks in problems.filter(|marks| marks.max_score() > 0.0) {
            for cause in &marks.causes {
                *losses.entry(cause).or_default() +=
                    marks.max_score() / marks.verdicts.len() as f64;
            }
        }
        losses
    }

    /// Whether it had no error, and failed no check.
    pub fn is_perfect(&self) -> bool {
        self.errors.is_empty() && self.marks.iter().all(|marks| marks.failures().next().is_none())
    }

    /// Its errors and then its failed checks, with each mistake once.
    pub(crate) fn mistakes(&self) -> Vec<&Diagnostic> {
        distinct(self.errors.iter().chain(self.marks.iter().flat_map(Marks::failures)))
    }

    /// The same, without those in hidden problems.
    pub fn visible_mistakes(&self) -> Vec<&Diagnostic> {
        distinct(self.errors.iter().chain(self.visible().flat_map(Marks::failures)))
    }

    /// The start of what was printed, outside hidden problems.
    pub fn visible_output(&self) -> String {
        self.visible().fold(self.output.clone(), |output, marks| output + &marks.output)
    }

    pub(crate) fn visible(&self) -> impl Iterator<Item = &Marks> {
        self.marks.iter().filter(|marks| !marks.is_hidden)
    }

    /// Adds errors that it does not have yet. Each run of a submission mostly has the same.
    pub(crate) fn add_errors(&mut self, errors: impl IntoIterator<Item = Diagnostic>) {
        let known: HashSet<String> = self.errors.iter().map(Diagnostic::summary).collect();
        self.errors.extend(errors.into_iter().filter(|error| !known.contains(&error.summary())));
    }
}

/// Leaves out a failure with the same message as an earlier one. After an error, a name that the checks
/// find unknown is most likely one whose definition had the error.
pub(super) fn distinct<'a>(
    failures: impl IntoIterator<Item = &'a Diagnostic>,
) -> Vec<&'a Diagnostic> {
    let (mut seen, mut has_had_error) = (HashSet::new(), false);
    let is_new = |failure: &&'a Diagnostic| {
        has_had_error |= !failure.is_failed_check;
        let is_sequel = has_had_error && failure.is_failed_check && failure.unknown_name.is_some();
        seen.insert(failure.cause()) && !is_sequel
    };
    failures.into_iter().filter(is_new).collect()
}
