//! Errors and warnings: where they go, and which of them end a session.

use std::io;

use kamin_core::{Error, ErrorKind, Span};

use super::{Session, Stop, Unit};
use crate::diagnostic::{Adviser, Diagnostic};
use crate::input::Sources;

type Report = Box<dyn FnMut(&Diagnostic) -> io::Result<()>>;

pub(super) enum Reporter {
    Host(Report),
    Memory(Vec<Diagnostic>),
}

/// A session that keeps its diagnostics keeps this many.
const MAX_KEPT_DIAGNOSTICS: usize = 100;
const MAX_WARNINGS: usize = 10;
/// When memory is full, every form costs several full collections, and a long program would seem to
/// hang. So the session gives up after this many such failures in a row.
const MAX_MEMORY_FAILURES: usize = 100;
/// What explaining an error costs a session whose steps are counted.
const STEPS_PER_ERROR: u64 = 2000;

impl Session {
    pub(crate) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        match &mut self.reporter {
            Reporter::Memory(kept) => std::mem::take(kept),
            Reporter::Host(_) => Vec::new(),
        }
    }

    /// Stops if the session has no steps left.
    pub(super) fn spend(&mut self, steps: u64, span: Span) -> Result<(), Stop> {
        if self.sandbox.allowance.as_mut().is_some_and(|allowance| !allowance.spend(steps)) {
            let cause = "the program has used up its steps, so the rest is skipped";
            self.report(Diagnostic::error(cause).at(span, &self.sources))?;
            return Err(Stop::Cut);
        }
        Ok(())
    }

    pub(super) fn warn(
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

    /// Reports an error that has abandoned one form. Gives a [`Stop`] if no more forms should be run.
    pub(crate) fn fail(&mut self, error: Error) -> Result<(), Stop> {
        if let (ErrorKind::Output(cause), Reporter::Host(_)) = (error.kind(), &self.reporter) {
            return Err(io::Error::new(cause.kind(), cause.to_string()).into());
        }
        if let (ErrorKind::InputEnded, Reporter::Host(_)) = (error.kind(), &self.reporter) {
            self.report(Diagnostic::warning(format!("{error}, so it is ended too")))?;
            return Err(Stop::Cut);
        }
        let is_unread = self.sandbox.is_unread;
        self.report(if is_unread { Diagnostic::bare(&error) } else { self.diagnose(&error) })?;
        if let (ErrorKind::StepLimit(_), Some(allowance)) =
            (error.kind(), &mut self.sandbox.allowance)
        {
            allowance.note_runaway(self.current_form, &self.sources);
        }
        if let (ErrorKind::Unbound { name, .. }, Some(forms)) =
            (error.kind(), &mut self.sandbox.stopped_forms)
        {
            forms.push((self.current_form, name.clone()));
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

    pub(super) fn diagnose(&self, error: &Error) -> Diagnostic {
        Diagnostic::from_error(error, self.current_form, &self.sources, self.adviser())
    }

    pub(super) fn adviser(&self) -> Adviser<'_> {
        let shows_libraries = self.interpreter.settings().shows_libraries;
        Adviser { host: &self.host, env: self.interpreter.environment(), shows_libraries }
    }

    /// Hands on a diagnostic, or keeps it.
    pub fn report(&mut self, mut diagnostic: Diagnostic) -> Result<(), Stop> {
        diagnostic.notes.extend(self.doubt.take_if(|_| !diagnostic.is_warning));
        self.has_failed |= !diagnostic.is_warning;
        match &mut self.reporter {
            Reporter::Host(report) => report(&diagnostic)?,
            Reporter::Memory(kept) if kept.len() < MAX_KEPT_DIAGNOSTICS => kept.push(diagnostic),
            Reporter::Memory(_) => {}
        }
        Ok(())
    }
}
