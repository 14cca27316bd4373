//! Puts a cause into words. Every clause is something that was measured at that place, in that column.

mod operand;
mod proof;
mod variable;

use std::collections::HashMap;
use std::rc::Rc;

use kamin_core::{Span, Strategy};

use super::ending::Ending;
use super::inquiry::Lack;
use super::operands::sources_with;
use super::script::ColumnIndex;
use super::search::{Cause, Change};
use super::testimony::{Facts, Testimony};
use super::witness::Witness;
use crate::audience::Audience;
use crate::column::{Column, Outcome, name_of};
use crate::diagnostic::Diagnostic;
use crate::sentence::{Piece, Sentence, sentence};
use crate::session::Tallies;

const PLACES_DESCRIBED: usize = 6;

/// What the real run of one column has come to so far, over all its rows.
#[derive(Default)]
pub(super) struct Record {
    tallies: Tallies,
    /// The last error that struck while each expression was being evaluated.
    failures: HashMap<Span, Rc<Diagnostic>>,
    /// The first name that its language has lacked.
    pub(super) lack: Option<Lack>,
}

impl Record {
    pub(super) fn add(&mut self, outcome: &Outcome) {
        self.tallies.add(outcome.tallies.iter());
        if let Err(error) = &outcome.result {
            let error = Rc::new(error.clone());
            let failed = outcome.tallies.iter().filter(|(_, tally)| tally.failed_at_depth > 0);
            self.failures.extend(failed.map(|(span, _)| (span, error.clone())));
        }
    }
}

/// Which rows a sentence speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rows {
    This,
    All,
}

/// When one column was at a place.
#[derive(Clone, Copy)]
struct Visits {
    first_row: usize,
    last_row: usize,
    /// Whether what happened in the last of those rows can be told without the others.
    last_stands_alone: bool,
}

impl Rows {
    /// Chooses the rows to speak of under `row`, and gives words that say so.
    fn choose(visits: [Option<Visits>; 2], row: usize) -> (Self, &'static str) {
        let stands_alone = |visits: &Visits| visits.last_row == row && visits.last_stands_alone;
        if visits.iter().flatten().all(|visits| visits.first_row == row) {
            (Self::This, "")
        } else if visits.iter().flatten().all(|visits| visits.last_row < row) {
            (Self::All, ", while earlier forms ran")
        } else if visits.iter().all(|visits| visits.as_ref().is_some_and(stands_alone)) {
            (Self::This, ", while this form ran")
        } else {
            (Self::All, ", while this form and earlier ones ran")
        }
    }

    fn of<T>(self, facts: Option<&Facts<T>>, row: usize) -> Option<&T> {
        match self {
            Self::This => {
                facts.filter(|facts| facts.last_row == row).map(|facts| &facts.in_last_row)
            }
            Self::All => facts.map(|facts| &facts.in_all_rows),
        }
    }
}

/// All that is known of one row.
pub(super) struct Evidence<'a> {
    pub(super) audience: Audience,
    pub(super) columns: &'a [Column],
    pub(super) names: &'a [String],
    pub(super) outcomes: &'a [Outcome],
    pub(super) endings: &'a [Ending],
    pub(super) records: &'a [Record],
    pub(super) witnesses: &'a [Option<Witness>],
    /// The name of the program, which places leave out.
    pub(super) home: &'a str,
}

/// One of the two columns of a cause.
struct Side<'a> {
    column: ColumnIndex,
    outcome: &'a Outcome,
    record: &'a Record,
    testimony: &'a Testimony,
    /// Whether the testimony covers every step.
    is_complete: bool,
}

impl Evidence<'_> {
    /// What sentences call a column.
    pub(super) fn name(&self, column: ColumnIndex) -> Piece {
        Piece::Column { text: self.names[column.0].clone(), column: column.0 }
    }

    /// What a user would type for it.
    pub(super) fn spelling(&self, column: ColumnIndex) -> &str {
        &self.columns[column.0].name
    }

    fn is_word(&self, span: Span) -> bool {
        sources_with(self.columns, span).is_word(span)
    }

    fn quote(&self, span: Span) -> String {
        self.audience.quote(sources_with(self.columns, span), span)
    }

    fn place(&self, span: Span) -> Sentence {
        self.audience.place(sources_with(self.columns, span), span, self.home)
    }

    fn subject(&self, span: Span) -> Sentence {
        self.audience.subject(sources_with(self.columns, span), span, self.home)
    }

    /// What one column did, which a page puts on a line of its own.
    fn story(&self, side: &Side<'_>, deeds: Sentence) -> Sentence {
        sentence![Piece::Break, self.name(side.column), " ", deeds, "."]
    }

    /// The column that makes the experiment.
    pub(super) fn experiment(&self, cause: &Cause) -> String {
        let place = |&Change { strategy, place, .. }: &Change| {
            format!(
                "+{}@{}",
                name_of(strategy),
                sources_with(self.columns, place).place(place, self.home)
            )
        };
        self.spelling(cause.from).to_owned() + &cause.changes.iter().map(place).collect::<String>()
    }

    pub(super) fn lack(&self, Lack { column, name, is_absent }: Lack) -> Sentence {
        let verb = if is_absent { " lacks " } else { " does not allow " };
        sentence![self.name(column), verb, self.subject(name)]
    }

    /// A paragraph for each place of `cause`. The last ends with the proof.
    pub(super) fn paragraphs(&self, cause: &Cause) -> Vec<Sentence> {
        let (first, second) = (cause.from.0.min(cause.to.0), cause.from.0.max(cause.to.0));
        let (Some(one), Some(other)) = (&self.witnesses[first], &self.witnesses[second]) else {
            return Vec::new();
        };
        let testimonies = [one.testimony.borrow(), other.testimony.borrow()];
        let side = |index: usize, witness: &Witness, testimony| Side {
            column: ColumnIndex(index),
            outcome: &self.outcomes[index],
            record: &self.records[index],
            testimony,
            is_complete: witness.is_complete(),
        };
        let sides = [side(first, one, &*testimonies[0]), side(second, other, &*testimonies[1])];
        let describe = |change: &Change| match change.strategy {
            Strategy::Pass(_) => self.operand(change.place, &sides, cause.cost),
            Strategy::Scope(_) => self.variable(change.place, &sides),
        };
        let mut paragraphs: Vec<Sentence> =
            cause.changes.iter().take(PLACES_DESCRIBED).map(describe).collect();
        let is_run_on = paragraphs.len() == 1 && self.audience == Audience::Terminal;
        let start = paragraphs.pop_if(|_| is_run_on).map(|only| only.and(" "));
        paragraphs.push(sentence![start, self.proof(cause)]);
        paragraphs
    }

    /// What is said when `cause` has been described already, under the row `earlier`.
    pub(super) fn repetition(&self, cause: &Cause, earlier: Span) -> Sentence {
        let places = cause.changes.iter().take(PLACES_DESCRIBED).map(|it| self.subject(it.place));
        let (earlier, places) = (self.subject(earlier), Sentence::listed(places.collect()));
        sentence!["The cause is the same as for ", earlier, ": ", places, ". ", self.proof(cause)]
    }
}
