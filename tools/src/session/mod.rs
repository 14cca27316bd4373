//! A session: one interpreter, with the commands that need files, and the reporting of results.

mod allowance;
mod capture;
mod checks;
mod difference;
pub(crate) mod gauge;
pub mod lazy;
mod load;
mod reading;
pub(crate) mod stats;
mod tallies;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use kamin_core::{
    Datum, Dialect, Error, ErrorKind, Handle, Interpreter, Parsed, Parser, Role, Settings,
    SourceId, Span, Stats,
};

pub(crate) use self::allowance::Allowance;
pub(crate) use self::capture::Capture;
pub(crate) use self::checks::Checking;
pub use self::checks::{Check, Verdict, tally};
use self::gauge::Gauge;
pub(crate) use self::load::MAX_LOAD_DEPTH;
pub use self::load::PRELUDE;
pub(crate) use self::tallies::Tallies;
use crate::diagnostic::{Adviser, Diagnostic};
use crate::host::Host;
use crate::input::{Program, Sources, Unreadable};
use crate::lazy::has_unforced_part;

/// What a session writes besides what the program prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Echo {
    /// No values.
    Nothing,
    /// The value of each form, on a line.
    Values,
    /// Prompts and values, spaced as the book's interpreters space them.
    Transcript,
}

/// Why a session has left its input before the end.
#[derive(Debug)]
pub enum Stop {
    /// It has read `quit`.
    Quit,
    /// It was interrupted. That has been reported.
    Interrupted,
    /// It has used up its steps or its memory. That has been reported.
    Cut,
    /// Its output has failed.
    Unwritable(io::Error),
    /// Its input has failed.
    Unreadable(Unreadable),
}

impl Stop {
    /// The result of a loaded file, whose `quit` ends that file alone.
    pub fn ignoring_quit(result: Result<(), Self>) -> Result<(), Self> {
        result.or_else(|stop| if matches!(stop, Self::Quit) { Ok(()) } else { Err(stop) })
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Unwritable(error)
    }
}

type Report = Box<dyn FnMut(&Diagnostic) -> io::Result<()>>;

enum Reporter {
    Host(Report),
    Memory(Vec<Diagnostic>),
}

/// A session that keeps its diagnostics keeps this many.
const MAX_KEPT_DIAGNOSTICS: usize = 100;
const MAX_WARNINGS: usize = 10;
/// With memory full each form costs whole collections, so a long program would seem to hang.
const MAX_MEMORY_FAILURES: usize = 100;
/// What explaining an error costs a session whose steps are counted.
const STEPS_PER_ERROR: u64 = 2000;

/// An interpreter, with `load`, checks, and the reporting of results.
pub struct Session {
    pub(crate) host: Host,
    /// Its language.
    pub dialect: Dialect,
    /// What runs its forms.
    pub interpreter: Interpreter,
    pub(crate) sources: Sources,
    /// What it writes of each form.
    pub echo: Echo,
    pub(crate) checking: Checking,
    /// `load` may not leave this folder.
    pub(crate) fence: Option<PathBuf>,
    /// The name of a file that has been run already, so that to `load` it does nothing.
    pub(crate) handout: Option<PathBuf>,
    /// What all forms together may take.
    pub(crate) allowance: Option<Allowance>,
    /// The sources of the code under test, if the checks are someone else's.
    pub(crate) tested: Option<Range<u32>>,
    /// Off by default, since holding a value can keep a whole stream alive.
    pub keeps_last_value: bool,
    /// The value of the last form, if that is kept.
    pub last_value: Option<Handle>,
    /// A line to write after the first value that has `...` in it.
    pub lazy_hint: Option<&'static str>,
    /// Whether it has reported an error.
    pub has_failed: bool,
    /// What its forms have cost so far.
    pub(crate) work: Stats,
    /// Without one, memory is not measured.
    pub(crate) gauge: Option<Gauge>,
    /// How often its forms have evaluated each expression, if that is kept.
    pub(crate) tallies: Option<Tallies>,
    pub(crate) verdicts: Vec<Verdict>,
    out: Box<dyn Write>,
    reporter: Reporter,
    /// The files that are being read, outermost first.
    loading: Vec<PathBuf>,
    load_depth: usize,
    /// The form that is being evaluated, or was last.
    current_form: Span,
    /// The global that is to get its value.
    result_variable: Option<&'static str>,
    /// The source that has every entry typed at a prompt.
    typed: Option<SourceId>,
    /// How many forms in a row have run out of memory.
    memory_failures: usize,
}

/// One source that is being read.
pub(crate) struct Unit {
    pub(crate) source: SourceId,
    parser: Parser,
    folder: PathBuf,
    /// Where its checks are. They are read again when they run, since a datum is far larger than its text.
    checks: Vec<Span>,
    warnings: usize,
}

