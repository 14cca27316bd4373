//! `kamin course`: the exercises, those built in or an instructor's own.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use kamin_tools::course::{self, Exercise};
use kamin_tools::grade::Grade;
use kamin_tools::grade::roster::is_litter;
use kamin_tools::session::tally;
use kamin_tools::text::{pad, printable};

use super::choices::EXERCISE;
use super::{Fatal, Status};
use crate::console::Console;
use crate::disk::{self, host};

/// A student mends one thing at a time, and more failures would scroll the first away.
const MAX_PROBLEMS_SHOWN: usize = 2;
const MAX_LINES_SHOWN: usize = 10;

/// How often `watch` looks at the file.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Use the exercises in this folder, and not those built in
    #[arg(long, value_name = "DIR", global = true)]
    from: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List the exercises, and say which are done in this folder
    List,
    /// Write an exercise's starter file in this folder
    Start {
        #[arg(value_parser = EXERCISE, hide_possible_values = true)]
        name: String,
    },
    /// Check your work on one exercise, or on all that you have started
    Check {
        #[arg(value_parser = EXERCISE, hide_possible_values = true)]
        name: Option<String>,
    },
    /// Check on each save, and start the next exercise when one is done
    Watch {
        #[arg(value_parser = EXERCISE, hide_possible_values = true)]
        name: Option<String>,
    },
    /// For authors: show that each solution passes, and each starter and wrong answer fails
    Verify,
    /// Show a hint
    Hint {
        #[arg(value_parser = EXERCISE, hide_possible_values = true)]
        name: String,
    },
    /// Show a solution
    Solution {
        #[arg(value_parser = EXERCISE, hide_possible_values = true)]
        name: String,
    },
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let exercises = match &args.from {
        Some(folder) => read_set(folder)?,
        None => course::exercises(&host()).map_err(Fatal::Usage)?,
    };
    let invocation = args.from.as_ref().map_or("kamin course".to_owned(), |folder| {
        format!("kamin course --from {}", disk::shown(folder))
    });
    let find = |name| course::find(&exercises, name).map_err(Fatal::Usage);
    let course = Course { exercises: &exercises, invocation };
    match &args.command {
        Command::List => course.list(console)?,
        Command::Start { name } => course.start(find(name)?, console)?,
        Command::Check { name: Some(name) } => return course.check(find(name)?, console),
        Command::Check { name: None } => return course.check_started(console),
        Command::Watch { name } => {
            course.watch(name.as_ref().map(|name| find(name)).transpose()?, console)?
        }
        Command::Verify => return course.verify(console),
        Command::Hint { name } => console.write_all(find(name)?.hint.as_bytes())?,
        Command::Solution { name } => console.write_all(find(name)?.solution.as_bytes())?,
    }
    Ok(Status::Passed)
}

/// The exercises in a folder, in the order of their files' names. A program with no sections is a
/// helper that checks may load.
fn read_set(folder: &Path) -> Result<Vec<Exercise>, Fatal> {
    let (host, shown) = (host(), disk::shown(folder));
    let entries =
        folder.read_dir().map_err(|error| Fatal::Usage(format!("cannot read {shown}: {error}")))?;
    let mut paths: Vec<PathBuf> = entries
        .flatten()
        .filter(|entry| !is_litter(&entry.file_name().to_string_lossy()))
        .map(|entry| entry.path())
        .collect();
    paths.retain(|path| host.dialect_of(path).is_some());
    paths.sort();
    let mut exercises = Vec::new();
    for path in paths {
        let source = disk::read(&path)?;
        if Exercise::is_in(&source) {
            exercises.push(Exercise::parse(&host, &shown, &source).map_err(Fatal::Usage)?);
        }
    }
    if exercises.is_empty() {
        return Err(Fatal::Usage(format!("there are no exercises in {shown}")));
    }
    Ok(exercises)
}

/// The student's file, which may leave out the exercise's number.
fn work_on(exercise: &Exercise) -> Option<&Path> {
    [&exercise.file, course::unnumbered(&exercise.file)]
        .into_iter()
        .map(Path::new)
        .find(|path| path.exists())
}

fn grade_if_started(exercise: &Exercise) -> Option<Grade> {
    Some(exercise.grade(&host(), work_on(exercise)?))
}

struct Course<'a> {
    exercises: &'a [Exercise],
    /// How a command for these exercises starts.
    invocation: String,
}

