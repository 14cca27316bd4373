//! One program, run a form at a time in several interpreters. `compare` and `step` share this.

mod heading;
mod outline;
mod place;
pub mod strategy;

use std::fmt;
use std::ops::Range;

use kamin_core::{Datum, Error, Handle, Parsed, Parser, Role, Settings, SourceId, Span, Stats};

pub(crate) use self::heading::Heading;
pub(crate) use self::outline::{Outline, Row};
pub(crate) use self::place::{Place, name_of};
use crate::diagnostic::Diagnostic;
use crate::host::Host;
use crate::input::Program;
use crate::lazy::has_unforced_part;
use crate::session::{Capture, OpenCheck, Session, Stop, Tallies, TopForm, Unit, Verdict};
use crate::strategy::Configuration;

/// The most that one form may print in one column.
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// The most of a value that is kept as text.
pub(crate) const MAX_VALUE_CHARS: usize = 100_000;

/// What one form came to in one column.
pub(crate) struct Outcome {
    /// The value as text, or the error.
    pub(crate) result: Result<String, Diagnostic>,
    /// The start of a lazy value, as it would be if forced.
    pub(crate) preview: Option<Preview>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) is_interrupted: bool,
    pub(crate) handle: Option<Handle>,
    pub(crate) output: String,
    pub(crate) work: Stats,
    pub(crate) peak_bytes: usize,
    /// Where most of the thunks that were waiting at the peak were made, and how many were.
    pub(crate) pile: Option<(Span, usize)>,
    pub(crate) tallies: Tallies,
    /// Whether the form only gives something a name.
    pub(crate) is_definition: bool,
}

/// What forcing the first cells of a lazy value would show, and the error that would stop it.
pub(crate) struct Preview {
    pub(crate) text: String,
    pub(crate) error: Option<Error>,
}

impl fmt::Display for Preview {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)?;
        self.error.iter().try_for_each(|error| write!(out, ", and then an error: {error}"))
    }
}

impl Outcome {
    pub(crate) fn preview_text(&self) -> Option<String> {
        self.preview.as_ref().map(Preview::to_string)
    }

    /// The value as text, or the error's message.
    pub(crate) fn text(&self) -> Result<&str, &str> {
        self.result.as_deref().map_err(|error| error.message.as_str())
    }
}

pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) session: Session,
    pub(crate) output: Capture,
    /// The program that is being run.
    unit: Unit,
    is_defining: bool,
    /// The check that is being advanced, until it has its verdict.
    pub(crate) check: Option<OpenCheck>,
    pub(crate) verdict: Option<Verdict>,
}

impl Column {
    pub(crate) fn new(host: &Host, configuration: &Configuration, settings: Settings) -> Self {
        let output = Capture::new(MAX_OUTPUT_BYTES);
        let (dialect, settings) = (configuration.dialect, configuration.apply_to(settings));
        let mut session = Session::in_memory(host.clone(), dialect, settings, &output);
        if configuration.has_prelude {
            // Whatever stops a session in memory has left a diagnostic.
            let _ = session.use_prelude();
        }
        session.keeps_last_value = true;
        session.impose(&configuration.places);
        let (name, unit) = (configuration.name.clone(), session.unit(SourceId::default(), None));
        Self { name, session, output, unit, is_defining: false, check: None, verdict: None }
    }

    /// Goes on to `program`, whose rows can then be run.
    pub(crate) fn open(&mut self, program: &Program) {
        self.unit = self.session.open(program);
    }

    pub(crate) fn running(mut self, program: &Program) -> Self {
        self.open(program);
        self
    }

