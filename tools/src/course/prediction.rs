//! A prediction: a constant that a student writes down for the value of an expression.
//!
//! The truth comes from running the starter, so no change to the student's copy can help.

use kamin_core::{Datum, DatumKind};

use crate::audience::Audience;
use crate::diagnostic::Diagnostic;
use crate::grade::Marks;
use crate::host::{Host, bounded_settings};
use crate::input::Program;
use crate::session::{Capture, Session, TopForm, Verdict};
use crate::strategy::Configuration;

const MAX_STEPS: u64 = 1_000_000;
const SHOWN_CHARS: usize = 200;
const FORCED_CELLS: u32 = 100;
/// What one predicts of an expression that gives no value.
const NO_VALUE: &str = "error";

/// The strategies that a wrong prediction may be right for: each one's column, name and ways.
const BELIEFS: &[(&str, &str, &str)] = &[
    ("scheme", "eager evaluation", "every operand is evaluated once, before the call"),
    ("scheme:dynamic", "dynamic scope", "a function sees its caller's variables"),
    (
        "scheme:reference",
        "passing by reference",
        "assigning a parameter changes the caller's variable",
    ),
    ("scheme:value", "passing by value", "naming or passing a structure copies it"),
    (
        "scheme:need",
        "passing by need",
        "an operand is evaluated at its first use, and its value is kept",
    ),
    (
        "scheme:name",
        "passing by name",
        "an operand is evaluated again at each use, and nothing is shared",
    ),
    ("scheme:text", "passing by text", "an operand sees the variables of the place that uses it"),
    (
        "scheme:value-result",
        "passing by value-result",
        "a parameter is a copy, which goes back to the caller's variable at the return",
    ),
    ("sasl", "sasl", "cons delays its operands too"),
];

pub(super) struct Prediction {
    variable: String,
    column: Configuration,
    expression: String,
    /// Wrong values that no strategy gives, each with the belief behind it.
    misconceptions: Vec<(String, String)>,
}

impl Prediction {
    pub(super) fn parse(host: &Host, heading: &str, body: &str) -> Result<Self, String> {
        let [variable, column, expression] = heading.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            return Err("write a prediction as `;;; predict VARIABLE COLUMN EXPRESSION`".to_owned());
        };
        let misconception = |line: &str| {
            line.split_once(": ").map(|(value, belief)| (value.to_owned(), belief.to_owned()))
        };
        Ok(Self {
            variable: variable.to_owned(),
            column: Configuration::parse(host, column)?,
            expression: expression.to_owned(),
            misconceptions: body.lines().filter_map(misconception).collect(),
        })
    }

    pub(super) fn column(&self) -> &str {
        &self.column.name
    }

    pub(super) fn mark(&self, host: &Host, starter: &str, work: &Program) -> Marks {
        let verdict = Verdict {
            source: self.variable.clone(),
            subject: self.expression.clone(),
            expected: format!("what you set {} to", self.variable),
            failure: self.failure(host, starter, work),
            ..Verdict::default()
        };
        let (name, column) = (self.variable.clone(), self.column.name.clone());
        Marks { name, column, verdicts: vec![verdict], ..Marks::default() }
    }

    fn failure(&self, host: &Host, starter: &str, work: &Program) -> Option<Diagnostic> {
        let (mut session, variable) = (session(host, &self.column), &self.variable);
        let source = session.open(work).source;
        let written = |(parsed, _)| match session.classify(parsed) {
            TopForm::Expression(form) if session.binds_name(&form) => match form.as_list()? {
                [_, name, value] if name.as_symbol() == Some(variable) => Some(value.clone()),
                _ => None,
            },
            _ => None,
        };
        let Some(guess) =
            session.interpreter.parser(source).read_all(&work.text).filter_map(written).last()
        else {
            let message = format!("there is no prediction: write (set {variable} ...)");
            return Some(Diagnostic::error(message).failing_check());
        };
        let failure = |message: String| {
            Diagnostic::error(message).failing_check().at(guess.span(), &session.sources)
        };
        if !is_constant(&session, &guess) {
            return Some(failure(format!(
                "the prediction `{variable}` must be a constant, such as 3 or '(a b)"
            )));
        }
        let value = outcome(host, &self.column, "", session.sources.text(guess.span()));
        if value == outcome(host, &self.column, starter, &self.expression) {
            return None;
        }
        // On a page the row that has this message names the expression and the column already.
        let failure = failure(match host.audience {
            Audience::Page => format!("not {value}, which is your prediction"),
            Audience::Terminal => format!(
                "the prediction `{variable}` is not what {} gives in {}",
                self.expression, self.column.name
            ),
        });
        Some(self.diagnosis(host, starter, &value).into_iter().fold(failure, Diagnostic::with_help))
    }

    /// Why a student might have thought `value`.
    fn diagnosis(&self, host: &Host, starter: &str, value: &str) -> Option<String> {
        if let Some((_, belief)) = self.misconceptions.iter().find(|(wrong, _)| wrong == value) {
            return Some(format!("{value} is what you would get if {belief}"));
        }
        let gives_it = |&&(column, ..): &&(&str, &str, &str)| {
            Configuration::parse(host, column)
                .is_ok_and(|column| outcome(host, &column, starter, &self.expression) == value)
        };
        BELIEFS.iter().find(gives_it).map(|(_, strategy, ways)| {
            format!("{value} is what {strategy} would give: there {ways}.")
        })
    }
}

fn is_constant(session: &Session, datum: &Datum) -> bool {
    match datum.kind() {
        DatumKind::Symbol(name) => session.interpreter.environment().is_bound(name),
        DatumKind::List(items) => {
            items.first().is_none_or(|head| head.as_symbol() == Some("quote"))
        }
        _ => true,
    }
}

fn session(host: &Host, column: &Configuration) -> Session {
    let mut settings = column.apply_to(bounded_settings());
    (settings.max_steps, settings.force) = (Some(MAX_STEPS), FORCED_CELLS);
    Session::in_memory(host.clone(), column.dialect, settings, &Capture::dropping(0))
}

/// The value of `expression` after `program`, as text.
fn outcome(host: &Host, column: &Configuration, program: &str, expression: &str) -> String {
    let mut session = session(host, column);
    session.impose(&column.places);
    // However these stop, the value or its absence says so.
    let _ = session.run_program(&Program::from_text("", program));
    session.keeps_last_value = true;
    let _ = session.run_program(&Program::from_text("", expression));
    session
        .last_value
        .as_ref()
        .map_or(NO_VALUE.to_owned(), |value| session.interpreter.show(value, SHOWN_CHARS))
}
