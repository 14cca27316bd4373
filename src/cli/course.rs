//! `kamin course`: the exercises, which are built into the binary.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

use kamin_tools::course::{self, Exercise};
use kamin_tools::grade::Grade;
use kamin_tools::session::tally;
use kamin_tools::text::{pad, printable};

use super::choices::EXERCISE;
use super::{Fatal, Status};
use crate::console::Console;
use crate::disk::host;

/// A student mends one thing at a time, and more failures would scroll the first away.
const MAX_PROBLEMS_SHOWN: usize = 2;
const MAX_LINES_SHOWN: usize = 10;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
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

pub(crate) fn run(command: &Command, console: &mut Console) -> Result<Status, Fatal> {
    let exercises = course::exercises(&host()).map_err(Fatal::Usage)?;
    let find = |name| course::find(&exercises, name).map_err(Fatal::Usage);
    match command {
        Command::List => list(&exercises, console)?,
        Command::Start { name } => start(find(name)?, console)?,
        Command::Check { name: Some(name) } => {
            return check(find(name)?, &exercises, console);
        }
        Command::Check { name: None } => return check_started(&exercises, console),
        Command::Hint { name } => console.write_all(find(name)?.hint.as_bytes())?,
        Command::Solution { name } => console.write_all(find(name)?.solution.as_bytes())?,
    }
    Ok(Status::Passed)
}

fn grade_if_started(exercise: &Exercise) -> Option<Grade> {
    let path = Path::new(exercise.file);
    path.exists().then(|| exercise.grade(&host(), path))
}

fn list(exercises: &[Exercise], console: &mut Console) -> io::Result<()> {
    let mut part = "";
    for (exercise, number) in exercises.iter().zip(1..) {
        if std::mem::replace(&mut part, exercise.part) != exercise.part {
            writeln!(console, "{}{part}", if number == 1 { "" } else { "\n" })?;
        }
        let mark = grade_if_started(exercise)
            .map_or(' ', |grade| if grade.is_perfect() { 'x' } else { '.' });
        writeln!(console, "[{mark}] {number:>2} {}{}", pad(exercise.name, 16), exercise.teaches)?;
    }
    writeln!(console, "\n[x] passed, [.] started. To begin one: kamin course start NAME")
}

fn start(exercise: &Exercise, console: &mut Console) -> Result<(), Fatal> {
    let Exercise { name, file, .. } = exercise;
    let starter = format!(
        "; {}\n;\n{}\n; To try it out: kamin run {file} -i\n; To check it:   kamin course check {name}\n",
        exercise.teaches, exercise.starter
    );
    match OpenOptions::new()
        .write(true)
        .create_new(true)
        .open(file)
        .and_then(|mut new| new.write_all(starter.as_bytes()))
    {
        Ok(()) => writeln!(
            console,
            "Wrote {file}. It says what to do. Edit it, then: kamin course check {name}"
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

fn check(
    exercise: &Exercise,
    exercises: &[Exercise],
    console: &mut Console,
) -> Result<Status, Fatal> {
    let Exercise { name, file, .. } = exercise;
    let grade = grade_if_started(exercise).ok_or_else(|| {
        Fatal::Usage(format!(
            "there is no {file} in this folder: `kamin course start {name}` writes it"
        ))
    })?;
    console.note_failure_if(!grade.is_perfect());
    if !grade.output.is_empty() {
        writeln!(console, "Your program printed:")?;
        grade
            .output
            .lines()
            .take(MAX_LINES_SHOWN)
            .try_for_each(|line| writeln!(console, "  {}", printable(line)))?;
    }
    for problem in grade.warnings.iter().take(1).chain(grade.problems().take(MAX_PROBLEMS_SHOWN)) {
        console.report(problem)?;
    }
    writeln!(console, "{}", tally(grade.passed(), grade.verdicts.len()))?;
    let mut later = exercises.iter().skip_while(|other| other.name != *name).skip(1);
    match (grade.is_perfect(), later.next()) {
        (false, _) if grade.passed() == grade.verdicts.len() => {
            writeln!(console, "But {file} has an error. Mend it, and check again.")?
        }
        (false, _) => {
            writeln!(console, "Edit {file} and check again. For help: kamin course hint {name}")?
        }
        (true, Some(next)) => {
            writeln!(console, "That is {name} done. Next: kamin course start {}", next.name)?
        }
        (true, None) => writeln!(console, "That is {name} done, and it is the last.")?,
    }
    Ok(Status::failed_if(!grade.is_perfect()))
}

fn check_started(exercises: &[Exercise], console: &mut Console) -> Result<Status, Fatal> {
    let started: Vec<(&Exercise, Grade)> = exercises
        .iter()
        .filter_map(|exercise| Some((exercise, grade_if_started(exercise)?)))
        .collect();
    if started.is_empty() {
        return Err(Fatal::Usage(
            "no exercise has been started in this folder: `kamin course list` shows them"
                .to_owned(),
        ));
    }
    console.note_failure_if(started.iter().any(|(_, grade)| !grade.is_perfect()));
    for (exercise, grade) in &started {
        let advice = if grade.is_perfect() {
            String::new()
        } else {
            format!(" To see what is wrong: kamin course check {}", exercise.name)
        };
        writeln!(
            console,
            "{}{}{advice}",
            pad(exercise.name, 16),
            tally(grade.passed(), grade.verdicts.len())
        )?;
    }
    Ok(Status::failed_if(console.has_failed()))
}
