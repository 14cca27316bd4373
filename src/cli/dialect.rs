//! Running programs in one dialect.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command, FromArgMatches};
use kamin_core::{Dialect, Pass, Scope, Settings};
use kamin_tools::diagram;
use kamin_tools::input::Program;
use kamin_tools::session::{Echo, PRELUDE};
use kamin_tools::trace::Trace;

use super::choices::{PASS, SCOPE, one_of};
use super::{Budget, Fatal, Status, goes_on, language};
use crate::console::Console;
use crate::disk::{self, STDIN};
use crate::repl::{self, DialectRepl};

#[derive(Args)]
pub(super) struct RunArgs {
    /// Programs to run in order; - is standard input. With none, read a pipe or start the REPL
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run TEXT
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    eval: Vec<String>,
    /// Then start the REPL
    #[arg(short, long)]
    interactive: bool,
    /// Print only what the program prints
    #[arg(short, long)]
    quiet: bool,
    /// Print prompts and blank lines exactly as the book's interpreters do
    #[arg(long, conflicts_with = "quiet")]
    transcript: bool,
    /// Leave out every name that the book's language does not have
    #[arg(long)]
    strict: bool,
    /// Start with (use prelude), in scheme and sasl
    #[arg(long)]
    prelude: bool,
    /// Force up to N cells of each lazy value before printing it
    #[arg(long, value_name = "N", default_value_t = 0)]
    force: u32,
    /// How to pass parameters; lazy is the same as need, and copy-restore as value-result
    #[arg(long, value_name = "STRATEGY", value_parser = PASS, help_heading = "Evaluation")]
    pass: Option<Pass>,
    /// Where to look for free variables
    #[arg(long, value_name = "RULE", value_parser = SCOPE, help_heading = "Evaluation")]
    scope: Option<Scope>,
    /// Show evaluation on standard error
    #[arg(long, value_name = "WHAT", value_parser = one_of(Trace::CHOICES), help_heading = "Evaluation")]
    trace: Option<Trace>,
    /// Trace at most N lines of each form [default: 300 on a terminal, and otherwise all]
    #[arg(long, value_name = "N", help_heading = "Evaluation")]
    lines: Option<usize>,
    /// Show what happens inside the functions of libraries too
    #[arg(long, help_heading = "Evaluation")]
    insides: bool,
    /// Count steps, calls, thunks, depth and peak memory, on standard error
    #[arg(long, help_heading = "Evaluation")]
    stats: bool,
    /// At the end, draw the environment
    #[arg(long, value_name = "OUT.svg", help_heading = "Evaluation")]
    diagram: Option<PathBuf>,
    /// Draw it as a full graph, with a box for every frame, pair, closure and thunk
    #[arg(long, requires = "diagram", help_heading = "Evaluation")]
    full_graph: bool,
    /// Take every step of the machine: slower, with the same results
    #[arg(long, help_heading = "Evaluation")]
    no_shortcuts: bool,
    /// Collect garbage before every step, to test a change to the interpreter
    #[arg(long, help_heading = "Evaluation")]
    collect_always: bool,
    /// Collect garbage at moments that this seed chooses, and check the heap each time
    #[arg(long, value_name = "N", conflicts_with = "collect_always", help_heading = "Evaluation")]
    collect_seed: Option<u64>,
    #[command(flatten)]
    budget: Budget,
}

/// The command line for `dialect`, which users call as `invocation`.
pub(super) fn command(dialect: Dialect, name: &str, invocation: &str) -> Command {
    let examples = format!(
        "Examples:\n  {invocation}\n  {invocation} program.{}\n  {invocation} -e \"{}\"\n\n\
         By default a form may be 5000000 frames deep, use 1024 MiB, and take any number of \
         steps.\n\
         Exit status: 0; 1 if a form or a check failed; 2 for a wrong call or an unreadable file.",
        dialect.extension, dialect.example
    );
    let hide = |arg: clap::Arg| arg.hide(!dialect.has_strategies);
    let command = RunArgs::augment_args(Command::new(name.to_owned()));
    command.mut_arg("pass", hide).mut_arg("scope", hide).about(dialect.summary).after_help(examples)
}

enum Input {
    Program(Program),
    Stdin,
}

impl RunArgs {
    fn settings(&self, dialect: Dialect) -> Result<Settings, Fatal> {
        if !dialect.has_strategies && (self.pass.is_some() || self.scope.is_some()) {
            let message = format!(
                "{} has one way of evaluating: --pass and --scope are for basic and scheme, and \
                    for sicp, impcore and uscheme",
                dialect.name
            );
            return Err(Fatal::Usage(message));
        }
        let mut settings = self.budget.settings();
        (settings.pass, settings.scope) =
            (self.pass.unwrap_or_default(), self.scope.unwrap_or_default());
        (settings.strict, settings.force, settings.shortcuts) =
            (self.strict, self.force, !self.no_shortcuts);
        settings.collect_at_every_step = self.collect_always;
        settings.collection_seed = self.collect_seed;
        settings.shows_libraries = self.insides;
        Ok(settings)
    }

