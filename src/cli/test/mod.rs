//! `kamin test`: runs many submissions against checks.

mod class;
mod feedback;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::ProgressBar;
use kamin_core::{Dialect, Pass, Scope};
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::grade::report::{self, Table};
use kamin_tools::grade::roster::{Skipped, Student};
use kamin_tools::grade::{Grade, Rubric};

use self::class::{Class, Layout};
use super::choices::{DIALECT, PASS, SCOPE};
use super::{Budget, Fatal, Status};
use crate::console::Console;
use crate::disk::{self, host};
use crate::repl::interrupt_flag;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kamin test homework.sch                      run a file's own checks
  kamin test --checks checks.sch submissions/  grade a class
  kamin test --checks checks.sch --solution model.sch --students folders class/ --csv

By default each form and each check may take 20000000 steps and 256 MiB.
Exit status: 0 if everything passed, 1 if not, and 2 for a slip in the checks.")]
pub(crate) struct Args {
    /// Submissions: files, or folders to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Run this file after each submission, and count its checks instead of the submission's own
    #[arg(long, value_name = "FILE")]
    checks: Option<PathBuf>,
    /// Code that the students were handed, which runs before each submission
    #[arg(long, value_name = "FILE")]
    library: Option<PathBuf>,
    /// A model solution, which must get full marks. A check may take 100 times its steps
    #[arg(long, value_name = "FILE", requires = "checks")]
    solution: Option<PathBuf>,
    /// Make a row for each student, and not for each file
    #[arg(long, value_name = "LAYOUT")]
    students: Option<Layout>,
    /// The one file of each student's to run [default: each that no other loads]
    #[arg(long, value_name = "NAME")]
    entry: Option<PathBuf>,
    /// The dialect, if the names of the files do not tell
    #[arg(long, value_parser = DIALECT)]
    dialect: Option<Dialect>,
    /// Leave out every name that the book's language does not have
    #[arg(long)]
    strict: bool,
    /// Start with (use prelude), in scheme and sasl
    #[arg(long)]
    prelude: bool,
    /// How to pass parameters, in a dialect that has the choice
    #[arg(long, value_name = "STRATEGY", value_parser = PASS, default_value_t)]
    pass: Pass,
    /// Where to look for free variables, in a dialect that has the choice
    #[arg(long, value_name = "RULE", value_parser = SCOPE, default_value_t)]
    scope: Scope,
    /// Print JSON instead of a table
    #[arg(long, group = "format")]
    json: bool,
    /// Print JUnit XML instead of a table
    #[arg(long, group = "format")]
    junit: bool,
    /// Print a gradebook instead of a table
    #[arg(long, group = "format")]
    csv: bool,
    /// Print Gradescope's results.json, for one student's file or folder
    #[arg(long, group = "format")]
    gradescope: bool,
    /// Write a text file for each student in this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    #[command(flatten)]
    budget: Budget,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let Class { students, dialects, mut skipped } = Class::find(args)?;
    let mut rubrics = HashMap::new();
    for dialect in dialects.iter().flatten() {
        if !rubrics.contains_key(dialect.name) {
            rubrics.insert(dialect.name, rubric(args, *dialect)?);
        }
    }
    for Skipped { path, reason } in &skipped {
        console.report(&Diagnostic::warning(format!("skipped {}: {reason}", path.display())))?;
    }
    let feedback_files =
        args.feedback.as_deref().map(|folder| feedback::prepare(folder, &students)).transpose()?;

    let is_table = !(args.json || args.junit || args.csv || args.gradescope);
    let table = is_table.then(|| Table::new(&students, rubrics.values().any(Rubric::has_problems)));
    table.iter().try_for_each(|table| console.write_all(table.header().as_bytes()))?;
    let grade = |index: usize| match dialects[index] {
        Some(dialect) => rubrics[dialect.name].grade(&students[index]),
        None => Grade::unrun(
            &students[index],
            "the file's name does not tell its dialect: give --dialect",
        ),
    };
    let (mut grades, mut is_graded) = (Vec::new(), vec![false; students.len()]);
    in_parallel(students.len(), grade, |index, grade| {
        console.note_failure_if(!grade.is_perfect());
        if let Some(table) = &table {
            console.write_all(table.row(&grade).as_bytes()).and_then(|()| console.flush())?;
        }
        feedback_files.iter().try_for_each(|files| feedback::write(&files[index], &grade))?;
        is_graded[index] = true;
        grades.push(grade);
        Ok(())
    })?;

