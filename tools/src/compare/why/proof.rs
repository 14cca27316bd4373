//! The last sentence of a cause: the experiment, and what it gave.

use kamin_core::{Pass, Span, Strategy, shorten};

use super::{Evidence, PLACES_DESCRIBED};
use crate::compare::ending::{End, Ending};
use crate::compare::search::{Cause, Change, Cost};
use crate::compare::testimony::Passing;
use crate::text::{grouped, size};

const RESULT_CHARS: usize = 40;

impl Evidence<'_> {
    /// Such as "Pass only that operand by name, and scheme gives 2 as well."
    pub(in crate::compare) fn proof(&self, cause: &Cause) -> String {
        let (strategy, count) = (cause.changes[0].strategy, cause.changes.len());
        let is_initialiser =
            |change: &Change| self.passing(cause, change.place, |it| it.operator.is_none());
        let noun = match strategy {
            Strategy::Scope(_) => "variable",
            Strategy::Pass(_) if cause.changes.iter().any(is_initialiser) => "expression",
            Strategy::Pass(_) => "operand",
        };
        let first = cause.changes[0].place;
        let those = match count {
            // A bare name could be any of several in the text.
            1 if cause.cost.is_some() && !self.is_word(first) => {
                format!("`{}`", self.quote(first).trim_matches('`'))
            }
            1 => format!("that {noun}"),
            _ => format!("those {count} {noun}s"),
        };
        let was_copied =
            |change: &Change| self.passing(cause, change.place, |it| it.pass == Pass::Value);
        let change = match strategy {
            _ if cause.changes.iter().any(|change| change.strategy != strategy) => {
                format!("Do as {} does at only those {count} places", self.name(cause.to))
            }
            Strategy::Pass(Pass::Eager) if cause.changes.iter().all(was_copied) => {
                format!("Pass only {those} with no copy")
            }
            Strategy::Pass(Pass::Value) => format!("Pass a copy of only {those}"),
            Strategy::Pass(Pass::Eager) => format!("Evaluate only {those} eagerly"),
            Strategy::Pass(pass) => format!("Pass only {those} by {pass}"),
            Strategy::Scope(scope) => format!("Give only {those} {scope} scope"),
        };
        let cut = cause.cut_after.map_or_else(String::new, |steps| {
            format!(
                " (To save time, this experiment gave up on a form after {}.)",
                self.audience.steps(steps)
            )
        });
        let all = if count > PLACES_DESCRIBED {
            format!("There are {count} places in all. ")
        } else {
            String::new()
        };
        format!(
            "{all}{change}, and {} {}.{cut}{}",
            self.name(cause.from),
            self.effect(cause),
            self.advice(cause)
        )
    }

    fn effect(&self, cause: &Cause) -> String {
        let (before, from, to) =
            (&self.outcomes[cause.from.0], &self.endings[cause.from.0], &self.endings[cause.to.0]);
        let is_same_value =
            Ending { output: to.output.clone(), result: from.result.clone() }.is_like(to);
        let printing = if from.output == to.output { "" } else { ", and prints the same" };
        match (cause.cost, &to.result) {
            (Some(Cost::Bytes(bytes)), _) => {
                format!("takes {} in place of {}", size(bytes as usize), size(before.peak_bytes))
            }
            (Some(Cost::Steps(steps)), _) => {
                format!(
                    "takes {} in place of {}",
                    self.audience.steps(steps),
                    grouped(before.work.steps)
                )
            }
            (_, End::Limit { .. }) if cause.cut_after.is_some() => {
                "keeps going round the same loop".to_owned()
            }
            (_, End::Limit { .. }) => "reaches a limit as well".to_owned(),
            _ if is_same_value => format!("prints what {} does", self.name(cause.to)),
            (_, End::Error { .. }) => format!("fails just as {} does", self.name(cause.to)),
            (_, End::Value { .. }) if self.outcomes[cause.to.0].is_definition => {
                format!("makes the definition as well{printing}")
            }
            (_, End::Value { text, .. }) if text.is_empty() => {
                format!("ends as {} does", self.name(cause.to))
            }
            (_, End::Value { text, .. }) if text.contains("...") => {
                format!("gives a value that starts the same{printing}")
            }
            (_, End::Value { text, .. }) => {
                format!("gives {} as well{printing}", shorten(text, RESULT_CHARS))
            }
        }
    }

    /// Whether the column that the experiment changes has passed the operand at `place`, and as `test` says.
    fn passing(&self, cause: &Cause, place: Span, test: fn(&Passing) -> bool) -> bool {
        self.witnesses[cause.from.0].as_ref().is_some_and(|witness| {
            let testimony = witness.testimony.borrow();
            testimony.operands.get(&place).is_some_and(|facts| test(&facts.in_all_rows))
        })
    }

    /// How the program itself could make a change that saves memory, if its language has the means.
    fn advice(&self, cause: &Cause) -> &'static str {
        let env = self.columns[cause.from.0].session.interpreter.environment();
        let is_forcing = |change: &Change| {
            change.strategy == Strategy::Pass(Pass::Eager)
                && !change.is_in_library
                && self.passing(cause, change.place, |facts| facts.pass == Pass::Need)
        };
        let has_seq = env.builtin_named("seq").is_some();
        if has_seq && cause.cost.is_some() && cause.changes.iter().all(is_forcing) {
            " In the program, `seq` can force a value before it is passed on."
        } else {
            ""
        }
    }
}
