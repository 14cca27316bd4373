//! `check-expect` and the other checks. The session knows them by their names, so they are no values.
//!
//! A check's operands are evaluated in turn, each as a form is: `start_operand`, the machine's steps, and
//! `end_operand`. `verdict_on` does all that. The stepper and `reduce` take the steps themselves.

use std::io::Write;

use kamin_core::syntax::Language;
use kamin_core::{Datum, DatumKind, Error, ErrorKind, Handle, Parsed, Span};

use super::difference::show_both;
use super::printed::Diversion;
use super::{Session, Stop, Unit};
use crate::diagnostic::Diagnostic;

/// How much of a value or an expression a failure shows.
pub(super) const SHOWN_CHARS: usize = 200;

/// What a session does with the checks that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checking {
    /// Runs them when their source ends, and reports failures and a count.
    Reported,
    /// Runs them when their source ends, and only keeps the verdicts.
    Silent,
    Ignored,
}

/// A well-formed check.
pub struct Check {
    form: Datum,
    subject: Datum,
    claim: Claim,
}

enum Claim {
    Equals(Datum),
    IsWithin { expected: Datum, margin: Datum },
    Prints(Datum),
    IsTrue,
    Fails,
}

/// A check that is under way.
pub(crate) struct OpenCheck {
    check: Check,
    /// The values of the operands that have ended.
    values: Vec<Handle>,
    /// What the subject of `check-output` is printing to, and then what it has printed.
    diversion: Option<Diversion>,
    printed: String,
    steps_before: u64,
}

impl OpenCheck {
    /// Its name and its operands, and the index there of the one whose turn it is.
    pub(crate) fn items(&self) -> (&[Datum], usize) {
        (self.check.form.as_list().unwrap_or_default(), self.values.len() + 1)
    }

    /// The operand whose turn it is.
    pub(crate) fn operand(&self) -> &Datum {
        let (items, turn) = self.items();
        items.get(turn).unwrap_or(&self.check.subject)
    }

    /// Whether it looks at every part of its values, and so forces a lazy list.
    pub(crate) fn compares_values(&self) -> bool {
        matches!(self.check.claim, Claim::Equals(_) | Claim::IsWithin { .. })
    }
}

/// A check that has run to its end.
pub(super) struct Trial {
    pub(super) holds: bool,
    pub(super) expected: String,
    pub(super) found: String,
}

/// How a check came out.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub(crate) source: String,
    /// The expression that it tests, what that should give, and what it gave if it had a value.
    pub(crate) subject: String,
    pub(crate) expected: String,
    pub(crate) found: Option<String>,
    pub(crate) failure: Option<Diagnostic>,
    /// The message of the error that `check-error` has wanted and found.
    pub(crate) wanted_error: Option<String>,
    /// Roughly the steps that it took to evaluate its expressions and to compare their values.
    pub(crate) steps: u64,
}

impl Check {
    /// The usage line and the help text of each check.
    #[doc(hidden)]
    pub const ALL: [(&str, &str); 5] = [
        Self::HELP[0],
        Self::HELP[1],
        Self::HELP[2],
        ("(check-within expr expected margin)", "Checks that numbers, also in lists, are near."),
        (
            "(check-output expr expected)",
            "Checks what it prints, against a string or a list of words.",
        ),
    ];

    /// The same for the three checks whose names no program can take for a function of its own.
    pub const HELP: [(&str, &str); 3] = [
        ("(check-expect expr expected)", "Checks that two values have the same structure."),
        ("(check-assert expr)", "Checks that a value is true."),
        ("(check-error expr)", "Checks that evaluating the expression is an error."),
    ];

    /// The names of the checks.
    pub(crate) fn names() -> [&'static str; 5] {
        Self::ALL.map(|(usage, _)| usage[1..].split(' ').next().unwrap_or_default())
    }

    /// Whether a form that starts with `name` is a check, where `is_defined` tells a program's own names.
    pub(crate) fn is_named(name: &str, is_defined: impl Fn(&str) -> bool) -> bool {
        let position = || Self::names().iter().position(|&other| other == name);
        name.starts_with("check-")
            && position().is_some_and(|index| index < Self::HELP.len() || !is_defined(name))
    }

