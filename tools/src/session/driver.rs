//! Runs one top-level form.

use std::io::Write;

use kamin_core::{Datum, Handle, Parsed, Role};

use super::{Check, Echo, Session, Stop, Unit};
use crate::diagnostic::Diagnostic;
use crate::lazy::has_unforced_part;

impl Session {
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

    pub(super) fn evaluate(&mut self, form: &Datum) -> kamin_core::Result<Handle> {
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

    pub(super) fn count_work(&mut self) {
        self.work.include(self.interpreter.stats());
        if let Some(tallies) = &mut self.tallies {
            tallies.add(self.interpreter.view().tallies());
        }
    }
}
