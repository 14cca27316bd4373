//! Says what each column did with an operand.

use std::rc::Rc;

use kamin_core::observe::Tally;
use kamin_core::{Pass, Span};

use super::{Evidence, Rows, Side, Visits};
use crate::compare::search::Cost;
use crate::compare::testimony::{Assignments, Caller, Passing, Values};
use crate::diagnostic::Diagnostic;
use crate::sentence::{Sentence, sentence};
use crate::text::{grouped, times};

impl Evidence<'_> {
    /// The paragraph for an operand whose passing is the cause.
    pub(super) fn operand(
        &self,
        place: Span,
        sides: &[Side<'_>; 2],
        cost: Option<Cost>,
    ) -> Sentence {
        let row = sides[0].testimony.row;
        let visits = |side: &Side<'_>| {
            let facts = side.testimony.operands.get(&place)?;
            let is_evaluated_now = side.outcome.tallies.at(place).count > 0;
            Some(Visits {
                first_row: facts.first_row,
                last_row: if is_evaluated_now { row } else { facts.last_row },
                last_stands_alone: facts.last_row == row && facts.in_last_row.times > 0,
            })
        };
        let (rows, when) = Rows::choose(sides.each_ref().map(visits), row);
        let facts = sides.each_ref().map(|side| rows.of(side.testimony.operands.get(&place), row));
        let is_about_places = facts.iter().flatten().any(|facts| is_alias(facts));
        let story = |(side, facts): (&Side<'_>, Option<&Passing>)| {
            let tallies =
                if rows == Rows::This { &side.outcome.tallies } else { &side.record.tallies };
            let tally = tallies.at(place);
            let failure = side.record.failures.get(&place).filter(|_| tally.failed_at_depth > 0);
            let seen = Seen {
                evidence: self,
                side,
                place,
                tally,
                failure: failure.map(Rc::as_ref),
                cost,
                is_about_places,
            };
            let sentences =
                facts.map_or_else(|| vec![seen.unreached().into()], |facts| seen.sentences(facts));
            self.story(side, Sentence::join(sentences, ". "))
        };
        let stories = Sentence::join(sides.iter().zip(facts).map(story), "");
        let readings = cost.is_none().then(|| self.readings(place, sides, facts, rows));
        sentence![self.subject(place), self.caller(facts), when, ":", stories, readings]
    }

    /// For a place in a library, the program's call that led there. An eager column knows that best: a
    /// lazy one may come to the library's code long after the call has returned.
    fn caller(&self, facts: [Option<&Passing>; 2]) -> Option<Sentence> {
        let known = facts.into_iter().flatten().filter(|facts| facts.reached_from.is_some());
        let Caller { call, has_others } =
            known.min_by_key(|facts| facts.pass != Pass::Eager)?.reached_from?;
        let others = if has_others { " among others" } else { "" };
        Some(sentence![", reached from ", self.subject(call), others])
    }
}

/// What is known of one operand in one column.
struct Seen<'a> {
    evidence: &'a Evidence<'a>,
    side: &'a Side<'a>,
    place: Span,
    tally: Tally,
    failure: Option<&'a Diagnostic>,
    cost: Option<Cost>,
    /// Whether an assignment to its parameter can reach the caller, in either column.
    is_about_places: bool,
}

fn is_alias(facts: &Passing) -> bool {
    facts.is_place && matches!(facts.pass, Pass::Reference | Pass::Name | Pass::ValueResult)
}

