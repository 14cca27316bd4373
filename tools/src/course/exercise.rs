//! One exercise, as it is written in `course/`. `docs/course.md` has the format.

use std::path::Path;

use kamin_core::Dialect;

use super::prediction::Prediction;
use crate::grade::roster::Student;
use crate::grade::{Grade, Rubric};
use crate::host::{Host, bounded_settings};
use crate::input::Program;
use crate::strategy::Configuration;

/// A task, with its checks, a hint and a solution.
#[derive(Default)]
pub struct Exercise {
    /// The heading that it is listed under.
    pub part: String,
    /// What users call it.
    pub name: String,
    /// What the student's file is called.
    pub file: String,
    /// Its point, in a sentence.
    pub teaches: String,
    /// The text that a student starts from.
    pub starter: String,
    /// A nudge.
    pub hint: String,
    /// A text that passes.
    pub solution: String,
    /// Mistakes that its checks must catch. Each is added to the end of the solution.
    wrong_answers: Vec<String>,
    checks: Vec<(String, Rubric)>,
    predictions: Vec<Prediction>,
}

impl Exercise {
    /// Whether a file has any section of an exercise.
    pub fn is_in(source: &Program) -> bool {
        source.text.lines().any(|line| {
            [";;; teaches", ";;; starter", ";;; checks", ";;; predict"]
                .iter()
                .any(|heading| line.starts_with(heading))
        })
    }

    /// Reads an exercise, whose file's name tells its dialect.
    pub fn parse(host: &Host, part: &str, source: &Program) -> Result<Self, String> {
        let file =
            Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let name = file.rsplit_once('.').map_or(&*file, |(stem, _)| stem).to_owned();
        let dialect = host
            .dialect_of(source.path.as_deref().unwrap_or(Path::new(&file)))
            .ok_or_else(|| format!("{file}: the name does not tell its dialect"))?;
        let mut exercise = Self { part: part.to_owned(), name, file, ..Self::default() };
        for section in format!("\n{}", source.text.trim_end()).split("\n;;; ").skip(1) {
            exercise
                .add_section(host, dialect, source, section)
                .map_err(|slip| format!("{}: {slip}", exercise.file))?;
        }
        if exercise.checks.is_empty() && exercise.predictions.is_empty() {
            return Err(format!("{} has no `;;; checks` section", exercise.file));
        }
        Ok(exercise)
    }

    fn add_section(
        &mut self,
        host: &Host,
        dialect: Dialect,
        source: &Program,
        section: &str,
    ) -> Result<(), String> {
        let (heading, body) = section
            .split_once('\n')
            .map_or((section, String::new()), |(heading, body)| (heading, format!("{body}\n")));
        let (title, rest) = heading.trim_end().split_once(' ').unwrap_or((heading.trim_end(), ""));
        match title {
            "teaches" => self.teaches = rest.to_owned(),
            "starter" => self.starter = body,
            "hint" => self.hint = body,
            "solution" => self.solution = body,
            "wrong" => self.wrong_answers.push(body),
            "predict" => self.predictions.push(Prediction::parse(host, rest, &body)?),
            "checks" => {
                let (mut column, mut settings) = (dialect.name, bounded_settings());
                for option in rest.split_whitespace() {
                    match option.split_once('=').map(|(key, number)| (key, number.parse())) {
                        None => column = option,
                        Some(("max-depth", Ok(frames))) => settings.max_depth = frames,
                        Some(("max-memory", Ok(mib))) => settings.max_memory_mib = mib,
                        _ => return Err(format!("`{option}` is not an option of the checks")),
                    }
                }
                let configuration = Configuration::parse(host, column)?;
                let mut checks = Program::from_text(&format!("checks in {column}"), &body);
                checks.path.clone_from(&source.path);
                let mut rubric =
                    Rubric::new(host, configuration.dialect, configuration.apply_to(settings));
                rubric.places = configuration.places;
                self.checks.push((configuration.name, rubric.with_checks(&checks)?));
            }
            _ => return Err(format!("`{title}` is not a section")),
        }
        Ok(())
    }

    /// The grades under each of the exercise's sets of checks, as one.
    pub fn grade(&self, host: &Host, path: &Path) -> Grade {
        let student = Student::of_file(host, path);
        match Program::from_file(&*host.files, path) {
            Ok(work) => self.grade_with(host, &work, |rubric| rubric.grade(&student)),
            Err(error) => Grade::unrun(&student, &error.to_string()),
        }
    }

    /// The same for work that is in no file.
    pub(crate) fn grade_text(&self, host: &Host, work: &str) -> Grade {
        let work = Program::from_text(&self.file, work);
        self.grade_with(host, &work, |rubric| rubric.grade_text(&work))
    }

    fn grade_with(&self, host: &Host, work: &Program, grade: impl Fn(&Rubric) -> Grade) -> Grade {
        let merge = |mut whole: Grade, next: Grade| {
            whole.add_errors(next.errors);
            whole.marks.extend(next.marks);
            whole
        };
        let in_column = |(column, rubric): &(String, Rubric)| {
            let mut part = grade(rubric);
            part.marks.iter_mut().for_each(|marks| marks.column.clone_from(column));
            part
        };
        let mut whole = self.checks.iter().map(in_column).reduce(merge).unwrap_or_default();
        whole.marks.extend(
            self.predictions.iter().map(|prediction| prediction.mark(host, &self.starter, work)),
        );
        whole
    }

    /// What its author must mend: a solution that fails, or a starter or wrong answer that passes.
    pub fn faults(&self, host: &Host) -> Vec<String> {
        let solved = self.grade_text(host, &self.solution);
        let mut faults: Vec<String> = solved
            .mistakes()
            .iter()
            .take(1)
            .map(|mistake| format!("the solution fails: {}", mistake.summary()))
            .collect();
        if self.grade_text(host, &self.starter).is_perfect() {
            faults.push("the starter passes".to_owned());
        }
        for (answer, number) in self.wrong_answers.iter().zip(1..) {
            let grade = self.grade_text(host, &format!("{}{answer}", self.solution));
            if grade.passed() == grade.total() {
                faults.push(format!("wrong answer {number} passes the checks"));
            }
        }
        faults
    }

    /// The names of the columns that its checks run in.
    pub(crate) fn columns(&self, most: usize) -> Vec<&str> {
        let predicted = self.predictions.iter().map(Prediction::column);
        let mut names: Vec<&str> =
            self.checks.iter().map(|(column, _)| column.as_str()).chain(predicted).collect();
        names.dedup();
        names.truncate(most);
        names
    }
}