    fn usage(name: &str) -> Option<&'static str> {
        Some(Self::ALL[Self::names().iter().position(|&other| other == name)?].0)
    }

    /// Takes apart a [`TopForm::Check`](super::TopForm::Check).
    pub(crate) fn read(form: &Datum) -> kamin_core::Result<Self> {
        let (subject, claim) = match form.as_form().unwrap_or_default() {
            ("check-expect", [subject, expected]) => (subject, Claim::Equals(expected.clone())),
            ("check-assert", [subject]) => (subject, Claim::IsTrue),
            ("check-error", [subject]) => (subject, Claim::Fails),
            ("check-within", [subject, expected, margin]) => {
                (subject, Claim::IsWithin { expected: expected.clone(), margin: margin.clone() })
            }
            ("check-output", [subject, expected]) => (subject, Claim::Prints(expected.clone())),
            (name, operands) => {
                let usage = Self::usage(name).unwrap_or_default();
                let error = Error::arity(name, usage.matches(' ').count(), operands.len());
                return Err(error.with_help(format!("write it as {usage}")).at(form.span()));
            }
        };
        Ok(Self { form: form.clone(), subject: subject.clone(), claim })
    }

    /// What it expects, as far as can be said before anything is run.
    fn expectation(&self, language: &Language) -> String {
        let unquoted = |expected: &Datum| match expected.kind() {
            DatumKind::Quote(value) => language.write_code(value, SHOWN_CHARS),
            _ => language.write_code(expected, SHOWN_CHARS),
        };
        match &self.claim {
            Claim::Equals(expected) | Claim::Prints(expected) => unquoted(expected),
            Claim::IsWithin { expected, margin } => {
                format!("{}, within {}", unquoted(expected), unquoted(margin))
            }
            Claim::IsTrue => "a true value".to_owned(),
            Claim::Fails => "an error".to_owned(),
        }
    }

    fn failure(&self, language: &Language, expected: &str, found: &str) -> Diagnostic {
        let subject = language.write_code(&self.subject, SHOWN_CHARS);
        let mut failure = Diagnostic::error(subject).failing_check();
        failure.mismatch = Some([expected, found].map(str::to_owned));
        failure.with_note(format!("expected: {expected}")).with_note(format!("   found: {found}"))
    }
}

impl Session {
    /// Notes a check, to be run when its source ends. By then all that it tests has been defined.
    pub(super) fn accept_check(&mut self, unit: &mut Unit, form: &Datum) -> Result<(), Stop> {
        match Check::read(form) {
            _ if self.checking == Checking::Ignored => {}
            Ok(_) => unit.checks.push(form.span()),
            Err(error) => self.fail(error)?,
        }
        Ok(())
    }

    /// Runs the checks that `unit` has gathered.
    pub(crate) fn run_checks(&mut self, unit: &mut Unit) -> Result<(), Stop> {
        self.run_checks_by(unit, Self::verdict_on)
    }

    /// The same, where `run` runs each, and gives its verdict if it has come to one.
    pub(crate) fn run_checks_by(
        &mut self,
        unit: &mut Unit,
        mut run: impl FnMut(&mut Self, Span) -> Result<Option<Verdict>, Stop>,
    ) -> Result<(), Stop> {
        let (total, mut passed) = (unit.checks.len(), 0);
        for span in unit.checks.drain(..) {
            let Some(verdict) = run(self, span)? else { continue };
            passed += usize::from(verdict.failure.is_none());
            match (self.checking, &verdict.failure) {
                (Checking::Reported, Some(failure)) => self.report(failure.clone())?,
                (Checking::Reported, None) => {}
                _ => self.verdicts.push(verdict),
            }
            self.spend(self.interpreter.stats().steps, span)?;
        }
        if total > 0 && self.checking == Checking::Reported {
            writeln!(self.out, "{}", self.dialect.test_summary.unwrap_or(tally)(passed, total))?;
        }
        Ok(())
    }

    /// Runs the check that is written at `span`.
    pub(crate) fn verdict_on(&mut self, span: Span) -> Result<Option<Verdict>, Stop> {
        let Some(mut open) = self.open_check(span) else { return Ok(None) };
        loop {
            self.start_operand(&mut open);
            let result = self.meter.run(&mut self.interpreter);
            if let Some(verdict) = self.end_operand(&mut open, result)? {
                return Ok(Some(verdict));
            }
        }
    }

    /// Reads the check that is written at `span`, if it is well formed.
    pub(crate) fn open_check(&self, span: Span) -> Option<OpenCheck> {
        let Parsed::Form(form) = self.reread(span).next()? else { return None };
        let (check, steps_before) = (Check::read(&form).ok()?, self.meter.work.steps);
        let (values, diversion, printed) = Default::default();
        Some(OpenCheck { check, values, diversion, printed, steps_before })
    }

    /// Makes the interpreter ready for the first step of the next operand.
    pub(crate) fn start_operand(&mut self, open: &mut OpenCheck) {
        if open.values.is_empty() && matches!(open.check.claim, Claim::Prints(_)) {
            open.diversion = Some(Diversion::begin(&mut self.interpreter));
        }
        self.start(open.operand());
    }

    /// Stops evaluating that operand, whether or not it has ended.
    pub(crate) fn leave_operand(&mut self, open: &mut OpenCheck) {
        self.meter.count(&mut self.interpreter);
        if let Some(diversion) = open.diversion.take() {
            open.printed = diversion.end(&mut self.interpreter);
        }
    }

