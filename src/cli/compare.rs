//! `kamin compare`.

use std::io::{self, IsTerminal, Write};
use std::mem;

use kamin_core::{Parser, Settings};
use kamin_tools::compare::{Comparer, Progress, Table};
use kamin_tools::input::Program;
use kamin_tools::session::Stop;
use kamin_tools::strategy::Configuration;
use serde_json::Value;

use super::options::{ColumnArgs, check_places};
use super::{Budget, Fatal, ProgramArgs, Status, goes_on};
use crate::console::{Console, wants_colour, width};
use crate::disk::{self, host};
use crate::repl::{self, Evaluator};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kamin compare -e '((lambda (x) 42) (/ 1 0))'
  kamin compare --with scheme,scheme:name,scheme:need:dynamic program.sch
  kamin compare --all                 with no program, a REPL

By default each form may take 20000000 steps and 256 MiB in each column.")]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    columns: ColumnArgs,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budget: Budget,
}

const COMMANDS: &str = "The commands here are :load FILE, :force N, :reset and :quit.";

struct Screen {
    configurations: Vec<Configuration>,
    settings: Settings,
    comparer: Comparer,
    console: Console,
    is_json: bool,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let program = if io::stdin().is_terminal() {
        args.program.read()?
    } else {
        Some(args.program.require()?)
    };
    let (configurations, settings) =
        args.columns.choose(&args.program, program.as_ref(), args.budget, console)?;
    let comparer = Comparer::new(&host(), &configurations, settings);
    let mut screen =
        Screen { configurations, settings, comparer, console: console.clone(), is_json: args.json };
    check_places(&screen.configurations, program.as_ref())?;
    screen.comparer.set_interrupt(&repl::interrupt_flag());
    let result = match program {
        Some(program) => screen.compare(&program),
        None => repl::run(&mut screen, console),
    };
    if matches!(result, Err(Stop::Interrupted)) {
        return Err(Fatal::Interrupted);
    }
    goes_on(result)?;
    Ok(Status::Passed)
}

impl Screen {
    fn compare(&mut self, program: &Program) -> Result<(), Stop> {
        let (names, console) = (self.comparer.names(), &mut self.console);
        let (mut table, mut separator) =
            (Table::new(&names, width(), wants_colour(io::stdout())), "");
        // JSON is written a row at a time, so that a long program needs no more memory than a short one.
        let nested = |value: Value, indent: &str| format!("{value:#}").replace('\n', indent);
        if self.is_json {
            write!(
                console,
                "{{\n  \"columns\": {},\n  \"rows\": [",
                nested(names[..].into(), "\n  ")
            )?;
        }
        let result = self.comparer.compare_in_stages(program, |progress| {
            let text = match progress {
                Progress::Warning(warning) => return console.report(warning),
                Progress::Explained(row) if self.is_json => {
                    let separator = mem::replace(&mut separator, ",");
                    return write!(console, "{separator}\n    {}", nested(row.to_json(), "\n    "));
                }
                Progress::Results(row) if !self.is_json => table.results(row),
                Progress::Explained(row) => table.explanation(&row),
                _ => return Ok(()),
            };
            console.write_all(text.as_bytes()).and_then(|()| console.flush())
        });
        let end = if self.is_json { "\n  ]\n}\n".to_owned() } else { table.finish() };
        console.write_all(end.as_bytes())?;
        result
    }
}

impl Evaluator for Screen {
    fn name(&self) -> &str {
        "compare"
    }

    fn greeting(&self) -> String {
        format!("Each form runs in: {}.\n{COMMANDS}", self.comparer.names().join(", "))
    }

    fn parser(&self) -> Parser {
        self.comparer.parser()
    }

    fn names(&self) -> Vec<(String, bool)> {
        self.comparer.environments().flat_map(repl::names_in).collect()
    }

    fn run(&mut self, text: &str) -> Result<(), Stop> {
        self.compare(&Program::from_text("repl", text))
    }

    fn command(&mut self, name: &str, argument: &str) -> Option<Result<(), Stop>> {
        let reply = match name {
            "quit" | "q" => return Some(Err(Stop::Quit)),
            "load" => match disk::read(repl::path_in(argument)) {
                Ok(program) => return Some(Stop::ignoring_quit(self.compare(&program))),
                Err(error) => error.to_string(),
            },
            "reset" => {
                self.comparer = Comparer::new(&host(), &self.configurations, self.settings);
                self.comparer.set_interrupt(&repl::interrupt_flag());
                "Every definition is forgotten.".to_owned()
            }
            "force" if let Ok(cells) = argument.parse() => {
                self.settings.force = cells;
                self.comparer.set_force(cells);
                format!("force: {cells}")
            }
            _ => COMMANDS.to_owned(),
        };
        Some(writeln!(self.console, "{reply}").map_err(Stop::from))
    }
}
