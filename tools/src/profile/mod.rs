//! Where memory goes: what is live over the steps of a run, and which variable holds it.

mod chart;
mod svg;

use kamin_core::observe::{Amount, Holder};
use kamin_core::{Settings, Span, Token, abbreviate, tokens};
use serde_json::json;

use crate::column::{Column, Outline};
use crate::host::Host;
use crate::input::{Program, Sources};
use crate::session::gauge::{Gauge, Peak, Sample};
use crate::strategy::Configuration;
use crate::text::{grouped, plural, size};

/// Each sample walks all that is live, so a large heap gets fewer.
const BYTES_WALKED: usize = 1 << 30;
const FEWEST_SAMPLES: usize = 60;
const MOST_SAMPLES: usize = 240;
/// Less than this is no leak, and fewer thunks than this are no pile.
const LITTLE_BYTES: usize = 4096;
const FEW_THUNKS: usize = 50;

type BytesOf = fn(Amount) -> usize;

/// The kinds of memory, from the bottom of a chart up.
const KINDS: [(&str, BytesOf); 4] = [
    ("stack", |amount| amount.stack),
    ("frames", |amount| amount.frames),
    ("data", |amount| amount.data),
    ("unforced thunks", |amount| amount.unforced),
];

/// One column's run.
struct Run {
    name: String,
    steps: u64,
    samples: Vec<Sample>,
    peak: Peak,
    /// The first error, with its place.
    error: Option<String>,
    /// What holds the memory at the peak, in sentences.
    findings: Vec<String>,
}

/// The memory of one program in each of several columns.
pub struct Profile {
    runs: Vec<Run>,
}

impl Profile {
    /// Runs `program` twice in each column: for its length and its peak, and then for the samples.
    pub fn of(
        host: &Host,
        program: &Program,
        configurations: &[Configuration],
        settings: Settings,
    ) -> Self {
        let run = |configuration| {
            let (_, scout, _) =
                measure(Column::new(host, configuration, settings), program, Gauge::default());
            let count = (BYTES_WALKED / scout.peak_bytes().max(1))
                .clamp(FEWEST_SAMPLES, MOST_SAMPLES) as u128;
            let evenly = (0..=count).map(|index| (u128::from(scout.steps) * index / count) as u64);
            let plan = Gauge::planned(evenly.chain(scout.peak.map(|peak| peak.step)).collect());
            let (column, gauge, error) =
                measure(Column::new(host, configuration, settings), program, plan);
            let peak = gauge.peak.clone().unwrap_or_default();
            let findings = findings(&peak, &column.session.sources, &program.name);
            let Gauge { steps, samples, .. } = gauge;
            Run { name: column.name, steps, samples, peak, error, findings }
        };
        Self { runs: configurations.iter().map(run).collect() }
    }

    /// The most that any column has live, which is the top of every chart.
    fn most_bytes(&self) -> usize {
        self.runs.iter().map(|run| run.peak.census.total.bytes()).fold(LITTLE_BYTES, usize::max)
    }

    pub(crate) fn peak_steps(&self) -> Vec<u64> {
        self.runs.iter().map(|run| run.peak.step).collect()
    }

    /// The profile as `--json` gives it.
    pub fn to_json(&self) -> serde_json::Value {
        json!({ "columns": self.runs.iter().map(Run::to_json).collect::<Vec<_>>() })
    }
}

fn measure(mut column: Column, program: &Program, gauge: Gauge) -> (Column, Gauge, Option<String>) {
    column.open(program);
    column.session.meter.gauge = Some(gauge);
    let mut first_error = None;
    for row in &Outline::of(&program.text, std::slice::from_ref(&column)).rows {
        first_error = first_error.or(column.run(row).result.err());
    }
    let gauge = column.session.meter.gauge.take().unwrap_or_default();
    (column, gauge, first_error.map(|error| error.summary()))
}

