//! `kamin compare`: one program under several strategies.

mod table;
mod verdict;

use std::io::{self, IsTerminal, Write};

use kamin_core::{Parser, Pass, Settings, Span};
use serde_json::json;

use self::table::Table;
use self::verdict::Verdict;
use crate::cli::{Budget, Fatal, ProgramArgs, Status, goes_on};
use crate::column::{self, Column, Outcome, Outline};
use crate::console::{Console, wants_colour};
use crate::diagnostic::Diagnostic;
use crate::input::Program;
use crate::repl::{self, Evaluator};
use crate::session::{Stop, Unit};
use crate::stats;
use crate::strategy::Configuration;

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
    /// The columns, each dialect[:pass][:scope]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = Configuration::parse, default_value = "scheme,sasl")]
    with: Vec<Configuration>,
    /// Scheme under every --pass, and sasl
    #[arg(long, conflicts_with = "with")]
    all: bool,
    /// Force up to N cells of each lazy value
    #[arg(long, value_name = "N", default_value_t = 0)]
    force: u32,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budget: Budget,
}

const COMMANDS: &str = "The commands here are :load FILE, :force N, :reset and :quit.";

/// One form, in every column.
struct Comparison {
    source: String,
    is_definition: bool,
    verdict: Verdict,
    outcomes: Vec<Outcome>,
}

struct Comparer {
    configurations: Vec<Configuration>,
    settings: Settings,
    columns: Vec<Column>,
    console: Console,
    is_json: bool,
    is_interactive: bool,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let every = Pass::ALL.iter().map(|pass| format!("scheme:{pass}")).chain(["sasl".to_owned()]);
    let configurations: Vec<Configuration> = match args.all {
        true => every
            .map(|name| Configuration::parse(&name))
            .collect::<Result<_, _>>()
            .map_err(Fatal::Usage)?,
        false => args.with.clone(),
    };
    let dialects: Vec<&str> =
        configurations.iter().map(|configuration| configuration.dialect.name).collect();
    args.program.mismatch(&dialects).map_or(Ok(()), |warning| console.report(&warning))?;
    let mut settings = args.budget.bounded_settings();
    settings.force = args.force;
    let program = if io::stdin().is_terminal() {
        args.program.read()?
    } else {
        Some(args.program.require()?)
    };
    let (is_json, is_interactive) = (args.json, program.is_none());
    let mut comparer = Comparer {
        configurations,
        settings,
        columns: Vec::new(),
        console: console.clone(),
        is_json,
        is_interactive,
    };
    comparer.reset();
    goes_on(match program {
        Some(program) => comparer.compare(&program),
        None => repl::run(&mut comparer, console),
    })?;
    Ok(Status::Passed)
}

impl Comparer {
    fn reset(&mut self) {
        self.columns = self
            .configurations
            .iter()
            .map(|configuration| Column::new(configuration, self.settings))
            .collect();
        if self.is_interactive {
            self.columns.iter_mut().for_each(|column| {
                column.session.interpreter.set_interrupt(repl::interrupt_flag())
            });
        }
    }

    fn compare(&mut self, program: &Program) -> Result<(), Stop> {
        let names: Vec<String> = self.columns.iter().map(|column| column.name.clone()).collect();
        let mut units: Vec<Unit> =
            self.columns.iter_mut().map(|column| column.session.open_whole(program)).collect();
        let (mut table, mut json_rows) =
            (Table::new(&names, wants_colour(&io::stdout())), Vec::new());
        let Outline { rows, has_quit, first_stray } = Outline::of(&program.text);
        if let (Some(stray), Some(column), Some(unit)) =
            (first_stray, self.columns.first(), units.first())
        {
            self.console.report(&Diagnostic::stray(
                Span::new(unit.source, stray.range()),
                &column.session.sources,
            ))?;
        }
        for row in &rows {
            let outcomes: Vec<Outcome> = self
                .columns
                .iter_mut()
                .zip(&mut units)
                .map(|(column, unit)| column.run(unit, program, row))
                .collect();
            let (source, verdict) =
                (program.text[row.bytes.clone()].to_owned(), Verdict::of(&self.columns, &outcomes));
            let comparison =
                Comparison { source, is_definition: row.is_definition, verdict, outcomes };
            if self.is_json {
                json_rows.push(comparison.to_json());
            } else {
                self.console.write_all(table.row(&comparison).as_bytes())?;
                self.console.flush()?;
            }
        }
        if self.is_json {
            writeln!(self.console, "{:#}", json!({ "columns": names, "rows": json_rows }))?;
        } else {
            self.console.write_all(table.finish().as_bytes())?;
        }
        if has_quit { Err(Stop::Quit) } else { Ok(()) }
    }
}

impl Comparison {
    fn to_json(&self) -> serde_json::Value {
        let result = |outcome: &Outcome| {
            let result = outcome.result.as_ref();
            let mut object =
                json!({ "value": result.ok(), "error": result.err(), "output": outcome.output });
            for (key, count) in stats::counts(outcome.work) {
                object[key] = count.into();
            }
            object
        };
        let results: Vec<_> = self.outcomes.iter().map(result).collect();
        json!({ "source": self.source, "verdict": self.verdict.name(), "results": results })
    }
}

impl Evaluator for Comparer {
    fn name(&self) -> &str {
        "compare"
    }

    fn greeting(&self) -> String {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        format!("Each form runs in: {}.\n{COMMANDS}", names.join(", "))
    }

    fn parser(&self) -> Parser {
        column::splitter()
    }

    fn names(&self) -> Vec<(String, bool)> {
        self.columns
            .iter()
            .flat_map(|column| repl::names_in(column.session.interpreter.environment()))
            .collect()
    }

    fn run(&mut self, text: &str) -> Result<(), Stop> {
        self.compare(&Program::from_text("repl", text))
    }

    fn command(&mut self, name: &str, argument: &str) -> Option<Result<(), Stop>> {
        let reply = match name {
            "quit" | "q" => return Some(Err(Stop::Quit)),
            "load" => match Program::from_file(argument.as_ref()) {
                Ok(program) => return Some(Stop::ignoring_quit(self.compare(&program))),
                Err(error) => error.to_string(),
            },
            "reset" => {
                self.reset();
                "Every definition is forgotten.".to_owned()
            }
            "force" if let Ok(cells) = argument.parse() => {
                self.settings.force = cells;
                for (column, configuration) in self.columns.iter_mut().zip(&self.configurations) {
                    column.session.interpreter.configure(configuration.apply_to(self.settings));
                }
                format!("force: {cells}")
            }
            _ => COMMANDS.to_owned(),
        };
        Some(writeln!(self.console, "{reply}").map_err(Stop::from))
    }
}
