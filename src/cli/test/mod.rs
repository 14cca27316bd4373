//! `kamin test`: runs many submissions against checks.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;
use kamin_core::{Dialect, Pass, Scope};
use kamin_tools::grade::{Grade, Rubric, report, require_readable};
use kamin_tools::input::{InputError, Unreadable};

use super::choices::{DIALECT, PASS, SCOPE};
use super::{Budget, Fatal, Status};
use crate::console::Console;
use crate::disk::{self, host};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kamin test homework.sch                      run a file's own checks
  kamin test --checks checks.sch submissions/  grade a class

By default each form and each check may take 20000000 steps, and a submission five times that,
256 MiB, and 1 MiB of output. Exit status: 0 if everything passed, and otherwise 1.")]
pub(crate) struct Args {
    /// Submissions: files, or folders to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Run this file after each submission, and count its checks instead of the submission's own
    #[arg(long, value_name = "FILE")]
    checks: Option<PathBuf>,
    /// The dialect, if the names of the files do not tell
    #[arg(long, value_parser = DIALECT)]
    dialect: Option<Dialect>,
    /// Leave out every name that the book's language does not have
    #[arg(long)]
    strict: bool,
    /// Start with (use prelude), in scheme and sasl
    #[arg(long)]
    prelude: bool,
    /// How to pass parameters, in basic and scheme
    #[arg(long, value_name = "STRATEGY", value_parser = PASS, default_value_t)]
    pass: Pass,
    /// Where to look for free variables, in basic and scheme
    #[arg(long, value_name = "RULE", value_parser = SCOPE, default_value_t)]
    scope: Scope,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Print JUnit XML instead of a table
    #[arg(long, conflicts_with = "json")]
    junit: bool,
    #[command(flatten)]
    budget: Budget,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let host = host();
    let checks = args.checks.as_deref().map(disk::read).transpose()?;

    let common_dialect = args.dialect.or_else(|| host.dialect_of(args.checks.as_deref()?));
    let submissions = find_submissions(args, common_dialect)?;
    if let Some(checks) = &checks
        && let Some(dialect) =
            common_dialect.or_else(|| submissions.iter().find_map(|path| host.dialect_of(path)))
    {
        require_readable(checks, dialect).map_err(Fatal::Usage)?;
    }
    let grade = |path: &PathBuf| {
        let Some(dialect) = args.dialect.or_else(|| host.dialect_of(path)).or(common_dialect)
        else {
            return Grade::unrun(path, "the file's name does not tell its dialect: give --dialect");
        };
        let mut settings = args.budget.bounded_settings();
        settings.strict = args.strict;
        if dialect.has_strategies {
            (settings.pass, settings.scope) = (args.pass, args.scope);
        }
        Rubric {
            host: &host,
            dialect,
            settings,
            checks: checks.as_ref(),
            has_prelude: args.prelude,
        }
        .grade_file(path)
    };
    let grades = in_parallel(&submissions, grade);
    let report = match (args.json, args.junit) {
        (true, _) => report::json(&grades),
        (_, true) => report::junit(&grades),
        _ => report::table(&grades),
    };
    console.note_failure_if(!grades.iter().all(Grade::is_perfect));
    console.write_all(report.as_bytes())?;
    Ok(Status::failed_if(console.has_failed()))
}

/// The files named, and those of the dialect under the folders named, in order.
fn find_submissions(args: &Args, dialect: Option<Dialect>) -> Result<Vec<PathBuf>, Fatal> {
    let unreadable = |path: &Path, cause| Unreadable {
        name: path.display().to_string(),
        cause: InputError::Io(cause),
    };
    let checks = args.checks.as_ref().and_then(|path| path.canonicalize().ok());
    let is_submission = |path: &Path| {
        host()
            .dialect_of(path)
            .is_some_and(|found| dialect.is_none_or(|wanted| wanted.name == found.name))
    };
    let mut files = Vec::new();
    for path in &args.paths {
        if !path.metadata().map_err(|cause| unreadable(path, cause))?.is_dir() {
            files.push(path.clone());
            continue;
        }
        let (first, mut folders) = (files.len(), vec![path.clone()]);
        while let Some(folder) = folders.pop() {
            for entry in folder.read_dir().map_err(|cause| unreadable(&folder, cause))?.flatten() {
                // Hidden files are what editors and archivers leave behind. Links to folders are not followed.
                match entry.file_type() {
                    _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                    Ok(kind) if kind.is_dir() => folders.push(entry.path()),
                    _ if is_submission(&entry.path()) => files.push(entry.path()),
                    _ => {}
                }
            }
        }
        files[first..].sort();
    }
    files.retain(|path| checks.is_none() || path.canonicalize().ok() != checks);
    if files.is_empty() {
        let paths: Vec<String> = args.paths.iter().take(5).map(|path| disk::shown(path)).collect();
        return Err(Fatal::Usage(format!("found no submissions in {}", paths.join(", "))));
    }
    Ok(files)
}

/// Grades on every core, with a progress bar if standard error is a terminal.
fn in_parallel(submissions: &[PathBuf], grade: impl Fn(&PathBuf) -> Grade + Sync) -> Vec<Grade> {
    let (progress, next, done) =
        (ProgressBar::new(submissions.len() as u64), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(result) = submissions.get(index).map(&grade) else { return };
            done.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push((index, result));
            progress.inc(1);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..std::thread::available_parallelism().map_or(1, usize::from) {
            // If no thread can be started, this one does the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    progress.finish_and_clear();
    let mut done = done.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, grade)| grade).collect()
}