impl Session {
    /// A session that writes values to `out`, and hands each diagnostic to `report`.
    pub fn new(
        host: Host,
        dialect: Dialect,
        settings: Settings,
        out: &(impl Write + Clone + 'static),
        report: impl FnMut(&Diagnostic) -> io::Result<()> + 'static,
    ) -> Self {
        let interpreter = Interpreter::new(dialect, settings, out.clone());
        Self {
            host,
            dialect,
            sources: Sources::new(interpreter.environment()),
            interpreter,
            current_form: Span::default(),
            echo: Echo::Values,
            checking: Checking::Reported,
            fence: None,
            handout: None,
            allowance: None,
            tested: None,
            keeps_last_value: false,
            last_value: None,
            lazy_hint: None,
            has_failed: false,
            work: Stats::default(),
            gauge: None,
            tallies: None,
            verdicts: Vec::new(),
            out: Box::new(out.clone()),
            reporter: Reporter::Host(Box::new(report)),
            loading: Vec::new(),
            load_depth: 0,
            result_variable: None,
            typed: None,
            memory_failures: 0,
        }
    }

    /// A session that echoes nothing, and keeps its diagnostics for [`Self::take_diagnostics`].
    pub(crate) fn in_memory(
        host: Host,
        dialect: Dialect,
        settings: Settings,
        output: &Capture,
    ) -> Self {
        Self {
            echo: Echo::Nothing,
            checking: Checking::Silent,
            reporter: Reporter::Memory(Vec::new()),
            ..Self::new(host, dialect, settings, output, |_| Ok(()))
        }
    }

    pub(crate) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        match &mut self.reporter {
            Reporter::Memory(kept) => std::mem::take(kept),
            Reporter::Host(_) => Vec::new(),
        }
    }

    /// Starts a source, whose `load`s are relative to its path or else to the working folder.
    pub(crate) fn open(&mut self, program: &Program) -> Unit {
        let source = self.sources.add(program);
        self.unit(source, program.path.as_deref())
    }

    fn unit(&self, source: SourceId, path: Option<&Path>) -> Unit {
        let folder = path.and_then(Path::parent).unwrap_or(Path::new("")).to_owned();
        Unit {
            source,
            parser: self.interpreter.parser(source),
            folder,
            checks: Vec::new(),
            warnings: 0,
        }
    }

    /// Reads a part of a source again.
    pub(crate) fn reread(&self, span: Span) -> Parser {
        let mut parser = self.interpreter.parser(span.source()).starting_at(span.range().start);
        parser.feed(self.sources.text(span));
        parser.finish();
        parser
    }

    /// Deals with one thing that was read.
    pub(crate) fn run_parsed(&mut self, unit: &mut Unit, parsed: Parsed) -> Result<(), Stop> {
        let form = match parsed {
            Parsed::Form(form) => form,
            Parsed::Stray(span) => {
                return self.warn(unit, |sources| Diagnostic::stray(span, sources));
            }
            Parsed::Error(error) => return self.fail(error),
        };
        if form.as_symbol() == Some("quit") {
            return Err(Stop::Quit);
        }
        self.prepare_for(unit, &form)?;
        if let Some(check) = Check::recognise(&form) {
            return self.accept_check(unit, check);
        }
        if self.is_load(&form) {
            return self.load(&form, &unit.folder);
        }
        if self.echo == Echo::Transcript {
            self.out.write_all(self.dialect.transcript_padding.0.as_bytes())?;
        }
        let result = self.evaluate(&form);
        self.conclude(result)
    }

    /// Makes ready to evaluate a form, which the caller may then [advance](Interpreter::advance).
    pub(crate) fn start(&mut self, form: &Datum) {
        (self.last_value, self.current_form) = (None, form.span());
        self.result_variable =
            self.dialect.result_variable.filter(|_| self.role(form) != Some(Role::Defines));
        if let Some(allowance) = &self.allowance {
            let mut settings = self.interpreter.settings();
            settings.max_steps = Some(allowance.steps_for(form.span()));
            self.interpreter.configure(settings);
        }
        self.interpreter.start(form);
    }

    /// Shows or keeps the result of the form that has just ended.
    pub(crate) fn conclude(&mut self, result: kamin_core::Result<Handle>) -> Result<(), Stop> {
        match result.and_then(|value| self.echo(value)) {
            Ok(value) => {
                if let Some(name) = self.result_variable {
                    self.interpreter.bind(name, &value).or_else(|error| self.fail(error))?;
                }
                self.memory_failures = 0;
                self.last_value = Some(value).filter(|_| self.keeps_last_value);
            }
            Err(error) => self.fail(error)?,
        }
        self.count_work();
        self.spend(self.interpreter.stats().steps, self.current_form)
    }

    /// Warns of whatever in `form` is not read as it seems to be meant.
    pub(crate) fn prepare_for(&mut self, unit: &mut Unit, form: &Datum) -> Result<(), Stop> {
        self.current_form = form.span();
        let Some((span, message, help)) = self.adviser().misreading(form, &self.sources) else {
            return Ok(());
        };
        self.warn(unit, |sources| Diagnostic::warning(message).at(span, sources).with_help(help))
    }

