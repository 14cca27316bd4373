//! `kamin reduce`.

use std::io::{self, Write};

use kamin_core::Settings;
use kamin_tools::reduce::{Options, Order, reduce};

use super::choices::one_of;
use super::{Fatal, ProgramArgs, Status, goes_on};
use crate::console::{Console, screenful, wants_colour};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  kamin reduce --order normal -e '(define (sq x) (* x x)) (sq (+ 1 2))'"
)]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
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

/// Terms are walked by recursion, so they get a stack that has ample room for the deepest.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn run(args: &Args, outer: &Console) -> Result<Status, Fatal> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                let mut console = Console::new();
                let result = reduce_program(args, &console)
                    .and_then(|status| Ok(console.flush().map(|()| status)?));
                (result, console.has_failed())
            });
        let thread =
            thread.map_err(|error| Fatal::Usage(format!("cannot start a thread: {error}")))?;
        let (result, has_failed) =
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        outer.note_failure_if(has_failed);
        result
    })
}

fn reduce_program(args: &Args, console: &Console) -> Result<Status, Fatal> {
    let program = args.program.require()?;
    args.program
        .mismatch(&["scheme", "sasl"])
        .map_or(Ok(()), |warning| console.report(&warning))?;
    let mut session = console.session(kamin_scheme::DIALECT, Settings::default());
    let options = Options {
        order: args.order,
        max_steps: args.max_steps,
        colour: wants_colour(io::stdout()),
        limit: screenful(args.lines, io::stdout(), "For more, give --lines N."),
    };
    goes_on(reduce(&mut session, &program, &options, &mut console.clone()))?;
    Ok(Status::failed_if(session.has_failed))
}
