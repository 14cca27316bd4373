//! One program, run a form at a time in several interpreters. `compare` and `step` share this.

use std::ops::Range;
use std::rc::Rc;

use kamin_core::{Handle, Parsed, Parser, QuotingReader, Settings, SourceId, Span, Stats};

use crate::capture::Capture;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Check, Session, Unit};
use crate::strategy::Configuration;

/// The most that one form may print in one column.
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// The most of a value that is kept as text.
const MAX_VALUE_CHARS: usize = 100_000;

/// One top-level form of a program.
pub(crate) struct Row {
    pub(crate) bytes: Range<usize>,
    pub(crate) is_definition: bool,
    /// Why it cannot be read.
    pub(crate) error: Option<String>,
}

/// A parser that splits any dialect's text into forms, since none has more prefixes than quotes.
pub fn splitter() -> Parser {
    Parser::new(Rc::new(QuotingReader), SourceId::default())
}

pub(crate) struct Outline {
    /// The forms, in the order that they run: checks come last.
    pub(crate) rows: Vec<Row>,
    pub(crate) has_quit: bool,
    pub(crate) first_stray: Option<Span>,
}

impl Outline {
    pub(crate) fn of(text: &str) -> Self {
        let mut parser = splitter();
        parser.feed(text);
        parser.finish();
        let (mut rows, mut checks, mut has_quit) = (Vec::new(), Vec::new(), false);
        let mut first_stray = None;
        for parsed in parser {
            match parsed {
                Parsed::Form(form) if form.as_symbol() == Some("quit") => {
                    has_quit = true;
                    break;
                }
                Parsed::Form(form) => {
                    let is_definition = match form.as_form() {
                        Some(("set", [_, value])) => matches!(value.as_form(), Some(("lambda", _))),
                        other => matches!(other, Some(("define", _))),
                    };
                    let row = Row { bytes: form.span().range(), is_definition, error: None };
                    if Check::recognise(&form).is_some() {
                        checks.push(row)
                    } else {
                        rows.push(row)
                    }
                }
                Parsed::Error(error) => {
                    let start = error.span().unwrap_or_default().range().start;
                    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
                    rows.push(Row {
                        bytes: start..end,
                        is_definition: false,
                        error: Some(error.to_string()),
                    });
                }
                Parsed::Stray(span) => first_stray = first_stray.or(Some(span)),
            }
        }
        rows.append(&mut checks);
        Self { rows, has_quit, first_stray }
    }
}

/// What one form came to in one column.
pub(crate) struct Outcome {
    /// The value as text, or the error.
    pub(crate) result: Result<String, String>,
    pub(crate) handle: Option<Handle>,
    pub(crate) output: String,
    pub(crate) work: Stats,
}

pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) session: Session,
    pub(crate) output: Capture,
}

impl Column {
    pub(crate) fn new(host: &Host, configuration: &Configuration, mut settings: Settings) -> Self {
        settings.shortcuts = false;
        let output = Capture::new(MAX_OUTPUT_BYTES);
        let mut session = Session::in_memory(
            host.clone(),
            configuration.dialect,
            configuration.apply_to(settings),
            &output,
        );
        session.keeps_last_value = true;
        Self { name: configuration.name.clone(), session, output }
    }

    /// Runs one row of the program that `unit` was opened for.
    pub(crate) fn run(&mut self, unit: &mut Unit, program: &Program, row: &Row) -> Outcome {
        let session = &mut self.session;
        session.work = Stats::default();
        if row.error.is_none() {
            let mut parser = session.interpreter.parser(unit.source).starting_at(row.bytes.start);
            parser.feed(&program.text[row.bytes.clone()]);
            parser.finish();
            // Whatever stops a session in memory has left a diagnostic.
            let _ = parser
                .try_for_each(|parsed| session.run_parsed(unit, parsed))
                .and_then(|()| session.run_checks(unit));
        }
        let verdicts = std::mem::take(&mut session.verdicts);
        let is_check = !verdicts.is_empty();
        let failures = verdicts.into_iter().filter_map(|verdict| verdict.failure);
        let error = session
            .take_diagnostics()
            .into_iter()
            .chain(failures)
            .find(|diagnostic| !diagnostic.is_warning);
        let handle = session.last_value.take();
        let result = match (row.error.clone().or(error.map(|error| error.message)), &handle) {
            (Some(message), _) => Err(message),
            (None, Some(handle)) => Ok(handle
                .announcement()
                .map_or_else(|| session.interpreter.show(handle, MAX_VALUE_CHARS), str::to_owned)),
            (None, None) => Ok(if is_check { "passed" } else { "" }.to_owned()),
        };
        Outcome {
            handle: handle.filter(|_| result.is_ok()),
            result,
            output: self.output.take(),
            work: session.work,
        }
    }
}
