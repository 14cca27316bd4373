//! The list `why` of `--json`: each operand that the columns began to evaluate a different number of times.

use std::collections::HashSet;

use kamin_core::Span;
use serde_json::{Value, json};

use crate::column::{Column, Outcome};
use crate::input::Sources;
use crate::text::on_one_line;

/// The sources of a column that has seen `span`.
pub(super) fn sources_with(columns: &[Column], span: Span) -> &Sources {
    let mut all = columns.iter().map(|column| &column.session.sources);
    all.find(|sources| !sources.text(span).is_empty()).unwrap_or(&columns[0].session.sources)
}

/// The text at `span`, and where it is.
pub(super) fn site(columns: &[Column], span: Span) -> Value {
    let sources = sources_with(columns, span);
    let (place, source) =
        (sources.excerpt(span).unwrap_or_default(), on_one_line(sources.text(span)));
    json!({ "source": source, "file": place.file, "line": place.line, "column": place.column })
}

/// The program's own operands, in the order of its text.
pub(super) fn with_different_counts(columns: &[Column], outcomes: &[Outcome]) -> Vec<Value> {
    let tallies = outcomes.iter().flat_map(|outcome| outcome.tallies.iter());
    let operands: HashSet<Span> =
        tallies.filter(|(_, tally)| tally.is_operand).map(|(span, _)| span).collect();
    let mut operands = Vec::from_iter(operands);
    operands.retain(|&span| !sources_with(columns, span).is_in_library(span));
    operands.sort_by_key(|span| (span.source().0, span.range().start));
    let entry = |span| {
        let counts: Vec<u32> =
            outcomes.iter().map(|outcome| outcome.tallies.at(span).count).collect();
        counts.iter().any(|&count| count != counts[0]).then(|| {
            let mut entry = site(columns, span);
            entry["evaluations"] = counts.into();
            entry
        })
    };
    operands.into_iter().filter_map(entry).collect()
}