    /// A program from the book may have a `use` or a `load` of its own.
    pub(crate) fn is_load(&self, form: &Datum) -> bool {
        matches!(form.as_form(), Some((name @ ("load" | "use"), _)) if !self.interpreter.environment().is_bound(name))
    }

    /// Whether `form` is for the interpreter, rather than a command of the session.
    pub(crate) fn is_expression(&self, form: &Datum) -> bool {
        form.as_symbol() != Some("quit") && Check::recognise(form).is_none() && !self.is_load(form)
    }

    /// The role of the built-in that `form` is a call of.
    pub(crate) fn role(&self, form: &Datum) -> Option<Role> {
        self.interpreter.environment().builtin_named(form.as_form()?.0)?.role()
    }

    fn evaluate(&mut self, form: &Datum) -> kamin_core::Result<Handle> {
        self.start(form);
        match &mut self.gauge {
            Some(gauge) => gauge.run(&mut self.interpreter),
            None => self.interpreter.finish(),
        }
    }

    fn echo(&mut self, value: Handle) -> kamin_core::Result<Handle> {
        let after =
            if self.echo == Echo::Transcript { self.dialect.transcript_padding.1 } else { "" };
        match (self.echo, value.announcement()) {
            (Echo::Nothing, None) if self.keeps_last_value => self.interpreter.force(&value)?,
            (Echo::Nothing, _) | (_, Some("")) => {}
            (_, Some(announcement)) => writeln!(self.out, "{announcement}")?,
            (_, None) => {
                self.interpreter.print(&value)?;
                self.out.write_all(after.as_bytes())?;
                let (view, shown) = (self.interpreter.view(), self.interpreter.value(&value)?);
                if let Some(hint) = self.lazy_hint.take_if(|_| has_unforced_part(view, shown)) {
                    writeln!(self.out, "{hint}")?;
                }
            }
        }
        Ok(value)
    }

    fn count_work(&mut self) {
        self.work.include(self.interpreter.stats());
        if let Some(tallies) = &mut self.tallies {
            tallies.add(self.interpreter.view().tallies());
        }
    }

    /// Stops if the session has no steps left.
    fn spend(&mut self, steps: u64, span: Span) -> Result<(), Stop> {
        if self.allowance.as_mut().is_some_and(|allowance| !allowance.spend(steps)) {
            self.report(
                Diagnostic::error("the program has used up its steps, so the rest is skipped")
                    .at(span, &self.sources),
            )?;
            return Err(Stop::Cut);
        }
        Ok(())
    }

    fn warn(
        &mut self,
        unit: &mut Unit,
        warning: impl FnOnce(&Sources) -> Diagnostic,
    ) -> Result<(), Stop> {
        unit.warnings += 1;
        if unit.warnings > MAX_WARNINGS {
            return Ok(());
        }
        let mut warning = warning(&self.sources);
        if unit.warnings == MAX_WARNINGS {
            warning = warning.with_note("there will be no more warnings on this input");
        }
        self.report(warning)
    }

    /// Reports an error that abandons one form, and says whether more can follow.
    pub(crate) fn fail(&mut self, error: Error) -> Result<(), Stop> {
        if let (ErrorKind::Output(cause), Reporter::Host(_)) = (error.kind(), &self.reporter) {
            return Err(io::Error::new(cause.kind(), cause.to_string()).into());
        }
        self.report(self.diagnose(&error))?;
        if let (ErrorKind::StepLimit(_), Some(allowance)) = (error.kind(), &mut self.allowance) {
            allowance.note_runaway(self.current_form);
        }
        self.memory_failures += usize::from(matches!(error.kind(), ErrorKind::MemoryLimit(_)));
        match error.kind() {
            ErrorKind::Interrupted => Err(Stop::Interrupted),
            ErrorKind::MemoryLimit(_) if self.memory_failures >= MAX_MEMORY_FAILURES => {
                self.report(Diagnostic::error("memory stays full, so the rest is skipped"))?;
                Err(Stop::Cut)
            }
            _ => self.spend(STEPS_PER_ERROR, error.span().unwrap_or_default()),
        }
    }

    fn diagnose(&self, error: &Error) -> Diagnostic {
        Diagnostic::from_error(error, self.current_form, &self.sources, self.adviser())
    }

    fn adviser(&self) -> Adviser<'_> {
        Adviser { host: &self.host, env: self.interpreter.environment() }
    }

    /// Hands on a diagnostic, or keeps it.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Result<(), Stop> {
        self.has_failed |= !diagnostic.is_warning;
        match &mut self.reporter {
            Reporter::Host(report) => report(&diagnostic)?,
            Reporter::Memory(kept) if kept.len() < MAX_KEPT_DIAGNOSTICS => kept.push(diagnostic),
            Reporter::Memory(_) => {}
        }
        Ok(())
    }
}
