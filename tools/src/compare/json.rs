//! A row as `--json` gives it.

use serde::Serialize;

use super::Comparison;
use super::operands::Site;
use crate::column::Outcome;
use crate::edge::to_value;

#[derive(Serialize)]
struct Row<'a> {
    source: &'a str,
    verdict: &'a str,
    results: Vec<Cell<'a>>,
    why: &'a [Site],
    explanation: Vec<String>,
    causes: &'a [Proof],
}

#[derive(Serialize)]
struct Cell<'a> {
    value: Option<&'a str>,
    error: Option<&'a str>,
    output: &'a str,
    steps: u64,
    calls: u64,
    thunks_made: u64,
    thunks_forced: u64,
    max_depth: usize,
    peak_bytes: usize,
    place: Option<String>,
    help: Option<&'a str>,
    forced_value: Option<String>,
}

/// A cause, with its columns as a user would type them.
#[derive(Serialize)]
pub(super) struct Proof {
    pub(super) from: String,
    pub(super) to: String,
    pub(super) experiment: String,
    pub(super) stopped_after: Option<u64>,
    pub(super) sites: Vec<Site>,
}

impl Comparison {
    /// The row as `--json` gives it.
    pub fn to_json(&self) -> serde_json::Value {
        to_value(Row {
            source: &self.source,
            verdict: self.verdict.name(),
            results: self.outcomes.iter().map(cell).collect(),
            why: &self.operands,
            explanation: self.explanation.iter().map(|paragraph| paragraph.text.plain()).collect(),
            causes: &self.causes,
        })
    }
}

fn cell(outcome: &Outcome) -> Cell<'_> {
    let (work, error) = (outcome.work, outcome.result.as_ref().err());
    Cell {
        value: outcome.text().ok(),
        error: outcome.text().err(),
        output: &outcome.output,
        steps: work.steps,
        calls: work.calls,
        thunks_made: work.thunks_made,
        thunks_forced: work.thunks_forced,
        max_depth: work.max_depth,
        peak_bytes: outcome.peak_bytes,
        place: error.and_then(|error| Some(error.place.as_ref()?.to_string())),
        help: error.and_then(|error| error.help.as_deref()),
        forced_value: outcome.preview_text(),
    }
}
