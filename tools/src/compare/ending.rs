//! How a row has ended in one column, in a form that outlasts the column and can be compared.

use kamin_core::observe::Snapshot;
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Error, Span};

use super::verdict::Verdict;
use crate::column::{Column, MAX_VALUE_CHARS, Outcome, Preview};
use crate::lazy::CELLS_SHOWN;

const PREVIEW_CHARS: usize = 400;

#[derive(Clone)]
pub(super) struct Ending {
    pub(super) output: String,
    pub(super) result: End,
}

#[derive(Clone)]
pub(super) enum End {
    Value {
        /// What the table shows for it, once its first cells are forced.
        text: String,
        now: Snapshot,
        /// The same once its first cells are forced, if it has thunks.
        held: Option<Box<Snapshot>>,
        /// What stopped that forcing, if anything.
        failure: Option<Failure>,
    },
    Error {
        message: String,
        place: Option<Span>,
    },
    /// A limit stopped it.
    Limit {
        /// The expressions that it had evaluated most often.
        busiest: Vec<Span>,
    },
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Failure {
    Error(String),
    Limit,
}

impl Failure {
    fn of(error: &Error) -> Self {
        if error.is_cutoff() { Self::Limit } else { Self::Error(error.to_string()) }
    }
}

impl Ending {
    /// How `column` has just ended, and what forcing the first cells of its value would show. A copy of the
    /// interpreter does that forcing.
    pub(super) fn of(column: &Column, outcome: &Outcome) -> (Self, Option<Preview>) {
        let (interpreter, output) = (&column.session.interpreter, outcome.output.clone());
        let text = match &outcome.result {
            Ok(text) => text.clone(),
            Err(error) if error.is_cutoff => {
                return (Self { output, result: End::Limit { busiest: busiest(outcome) } }, None);
            }
            Err(error) => {
                let result = End::Error { message: error.message.clone(), place: error.span };
                return (Self { output, result }, None);
            }
        };
        let value = outcome.handle.as_ref().and_then(|handle| interpreter.value(handle).ok());
        let now = match value {
            Some(value) => interpreter.view().snapshot(value, MAX_VALUE_CHARS),
            None => Snapshot::from(Term::name(&text)),
        };
        let is_lazy = interpreter.settings().force < CELLS_SHOWN && now.term.has(&TermKind::Thunk);
        let forced = outcome.handle.as_ref().filter(|_| is_lazy).and_then(|handle| {
            interpreter.look_ahead(handle, CELLS_SHOWN, None, |view, value| {
                (view.snapshot(value, MAX_VALUE_CHARS), view.show(value, PREVIEW_CHARS))
            })
        });
        let Some(((held, text), error)) = forced else {
            let result = End::Value { text, now, held: None, failure: None };
            return (Self { output, result }, None);
        };
        let failure = error.as_ref().map(Failure::of);
        let result = End::Value { text: text.clone(), now, held: Some(Box::new(held)), failure };
        (Self { output, result }, Some(Preview { text, error }))
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self.result, End::Value { .. })
    }

    pub(super) fn is_limit(&self) -> bool {
        matches!(self.result, End::Limit { .. })
    }

    /// Whether its value is too long to have been kept whole.
    pub(super) fn is_cut(&self) -> bool {
        matches!(&self.result, End::Value { now, .. } if now.is_cut)
    }

    /// Whether it has parts that are still put off when its first cells have been forced.
    pub(super) fn is_partial(&self) -> bool {
        matches!(&self.result, End::Value { now, held, .. }
            if held.as_deref().unwrap_or(now).term.has(&TermKind::Thunk))
    }

    /// The gravest verdict on any two of `endings`, since two can each agree with a lazier third.
    pub(super) fn verdict_on_all(endings: &[Self]) -> Verdict {
        let pairs = endings.iter().enumerate().flat_map(|(index, left)| {
            endings[..index].iter().map(move |right| left.verdict_with(right))
        });
        pairs.max().unwrap_or(Verdict::Same)
    }

    fn verdict_with(&self, other: &Self) -> Verdict {
        let (own, others) = (&self.output, &other.output);
        // Of two runs that were stopped, one may have got further with its printing.
        let prints_alike = match self.is_limit() && other.is_limit() {
            true => own.starts_with(others) || others.starts_with(own),
            false => own == others,
        };
        if prints_alike { self.result.verdict_with(&other.result) } else { Verdict::Differs }
    }

    /// Whether nothing that was seen tells the two apart.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.verdict_with(other) != Verdict::Differs
    }

    /// Whether it is like `goal`, and for the same reason: an error must arise at the same place, and a run
    /// that is stopped must have been busy at one of the same places.
    pub(super) fn reproduces(&self, goal: &Self) -> bool {
        self.is_like(goal)
            && match (&self.result, &goal.result) {
                (End::Limit { busiest: own }, End::Limit { busiest }) => {
                    busiest.is_empty() || busiest.iter().any(|place| own.contains(place))
                }
                (End::Error { place: own, .. }, End::Error { place, .. }) => own == place,
                _ => true,
            }
    }

    /// Whether `endings` have printed the same, and have values that look alike until they are forced.
    pub(super) fn look_alike(endings: &[Self]) -> bool {
        let values = endings.iter().map(|ending| match &ending.result {
            End::Value { now, .. } if ending.output == endings[0].output => Some(now),
            _ => None,
        });
        let Some(values) = values.collect::<Option<Vec<_>>>() else { return false };
        values.iter().all(|value| Verdict::of_values(values[0], value) != Verdict::Differs)
    }
}

impl End {
    pub(super) fn verdict_with(&self, other: &Self) -> Verdict {
        match (self, other) {
            (Self::Limit { .. }, Self::Limit { .. }) => Verdict::Unknown,
            (Self::Error { message, .. }, Self::Error { message: other, .. })
                if message == other =>
            {
                Verdict::Same
            }
            (
                Self::Value { now, held, failure, .. },
                Self::Value { now: other, held: other_held, failure: other_failure, .. },
            ) => {
                let verdict = Verdict::of_values(now, other);
                let when_forced = match (held.as_deref(), other_held.as_deref()) {
                    (None, None) => verdict,
                    (own, others) => {
                        Verdict::of_values(own.unwrap_or(now), others.unwrap_or(other))
                    }
                };
                match failure {
                    _ if when_forced == Verdict::Differs => Verdict::Differs,
                    _ if failure != other_failure => Verdict::Differs,
                    Some(Failure::Limit) => verdict.max(Verdict::Unknown),
                    _ => verdict,
                }
            }
            _ => Verdict::Differs,
        }
    }
}

/// The expressions that were evaluated at least half as often as any, in the order of the text.
fn busiest(outcome: &Outcome) -> Vec<Span> {
    let most = outcome.tallies.iter().map(|(_, tally)| tally.count).max().unwrap_or(0);
    let often = outcome.tallies.iter().filter(|(_, tally)| tally.count >= most / 2);
    let mut places: Vec<Span> = often.map(|(place, _)| place).collect();
    places.sort_by_key(|place| (place.source().0, place.range().start));
    places
}