    let ungraded = students.iter().zip(is_graded).filter(|(_, is_graded)| !is_graded);
    skipped.extend(ungraded.map(|(Student { path, .. }, _)| Skipped {
        path: path.clone(),
        reason: "the run was interrupted".to_owned(),
    }));
    console.write_all(&summary(args, &grades, &skipped)?)?;
    if grades.len() < students.len() {
        console.report(&Diagnostic::error(format!(
            "interrupted: only {} of {} were graded",
            grades.len(),
            students.len()
        )))?;
        return Ok(Status::Failed);
    }
    Ok(Status::failed_if(console.has_failed()))
}

/// An error is a slip of the instructor's.
fn rubric(args: &Args, dialect: Dialect) -> Result<Rubric, Fatal> {
    let mut settings = args.budget.bounded_settings();
    settings.strict = args.strict;
    if dialect.has_strategies {
        (settings.pass, settings.scope) = (args.pass, args.scope);
    }
    let mut rubric = Rubric::new(&host(), dialect, settings);
    (rubric.has_prelude, rubric.interrupt) = (args.prelude, interrupt_flag());
    if let Some(checks) = &args.checks {
        rubric = rubric.with_checks(&disk::read(checks)?).map_err(Fatal::Usage)?;
    }
    if let Some(library) = &args.library {
        rubric = rubric.with_library(&disk::read(library)?).map_err(Fatal::Usage)?;
    }
    match &args.solution {
        Some(solution) => rubric.with_solution(solution).map_err(Fatal::Usage),
        None => Ok(rubric),
    }
}

/// What is printed once the grading is over.
fn summary(args: &Args, grades: &[Grade], skipped: &[Skipped]) -> io::Result<Vec<u8>> {
    let text = match args {
        Args { csv: true, .. } => return Ok(report::gradebook(grades)?),
        Args { json: true, .. } => report::json(grades, skipped),
        Args { junit: true, .. } => report::junit(grades),
        Args { gradescope: true, .. } => grades.iter().map(report::gradescope).collect(),
        _ => Table::footer(grades),
    };
    Ok(text.into_bytes())
}

/// Grades on every core, and hands on each grade as soon as those before it are done. After an
/// interrupt it hands on those that were finished.
fn in_parallel(
    count: usize,
    grade: impl Fn(usize) -> Grade + Sync,
    mut deliver: impl FnMut(usize, Grade) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    let (progress, next, interrupt) =
        (ProgressBar::new(count as u64), AtomicUsize::new(0), interrupt_flag());
    let work = |done: mpsc::Sender<_>| {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
        {
            let grade = grade(index);
            if interrupt.load(Ordering::Relaxed) || done.send((index, grade)).is_err() {
                return;
            }
        }
    };
    let result = std::thread::scope(|scope| {
        let (done, finished) = mpsc::channel();
        let start = |done| std::thread::Builder::new().spawn_scoped(scope, move || work(done));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        if (0..cores).filter_map(|_| start(done.clone()).ok()).count() == 0 {
            work(done.clone());
        }
        drop(done);
        let (mut waiting, mut due) = (BTreeMap::new(), 0);
        for (index, grade) in finished {
            waiting.insert(index, grade);
            progress.inc(1);
            while let Some(grade) = waiting.remove(&due) {
                progress.suspend(|| deliver(due, grade))?;
                due += 1;
            }
        }
        waiting
            .into_iter()
            .try_for_each(|(index, grade)| progress.suspend(|| deliver(index, grade)))
    });
    progress.finish_and_clear();
    result
}
