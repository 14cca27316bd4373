//! A profile as `--json` gives it.

use kamin_core::observe::Holder;
use serde::Serialize;

use super::{Findings, Profile, Run};
use crate::edge::to_value;
use crate::sentence::Sentence;
use crate::session::gauge::Sample;

#[derive(Serialize)]
struct Report<'a> {
    columns: Vec<Column<'a>>,
}

#[derive(Serialize)]
struct Column<'a> {
    name: &'a str,
    steps: u64,
    error: Option<&'a str>,
    peak_step: u64,
    peak_bytes: usize,
    peak_thunks: usize,
    peak_depth: usize,
    explanation: Vec<String>,
    path: &'a [String],
    holders: Vec<Holding<'a>>,
    samples: Vec<Moment>,
}

#[derive(Serialize)]
struct Holding<'a> {
    variable: &'a str,
    function: Option<&'a str>,
    bytes: usize,
}

#[derive(Serialize)]
struct Moment {
    step: u64,
    bytes: usize,
    thunks: usize,
    depth: usize,
    stack_bytes: usize,
    frame_bytes: usize,
    data_bytes: usize,
    thunk_bytes: usize,
}

impl Profile {
    /// The profile as `--json` gives it.
    pub fn to_json(&self) -> serde_json::Value {
        to_value(Report { columns: self.runs.iter().map(column).collect() })
    }
}

fn column(run: &Run) -> Column<'_> {
    let Findings { sentences, path } = &run.findings;
    Column {
        name: &run.name,
        steps: run.steps,
        error: run.error.as_deref(),
        peak_step: run.peak.step,
        peak_bytes: run.peak.census.total.bytes(),
        peak_thunks: run.samples.iter().map(|sample| sample.amount.thunks).max().unwrap_or(0),
        peak_depth: run.samples.iter().map(|sample| sample.depth).max().unwrap_or(0),
        explanation: sentences.iter().map(Sentence::plain).chain(path.clone()).collect(),
        path,
        holders: run.holders.iter().map(holding).collect(),
        samples: run.samples.iter().map(moment).collect(),
    }
}

fn holding(Holder { variable, function, amount, .. }: &Holder) -> Holding<'_> {
    Holding { variable, function: function.as_deref(), bytes: amount.bytes() }
}

fn moment(&Sample { step, amount, depth }: &Sample) -> Moment {
    Moment {
        step,
        bytes: amount.bytes(),
        thunks: amount.thunks,
        depth,
        stack_bytes: amount.stack,
        frame_bytes: amount.frames,
        data_bytes: amount.data,
        thunk_bytes: amount.unforced,
    }
}
