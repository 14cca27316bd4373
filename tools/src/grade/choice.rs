//! Chooses which of a student's files to run for each problem.
//!
//! Most students have one file, and there is no choice. With several, one may redefine what another
//! relies on, as an exercise that builds its own `cons` does. So the file that defines the answer is
//! first run alone, with only the files that it turns out to need. If that loses marks, it is run again
//! after all the others. The best run counts.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use kamin_core::abbreviate;

use super::Rubric;
use super::attempt::{Attempt, Order, Outcome};
use super::contents::Definition;
use super::marks::{Grade, Marks};
use super::problem::Problem;
use super::script::{Names, Script};
use super::unknown::causes;
use super::warnings::Concern;
use super::work::{FileIndex, Work};
use crate::diagnostic::Diagnostic;
use crate::session::Runaways;
use crate::text::some_of;

/// The most files that are tried as the one that answers a problem.
const MAX_VERSIONS: usize = 8;
/// The most times that a file is run again, with others that define what it lacked.
const MAX_ROUNDS: usize = 8;
/// The most files that are run alone, to see whether their errors are their own.
const MAX_FILES_RUN_AGAIN: usize = 20;

/// Some files, in the order that they ran, and what came of it.
struct Run {
    files: Vec<FileIndex>,
    outcome: Outcome,
    marks: Marks,
}

impl Run {
    /// A run that lacked no name is the better one to explain a failure.
    fn merit(&self) -> (usize, bool) {
        (self.marks.passed(), self.marks.unknown_names().next().is_none())
    }

    fn is_perfect(&self) -> bool {
        self.marks.failures().next().is_none()
    }
}

/// Marks one student's problems, one after another.
pub(super) struct Marker<'a> {
    rubric: &'a Rubric,
    work: &'a Work,
    grade: Grade,
    /// What has been found to loop, in each column and among each set of files.
    runaways: HashMap<(String, Vec<FileIndex>), Runaways>,
    /// The columns in which the student's own errors have been gathered.
    surveyed: HashSet<String>,
}

impl<'a> Marker<'a> {
    pub(super) fn new(rubric: &'a Rubric, work: &'a Work) -> Self {
        let errors = work.errors.iter().map(Diagnostic::error).collect();
        let grade = Grade {
            errors,
            notes: work.notes.clone(),
            has_nothing_to_run: !work.has_code(),
            ..Grade::default()
        };
        Self { rubric, work, grade, runaways: HashMap::new(), surveyed: HashSet::new() }
    }

    pub(super) fn finish(mut self) -> Grade {
        // The student reads these notes, so they tell nothing of a hidden problem.
        let causes =
            Grade::losses(self.grade.visible()).into_keys().filter(|it| it.is_in_submission);
        let texts: Vec<String> = causes
            .map(|it| format!("the unknown name `{}` cost marks", abbreviate(&it.name)))
            .collect();
        self.grade.notes.extend(texts.into_iter().map(|text| Concern::UnknownName.note(text)));
        self.grade
    }

    /// Marks a submission by the checks that it has itself.
    pub(super) fn mark_own_checks(&mut self) {
        let problem = Problem::unnamed();
        let Run { mut outcome, marks, .. } = self.run(&self.work.graded, &problem, None);
        let verdicts = std::mem::take(&mut outcome.verdicts);
        self.grade.include(outcome);
        self.grade.marks.push(Marks { verdicts, causes: marks.causes, ..Marks::of(&problem) });
    }

    pub(super) fn mark(&mut self, script: &Script) {
        let (work, problem) = (self.work, &script.problem);
        let run = match problem.file.as_ref().map(|name| (name, work.named.get(name))) {
            _ if work.graded.is_empty() => self.run_nothing(script, "there is nothing to run"),
            Some((_, Some(files))) => self.run(files, problem, Some(script)),
            Some((name, None)) => {
                let cause = format!("there is no {}", name.display());
                self.grade.add_note(Concern::NothingToRun.note(format!(
                    "nothing to run for problem `{}`: {cause}",
                    abbreviate(&problem.name)
                )));
                self.run_nothing(script, &cause)
            }
            None => self.best_run(script),
        };
        self.note_repeated_definitions(script, &run.files);
        run.marks.notes.iter().for_each(|note| self.grade.add_note(note.clone()));
        let has_choice = work.graded.len() > 1 || work.eligible.len() > 1;
        if self.surveyed.insert(column_of(problem)) {
            let is_whole = !has_choice && run.files == work.graded;
            let outcome = if is_whole { run.outcome } else { self.survey(problem) };
            self.grade.include(outcome);
        }
        let has_answer = |&&file: &&FileIndex| {
            problem.file.is_some()
                || script.sought.iter().flatten().any(|name| work.defines(file, name))
        };
        let file =
            run.files.last().filter(|_| has_choice).filter(has_answer).map(|&file| work.name(file));
        self.grade.marks.push(Marks { file, ..run.marks });
    }

