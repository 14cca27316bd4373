//! The last sentence of a cause: the experiment, and what it gave.

use kamin_core::{Pass, Span, Strategy, shorten};

use super::{Evidence, PLACES_DESCRIBED};
use crate::compare::ending::End;
use crate::compare::operands::sources_with;
use crate::compare::search::{Cause, Change, Cost};
use crate::compare::testimony::Passing;
use crate::compare::verdict::Verdict;
use crate::sentence::{Sentence, sentence};
use crate::text::{grouped, size};

const RESULT_CHARS: usize = 40;

impl Evidence<'_> {
    /// Such as "Pass only that operand by name, and scheme gives 2 as well."
    pub(in crate::compare) fn proof(&self, cause: &Cause) -> Sentence {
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
                format!("`{}`", sources_with(self.columns, first).quote(first))
            }
            1 => format!("that {noun}"),
            _ => format!("those {count} {noun}s"),
        };
        let was_copied =
            |change: &Change| self.passing(cause, change.place, |it| it.pass == Pass::Value);
        let change = match strategy {
            _ if cause.changes.iter().any(|change| change.strategy != strategy) => {
                let places = format!(" does at only those {count} places");
                sentence!["Do as ", self.name(cause.to), places]
            }
            Strategy::Pass(Pass::Eager) if cause.changes.iter().all(was_copied) => {
                format!("Pass only {those} with no copy").into()
            }
            Strategy::Pass(Pass::Value) => format!("Pass a copy of only {those}").into(),
            Strategy::Pass(Pass::Eager) => format!("Evaluate only {those} eagerly").into(),
            Strategy::Pass(pass) => format!("Pass only {those} by {pass}").into(),
            Strategy::Scope(scope) => format!("Give only {those} {scope} scope").into(),
        };
        let cut = cause.cut_after.map(|steps| {
            format!(
                " (To save time, this experiment gave up on a form after {}.)",
                self.audience.steps(steps)
            )
        });
        let all = (count > PLACES_DESCRIBED).then(|| format!("There are {count} places in all. "));
        let (name, effect) = (self.name(cause.from), self.effect(cause));
        sentence![all, change, ", and ", name, " ", effect, ".", cut, self.advice(cause)]
    }

    fn effect(&self, cause: &Cause) -> Sentence {
        let (before, from, to) =
            (&self.outcomes[cause.from.0], &self.endings[cause.from.0], &self.endings[cause.to.0]);
        let is_same_value = from.result.verdict_with(&to.result) != Verdict::Differs;
        let printing = if from.output == to.output { "" } else { ", and prints the same" };
        match (cause.cost, &to.result) {
            (Some(Cost::Bytes(bytes)), _) => {
                sentence!["takes ", size(bytes as usize), " in place of ", size(before.peak_bytes)]
            }
            (Some(Cost::Steps(steps)), _) => {
                let steps = self.audience.steps(steps);
                sentence!["takes ", steps, " in place of ", grouped(before.work.steps)]
            }
            (_, End::Limit { .. }) if cause.cut_after.is_some() => {
                "is still running when it is stopped".into()
            }
            (_, End::Limit { .. }) => "reaches a limit as well".into(),
            _ if is_same_value => sentence!["prints what ", self.name(cause.to), " does"],
            (_, End::Error { .. }) => sentence!["fails just as ", self.name(cause.to), " does"],
            (_, End::Value { .. }) if self.outcomes[cause.to.0].is_definition => {
                format!("makes the definition as well{printing}").into()
            }
            (_, End::Value { text, .. }) if text.is_empty() => {
                sentence!["ends as ", self.name(cause.to), " does"]
            }
            (_, End::Value { .. }) if to.is_partial() => {
                format!("gives a value that starts the same{printing}").into()
            }
            (_, End::Value { text, .. }) => {
                sentence!["gives ", shorten(text, RESULT_CHARS), " as well", printing]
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
