//! `kamin reduce`.

use std::io;

use kamin_core::Dialect;
use kamin_tools::reduce::{Options, Order, reduce};

use super::choices::{DIALECT, one_of};
use super::{Fatal, ProgramArgs, Status, goes_on, language};
use crate::console::{Console, screenful, wants_colour};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  kamin reduce --order normal -e '(define (sq x) (* x x)) (sq (+ 1 2))'"
)]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The language [default: scheme, or the file's own language if it is plainly in another]
    #[arg(long, value_parser = DIALECT)]
    dialect: Option<Dialect>,
    /// Which part of a term to rewrite first
    #[arg(long, value_parser = one_of(Order::CHOICES), default_value = "applicative")]
    order: Order,
    /// Stop a form after N rewrites
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_steps: u64,
    /// Show at most N lines of each form [default: 300 on a terminal, and otherwise all]
    #[arg(long, value_name = "N")]
    lines: Option<usize>,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let program = args.program.require()?;
    let dialect = match args.dialect {
        Some(dialect) => dialect,
        None => language::instead_of_scheme(&program, args.program.prelude, "--dialect", console)?
            .unwrap_or(kamin_scheme::DIALECT),
    };
    if !dialect.has_strategies {
        return Err(Fatal::Usage(format!(
            "{} has no choice of order, so it has no substitution to show",
            dialect.name
        )));
    }
    args.program
        .mismatch(&[dialect.name, "sasl"], "--dialect")
        .map_or(Ok(()), |warning| console.report(&warning))?;
    let mut settings = args.order.settings();
    settings.shows_libraries = args.program.insides;
    let mut session = console.session_writing_to(&io::sink(), dialect, settings);
    if args.program.prelude {
        goes_on(session.use_prelude())?;
    }
    let limit = screenful(args.lines, io::stdout(), "For more, give --lines N.");
    let options = Options { max_steps: args.max_steps, colour: wants_colour(io::stdout()), limit };
    goes_on(reduce(&mut session, &program, &options, console))?;
    Ok(Status::failed_if(session.has_failed))
}
