//! The substitution model, as a view of the machine: it pauses before each step that would be a
//! rewrite, and the state is read back as an expression.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use kamin_core::observe::{Next, View};
use kamin_core::syntax::{Language, Term, TermKind};
use kamin_core::{
    Datum, Env, Error, Handle, Interpreter, Pass, Result, Role, Settings, Span, Unreadable,
    abbreviate,
};

use crate::input::Program;
use crate::session::{Echo, Session, Stop, TopForm, Verdict};
use crate::text::{paint, printable};
use crate::throttle::{Screenful, Throttle};

const REDEX: Style = AnsiColor::Cyan.on_default().bold().underline();
/// The longest term.
const MAX_CHARS: usize = 10_000;
/// A longer term than this is indented, on lines of about `WIDTH`.
const ONE_LINE_CHARS: usize = 160;
const WIDTH: usize = 100;
/// In a longer term than this, what is far from the redex is left out.
const WHOLE_CHARS: usize = 1_200;
/// This starts the lines of a call that a library has made.
const INSIDE: &str = "| ";

/// Which redex is rewritten first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The operands, and then the call.
    Applicative,
    /// The call, which copies its operands.
    Normal,
    /// The call, which shares its operands.
    Need,
}

impl Order {
    /// Each order, after its name and what it does.
    pub const CHOICES: &[(&str, &str, Self)] = &[
        ("applicative", "Reduce the operands, then substitute them", Self::Applicative),
        ("normal", "Substitute the operands as they are", Self::Normal),
        ("need", "Substitute the operands, but let a shared one stand once", Self::Need),
    ];

    /// The settings under which the machine evaluates in this order.
    pub fn settings(self) -> Settings {
        let mut settings = Settings::default();
        settings.is_wholly_lazy = self != Self::Applicative;
        settings.pass = match self {
            Self::Applicative => Pass::Eager,
            Self::Normal => Pass::Name,
            Self::Need => Pass::Need,
        };
        settings
    }
}

/// How to show a program's rewrites.
pub struct Options {
    /// The most rewrites of one form.
    pub max_steps: u64,
    /// Whether to mark each redex.
    pub colour: bool,
    /// How much of each form to show.
    pub limit: Option<Screenful>,
}

/// Writes each form's rewrites to `out`. The session has an [`Order`]'s settings, and writes nowhere.
pub fn reduce(
    session: &mut Session,
    program: &Program,
    options: &Options,
    out: &mut dyn Write,
) -> std::result::Result<(), Stop> {
    let mut unit = session.open(program);
    let mut reducer = Reducer {
        options,
        out: Throttle::new(out, options.limit),
        language: session.interpreter.environment().language().clone(),
        last: None,
        is_inside: false,
        rewrites: 0,
        around: None,
        has_program_failed: false,
    };
    session.echo = Echo::Nothing;
    for (parsed, _) in session.interpreter.parser(unit.source).read_all(&program.text) {
        match session.classify(parsed) {
            TopForm::Quit => break,
            TopForm::Expression(form) => {
                session.begin(&mut unit, &form)?;
                let is_silent = session.binds_name(&form);
                let is_forced = !is_silent && session.interpreter.settings().pass != Pass::Eager;
                let result = reducer.run(&mut session.interpreter, &form, is_silent, is_forced);
                session.conclude(result.map_err(|error| error.at(form.span())))?;
            }
            other => session.run_form(&mut unit, other)?,
        }
    }
    session.run_checks_by(&mut unit, |session, span| reducer.check(session, span))
}

/// Whether the next step would be a rewrite of the term.
pub(crate) fn is_rewrite(view: View<'_>) -> bool {
    match view.next() {
        Next::Global(value) => value.is_none_or(|value| !view.is_self_describing(value)),
        Next::Bind => view.application().is_some_and(|(_, arguments)| !arguments.is_empty()),
        Next::Apply | Next::Decide(_) | Next::Drop => true,
        _ => false,
    }
}

