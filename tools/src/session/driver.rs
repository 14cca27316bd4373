//! Runs one top-level form. Every tool does that through this file.
//!
//! An expression is run in three parts: `begin`, then the machine's steps, and then `conclude`. Most
//! callers want `run_form`, which does all three. The stepper and `reduce` take the steps themselves.

use std::io::Write;

use kamin_core::{Datum, Environment, Error, Handle, Parsed, Role, Span};

use super::{Check, Echo, Session, Stop, Unit};
use crate::diagnostic::Diagnostic;
use crate::lazy::has_unforced_part;

/// What can stand at the top level of a program.
pub(crate) enum TopForm {
    /// Anything that is for the interpreter, such as a definition.
    Expression(Datum),
    Check(Datum),
    /// `(load path)` or `(use path)`.
    Load(Datum),
    Quit,
    /// A `)` with nothing to close, or the like.
    Stray(Span),
    Unreadable(Error),
}

impl TopForm {
    pub(crate) fn of(parsed: Parsed, env: &Environment) -> Self {
        Self::given(parsed, |name| env.is_bound(name))
    }

    /// The same, where `is_defined` tells which names the program has.
    pub(crate) fn given(parsed: Parsed, is_defined: impl Fn(&str) -> bool) -> Self {
        let form = match parsed {
            Parsed::Form(form) => form,
            Parsed::Stray(span) => return Self::Stray(span),
            Parsed::Error(error) => return Self::Unreadable(error),
        };
        match form.as_form() {
            None if form.as_symbol() == Some("quit") => Self::Quit,
            Some((name, _)) if Check::is_named(name, &is_defined) => Self::Check(form),
            // A program from the book may have a `use` or a `load` of its own.
            Some((name @ ("load" | "use"), _)) if !is_defined(name) => Self::Load(form),
            _ => Self::Expression(form),
        }
    }
}

impl Session {
    pub(crate) fn classify(&self, parsed: Parsed) -> TopForm {
        TopForm::of(parsed, self.interpreter.environment())
    }

    pub(crate) fn run_parsed(&mut self, unit: &mut Unit, parsed: Parsed) -> Result<(), Stop> {
        self.run_form(unit, self.classify(parsed))
    }

    pub(crate) fn run_form(&mut self, unit: &mut Unit, form: TopForm) -> Result<(), Stop> {
        match form {
            TopForm::Expression(form) => {
                self.begin(unit, &form)?;
                let result = self.meter.run(&mut self.interpreter);
                self.conclude(result)
            }
            TopForm::Check(form) => {
                self.turn_to(unit, &form).and_then(|()| self.accept_check(unit, &form))
            }
            TopForm::Load(form) => {
                self.loads += 1;
                self.turn_to(unit, &form).and_then(|()| self.load(&form, &unit.folder))
            }
            TopForm::Quit => Err(Stop::Quit),
            TopForm::Stray(span) => self.warn(unit, |sources| Diagnostic::stray(span, sources)),
            TopForm::Unreadable(error) => self.fail(error),
        }
    }

    /// The name that a top-level `form` defines or assigns to.
    pub(crate) fn name_bound_by<'d>(&self, form: &'d Datum) -> Option<&'d str> {
        form.parts().filter_map(Datum::as_symbol).nth(1).filter(|_| self.binds_name(form))
    }

    /// Makes `form` the current one, and warns if it will not be read as it seems to be meant.
    fn turn_to(&mut self, unit: &mut Unit, form: &Datum) -> Result<(), Stop> {
        self.current_form = form.span();
        if self.sandbox.is_unread {
            return Ok(());
        }
        let Some((span, message, help)) = self.adviser().misreading(form, &self.sources) else {
            return Ok(());
        };
        self.warn(unit, |sources| Diagnostic::warning(message).at(span, sources).with_help(help))
    }

    /// Makes the interpreter ready for the first step of a top-level expression.
    pub(crate) fn begin(&mut self, unit: &mut Unit, form: &Datum) -> Result<(), Stop> {
        self.turn_to(unit, form)?;
        if self.echo == Echo::Transcript {
            self.out.write_all(self.dialect.transcript_padding.0.as_bytes())?;
        }
        self.is_defining = self.role(form) == Some(Role::Defines);
        if let Some(watcher) = &self.sandbox.watcher {
            self.interpreter.set_observer(watcher(self.binds_name(form)));
        }
        self.start(form);
        Ok(())
    }

    /// The same for any expression, such as an operand of a check.
    pub(super) fn start(&mut self, expression: &Datum) {
        (self.last_value, self.current_form) = (None, expression.span());
        if let Some(allowance) = &self.sandbox.allowance {
            let mut settings = self.interpreter.settings();
            settings.max_steps = Some(allowance.steps_for(expression.span(), &self.sources));
            self.interpreter.configure(settings);
        }
        self.interpreter.start(expression);
    }

    /// Shows or keeps the result of the form that has just ended.
    pub(crate) fn conclude(&mut self, result: kamin_core::Result<Handle>) -> Result<(), Stop> {
        match result.and_then(|value| self.echo(value)) {
            Ok(value) => {
                if let Some(name) = self.dialect.result_variable.filter(|_| !self.is_defining) {
                    self.interpreter.bind(name, &value).or_else(|error| self.fail(error))?;
                }
                self.memory_failures = 0;
                self.last_value = Some(value).filter(|_| self.keeps_last_value);
            }
            Err(error) => self.fail(error)?,
        }
        self.meter.count(&mut self.interpreter);
        self.spend(self.interpreter.stats().steps, self.current_form)
    }

    /// The role of the built-in that `form` is a call of.
    pub(crate) fn role(&self, form: &Datum) -> Option<Role> {
        self.interpreter.environment().builtin_named(form.as_form()?.0)?.role()
    }

    /// Whether `form` defines a name, or assigns to one.
    pub(crate) fn binds_name(&self, form: &Datum) -> bool {
        matches!(self.role(form), Some(Role::Defines | Role::Assigns))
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
}
