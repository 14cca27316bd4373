//! `kamin step`.

use std::io::Write;
use std::path::PathBuf;

use kamin_tools::input::Program;
use kamin_tools::stepper::record_page;
use kamin_tools::strategy::Configuration;

use super::choices::{COLUMN, parse_column};
use super::options::check_places;
use super::{Budget, Fatal, ProgramArgs, Status};
use crate::console::Console;
use crate::disk::{self, host};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  kamin step program.sch --with scheme,scheme:name -o steps.html"
)]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The columns, each dialect[:pass][:scope] [default: scheme,sasl, or the file's own language
    /// if it is plainly in another]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = COLUMN)]
    #[arg(hide_possible_values = true)]
    with: Vec<Configuration>,
    /// Where to write the page
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Record at most N steps of each column
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    steps: u32,
    #[command(flatten)]
    budget: Budget,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let program = args.program.require()?;
    disk::check_replaceable(&args.output, program.path.as_slice()).map_err(Fatal::Usage)?;
    let configurations =
        if args.with.is_empty() { default_columns(&program)? } else { args.with.clone() };
    let configurations = args.program.prepare(configurations, Some(&program), console)?;
    check_places(&configurations, Some(&program))?;
    let mut settings = args.budget.bounded_settings();
    settings.shows_libraries = args.program.insides;
    let (page, notice) =
        record_page(&host(), &program, &configurations, settings, args.steps as usize);
    disk::save(&args.output, &page).map_err(Fatal::Usage)?;
    if let Some(notice) = notice {
        writeln!(console.errors(), "{notice} --steps N records more.")?;
    }
    Ok(Status::Passed)
}

/// The one column of a file that is in no kind of Scheme. Any other file gets the usual two.
fn default_columns(program: &Program) -> Result<Vec<Configuration>, Fatal> {
    let own = program
        .path
        .as_deref()
        .and_then(|path| host().dialect_of(path))
        .map(|dialect| dialect.name);
    let other = own.filter(|name| !["scheme", "sasl", "sicp", "uscheme"].contains(name));
    other.into_iter().map(parse_column).collect::<Result<_, _>>().map_err(Fatal::Usage)
}