/// Why substitution cannot show the next step, if it cannot. The top-level form may define or assign.
pub(crate) fn obstacle(view: View<'_>, form: Span) -> Option<Error> {
    let Next::Operate(function) = view.next() else { return None };
    let (builtin, call) = (view.builtin(function)?, view.exp()?);
    let (name, is_whole_form) = (builtin.name(), call.span() == form);
    let error = match builtin.role()? {
        Role::Defines if view.env() != Env::GLOBAL => return None,
        Role::Defines | Role::Assigns if is_whole_form => return None,
        Role::Defines | Role::Assigns | Role::Mutates | Role::Imperative => {
            Error::message(format!(
                "`{name}` is mutation, which the substitution model cannot show: substitution \
             replaces a name by its value once and for all, so there is no variable left \
             to change"
            ))
            .with_help("`kamin step` shows the environment model, which can")
        }
        Role::Captures => Error::message(format!(
            "the substitution model cannot show `{name}`: a term has no stack to capture"
        )),
        _ => return None,
    };
    Some(error.at(call.span()))
}

struct Reducer<'a> {
    options: &'a Options,
    out: Throttle<&'a mut dyn Write>,
    language: Language,
    /// The last line, unless it is worth showing again: a call that comes back to itself is a rewrite.
    last: Option<Line>,
    /// Whether the last line that was shown is of a call that a library has made, and that has not returned.
    is_inside: bool,
    rewrites: u64,
    /// The rest of the check, while the term is one of its operands.
    around: Option<Surroundings>,
    /// Whether the last error was the program's own, and not a limit of this model.
    has_program_failed: bool,
}

struct Line {
    term: Term,
    /// Whether it is only the part that a library is waiting for.
    is_inside: bool,
    /// The term on one line, to tell whether a rewrite has changed anything that can be seen.
    text: String,
}

struct Surroundings {
    /// The check's keyword and operands, and which of them is being rewritten.
    items: Vec<Term>,
    turn: usize,
    /// Whether the operand's first line has been shown, as the last line of the operand before.
    is_shown: bool,
}

