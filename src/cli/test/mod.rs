//! `kamin test`: runs many submissions against checks.

mod archive;
mod class;
mod feedback;
mod rubrics;
mod window;

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::ProgressBar;
use kamin_core::{Dialect, Pass, Scope};
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::grade::gradebook::Gradebook;
use kamin_tools::grade::report::{self, Table};
use kamin_tools::grade::roster::{Skipped, Student};
use kamin_tools::grade::{Grade, Warnings};

use self::class::{Class, Layout};
use self::rubrics::Rubrics;
use super::choices::{DIALECT, PASS, SCOPE};
use super::{Budget, Fatal, Status};
use crate::console::Console;
use crate::disk;
use crate::repl::interrupt_flag;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kamin test homework.sch                      run a file's own checks
  kamin test --checks checks.sch submissions/  grade a class
  kamin test --checks checks.sch --solution model.sch --students folders class/ --csv
  kamin test --checks checks.scm --students canvas submissions.zip --gradebook grades.csv --column HW1

By default each form and each check may take 20000000 steps and 256 MiB.
Exit status: 0 if everything passed, 1 if not, and 2 for a slip in the checks.")]
pub(crate) struct Args {
    /// Submissions: files, or folders and zip files to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Run this file after each submission, and count its checks instead of the submission's own
    #[arg(long, value_name = "FILE")]
    checks: Option<PathBuf>,
    /// Code that the students were handed, which runs before each submission
    #[arg(long, value_name = "FILE")]
    library: Option<PathBuf>,
    /// A model solution, a file or a folder, which must get full marks
    #[arg(long, value_name = "PATH", requires = "checks")]
    solution: Option<PathBuf>,
    /// Grade only this problem of the checks
    #[arg(long, value_name = "NAME", requires = "checks")]
    problem: Option<String>,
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
    /// Print CSV instead of a table, with a column for each problem
    #[arg(long, group = "format")]
    csv: bool,
    /// Print this export of Canvas's gradebook, or Moodle's grading worksheet, with the grades filled in
    #[arg(long, value_name = "FILE", group = "format")]
    gradebook: Option<PathBuf>,
    /// The assignment to fill in, in Canvas's gradebook
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// Leave out Canvas's other assignments, so that the import cannot undo later changes to them
    #[arg(long, requires = "gradebook")]
    column_only: bool,
    /// Print Gradescope's results.json, for one student's file or folder
    #[arg(long, group = "format")]
    gradescope: bool,
    /// Write a text file for each student in this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    #[command(flatten)]
    budget: Budget,
}

/// The size of the largest gradebook.
const MAX_GRADEBOOK_MIB: u64 = 32;

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let gradebook = args.gradebook.as_deref().map(|path| read_gradebook(path, args)).transpose()?;
    let class = Class::find(args, gradebook.as_ref())?;
    let rubrics = Rubrics::new(args, &class)?;
    let Class { students, mut skipped, .. } = class;
    let feedback_files =
        args.feedback.as_deref().map(|folder| feedback::prepare(folder, &students)).transpose()?;

    let is_table = !(args.json || args.junit || args.csv || args.gradescope || gradebook.is_some());
    let table = is_table.then(|| {
        Table::new(&students, rubrics.have_problems()).with_dialects(rubrics.go_by_student)
    });
    table.iter().try_for_each(|table| console.write_all(table.header().as_bytes()))?;
    let grade = |index: usize| rubrics.grade(index, &students[index]);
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

    let mut warnings = Warnings::new(rubrics.warnings(), &skipped, &grades);
    let ungraded = students.iter().zip(is_graded).filter(|(_, is_graded)| !is_graded);
    skipped.extend(ungraded.map(|(Student { path, .. }, _)| Skipped {
        path: path.clone(),
        reason: "the run was interrupted".to_owned(),
    }));
    match gradebook {
        // In a gradebook, a student who was not reached would seem to have handed nothing in.
        Some(_) if grades.len() < students.len() => {}
        Some(mut gradebook) => {
            console.write_all(&gradebook.fill_in(&grades).map_err(io::Error::from)?)?;
            warnings.append(gradebook.warnings);
        }
        None => console.write_all(&summary(args, &grades, &skipped)?)?,
    }
    warnings.into_iter().try_for_each(|line| console.report(&Diagnostic::warning(line)))?;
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

fn read_gradebook(path: &Path, args: &Args) -> Result<Gradebook, Fatal> {
    let (mut bytes, limit) = (Vec::new(), MAX_GRADEBOOK_MIB << 20);
    let gradebook = match std::fs::File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    {
        Ok(length) if length as u64 > limit => Err(format!("it is over {MAX_GRADEBOOK_MIB} MiB")),
        Ok(_) => Gradebook::read(&bytes, args.column.as_deref()),
        Err(error) => Err(error.to_string()),
    };
    let mut gradebook = gradebook
        .map_err(|cause| Fatal::Usage(format!("cannot fill in {}: {cause}", disk::shown(path))))?;
    if args.column_only {
        gradebook.keep_column_only();
    }
    Ok(gradebook)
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