    /// Some bytes of that program.
    pub(crate) fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.unit.source, bytes)
    }

    /// Changes the settings for the rows that follow.
    pub(crate) fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.session.interpreter.settings();
        change(&mut settings);
        self.session.interpreter.configure(settings);
    }

    pub(crate) fn parser(&self) -> Parser {
        self.session.interpreter.parser(SourceId::default())
    }

    fn is_definition(&self, form: &Datum) -> bool {
        match (self.session.role(form), form.as_list()) {
            (Some(Role::Assigns), Some([_, _, value])) => {
                self.session.role(value) == Some(Role::Abstracts)
            }
            (role, _) => role == Some(Role::Defines),
        }
    }

    /// Whether the value of `outcome` has a pair with a part that is still put off.
    pub(crate) fn has_lazy_pair(&self, outcome: &Outcome) -> bool {
        let interpreter = &self.session.interpreter;
        let value = outcome.handle.as_ref().and_then(|handle| interpreter.value(handle).ok());
        value.is_some_and(|value| has_unforced_part(interpreter.view(), value))
    }

    /// Runs one row to its end.
    pub(crate) fn run(&mut self, row: &Row) -> Outcome {
        let mut forms = self.read(row).into_iter();
        let stop = forms.try_for_each(|parsed| self.session.run_parsed(&mut self.unit, parsed));
        let stop = stop.and_then(|()| self.session.run_checks(&mut self.unit));
        self.outcome(stop)
    }

    /// Starts a row, to be [advanced](Self::advance). Of a check, that is one operand. Any other row that
    /// is not a single expression has no steps to show, so it is run at once, and this gives its outcome.
    pub(crate) fn start(&mut self, row: &Row) -> Option<Outcome> {
        let only = <[Parsed; 1]>::try_from(self.read(row)).ok();
        if !row.is_sequel {
            self.verdict = None;
            self.check = match only.map(|[parsed]| self.session.classify(parsed)) {
                Some(TopForm::Expression(form)) => {
                    let stop = self.session.begin(&mut self.unit, &form).err()?;
                    return Some(self.outcome(Err(stop)));
                }
                Some(TopForm::Check(form)) => self.session.open_check(form.span()),
                _ => None,
            };
        }
        match &mut self.check {
            Some(open) => self.session.start_operand(open),
            None if row.is_sequel => return Some(self.outcome(Ok(()))),
            None => return Some(self.run(row)),
        }
        None
    }

    /// Takes up to `steps` more steps. Gives `None` if the row has not ended.
    pub(crate) fn advance(&mut self, steps: u64) -> Option<Outcome> {
        let result = self.session.interpreter.advance(steps).transpose()?;
        let stop = match self.check.take() {
            Some(open) => self.end_operand(open, result),
            None => self.session.conclude(result),
        };
        Some(self.outcome(stop))
    }

    fn end_operand(
        &mut self,
        mut open: OpenCheck,
        result: Result<Handle, Error>,
    ) -> Result<(), Stop> {
        // Comparing the values takes steps too, which are no part of the operand.
        self.session.interpreter.set_observer(None);
        self.session.last_value = result.as_ref().ok().cloned();
        self.verdict = self.session.end_operand(&mut open, result)?;
        self.session.verdicts.extend(self.verdict.clone());
        self.check = self.verdict.is_none().then_some(open);
        Ok(())
    }

    fn read(&mut self, row: &Row) -> Vec<Parsed> {
        let meter = &mut self.session.meter;
        (meter.work, meter.tallies) = (Stats::default(), Some(Tallies::default()));
        let forms: Vec<Parsed> = self.session.reread(self.span(row.bytes.clone())).collect();
        self.is_defining =
            matches!(forms.last(), Some(Parsed::Form(form)) if self.is_definition(form));
        forms
    }

    fn outcome(&mut self, stop: Result<(), Stop>) -> Outcome {
        let session = &mut self.session;
        let verdicts = std::mem::take(&mut session.verdicts);
        let is_check = !verdicts.is_empty();
        let failures = verdicts.into_iter().filter_map(|verdict| verdict.failure);
        let diagnostics = session.take_diagnostics().into_iter().chain(failures);
        let (warnings, errors): (Vec<_>, Vec<_>) = diagnostics.partition(|it| it.is_warning);
        let handle = session.last_value.take();
        let result = match (errors.into_iter().next(), &handle) {
            (Some(error), _) => Err(error),
            (None, Some(handle)) => Ok(handle
                .announcement()
                .map_or_else(|| session.interpreter.show(handle, MAX_VALUE_CHARS), str::to_owned)),
            (None, None) => Ok(if is_check { "passed" } else { "" }.to_owned()),
        };
        let tallies = session.meter.tallies.take().unwrap_or_default();
        let peak = session.meter.gauge.as_ref().and_then(|gauge| gauge.peak.as_ref());
        Outcome {
            peak_bytes: session.meter.peak_bytes(),
            pile: peak.and_then(|peak| peak.census.thunk_origins.first().copied()),
            tallies,
            handle: handle.filter(|_| result.is_ok()),
            result,
            preview: None,
            warnings,
            is_interrupted: matches!(stop, Err(Stop::Interrupted)),
            output: self.output.take(),
            work: session.meter.work,
            is_definition: self.is_defining,
        }
    }
}