    /// Takes the result of that operand. Gives the verdict, or `None` if another operand comes first.
    pub(crate) fn end_operand(
        &mut self,
        open: &mut OpenCheck,
        result: kamin_core::Result<Handle>,
    ) -> Result<Option<Verdict>, Stop> {
        self.leave_operand(open);
        let trial = result.and_then(|value| {
            open.values.push(value);
            self.judge(open)
        });
        let check = &open.check;
        let mut verdict =
            Verdict { expected: check.expectation(&self.sources.language), ..Verdict::default() };
        match trial {
            Ok(None) => return Ok(None),
            Ok(Some(Trial { holds, expected, found })) => {
                let failure = || {
                    check
                        .failure(&self.sources.language, &expected, &found)
                        .at(check.form.span(), &self.sources)
                };
                verdict.failure = (!holds).then(failure);
                (verdict.expected, verdict.found) = (expected, Some(found));
            }
            Err(error) if matches!(error.kind(), ErrorKind::Interrupted) => {
                return self.fail(error).and(Err(Stop::Interrupted));
            }
            Err(error)
                if matches!(check.claim, Claim::Fails)
                    && !error.is_cutoff()
                    && !self.is_missing(&error, &check.subject) =>
            {
                verdict.found = Some(check.expectation(&self.sources.language));
                verdict.wanted_error = Some(error.to_string());
            }
            Err(error) => verdict.failure = Some(self.failure_by_error(check, &error)),
        }
        verdict.steps = self.meter.work.steps.saturating_sub(open.steps_before)
            + self.interpreter.stats().steps;
        [verdict.source, verdict.subject] = [&check.form, &check.subject]
            .map(|it| self.sources.language.write_code(it, SHOWN_CHARS));
        Ok(Some(verdict))
    }

    /// Whether `error` says only that something has not been written, or that the function under test
    /// takes other operands. In someone else's checks, that must not pass for the error that was wanted.
    fn is_missing(&self, error: &Error, subject: &Datum) -> bool {
        let (Some(tested), Some(span)) = (&self.sandbox.tested, error.span()) else { return false };
        match error.kind() {
            ErrorKind::Unbound { .. } => true,
            ErrorKind::Arity { .. } | ErrorKind::NotAFunction { .. } => {
                subject.as_list().is_some() && !tested.contains(&span.source().0)
            }
            _ => false,
        }
    }

    /// Gives `None` until the check has the values of all its operands.
    fn judge(&mut self, open: &OpenCheck) -> kamin_core::Result<Option<Trial>> {
        let trial = match (&open.check.claim, &open.values[..]) {
            (Claim::Equals(_), [value, expected]) => self.try_values(value, expected, None)?,
            (Claim::IsWithin { margin: written, .. }, [value, expected, margin]) => {
                self.try_values(value, expected, Some((margin, written.span())))?
            }
            (Claim::Prints(written), [_, expected]) => {
                self.try_output(&open.printed, expected, written)?
            }
            (claim @ (Claim::IsTrue | Claim::Fails), [value]) => Trial {
                holds: matches!(claim, Claim::IsTrue) && self.interpreter.is_true(value),
                found: self.interpreter.show(value, SHOWN_CHARS),
                expected: open.check.expectation(&self.sources.language),
            },
            _ => return Ok(None),
        };
        Ok(Some(trial))
    }

    fn try_values(
        &mut self,
        value: &Handle,
        expected: &Handle,
        margin: Option<(&Handle, Span)>,
    ) -> kamin_core::Result<Trial> {
        let (holds, leeway) = match margin {
            None => (self.interpreter.equal(value, expected)?, String::new()),
            Some((margin, span)) => {
                let (margin, shown) = self.margin(margin, span)?;
                (
                    self.interpreter.equal_within(value, expected, margin)?,
                    format!(", within {shown}"),
                )
            }
        };
        let [expected, found] = match holds {
            true => [expected, value].map(|it| self.interpreter.show(it, SHOWN_CHARS)),
            false => show_both(&self.interpreter, [expected, value]),
        };
        Ok(Trial { holds, expected: expected + &leeway, found })
    }

    /// The margin of `check-within`, and how it prints.
    fn margin(&self, value: &Handle, span: Span) -> kamin_core::Result<(f64, String)> {
        let shown = self.interpreter.show(value, SHOWN_CHARS);
        match self.interpreter.float(value) {
            Some(number) if number >= 0.0 => Ok((number, shown)),
            _ => {
                let cause = format!("expected a margin of 0 or more, found {shown}");
                Err(Error::message(cause).at(span))
            }
        }
    }

    fn failure_by_error(&self, check: &Check, error: &Error) -> Diagnostic {
        let failure = self.diagnose(error).failing_check();
        let place = self.sources.excerpt(check.form.span()).unwrap_or_default();
        let subject = self.sources.language.write_code(&check.subject, SHOWN_CHARS);
        failure.with_note(format!("while checking {subject}, at {place}"))
    }
}

/// The line that ends a file with checks.
pub fn tally(passed: usize, total: usize) -> String {
    if passed == total && total > 2 {
        format!("All {total} tests passed.")
    } else {
        format!("{passed} of {total} tests passed.")
    }
}
