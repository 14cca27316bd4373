//! A session: one interpreter, with the commands that need files, and the reporting of results.

mod allowance;
mod capture;
mod checks;
mod difference;
mod driver;
pub(crate) mod gauge;
pub mod lazy;
mod load;
mod reading;
mod report;
pub(crate) mod stats;
mod tallies;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use kamin_core::{Dialect, Handle, Interpreter, Parser, Settings, SourceId, Span, Stats};

pub(crate) use self::allowance::Allowance;
pub(crate) use self::capture::Capture;
pub(crate) use self::checks::Checking;
pub use self::checks::{Check, Verdict, tally};
use self::gauge::Gauge;
pub(crate) use self::load::MAX_LOAD_DEPTH;
pub use self::load::PRELUDE;
use self::report::Reporter;
pub(crate) use self::tallies::Tallies;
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
}