impl Run {
    fn to_json(&self) -> serde_json::Value {
        let sample = |&Sample { step, amount, depth }: &Sample| {
            json!({
                "step": step, "bytes": amount.bytes(), "thunks": amount.thunks, "depth": depth,
                "stack_bytes": amount.stack, "frame_bytes": amount.frames,
                "data_bytes": amount.data, "thunk_bytes": amount.unforced,
            })
        };
        let holder = |holder: &Holder| {
            let Holder { variable, function, amount, .. } = holder;
            json!({ "variable": variable, "function": function, "bytes": amount.bytes() })
        };
        json!({
            "name": self.name,
            "steps": self.steps,
            "error": self.error,
            "peak_step": self.peak.step,
            "peak_bytes": self.peak.census.total.bytes(),
            "peak_thunks": self.samples.iter().map(|sample| sample.amount.thunks).max().unwrap_or(0),
            "peak_depth": self.samples.iter().map(|sample| sample.depth).max().unwrap_or(0),
            "explanation": self.findings,
            "holders": self.peak.census.holders.iter().map(holder).collect::<Vec<_>>(),
            "samples": self.samples.iter().map(sample).collect::<Vec<_>>(),
        })
    }

    /// The findings, and then the error.
    fn sentences(&self) -> impl Iterator<Item = String> {
        let error = self.error.iter().map(|error| format!("error at {error}"));
        self.findings.iter().cloned().chain(error)
    }
}

fn findings(Peak { step, depth, census }: &Peak, sources: &Sources, home: &str) -> Vec<String> {
    let bytes = census.total.bytes();
    let held: usize = census.holders.iter().map(|holder| holder.amount.bytes()).sum();
    let cause = match census.holders.first() {
        _ if bytes < LITTLE_BYTES => "nothing piles up".to_owned(),
        Some(holder) if 2 * holder.amount.bytes() >= bytes.saturating_sub(held) => {
            describe(holder, sources, home)
        }
        _ if 4 * census.total.stack >= bytes => format!(
            "the stack is {} deep, with calls that wait for other calls",
            plural(*depth, "frame")
        ),
        _ => "it is held by results on their way, which no variable has".to_owned(),
    };
    let piles = census
        .thunk_origins
        .iter()
        .filter(|&&(_, count)| count >= FEW_THUNKS.max(census.total.thunks / 10));
    let pile = |&(span, count): &(Span, usize)| {
        format!(
            "{} unforced thunks were made by {} at {}",
            grouped(count),
            sources.quote(span),
            sources.place(span, home)
        )
    };
    [format!("peak {} at step {}: {cause}", size(bytes), grouped(step))]
        .into_iter()
        .chain(piles.map(pile))
        .collect()
}

/// Such as "`numbers` of mean (4:15) holds 100,000 pairs, while (add numbers 0) runs".
fn describe(holder: &Holder, sources: &Sources, home: &str) -> String {
    let (name, Amount { pairs, thunks, .. }) = (abbreviate(&holder.variable), holder.amount);
    let owner = match (holder.bound_in, &holder.function) {
        (None, _) => format!("the global `{name}`"),
        (Some(form), function) => {
            let function = function
                .as_ref()
                .map(|function| format!(" of {}", abbreviate(function)))
                .unwrap_or_default();
            format!(
                "`{name}`{function} ({})",
                sources.place(first_mention(&holder.variable, form, sources), home)
            )
        }
    };
    if 4 * holder.amount.stack >= holder.amount.bytes() && holder.bound_in.is_some() {
        return format!(
            "{owner} has grown into a chain of thunks, and forcing it takes {}",
            size(holder.amount.bytes())
        );
    }
    let what = match pairs.max(thunks) {
        0..FEW_THUNKS => size(holder.amount.bytes()),
        _ if pairs >= thunks => plural(pairs, "pair"),
        _ => plural(thunks, "unforced thunk"),
    };
    let during =
        holder.awaiting.as_ref().map(|datum| format!(", while {} runs", abbreviate(datum)));
    format!("{owner} holds {what}{}", during.unwrap_or_default())
}

/// Where `name` first stands in `form`, which is where it is bound.
fn first_mention(name: &str, form: Span, sources: &Sources) -> Span {
    let (text, start) = (sources.text(form), form.range().start);
    let word =
        tokens(text).find(|(token, bytes)| *token == Token::Word && &text[bytes.clone()] == name);
    word.map_or(form, |(_, bytes)| Span::new(form.source(), start + bytes.start..start + bytes.end))
}
