//! `kamin profile`.

use std::io::Write;
use std::path::PathBuf;

use kamin_tools::profile::Profile;

use super::options::{ColumnArgs, check_places};
use super::{Budget, Fatal, ProgramArgs, Status};
use crate::console::{Console, width};
use crate::disk::{self, host};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kamin profile program.sch
  kamin profile --with sasl program.ssl -o chart.svg

By default each form may take 20000000 steps and 256 MiB in each column.")]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    columns: ColumnArgs,
    /// Draw the full chart too
    #[arg(short, long, value_name = "OUT.svg")]
    output: Option<PathBuf>,
    /// Print JSON instead of a chart
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budget: Budget,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let program = args.program.require()?;
    if let Some(path) = &args.output {
        disk::check_replaceable(path, program.path.as_slice()).map_err(Fatal::Usage)?;
    }
    let (configurations, settings) =
        args.columns.choose(&args.program, Some(&program), args.budget, console)?;
    check_places(&configurations, Some(&program))?;
    let profile = Profile::of(&host(), &program, &configurations, settings);
    if let Some(path) = &args.output {
        disk::save(path, &profile.to_svg()).map_err(Fatal::Usage)?;
    }
    let report =
        if args.json { format!("{:#}\n", profile.to_json()) } else { profile.to_text(width()) };
    console.write_all(report.as_bytes())?;
    Ok(Status::Passed)
}
