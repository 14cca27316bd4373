//! `kamin reduce`: the substitution model. This is the one view that is not of the real machine.

mod primitives;
mod rewrite;
mod syntax;
mod term;

use std::io::Write;

use anstyle::{AnsiColor, Style};
use kamin_core::{Datum, Error, Parsed, Result, abbreviate, shorten};

use self::rewrite::{Goal, Rewriter};
use self::term::{MAX_CHARS, Term};
use crate::input::Program;
use crate::session::{Check, Session, Stop};
use crate::text::printable;
use crate::throttle::{Screenful, Throttle};

const REDEX: Style = AnsiColor::Cyan.on_default().bold().underline();

/// Which redex is rewritten first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Reduce the operands, then substitute them
    Applicative,
    /// Substitute the operands as they are
    Normal,
}

impl Order {
    /// Each order, after its name and what it does.
    pub const CHOICES: &[(&str, &str, Self)] = &[
        ("applicative", "Reduce the operands, then substitute them", Self::Applicative),
        ("normal", "Substitute the operands as they are", Self::Normal),
    ];
}

struct Reducer<'a> {
    rewriter: Rewriter,
    max_steps: u64,
    out: Throttle<&'a mut dyn Write>,
    colour: bool,
}

/// How to reduce a program.
pub struct Options {
    /// Which redex comes first.
    pub order: Order,
    /// The most rewrites of one form.
    pub max_steps: u64,
    /// Whether to mark each redex.
    pub colour: bool,
    /// How much of each form to show.
    pub limit: Option<Screenful>,
}

/// Writes each form's rewrites to `out`. The session only reads and reports.
pub fn reduce(
    session: &mut Session,
    program: &Program,
    options: &Options,
    out: &mut dyn Write,
) -> std::result::Result<(), Stop> {
    let mut unit = session.open(program);
    let mut forms = session.interpreter.parser(unit.source).read_all(&program.text);

    let Options { order, max_steps, colour, limit } = *options;
    let out = Throttle::new(out, limit);
    let mut reducer =
        Reducer { rewriter: Rewriter::new(session.dialect, order), max_steps, out, colour };
    forms.try_for_each(|(parsed, _)| match parsed {
        Parsed::Form(form) if form.as_symbol() == Some("quit") => Err(Stop::Quit),
        Parsed::Form(form) if Check::recognise(&form).is_some() => Ok(()),
        Parsed::Form(form) => {
            reducer.run(&form).or_else(|error| session.fail(error.at(form.span())))
        }
        other => session.run_parsed(&mut unit, other),
    })
}

impl Reducer<'_> {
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
        self.out.restart();
        let term = syntax::convert(form, &self.rewriter)?;
        // Some forms, such as `let*`, are spelled out before any other rewriting.
        let written = shorten(form, MAX_CHARS);
        if written != term.show(None, Style::new()) {
            self.out.line(&printable(&written))?;
        }
        self.reduce(term, Goal::Answer, |reducer, term, redex| {
            Ok(reducer.out.line(&term.show(redex.filter(|_| reducer.colour), REDEX))?)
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
