//! A session: one interpreter, with what a program needs around it.
//!
//! `reading` feeds it text, `driver` runs each form, and `report` deals with what goes wrong.

mod capture;
mod checks;
mod difference;
mod driver;
pub(crate) mod gauge;
pub mod lazy;
mod load;
mod meter;
mod printed;
mod reading;
mod report;
mod sandbox;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kamin_core::{Dialect, Handle, Interpreter, Parser, Settings, SourceId, Span};

pub(crate) use self::capture::Capture;
pub use self::checks::{Check, Verdict, tally};
pub(crate) use self::checks::{Checking, OpenCheck};
pub(crate) use self::driver::TopForm;
pub(crate) use self::load::MAX_LOAD_DEPTH;
pub use self::load::PRELUDE;
pub(crate) use self::meter::{Meter, Tallies};
use self::reading::Reading;
use self::report::Reporter;
pub(crate) use self::sandbox::{Allowance, Runaways, Sandbox};
use crate::column::Place;
use crate::diagnostic::Diagnostic;
use crate::host::Host;
use crate::input::{Program, Sources, Unreadable};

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

/// An interpreter, with `load`, checks, and the reporting of results.
pub struct Session {
    /// Its language.
    pub dialect: Dialect,
    /// What runs its forms.
    pub interpreter: Interpreter,
    /// What it writes of each form.
    pub echo: Echo,
    /// Off by default, since holding a value can keep a whole stream alive.
    pub keeps_last_value: bool,
    /// The value of the last form, if that is kept.
    pub last_value: Option<Handle>,
    /// A line to write after the first value that has `...` in it.
    pub lazy_hint: Option<&'static str>,
    /// A note for the first error that it reports.
    #[doc(hidden)]
    pub doubt: Option<String>,
    /// Whether it has reported an error.
    pub has_failed: bool,
    pub(crate) host: Host,
    pub(crate) sources: Sources,
    pub(crate) checking: Checking,
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) sandbox: Sandbox,
    pub(crate) meter: Meter,
    /// The places that have strategies of their own, each with where it has been found.
    pub(crate) places: Vec<(Place, Vec<Span>)>,
    /// How many top-level forms have asked for a file to be loaded.
    pub(crate) loads: usize,
    /// Whether the next program is the one that a place with no file's name is in.
    awaits_program: bool,
    out: Box<dyn Write>,
    reporter: Reporter,
    reading: Reading,
    /// The form that is being evaluated, or was last, and whether it is a definition.
    current_form: Span,
    is_defining: bool,
    /// How many forms in a row have run out of memory.
    memory_failures: usize,
}

/// One source that is being read, such as a file or an entry at the prompt.
pub(crate) struct Unit {
    pub(crate) source: SourceId,
    parser: Parser,
    /// Where the paths that it loads start from.
    folder: PathBuf,
    /// Where its checks are. They are read again when they run, because a datum takes far more
    /// memory than its text.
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
            dialect,
            sources: Sources::new(interpreter.environment()),
            interpreter,
            echo: Echo::Values,
            keeps_last_value: false,
            last_value: None,
            lazy_hint: None,
            doubt: None,
            has_failed: false,
            host,
            checking: Checking::Reported,
            verdicts: Vec::new(),
            sandbox: Sandbox::default(),
            meter: Meter::default(),
            places: Vec::new(),
            loads: 0,
            awaits_program: false,
            out: Box::new(out.clone()),
            reporter: Reporter::Host(Box::new(report)),
            reading: Reading::default(),
            current_form: Span::default(),
            is_defining: false,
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

    /// Starts a source, whose `load`s are relative to its path or else to the working folder.
    pub(crate) fn open(&mut self, program: &Program) -> Unit {
        let (source, is_program) =
            (self.sources.add(program), std::mem::take(&mut self.awaits_program));
        self.find_places(source, is_program);
        self.unit(source, program.path.as_deref())
    }

    /// Gives `places` their strategies, in the libraries, the next program, and any file that is loaded.
    pub(crate) fn impose(&mut self, places: &[Place]) {
        self.places = places.iter().map(|place| (place.clone(), Vec::new())).collect();
        self.awaits_program = true;
        let libraries: Vec<SourceId> =
            self.interpreter.environment().libraries().map(|(id, _)| id).collect();
        libraries.into_iter().for_each(|library| self.find_places(library, false));
    }

    fn find_places(&mut self, source: SourceId, is_program: bool) {
        for (place, spans) in
            self.places.iter_mut().filter(|(place, _)| is_program || place.file.is_some())
        {
            let span = self.sources.find(source, place.file.as_deref(), place.line, place.column);
            if let Some(span) = span.filter(|span| !spans.contains(span)) {
                self.interpreter.impose(span, place.strategy);
                spans.push(span);
            }
        }
    }

    pub(crate) fn unit(&self, source: SourceId, path: Option<&Path>) -> Unit {
        let folder = path.and_then(Path::parent).unwrap_or(Path::new("")).to_owned();
        let parser = self.interpreter.parser(source);
        Unit { source, parser, folder, checks: Vec::new(), warnings: 0 }
    }

    /// Reads a part of a source again.
    pub(crate) fn reread(&self, span: Span) -> Parser {
        let mut parser = self.interpreter.parser(span.source()).starting_at(span.range().start);
        parser.feed(self.sources.text(span));
        parser.finish();
        parser
    }
}