    fn run(&mut self, files: &[FileIndex], problem: &Problem, script: Option<&Script>) -> Run {
        let mut set = files.to_vec();
        set.sort();
        let runaways = self.runaways.entry((column_of(problem), set)).or_default();
        let no_answers = Names::new();
        let answers = script.map_or(&no_answers, |script| &script.answers);
        let wants_messages = script.is_none() || !self.surveyed.contains(&column_of(problem));
        let order = Order { files, problem, answers, wants_messages };
        let mut attempt = Attempt::run(self.rubric, self.work, order, runaways);
        let outcome = std::mem::take(&mut attempt.outcome);
        let model =
            self.rubric.solution.as_ref().and_then(|model| model.marks.get(self.grade.marks.len()));
        let marks = match script {
            Some(script) => attempt.check(script, model),
            None => {
                Marks { causes: causes(&attempt.session, &outcome.verdicts), ..Marks::default() }
            }
        };
        Run { files: files.to_vec(), outcome, marks }
    }

    /// A row with no work has the same checks as any other, and fails them all.
    fn run_nothing(&mut self, script: &Script, cause: &str) -> Run {
        let mut run = self.run(&[], &script.problem, Some(script));
        run.marks.errors.clear();
        run.marks.causes.clear();
        for verdict in &mut run.marks.verdicts {
            verdict.failure = Some(Diagnostic::error(cause.to_string()).failing_check());
        }
        run
    }

    fn best_run(&mut self, script: &Script) -> Run {
        let (work, problem) = (self.work, &script.problem);
        let (names, versions) = self.versions(script);
        let tried = &versions[..versions.len().min(MAX_VERSIONS)];
        let (mut best, mut orders) = (None::<Run>, HashSet::new());
        let alone = tried.iter().map(|&file| (file, true));
        for (file, is_alone) in alone.chain(tried.iter().map(|&file| (file, false))) {
            let run = match (is_alone, all_ending_with(work, file)) {
                (true, _) => self.run_with_what_it_needs(file, problem, Some(script)),
                (false, files) if !orders.contains(&files) => {
                    self.run(&files, problem, Some(script))
                }
                _ => continue,
            };
            orders.insert(run.files.clone());
            best = best.filter(|best| best.merit() >= run.merit()).or(Some(run));
            if best.as_ref().is_some_and(Run::is_perfect) {
                break;
            }
        }
        let best = best.unwrap_or_else(|| self.run(&work.roots, problem, Some(script)));
        if let Some((name, files)) =
            names.iter().map(|name| (name, self.definers(name))).find(|(_, files)| files.len() > 1)
        {
            let files: Vec<String> = files.into_iter().map(|file| work.name(file)).collect();
            let among = if versions.len() > tried.len() {
                format!(" of the first {MAX_VERSIONS}")
            } else {
                String::new()
            };
            let chosen = best.files.last().map(|&file| work.name(file)).unwrap_or_default();
            self.grade.add_note(Concern::Versions.note(format!(
                "`{}` is defined in {}: the best{among} counts, which is {chosen}",
                abbreviate(name),
                some_of(&files)
            )));
        }
        best
    }

