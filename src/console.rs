//! Where output goes: the process's two streams, or memory.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, Stderr, Stdout, Write};
use std::rc::Rc;

use kamin_core::observe::Observer;
use kamin_core::{Dialect, Settings};
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::session::Session;
use kamin_tools::throttle::Screenful;
use kamin_tools::trace::Trace;

use crate::disk::host;

/// Standard output and standard error. Both are buffered, and what is written stays in order.
#[derive(Clone)]
pub(crate) struct Console(Rc<RefCell<Streams>>);

struct Streams {
    out: BufWriter<Stdout>,
    err: BufWriter<Stderr>,
    is_interactive: bool,
    has_failed: bool,
    is_within_line: bool,
}

impl Console {
    pub(crate) fn new() -> Self {
        let (out, err) = (io::stdout(), io::stderr());
        let is_interactive = out.is_terminal();
        Self(Rc::new(RefCell::new(Streams {
            out: BufWriter::new(out),
            err: BufWriter::new(err),
            is_interactive,
            has_failed: false,
            is_within_line: false,
        })))
    }

    pub(crate) fn report(&self, diagnostic: &Diagnostic) -> io::Result<()> {
        self.note_failure_if(!diagnostic.is_warning);
        self.clone().end_line()?;
        self.errors().write_all(diagnostic.render(wants_colour(io::stderr())).as_bytes())
    }

    /// Reports what has ended the run. Standard output may be what failed, so this does not wait for it.
    pub(crate) fn report_last(&mut self, diagnostic: &Diagnostic) {
        let _ = self.end_line().and(self.flush());
        let (text, err) =
            (diagnostic.render(wants_colour(io::stderr())), &mut self.0.borrow_mut().err);
        // If this fails too, there is nowhere left to say so.
        let _ = err.write_all(text.as_bytes()).and_then(|()| err.flush());
    }

    /// Call it before telling of a failure, so that the exit status tells even if nobody reads.
    pub(crate) fn note_failure_if(&self, has_failed: bool) {
        self.0.borrow_mut().has_failed |= has_failed;
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.0.borrow().has_failed
    }

    /// On a terminal, ends any line that a program has left open, which a prompt would wipe out.
    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        let Streams { is_interactive, is_within_line, .. } = *self.0.borrow();
        if is_interactive && is_within_line { self.write_all(b"\n") } else { Ok(()) }
    }

    /// A session on standard output and standard error.
    pub(crate) fn session(&self, dialect: Dialect, settings: Settings) -> Session {
        self.session_writing_to(self, dialect, settings)
    }

    /// A session that reports on standard error.
    pub(crate) fn session_writing_to(
        &self,
        out: &(impl Write + Clone + 'static),
        dialect: Dialect,
        settings: Settings,
    ) -> Session {
        let mut console = self.clone();
        Session::new(host(), dialect, settings, out, move |diagnostic| {
            console.report(diagnostic).and_then(|()| console.flush())
        })
    }

    /// An observer that writes `trace` on standard error, at most `lines` for each form.
    pub(crate) fn tracer(&self, trace: Trace, lines: Option<usize>) -> Box<dyn Observer> {
        let advice = "For more, give --lines N; in the REPL, :trace calls N.";
        trace.observer(self.errors(), screenful(lines, io::stderr(), advice))
    }

    /// Standard error. The console itself writes to standard output.
    pub(crate) fn errors(&self) -> Errors {
        Errors(self.clone())
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let streams = &mut *self.0.borrow_mut();
        if !streams.err.buffer().is_empty() {
            streams.err.flush()?;
        }
        streams.out.write_all(bytes)?;
        streams.is_within_line = bytes.last().map_or(streams.is_within_line, |&last| last != b'\n');
        if streams.is_interactive && bytes.ends_with(b"\n") {
            streams.out.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let streams = &mut *self.0.borrow_mut();
        streams.out.flush().and(streams.err.flush())
    }
}

pub(crate) struct Errors(Console);

impl Write for Errors {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let streams = &mut *self.0.0.borrow_mut();
        if !streams.out.buffer().is_empty() {
            streams.out.flush()?;
        }
        streams.err.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Whether to colour what goes to `stream`: only on a terminal, and never under `NO_COLOR`.
pub(crate) fn wants_colour(stream: impl anstream::stream::RawStream) -> bool {
    // Making the stream is what switches escapes on in a Windows console, if it has them.
    anstream::AutoStream::auto(stream).current_choice() == anstream::ColorChoice::AlwaysAnsi
}

/// How much to show of each form on `stream`: what was asked for, or on a terminal a few screens.
pub(crate) fn screenful(
    asked: Option<usize>,
    stream: impl IsTerminal,
    advice: &'static str,
) -> Option<Screenful> {
    const LINES_ON_A_TERMINAL: usize = 300;
    asked
        .or(stream.is_terminal().then_some(LINES_ON_A_TERMINAL))
        .map(|lines| Screenful { lines, advice })
}

/// How many columns a table on standard output may fill.
pub(crate) fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout())
        .map_or(80, |(width, _)| usize::from(width.0).min(120))
}