impl Course<'_> {
    fn verify(&self, console: &mut Console) -> Result<Status, Fatal> {
        for exercise in self.exercises {
            let faults = exercise.faults(&host());
            console.note_failure_if(!faults.is_empty());
            let verdict = if faults.is_empty() { "ok".to_owned() } else { faults.join("; ") };
            writeln!(console, "{} {}", pad(&printable(&exercise.name), 15), printable(&verdict))?;
        }
        Ok(Status::failed_if(console.has_failed()))
    }

    fn watch(&self, first: Option<&Exercise>, console: &mut Console) -> Result<(), Fatal> {
        for exercise in self
            .exercises
            .iter()
            .skip_while(|exercise| first.is_some_and(|first| first.name != exercise.name))
        {
            match grade_if_started(exercise) {
                Some(grade) if grade.is_perfect() => continue,
                Some(_) => {}
                None => self.start(exercise, console)?,
            }
            let mut checked = None;
            loop {
                // An editor may take the file away for a moment while it saves.
                let text = work_on(exercise).and_then(|path| std::fs::read(path).ok());
                if text.is_some() && text != checked {
                    checked = text;
                    if matches!(self.check(exercise, console), Ok(Status::Passed)) {
                        break;
                    }
                    writeln!(console, "Watching {}. Ctrl-C stops.\n", printable(&exercise.file))?;
                    console.flush()?;
                }
                std::thread::sleep(WATCH_INTERVAL);
            }
        }
        Ok(writeln!(console, "There are no more exercises.")?)
    }

    fn list(&self, console: &mut Console) -> io::Result<()> {
        let Self { exercises, invocation } = self;
        let mut part = "";
        for (exercise, number) in exercises.iter().zip(1..) {
            if std::mem::replace(&mut part, &exercise.part) != exercise.part {
                writeln!(console, "{}{part}", if number == 1 { "" } else { "\n" })?;
            }
            let mark = grade_if_started(exercise)
                .map_or(' ', |grade| if grade.is_perfect() { 'x' } else { '.' });
            writeln!(
                console,
                "[{mark}] {number:>2} {}{}",
                pad(&format!("{} ", printable(&exercise.name)), 16),
                printable(&exercise.teaches)
            )?;
        }
        writeln!(console, "\n[x] passed, [.] started. To begin one: {invocation} start NAME")
    }

    fn start(&self, exercise: &Exercise, console: &mut Console) -> Result<(), Fatal> {
        let (invocation, name, file) =
            (&self.invocation, printable(&exercise.name), printable(&exercise.file));
        let starter = format!(
            "; {}\n;\n{}\n; To try it out: kamin run {file} -i\n; To check it:   {invocation} check {name}\n",
            exercise.teaches, exercise.starter
        );
        match OpenOptions::new()
            .write(true)
            .create_new(true)
            .open(work_on(exercise).unwrap_or(Path::new(&exercise.file)))
            .and_then(|mut new| new.write_all(starter.as_bytes()))
        {
            Ok(()) => writeln!(
                console,
                "Wrote {file}. It says what to do. Edit it, then: {invocation} check {name}"
            )?,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                writeln!(
                    console,
                    "{file} already exists, and is left as it is. To start afresh, rename or delete it."
                )?;
            }
            Err(error) => return Err(Fatal::Usage(format!("cannot write {file}: {error}"))),
        }
        Ok(())
    }

    fn check(&self, exercise: &Exercise, console: &mut Console) -> Result<Status, Fatal> {
        let Self { exercises, invocation } = self;
        let (name, file) = (printable(&exercise.name), printable(&exercise.file));
        let grade = grade_if_started(exercise).ok_or_else(|| {
            Fatal::Usage(format!(
                "there is no {file} in this folder: `{invocation} start {name}` writes it"
            ))
        })?;
        console.note_failure_if(!grade.is_perfect());
        let output = grade.visible_output();
        if !output.is_empty() {
            writeln!(console, "Your program printed:")?;
            output
                .lines()
                .take(MAX_LINES_SHOWN)
                .try_for_each(|line| writeln!(console, "  {}", printable(line)))?;
        }
        for problem in grade
            .warnings
            .iter()
            .take(1)
            .chain(grade.visible_mistakes().into_iter().take(MAX_PROBLEMS_SHOWN))
        {
            console.report(problem)?;
        }
        writeln!(console, "{}", tally(grade.passed(), grade.total()))?;
        let mut later = exercises.iter().skip_while(|other| other.name != exercise.name).skip(1);
        match (grade.is_perfect(), later.next()) {
            (false, _) if grade.passed() == grade.total() => {
                writeln!(console, "But {file} has an error. Mend it, and check again.")?
            }
            (false, _) => writeln!(
                console,
                "Edit {file} and check again. For help: {invocation} hint {name}"
            )?,
            (true, Some(next)) => writeln!(
                console,
                "That is {name} done. Next: {invocation} start {}",
                printable(&next.name)
            )?,
            (true, None) => writeln!(console, "That is {name} done, and it is the last.")?,
        }
        Ok(Status::failed_if(!grade.is_perfect()))
    }

    fn check_started(&self, console: &mut Console) -> Result<Status, Fatal> {
        let Self { exercises, invocation } = self;
        let started: Vec<(&Exercise, Grade)> = exercises
            .iter()
            .filter_map(|exercise| Some((exercise, grade_if_started(exercise)?)))
            .collect();
        if started.is_empty() {
            return Err(Fatal::Usage(format!(
                "no exercise has been started in this folder: `{invocation} list` shows them"
            )));
        }
        console.note_failure_if(started.iter().any(|(_, grade)| !grade.is_perfect()));
        for (exercise, grade) in &started {
            let advice = if grade.is_perfect() {
                String::new()
            } else {
                format!(" To see what is wrong: {invocation} check {}", printable(&exercise.name))
            };
            writeln!(
                console,
                "{}{}{advice}",
                pad(&format!("{} ", printable(&exercise.name)), 16),
                tally(grade.passed(), grade.total())
            )?;
        }
        Ok(Status::failed_if(console.has_failed()))
    }
}
