//! How a row has ended in one column, in a form that outlasts the column and can be compared.

use kamin_core::Span;

use crate::column::Outcome;

#[derive(Clone)]
pub(super) struct Ending {
    pub(super) output: String,
    pub(super) result: End,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum End {
    /// A lazy value is forced as far as the table's `holds` is. `error` is what stopped that, if anything.
    Value {
        text: String,
        error: Option<String>,
    },
    Error {
        message: String,
        place: Option<Span>,
    },
    /// A limit stopped it.
    Limit {
        /// The expressions that it was evaluating again and again.
        busiest: Vec<Span>,
    },
}

impl Ending {
    pub(super) fn of(outcome: &Outcome) -> Self {
        let result = match (&outcome.result, &outcome.preview) {
            (Ok(_), Some(preview)) => {
                let reason = |error: &kamin_core::Error| {
                    if error.is_cutoff() { "a limit".to_owned() } else { error.to_string() }
                };
                End::Value { text: preview.text.clone(), error: preview.error.as_ref().map(reason) }
            }
            (Ok(text), None) => End::Value { text: text.clone(), error: None },
            (Err(error), _) if error.is_cutoff => End::Limit { busiest: busiest(outcome) },
            (Err(error), _) => End::Error { message: error.message.clone(), place: error.span },
        };
        Self { output: outcome.output.clone(), result }
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self.result, End::Value { .. })
    }

    pub(super) fn is_limit(&self) -> bool {
        matches!(self.result, End::Limit { .. })
    }

    /// Whether a reader would take the two for one result. Of two runs that were stopped, one may have
    /// got further with its printing.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let (own, others) = (&self.output, &other.output);
        match (&self.result, &other.result) {
            (End::Limit { .. }, End::Limit { .. }) => {
                own.starts_with(others) || others.starts_with(own)
            }
            _ if own != others => false,
            (End::Error { message, .. }, End::Error { message: other, .. }) => message == other,
            (End::Value { text, error }, End::Value { text: other, error: others }) => {
                error == others && (starts(text, other) || starts(other, text))
            }
            _ => false,
        }
    }

    /// Whether it is like `goal`, and for the same reason: an error must arise at the same place, and a run
    /// that is stopped must have been going round the same loop.
    pub(super) fn reproduces(&self, goal: &Self) -> bool {
        self.is_like(goal)
            && match (&self.result, &goal.result) {
                (End::Limit { busiest: own, .. }, End::Limit { busiest, .. }) => {
                    busiest.is_empty() || busiest.iter().any(|place| own.contains(place))
                }
                (own, End::Error { .. }) => *own == goal.result,
                _ => true,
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

/// Whether `whole` agrees with `value`, as far as that has been computed and shown.
fn starts(value: &str, whole: &str) -> bool {
    match value.find("...").or(value.rfind('…')) {
        Some(end) => whole.starts_with(&value[..end]),
        None => value == whole,
    }
}
