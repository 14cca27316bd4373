//! The command lines of `kamin` and of each dialect's own binary.

mod choices;
mod compare;
mod course;
mod dialect;
mod language;
mod options;
mod profile;
mod reduce;
mod step;
mod test;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand, ValueHint};
use clap_complete::Shell;
use kamin_core::Dialect;
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::input::Unreadable;
use kamin_tools::session::Stop;

use self::dialect::RunArgs;
use self::options::{Budget, ProgramArgs};
use crate::DIALECTS;
use crate::console::Console;

/// How a command that could run came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Passed,
    /// Some form or check failed, which has been reported.
    Failed,
}

impl Status {
    pub(crate) fn failed_if(has_failed: bool) -> Self {
        if has_failed { Self::Failed } else { Self::Passed }
    }
}

/// Why a command could not run, or could not go on.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fatal {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error("cannot write the output: {0}")]
    Unwritable(#[from] io::Error),
    #[error("interrupted")]
    Interrupted,
}

/// Says whether there may be more input after a session has run some.
pub(crate) fn goes_on(result: Result<(), Stop>) -> Result<bool, Fatal> {
    match result {
        Ok(()) => Ok(true),
        Err(Stop::Quit | Stop::Interrupted | Stop::Cut) => Ok(false),
        Err(Stop::Unwritable(error)) => Err(error.into()),
        Err(Stop::Unreadable(error)) => Err(error.into()),
    }
}

#[derive(Subcommand)]
enum Tool {
    /// Run files in the dialect that their extension names
    #[command(after_help = "Example:\n  kamin run streams.ssl")]
    Run {
        /// The dialect, whatever the names of the files say
        #[arg(long, value_parser = choices::DIALECT)]
        dialect: Option<Dialect>,
        #[command(flatten)]
        args: RunArgs,
    },
    /// Run one program under several strategies, side by side, and say why they differ
    Compare(compare::Args),
    /// Chart live memory, and say which variable holds it
    Profile(profile::Args),
    /// Evaluate Scheme by substitution, a rewrite a line
    Reduce(reduce::Args),
    /// Write a web page that steps through a program
    Step(step::Args),
    /// Grade submissions against checks
    Test(test::Args),
    /// Work through the exercises
    Course(course::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  kamin completions bash > ~/.local/share/bash-completion/completions/kamin"
    )]
    Completions { shell: Shell },
}

const EXAMPLES: &str = "\
Examples:
  kamin scheme                                     start a REPL
  kamin run program.ssl                            run a file
  kamin compare -e '((lambda (x) 1) (/ 1 0))'      eager and lazy, side by side
  kamin course list                                see the exercises";

fn kamin_command() -> Command {
    let command = Command::new("kamin")
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(DIALECTS.iter().map(|&dialect| {
            dialect::command(dialect, dialect.name, &format!("kamin {}", dialect.name))
        }));
    Tool::augment_subcommands(command).about(env!("CARGO_PKG_DESCRIPTION")).after_help(EXAMPLES)
}

/// The whole of the program `kamin`: every dialect, and every tool.
pub fn main() -> ExitCode {
    let args = arguments();
    // `dist/launcher.rs` calls it so, to be a dialect's own binary.
    if let [_, flag, name, ..] = &args[..]
        && flag == "--as-binary"
        && let Some(&dialect) =
            DIALECTS.iter().find(|dialect| name.eq_ignore_ascii_case(binary_name(dialect)))
    {
        return run_dialect(dialect, &args[2..]);
    }
    run(kamin_command, &args, |matches, console| {
        let Some((name, inner)) = matches.subcommand() else { return Ok(Status::Passed) };
        if let Some(&dialect) = DIALECTS.iter().find(|dialect| dialect.name == name) {
            return dialect::run(Some(dialect), inner, console);
        }
        match Tool::from_arg_matches(matches).map_err(|error| Fatal::Usage(error.to_string()))? {
            Tool::Run { dialect, .. } => dialect::run(dialect, inner, console),
            Tool::Compare(args) => compare::run(&args, console),
            Tool::Profile(args) => profile::run(&args, console),
            Tool::Reduce(args) => reduce::run(&args, console),
            Tool::Step(args) => step::run(&args, console),
            Tool::Test(args) => test::run(&args, console),
            Tool::Course(command) => course::run(&command, console),
            Tool::Completions { shell } => write_completions(shell, kamin_command(), console),
        }
    })
}

#[derive(Args)]
struct CompletionArgs {
    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = None)]
    completions: Option<Shell>,
}

/// The whole of a dialect's own binary: files, pipes, every flag, and the REPL.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     kamin::dialect_main(kamin_basic::DIALECT)
/// }
/// ```
pub fn dialect_main(dialect: Dialect) -> ExitCode {
    run_dialect(dialect, &arguments())
}

/// Windows' shells leave `*.sch` for the program to expand.
fn arguments() -> Vec<OsString> {
    wild::args_os().collect()
}

fn binary_name(dialect: &Dialect) -> String {
    format!("kamin-{}", dialect.name)
}

fn run_dialect(dialect: Dialect, args: &[OsString]) -> ExitCode {
    let name = binary_name(&dialect);
    let command = || dialect::command(dialect, &name, &name).version(env!("CARGO_PKG_VERSION"));
    let command = || CompletionArgs::augment_args(command());
    run(command, args, |matches, console| match matches.get_one::<Shell>("completions") {
        Some(&shell) => write_completions(shell, command(), console),
        None => dialect::run(Some(dialect), matches, console),
    })
}

/// Shells offer file names for any value unless they are told otherwise.
fn without_file_names(command: Command) -> Command {
    let hint = |arg: Arg| match arg.get_value_hint() {
        ValueHint::Unknown if arg.get_action().takes_values() => arg.value_hint(ValueHint::Other),
        _ => arg,
    };
    command.mut_args(hint).mut_subcommands(without_file_names)
}

fn write_completions(
    shell: Shell,
    command: Command,
    console: &mut Console,
) -> Result<Status, Fatal> {
    let mut command = without_file_names(command);
    // The generator panics if its writer fails, so it gets one that cannot.
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    console.write_all(&script)?;
    Ok(Status::Passed)
}

fn run(
    command: impl Fn() -> Command,
    args: &[OsString],
    act: impl FnOnce(&ArgMatches, &mut Console) -> Result<Status, Fatal>,
) -> ExitCode {
    let mut console = Console::new();
    let result = match command().try_get_matches_from(args) {
        Ok(matches) => act(&matches, &mut console),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        // Left to itself, clap would not tell if `--help` could not be written.
        Err(help) => help.print().map(|()| Status::Passed).map_err(Fatal::from),
    };
    console.note_failure_if(matches!(result, Ok(Status::Failed)));
    match result.and_then(|status| Ok(console.flush().map(|()| status)?)) {
        Ok(Status::Passed) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::from(1),
        // This is the status that a shell gives a program that Ctrl-C has ended.
        Err(Fatal::Interrupted) => ExitCode::from(130),
        // Whoever was reading has seen enough, as with `| head`.
        Err(Fatal::Unwritable(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::from(u8::from(console.has_failed()))
        }
        Err(fatal) => {
            console.report_last(&Diagnostic::error(fatal.to_string()));
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_command_line_is_consistent() {
        super::kamin_command().debug_assert();
    }
}