    /// The files and texts in the order given. All are read first, so a missing one runs nothing.
    fn inputs(&self, matches: &ArgMatches) -> Result<Vec<Input>, Fatal> {
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let mut inputs = Vec::new();
        for (position, path) in positions("files").zip(&self.files) {
            inputs.push((
                position,
                if path == Path::new("-") {
                    Input::Stdin
                } else {
                    Input::Program(disk::read(path)?)
                },
            ));
        }
        let name =
            |number: usize| if number == 1 { "-e".to_owned() } else { format!("-e#{number}") };
        inputs.extend(
            positions("eval").zip(
                self.eval
                    .iter()
                    .zip(1..)
                    .map(|(text, number)| Input::Program(Program::from_text(&name(number), text))),
            ),
        );
        inputs.sort_by_key(|&(position, _)| position);
        Ok(inputs.into_iter().map(|(_, input)| input).collect())
    }
}

pub(super) fn run(
    dialect: Option<Dialect>,
    matches: &ArgMatches,
    console: &mut Console,
) -> Result<Status, Fatal> {
    let args =
        RunArgs::from_arg_matches(matches).map_err(|error| Fatal::Usage(error.to_string()))?;
    let (dialect, doubt) = match dialect {
        Some(dialect) => (dialect, None),
        None => language::of_files(&args.files)?,
    };
    let mut inputs = args.inputs(matches)?;
    if let Some(path) = &args.diagram {
        disk::check_replaceable(path, &args.files).map_err(Fatal::Usage)?;
    }
    let is_terminal = io::stdin().is_terminal();
    let has_repl = args.interactive || (inputs.is_empty() && is_terminal && !args.transcript);
    if inputs.is_empty() && !has_repl {
        inputs.push(Input::Stdin);
    }

    let mut session = console.session(dialect, args.settings(dialect)?);
    session.doubt = doubt;
    session.echo = match (args.quiet, args.transcript) {
        (true, _) => Echo::Nothing,
        (_, true) => Echo::Transcript,
        _ => Echo::Values,
    };
    session.interpreter.set_input(|| io::stdin().lines().next()?.ok().map(|line| line + "\n"));
    session.keeps_last_value = args.diagram.is_some();
    session.interpreter.set_observer(args.trace.map(|trace| console.tracer(trace, args.lines)));
    if io::stdout().is_terminal() && !args.transcript && args.force == 0 {
        session.lazy_hint = Some(if has_repl {
            "; ... is a part that nothing has needed yet. To see it: :force EXPR, or :force 20"
        } else {
            "; ... is a part that nothing has needed yet. To see it: --force 20 (in the REPL, :force)"
        });
    }
    if has_repl {
        session.interpreter.set_interrupt(repl::interrupt_flag());
    }

    if args.stats {
        session.start_counting();
    }
    if args.prelude {
        if !session.offers(PRELUDE) {
            return Err(Fatal::Usage(
                "--prelude is for scheme and sasl, without --strict".to_owned(),
            ));
        }
        goes_on(session.use_prelude())?;
    }
    for input in &inputs {
        let result = match input {
            Input::Program(program) => session.run_program(program),
            Input::Stdin => session.run_stream(STDIN, io::stdin()),
        };
        if !goes_on(result)? {
            break;
        }
    }
    if args.stats && !inputs.is_empty() {
        writeln!(console.errors(), "{}", session.counts())?;
    }
    if has_repl {
        let had_failed = session.has_failed;
        session.echo = Echo::Values;
        let last_file = args.files.last().cloned();
        let mut evaluator = DialectRepl {
            session: &mut session,
            console: console.clone(),
            trace: args.trace,
            trace_lines: args.lines,
            last_file,
            has_prelude: args.prelude,
            shows_stats: args.stats,
            shows_time: false,
        };
        goes_on(repl::run(&mut evaluator, console))?;
        // A slip at the prompt has been seen, and is no failure of the run.
        session.has_failed &= had_failed || !is_terminal;
    }
    if let Some(path) = &args.diagram {
        let result =
            session.last_value.as_ref().and_then(|handle| session.interpreter.value(handle).ok());
        let draw = if args.full_graph { diagram::graph_of_globals } else { diagram::of_globals };
        disk::save(path, &draw(session.interpreter.view(), result)).map_err(Fatal::Usage)?;
    }
    Ok(Status::failed_if(session.has_failed))
}