impl Seen<'_> {
    fn unreached(&self) -> String {
        match self.tally.count {
            0 if self.side.is_complete => "never came to it".to_owned(),
            0 => "never evaluated it".to_owned(),
            count => format!("evaluated it {}", times(count)),
        }
    }

    /// The first sentence follows the column's name. None has its full stop.
    fn sentences(&self, facts: &Passing) -> Vec<Sentence> {
        let is_unevaluated = self.tally.count == 0;
        let values = self.values(&facts.values);
        let mut sentences = match (facts.pass, facts.handed_on_thunk) {
            (Pass::Need, Some(true)) if is_unevaluated => {
                vec!["handed on that variable's thunk, without forcing it there".into()]
            }
            (Pass::Need, Some(false)) if is_unevaluated => {
                vec![sentence!["handed on that variable's value", after(", ", values)]]
            }
            (Pass::Name | Pass::Reference, Some(_)) if is_unevaluated => {
                vec![
                    "made the parameter one more name for the place that this variable stood for"
                        .into(),
                ]
            }
            (Pass::Reference, _) if facts.is_place => {
                let is_variable = self.evidence.is_word(self.place);
                let what = if is_variable { "variable" } else { "element" };
                let read = after(", and through the parameter read ", values);
                vec![sentence!["passed the ", what, " itself", read]]
            }
            (Pass::ValueResult, _) if facts.is_place => self.copying(facts),
            (Pass::Name, _) if is_unevaluated && facts.assignments.is_some() => {
                vec!["passed it by name".into()]
            }
            _ => {
                let is_reused = facts.was_reused && self.tally.count == 1 && self.failure.is_none();
                let reuse = is_reused.then(|| "After that it reused the value".into());
                let result = self.result(facts).map(Sentence::from);
                let more = [result, self.effect(facts), reuse, self.sharing(facts)];
                [self.evaluation(facts)].into_iter().chain(more.into_iter().flatten()).collect()
            }
        };
        let is_found_at_call =
            facts.is_place && matches!(facts.pass, Pass::Reference | Pass::ValueResult);
        if let Some(error) = self.failure.filter(|_| is_found_at_call) {
            sentences.push(sentence!["At one call, finding the place failed: ", &*error.message]);
        }
        if self.cost.is_none() {
            sentences.extend(self.changes(facts));
        } else if is_found_at_call && facts.pass == Pass::ValueResult {
            sentences.push("Until each return, that work waited on the stack".into());
        }
        sentences
    }

    /// What was assigned to the parameter or to the operand's place, and who saw that.
    fn changes(&self, facts: &Passing) -> impl Iterator<Item = Sentence> {
        let subject = |span| self.evidence.subject(span);
        let by_parameter = match (&facts.assignments, facts.parameter_assignment.map(subject)) {
            _ if facts.pass == Pass::ValueResult && facts.is_place => None,
            (Some(assignments), _) => Some(self.assignments(assignments)),
            (None, Some(at)) if is_alias(facts) && facts.handed_on_thunk.is_some() => {
                Some(sentence!["Through the parameter, ", at, " assigned to that place"])
            }
            (None, Some(at)) if self.is_about_places && !is_alias(facts) => {
                Some(at.and(" changed only the parameter"))
            }
            _ => None,
        };
        let directly = facts.mutation.filter(|_| facts.pass == Pass::Reference && facts.is_place);
        let directly =
            directly.map(|at| sentence!["After it was passed, ", subject(at), " changed it"]);
        let reader = facts.assignments.as_ref().and_then(|assignments| assignments.reader.as_ref());
        let seen = reader.map(|(reader, value)| {
            let (name, place) = (self.evidence.quote(*reader), self.evidence.place(*reader));
            sentence!["The change was seen at ", place, format!(", where {name} was {value}")]
        });
        [by_parameter, directly, seen].into_iter().flatten()
    }

    /// When the operand was evaluated, and how often.
    fn evaluation(&self, facts: &Passing) -> Sentence {
        let (count, often) = (self.tally.count, times(self.tally.count));
        let has_finished = self.failure.is_none()
            && (facts.values.has_unshown
                || !facts.values.texts.is_empty()
                || facts.assignments.is_some());
        let evaluated = if has_finished { "evaluated" } else { "began to evaluate" };
        let when = |otherwise: &str| match facts.needed_by {
            Some(variable) => sentence!["when ", self.evidence.subject(variable), " was read"],
            None => otherwise.into(),
        };
        let once =
            |otherwise| sentence!["put it off, and ", evaluated, " it once, ", when(otherwise)];
        match (facts.pass, count) {
            (Pass::Name | Pass::Need | Pass::Text, 0) => self.never_needed().into(),
            (Pass::Name, 1) => once("at its use"),
            (Pass::Name, _) if facts.assignments.as_ref().is_some_and(|it| it.is_to_element) => {
                format!("{evaluated} it at each use and each assignment, {often}").into()
            }
            (Pass::Name, _) => format!("{evaluated} it at each use, {often}").into(),
            (Pass::Text, 1) => once("at its use").and(", as if it were written there"),
            (Pass::Text, _) => {
                format!("{evaluated} it at each use, {often}, as if it were written there").into()
            }
            (Pass::Need, _)
                if self.side.is_complete
                    && facts.handed_on_thunk.is_none()
                    && facts.times > count =>
            {
                let (put_off, needed) = (times(facts.times), grouped(count));
                format!("put it off {put_off}, and needed only {needed} of those values").into()
            }
            (Pass::Need, 1) => once("when it was first needed"),
            (Pass::Need, _) => {
                let last = facts.needed_by.filter(|_| self.side.is_complete && self.cost.is_none());
                let last = last.map(|_| sentence![", the last time ", when("")]);
                let start = format!("put it off, and {evaluated} it only when it was needed: ");
                sentence![start, often, last]
            }
            _ => {
                let Some(function) = facts.operator.map(|operator| self.evidence.quote(operator))
                else {
                    return format!("{evaluated} it straight away, {often}").into();
                };
                let each = if count > 1 { "each time " } else { "" };
                if has_finished {
                    format!("evaluated it {often}, {each}before the call of {function}")
                } else {
                    format!("began to evaluate it {often}, {each}before {function} could be called")
                }
                .into()
            }
        }
    }

    fn never_needed(&self) -> &'static str {
        let outcome = self.side.outcome;
        if outcome.result.is_err() {
            "put it off, and had not needed its value when it stopped"
        } else if outcome.preview.is_some() || outcome.is_definition {
            "put it off, and has not needed its value yet"
        } else {
            "put it off, and never needed its value"
        }
    }

    /// What came of evaluating it.
    fn result(&self, facts: &Passing) -> Option<String> {
        let pile =
            self.side.outcome.pile.filter(|&(place, count)| place == self.place && count > 1);
        match (self.failure, self.cost, pile) {
            (Some(Diagnostic { is_cutoff: true, .. }), ..) => {
                Some("It was in the middle of that when it reached the limit".to_owned())
            }
            (Some(error), ..) => {
                let which = if self.tally.count == 1 { "That" } else { "One of those evaluations" };
                Some(format!("{which} failed: {}", error.message))
            }
            (_, Some(Cost::Bytes(_)), Some((_, count))) => {
                Some(format!("At least {} of those thunks were waiting at once", grouped(count)))
            }
            _ if self.tally.count == 0 => None,
            _ => {
                let Values { texts, has_unshown, has_more, .. } = &facts.values;
                let is_steady =
                    texts.len() == 1 && !has_unshown && !has_more && self.side.is_complete;
                let each = if is_steady && facts.values.has_gaps && self.tally.count > 1 {
                    " each time"
                } else {
                    ""
                };
                Some(format!("That gave {}{each}", self.values(&facts.values)?))
            }
        }
    }

    /// What else evaluating it did.
    fn effect(&self, facts: &Passing) -> Option<Sentence> {
        let assignment = facts.effect.as_ref().filter(|_| self.cost.is_none()).map(|effect| {
            let stored = after(", which stored ", self.values(&effect.stored));
            sentence!["ran ", self.evidence.subject(effect.at), stored]
        });
        match (self.tally.has_printed, assignment) {
            (true, assignment) => {
                Some(sentence!["On the way it printed something", after(", and ", assignment)])
            }
            (false, assignment) => Some(sentence!["On the way it ", assignment?]),
        }
    }

    /// Whether the argument was a copy, and what changed it.
    fn sharing(&self, facts: &Passing) -> Option<Sentence> {
        let mutation = facts.mutation.map(|at| self.evidence.subject(at));
        match (facts.pass == Pass::Value, mutation) {
            (true, None) => Some("It passed a copy, which is not the same object".into()),
            (true, Some(mutation)) => {
                Some(sentence!["It passed a copy, and ", mutation, " changed that copy"])
            }
            _ if is_alias(facts) => None,
            (false, mutation) => {
                Some(sentence!["It made no copy, and ", mutation?, " changed the original"])
            }
        }
    }

    /// What went in and came back by value-result.
    fn copying(&self, facts: &Passing) -> Vec<Sentence> {
        let went_in = self.values(&facts.values);
        let copy_in = sentence!["copied in ", went_in.as_deref().unwrap_or("its value")];
        let change = facts
            .parameter_assignment
            .map(|at| self.evidence.subject(at).and(" changed only the copy"));
        let copy_back = match &facts.assignments {
            None => self
                .side
                .is_complete
                .then(|| "It never came to the return, which copies back".into()),
            Some(assignments) => {
                let is_lost = |old: &&String| {
                    facts.times == 1 && went_in.as_ref().is_some_and(|it| it != *old)
                };
                let lost = assignments.overwritten.as_ref().filter(is_lost);
                let lost =
                    lost.map(|old| format!(", in place of the {old} that was there by then"));
                Some(sentence!["At the return it set ", self.stored(assignments), lost])
            }
        };
        [Some(copy_in), change, copy_back].into_iter().flatten().collect()
    }

    fn assignments(&self, assignments: &Assignments) -> Sentence {
        let (first, stored) = (self.evidence.subject(assignments.first), self.stored(assignments));
        if assignments.has_others {
            sentence!["Assignments through the parameter, starting with ", first, ", set ", stored]
        } else {
            sentence!["Through the parameter, ", first, " set ", stored]
        }
    }

    /// Such as "`x` to 1, then 2".
    fn stored(&self, assignments: &Assignments) -> Sentence {
        match self.values(&assignments.stored) {
            Some(values) if assignments.is_to_element => values.into(),
            values => sentence![self.evidence.quote(self.place), after(" to ", values)],
        }
    }

    /// Such as "1, then 2". What an operand gives is beside the point when the question is its cost.
    fn values(&self, values: &Values) -> Option<String> {
        let is_telling = !values.texts.is_empty() && !values.has_unshown && self.cost.is_none();
        let list = values.texts.join(if values.has_gaps { ", later " } else { ", then " });
        is_telling.then(|| list + if values.has_more { ", and so on" } else { "" })
    }
}

fn after(words: &str, text: Option<impl Into<Sentence>>) -> Option<Sentence> {
    text.map(|text| sentence![words, text])
}