impl Reducer<'_> {
    /// Rewrites each operand where it stands in the check at `span`, and then gives the verdict a line.
    fn check(
        &mut self,
        session: &mut Session,
        span: Span,
    ) -> std::result::Result<Option<Verdict>, Stop> {
        let Some(mut open) = session.open_check(span) else { return Ok(None) };
        let mut items: Vec<Term> = open.items().0.iter().map(term_of).collect();
        let verdict = loop {
            let (turn, operand) = (open.items().1, open.operand().clone());
            self.around = Some(Surroundings { items: items.clone(), turn, is_shown: turn > 1 });
            self.has_program_failed = false;
            session.start_operand(&mut open);
            let result =
                self.run(&mut session.interpreter, &operand, false, open.compares_values());
            if let Some((_, last)) = self.around.take().zip(self.last.take())
                && !last.is_inside
            {
                items[turn] = last.term;
            }
            match result {
                // What the model cannot show says nothing of the check, least of all that it has its error.
                Err(error) if !self.has_program_failed => {
                    session.leave_operand(&mut open);
                    self.remark("not checked")?;
                    return session.fail(error.at(operand.span())).map(|()| None);
                }
                result => {
                    if let Some(verdict) = session.end_operand(&mut open, result)? {
                        break verdict;
                    }
                }
            }
        };
        match (&verdict.failure, &verdict.wanted_error) {
            (Some(_), _) => self.remark("failed")?,
            (None, Some(error)) => self.remark(&format!("passed, with the error: {error}"))?,
            (None, None) => self.remark("passed")?,
        }
        Ok(Some(verdict))
    }

    fn remark(&mut self, text: &str) -> std::io::Result<()> {
        self.out.restart();
        self.out.line(&format!("; {}", printable(text)))
    }

    fn run(
        &mut self,
        interpreter: &mut Interpreter,
        form: &Datum,
        is_silent: bool,
        is_forced: bool,
    ) -> Result<Handle> {
        self.out.restart();
        (self.last, self.is_inside, self.rewrites) = (None, false, 0);
        let mut written = (!is_silent).then(|| self.line_of((term_of(form), false)));
        if self.around.as_ref().is_some_and(|around| around.is_shown) {
            self.last = written.take();
        }
        let mut result = self.steps(interpreter, form, is_silent, &mut written);
        if let (Ok(value), true) = (&result, is_forced) {
            interpreter.start_forcing(value, MAX_CHARS as u32)?;
            result = self.steps(interpreter, form, false, &mut written);
        }
        // The last line is shown even if those before it were not.
        if self.out.is_cut() {
            self.out.restart();
            self.last = None;
        }
        if let Some(written) = written {
            self.show(written)?;
        }
        let value = result?;
        match interpreter.state(Some(&value), MAX_CHARS) {
            _ if is_silent => {}
            Ok(state) => self.show(self.line_of(state))?,
            Err(Unreadable::TooLong) => return Err(too_large()),
            Err(_) => {
                // A comment cannot stand inside a check.
                self.around = None;
                self.out.line(&format!("; {}", printable(&interpreter.show(&value, MAX_CHARS))))?;
            }
        }
        Ok(value)
    }

    /// Takes steps to the end. `written` is the form as it was written, until that has been shown.
    fn steps(
        &mut self,
        interpreter: &mut Interpreter,
        form: &Datum,
        is_silent: bool,
        written: &mut Option<Line>,
    ) -> Result<Handle> {
        loop {
            obstacle(interpreter.view(), form.span()).map_or(Ok(()), Err)?;
            if is_rewrite(interpreter.view()) {
                self.rewrite(interpreter, is_silent, written)?;
            } else if self.is_inside
                && interpreter.view().val().is_some()
                && interpreter.view().is_in_library()
            {
                if let Ok(state) = interpreter.state(None, MAX_CHARS) {
                    self.show(self.line_of(state))?;
                }
                self.is_inside = false;
            }
            if let Some(value) =
                interpreter.advance(1).inspect_err(|_| self.has_program_failed = true)?
            {
                return Ok(value);
            }
        }
    }

    fn rewrite(
        &mut self,
        interpreter: &mut Interpreter,
        is_silent: bool,
        written: &mut Option<Line>,
    ) -> Result<()> {
        let view = interpreter.view();
        let is_call = view.next() == Next::Apply
            && view.application().is_some_and(|(function, _)| function.is_closure());
        let is_shown = !is_silent && !self.out.is_cut();
        let mut is_new = true;
        match is_shown.then(|| interpreter.state(None, MAX_CHARS)) {
            Some(Ok(state)) => {
                let line = self.line_of(state);
                if let Some(written) = written.take().filter(|written| written.text != line.text) {
                    self.show(written)?;
                }
                is_new = !self.is_repeat(&line);
                self.show(line)?;
            }
            Some(Err(Unreadable::TooLong)) => return Err(too_large()),
            _ => {}
        }
        if is_new && self.rewrites == self.options.max_steps {
            let mut message = format!("no value after {} rewrites (--max-steps)", self.rewrites);
            if let Some(last) = self.last.as_ref().filter(|_| is_shown) {
                message += &format!(": the term is {}", abbreviate(&last.text));
            }
            return Err(Error::message(message));
        }
        self.rewrites += u64::from(is_new);
        self.last.take_if(|_| is_call);
        Ok(())
    }

    fn line_of(&self, (term, is_inside): (Term, bool)) -> Line {
        Line { text: self.language.write(&term, MAX_CHARS), term, is_inside }
    }

    fn is_repeat(&self, line: &Line) -> bool {
        self.last.as_ref().is_some_and(|it| it.text == line.text && it.is_inside == line.is_inside)
    }

    fn show(&mut self, line: Line) -> Result<()> {
        if self.is_repeat(&line) {
            return Ok(());
        }
        let mut term = line.term.clone();
        if let Some(around) = self.around.as_ref().filter(|_| !line.is_inside) {
            let mut items = around.items.clone();
            items[around.turn] = term;
            term = Term::new(TermKind::Form, items);
        }
        let mut written = self.language.lay_out(&term, usize::MAX, usize::MAX);
        let chars = written.text.chars().count();
        if chars > WHOLE_CHARS && written.redex.is_some() {
            term = self.language.abbreviated(&term);
        }
        if chars > ONE_LINE_CHARS && *term.kind() == TermKind::Form {
            written = self.language.lay_out(&term, usize::MAX, WIDTH);
        }
        let (redex, mut start) = (written.redex.unwrap_or_default(), 0);
        for row in written.text.split('\n') {
            let [from, to] =
                [redex.start, redex.end].map(|at| at.saturating_sub(start).min(row.len()));
            let colour = self.options.colour && from < to;
            self.out.line(&format!(
                "{}{}{}{}",
                if line.is_inside { INSIDE } else { "" },
                printable(&row[..from]),
                paint(&printable(&row[from..to]), REDEX, colour),
                printable(&row[to..])
            ))?;
            start += row.len() + 1;
        }
        self.is_inside = line.is_inside;
        self.last = Some(line);
        Ok(())
    }
}

fn term_of(code: &Datum) -> Term {
    Term::of_code(code, MAX_CHARS, |_| None)
}

fn too_large() -> Error {
    Error::message(format!(
        "the term is too large to show: the limit on its size is {MAX_CHARS} characters"
    ))
}
