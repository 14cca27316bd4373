//! The list `why` of `--json`: each operand that the columns began to evaluate a different number of times.

use std::collections::HashSet;

use kamin_core::Span;
use serde::Serialize;

use crate::column::{Column, Outcome};
use crate::input::Sources;
use crate::text::on_one_line;

/// The sources of a column that has seen `span`.
pub(super) fn sources_with(columns: &[Column], span: Span) -> &Sources {
    let mut all = columns.iter().map(|column| &column.session.sources);
    all.find(|sources| !sources.text(span).is_empty()).unwrap_or(&columns[0].session.sources)
}

/// Some code, where it is, and one fact about it.
#[derive(Serialize)]
pub(super) struct Site {
    source: String,
    file: String,
    line: usize,
    column: usize,
    #[serde(flatten)]
    fact: Fact,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Fact {
    /// How often each column began to evaluate it.
    Evaluations(Vec<u32>),
    /// What an experiment gives it.
    Strategy(String),
}

pub(super) fn site(columns: &[Column], span: Span, fact: Fact) -> Site {
    let sources = sources_with(columns, span);
    let (place, source) = (
        sources.excerpt(span).unwrap_or_default(),
        on_one_line(&sources.language, sources.text(span)),
    );
    Site { source, file: place.file, line: place.line, column: place.column, fact }
}

/// The program's own operands, in the order of its text.
pub(super) fn with_different_counts(columns: &[Column], outcomes: &[Outcome]) -> Vec<Site> {
    let tallies = outcomes.iter().flat_map(|outcome| outcome.tallies.iter());
    let operands: HashSet<Span> =
        tallies.filter(|(_, tally)| tally.is_operand).map(|(span, _)| span).collect();
    let mut operands = Vec::from_iter(operands);
    operands.retain(|&span| !sources_with(columns, span).is_in_library(span));
    operands.sort_by_key(|span| (span.source().0, span.range().start));
    let entry = |span| {
        let counts: Vec<u32> =
            outcomes.iter().map(|outcome| outcome.tallies.at(span).count).collect();
        let differs = counts.iter().any(|&count| count != counts[0]);
        differs.then(|| site(columns, span, Fact::Evaluations(counts)))
    };
    operands.into_iter().filter_map(entry).collect()
}
