//! `kamin reduce`: the substitution model. This is the one view that is not of the real machine.

mod primitives;
mod rewrite;
mod syntax;
mod term;

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use kamin_core::{Datum, Error, Parsed, Result, abbreviate, shorten};

use self::rewrite::{Goal, Rewriter};
use self::term::{MAX_CHARS, Term};
use crate::cli::{Fatal, ProgramArgs, Status, goes_on};
use crate::console::{Console, wants_colour};
use crate::session::{Check, Session, Stop};
use crate::text::printable;

const REDEX: Style = AnsiColor::Cyan.on_default().bold().underline();

/// Which redex is rewritten first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Order {
    /// Reduce the operands, then substitute them
    Applicative,
    /// Substitute the operands as they are
    Normal,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  kamin reduce --order normal -e '(define (sq x) (* x x)) (sq (+ 1 2))'"
)]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// Which part of a term to rewrite first
    #[arg(long, value_enum, default_value_t = Order::Applicative)]
    order: Order,
    /// Stop a form after N rewrites
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_steps: u64,
}

struct Reducer {
    rewriter: Rewriter,
    max_steps: u64,
    out: Console,
    colour: bool,
}

/// Terms are walked by recursion, so they get a stack that has ample room for the deepest.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn run(args: &Args) -> std::result::Result<Status, Fatal> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                let mut console = Console::new();
                let status = reduce_program(args, &console)?;
                Ok(console.flush().map(|()| status)?)
            });
        let thread =
            thread.map_err(|error| Fatal::Usage(format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn reduce_program(args: &Args, console: &Console) -> std::result::Result<Status, Fatal> {
    let program = args.program.require()?;
    args.program
        .mismatch(&["scheme", "sasl"])
        .map_or(Ok(()), |warning| console.report(&warning))?;
    // The session only reads and reports.
    let mut session =
        Session::on_console(kamin_scheme::DIALECT, kamin_core::Settings::default(), console);
    let mut unit = session.open_whole(&program);
    let mut parser = session.interpreter.parser(unit.source);
    parser.feed(&program.text);
    parser.finish();

    let colour = wants_colour(&io::stdout());
    let mut reducer = Reducer {
        rewriter: Rewriter::new(args.order),
        max_steps: args.max_steps,
        out: console.clone(),
        colour,
    };
    goes_on(parser.try_for_each(|parsed| match parsed {
        Parsed::Form(form) if form.as_symbol() == Some("quit") => Err(Stop::Quit),
        Parsed::Form(form) if Check::recognise(&form).is_some() => Ok(()),
        Parsed::Form(form) => {
            reducer.run(&form).or_else(|error| session.fail(error.at(form.span())))
        }
        other => session.run_parsed(&mut unit, other),
    }))?;
    Ok(Status::failed_if(session.has_failed))
}

impl Reducer {
    fn run(&mut self, form: &Datum) -> Result<()> {
        if matches!(form.as_form(), Some((name @ ("load" | "use"), _)) if !self.rewriter.is_defined(name))
        {
            return Err(Error::message("`reduce` does not load files")
                .with_help("give the file, and then -e with the forms to reduce"));
        }
        if let Some((name, term)) = syntax::top_level_definition(form, &self.rewriter)? {
            let value = self.reduce(term, Goal::Definition, |_, _, _| Ok(()))?;
            self.rewriter.define(name, value);
            return Ok(());
        }
        let term = syntax::convert(form, &self.rewriter)?;
        // Some forms, such as `let*`, are spelled out before any other rewriting.
        let written = shorten(form, MAX_CHARS);
        if written != term.show(None, Style::new()) {
            writeln!(self.out, "{}", printable(&written))?;
        }
        self.reduce(term, Goal::Answer, |reducer, term, redex| {
            Ok(writeln!(reducer.out, "{}", term.show(redex.filter(|_| reducer.colour), REDEX))?)
        })?;
        Ok(())
    }

    /// Rewrites `term` to a value. `show` gets each term with the path to its redex.
    fn reduce(
        &mut self,
        mut term: Term,
        goal: Goal,
        show: impl Fn(&mut Self, &Term, Option<&[usize]>) -> Result<()>,
    ) -> Result<Term> {
        let mut steps = 0;
        loop {
            let rewrite = self.rewriter.step(&term, goal);
            let redex =
                rewrite.as_ref().ok().and_then(|rewrite| Some(rewrite.as_ref()?.path.as_slice()));
            show(self, &term, redex)?;
            match rewrite? {
                None => return Ok(term),
                Some(_) if steps == self.max_steps => {
                    let message = format!(
                        "no value after {steps} rewrites (--max-steps): the term is {}",
                        abbreviate(term.show(None, REDEX))
                    );
                    return Err(Error::message(message));
                }
                Some(rewrite) => (term, steps) = (rewrite.term.within_bounds()?, steps + 1),
            }
        }
    }
}
