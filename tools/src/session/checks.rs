//! `check-expect`, `check-assert` and `check-error`. The session knows them by their names, so a
//! program cannot redefine them.

use std::io::Write;

use kamin_core::{Datum, DatumKind, Error, ErrorKind, Handle, Parsed, Span, shorten};

use super::difference::show_both;
use super::{Session, Stop, Unit};
use crate::diagnostic::Diagnostic;

/// How much of a value or an expression a failure shows.
const SHOWN_CHARS: usize = 200;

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
    IsTrue,
    Fails,
}

/// A check that has run to its end.
struct Trial {
    holds: bool,
    expected: String,
    found: String,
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
    /// Roughly the steps that it took to evaluate its expressions and to compare their values.
    pub(crate) steps: u64,
}

impl Check {
    /// The usage line and the help text of each check.
    pub const HELP: [(&str, &str); 3] = [
        ("(check-expect expr expected)", "Checks that two values have the same structure."),
        ("(check-assert expr)", "Checks that a value is true."),
        ("(check-error expr)", "Checks that evaluating the expression is an error."),
    ];

    /// The usage line of the check that is called `name`, if there is one.
    pub(super) fn usage(name: &str) -> Option<&'static str> {
        let mut usages = Self::HELP.iter().map(|&(usage, _)| usage);
        usages.find(|usage| usage[1..].split(' ').next() == Some(name))
    }

    /// Takes apart a [`TopForm::Check`](super::TopForm::Check).
    pub(crate) fn read(form: &Datum) -> kamin_core::Result<Self> {
        let (subject, claim) = match form.as_form().unwrap_or_default() {
            ("check-expect", [subject, expected]) => (subject, Claim::Equals(expected.clone())),
            ("check-assert", [subject]) => (subject, Claim::IsTrue),
            ("check-error", [subject]) => (subject, Claim::Fails),
            (name, operands) => {
                let usage = Self::usage(name).unwrap_or_default();
                let error = Error::arity(name, usage.matches(' ').count(), operands.len());
                return Err(error.with_help(format!("write it as {usage}")).at(form.span()));
            }
        };
        Ok(Self { form: form.clone(), subject: subject.clone(), claim })
    }

    /// What it expects, as far as can be said before anything is run.
    fn expectation(&self) -> String {
        match &self.claim {
            Claim::Equals(expected) if let DatumKind::Quote(value) = expected.kind() => {
                shorten(value, SHOWN_CHARS)
            }
            Claim::Equals(expected) => shorten(expected, SHOWN_CHARS),
            Claim::IsTrue => "a true value".to_owned(),
            Claim::Fails => "an error".to_owned(),
        }
    }

    fn failure(&self, expected: &str, found: &str) -> Diagnostic {
        let mut failure =
            Diagnostic::error(format!("check failed: {}", shorten(&self.subject, SHOWN_CHARS)));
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
        let (total, mut passed) = (unit.checks.len(), 0);
        for span in unit.checks.drain(..) {
            let Some(verdict) = self.verdict_on(span)? else { continue };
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
        let Some(Parsed::Form(form)) = self.reread(span).next() else { return Ok(None) };
        let Ok(check) = Check::read(&form) else { return Ok(None) };
        let steps_before = self.meter.work.steps;
        let (expected, found, failure) = match self.judge(&check) {
            Ok(Trial { holds, expected, found }) => {
                let failure =
                    (!holds).then(|| check.failure(&expected, &found).at(span, &self.sources));
                (expected, Some(found), failure)
            }
            Err(error) if matches!(error.kind(), ErrorKind::Interrupted) => {
                return self.fail(error).map(|()| None);
            }
            Err(error) => (check.expectation(), None, Some(self.failure_by_error(&check, &error))),
        };
        let steps = self.meter.work.steps - steps_before + self.interpreter.stats().steps;
        let [source, subject] = [&form, &check.subject].map(|it| shorten(it, SHOWN_CHARS));
        Ok(Some(Verdict { source, subject, expected, found, failure, steps }))
    }

    /// Whether `error` says only that the function under test is missing, or takes other operands.
    /// That is raised in the check's own text, and must not pass for the error that was wanted.
    fn is_missing(&self, error: &Error, subject: &Datum) -> bool {
        use ErrorKind::{Arity, NotAFunction, Unbound};
        let (Some(tested), Some(span)) = (&self.sandbox.tested, error.span()) else { return false };
        let is_bad_call =
            matches!(error.kind(), Unbound { .. } | Arity { .. } | NotAFunction { .. });
        is_bad_call && subject.as_list().is_some() && !tested.contains(&span.source().0)
    }

    fn judge(&mut self, check: &Check) -> kamin_core::Result<Trial> {
        let (result, expected) = (self.eval_part(&check.subject), check.expectation());
        let value = match (&check.claim, result) {
            (Claim::Fails, Err(error))
                if !error.is_cutoff() && !self.is_missing(&error, &check.subject) =>
            {
                return Ok(Trial { holds: true, found: expected.clone(), expected });
            }
            (_, result) => result?,
        };
        let Claim::Equals(expected) = &check.claim else {
            let holds = matches!(check.claim, Claim::IsTrue) && self.interpreter.is_true(&value);
            return Ok(Trial {
                holds,
                expected,
                found: self.interpreter.show(&value, SHOWN_CHARS),
            });
        };
        let expected = self.eval_part(expected)?;
        let holds = self.interpreter.equal(&value, &expected)?;
        let [expected, found] = match holds {
            true => [&expected, &value].map(|it| self.interpreter.show(it, SHOWN_CHARS)),
            false => show_both(&self.interpreter, [&expected, &value]),
        };
        Ok(Trial { holds, expected, found })
    }

    fn eval_part(&mut self, part: &Datum) -> kamin_core::Result<Handle> {
        self.start(part);
        let result = self.meter.run(&mut self.interpreter);
        self.meter.count(&mut self.interpreter);
        result
    }

    fn failure_by_error(&self, check: &Check, error: &Error) -> Diagnostic {
        let mut failure = self.diagnose(error);
        failure.message = format!("check failed: {}", failure.message);
        let place = self.sources.excerpt(check.form.span()).unwrap_or_default();
        let subject = shorten(&check.subject, SHOWN_CHARS);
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