    /// The names that tell where a problem's answer is, and the files that define any, likeliest first.
    fn versions<'s>(&self, script: &'s Script) -> (&'s Names, Vec<FileIndex>) {
        for names in &script.sought {
            // How many of the names each file defines, and how many files share the rarest of those.
            let mut found = HashMap::<FileIndex, (usize, usize)>::new();
            for definers in names.iter().map(|name| self.definers(name)) {
                for &file in &definers {
                    let (count, sharers) = found.entry(file).or_insert((0, usize::MAX));
                    (*count, *sharers) = (*count + 1, definers.len().min(*sharers));
                }
            }
            // An earlier upload must not run last, and so bring back an answer that has been replaced.
            found.retain(|&file, _| {
                !self.work[file].replaced.iter().any(|name| names.contains(name))
            });
            let mut files: Vec<FileIndex> = found.keys().copied().collect();
            files.sort_by_key(|file| (found[file].1, Reverse(found[file].0), *file));
            if !files.is_empty() {
                return (names, files);
            }
        }
        (&script.sought[0], Vec::new())
    }

    fn definers(&self, name: &str) -> Vec<FileIndex> {
        self.work
            .eligible
            .iter()
            .copied()
            .filter(|&file| self.work[file].contents.defines(name))
            .filter(|&file| !self.work[file].replaced.iter().any(|old| old == name))
            .collect()
    }

    /// Runs `last`, after the files that define the names which it lacks.
    fn run_with_what_it_needs(
        &mut self,
        last: FileIndex,
        problem: &Problem,
        script: Option<&Script>,
    ) -> Run {
        let mut files = vec![last];
        self.add_definers(&mut files, script.iter().flat_map(|script| &script.sought[0]));
        let mut run = self.run(&files, problem, script);
        for _ in 0..MAX_ROUNDS {
            let unknown = run.outcome.errors.iter().filter_map(|error| error.unknown_name.as_ref());
            self.add_definers(&mut files, unknown.chain(run.marks.unknown_names()));
            if files == run.files || (script.is_some() && run.is_perfect()) {
                break;
            }
            run = self.run(&files, problem, script);
        }
        run
    }

    /// Adds a file for each name that `files` do not define, and keeps their last one last. Of several it
    /// takes the nearest before that one, since an exercise builds on those before it.
    fn add_definers<'n>(
        &self,
        files: &mut Vec<FileIndex>,
        names: impl Iterator<Item = &'n String>,
    ) {
        let Some(&last) = files.last() else { return };
        for name in names {
            if !files.iter().any(|&file| self.work.defines(file, name)) {
                let definers = self.definers(name);
                files.extend(definers.iter().rfind(|&&file| file < last).or(definers.first()));
            }
        }
        files.sort_by_key(|&file| (file == last, file));
    }

    /// Runs all the files for their errors, and leaves out those that one file has only caused in another.
    fn survey(&mut self, problem: &Problem) -> Outcome {
        let (work, problem) = (self.work, problem.without_rules());
        let mut whole = self.run(&work.graded, &problem, None).outcome;
        let is_in = |error: &Diagnostic, file: FileIndex| {
            error.place.as_ref().is_some_and(|place| place.file == work[file].program.name)
        };
        let faulty: Vec<FileIndex> = work
            .graded
            .iter()
            .copied()
            .filter(|&file| whole.errors.iter().any(|error| is_in(error, file)))
            .collect();
        for &file in faulty.iter().take(MAX_FILES_RUN_AGAIN).filter(|_| work.graded.len() > 1) {
            let mut own = self.run_with_what_it_needs(file, &problem, None).outcome.errors;
            let is_known = |error: &Diagnostic| {
                whole.errors.iter().any(|known| known.summary() == error.summary())
            };
            own.retain(|error| {
                is_in(error, file) && (error.unknown_name.is_none() || is_known(error))
            });
            let first =
                whole.errors.iter().position(|error| is_in(error, file)).unwrap_or_default();
            whole.errors.retain(|error| !is_in(error, file));
            whole.errors.splice(first..first, own);
        }
        whole
    }

    fn note_repeated_definitions(&mut self, script: &Script, files: &[FileIndex]) {
        let Some(&file) = files.last() else { return };
        let definitions = &self.work[file].contents.definitions;
        for name in script.sought.iter().flatten() {
            let function = Definition::Function(name.clone());
            if let count @ 2.. = definitions.iter().filter(|&other| *other == function).count() {
                let (name, file) = (abbreviate(name), self.work.name(file));
                let note = format!("`{name}` is defined {count} times in {file}: the last counts");
                self.grade.add_note(Concern::Versions.note(note));
            }
        }
    }
}

fn column_of(problem: &Problem) -> String {
    problem.column.as_ref().map(|column| column.name.clone()).unwrap_or_default()
}

/// The whole program, with `file` at its end, or else the file that loads it.
fn all_ending_with(work: &Work, file: FileIndex) -> Vec<FileIndex> {
    let mut roots = work.roots.clone();
    roots.sort_by_cached_key(|&root| (root == file, work.with_loads(&[root]).contains(&file)));
    roots
}
