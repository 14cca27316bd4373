//! Where memory goes: what is live over the steps of a run, and which variable holds it.

mod callers;
mod chart;
mod findings;
mod json;
mod svg;

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::Settings;
use kamin_core::observe::{Amount, Holder, Keeper};

use self::callers::{Callers, Part, Sought, Watcher};
use self::findings::{Findings, Writer};
use crate::audience::Audience;
use crate::column::{Column, Heading, Outline};
use crate::diagnostic::Diagnostic;
use crate::edge::for_page;
use crate::host::Host;
use crate::input::Program;
use crate::sentence::{Sentence, sentence};
use crate::session::gauge::{Gauge, Peak, Pile, Sample, Snapshot};
use crate::strategy::Configuration;

/// Each sample walks all that is live, so a large heap gets fewer.
const BYTES_WALKED: usize = 1 << 30;
const FEWEST_SAMPLES: usize = 60;
const MOST_SAMPLES: usize = 240;
/// Less than this is no leak, unless it is a pile.
const LITTLE_BYTES: usize = 4096;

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
    holders: Vec<Holder>,
    findings: Findings,
}

/// The memory of one program in each of several columns.
pub struct Profile {
    runs: Vec<Run>,
    audience: Audience,
}

for_page!(
    /// A profile as one picture, and as a panel for each column. The text in its SVG has been escaped.
    pub(crate) struct Charts {
        svg: String,
        panels: Vec<Panel>,
    }

    struct Panel {
        title: String,
        chart: String,
        sentences: Vec<Sentence>,
        /// The step of the machine with the most memory.
        peak: u64,
    }
);

impl Profile {
    /// Runs `program` three times in each column: for its length, for the samples, and for its holders.
    /// If a library has a part in the memory, a fourth run finds the calls that led there.
    pub fn of(
        host: &Host,
        program: &Program,
        configurations: &[Configuration],
        settings: Settings,
    ) -> Self {
        Self::numbered(host, program, configurations, settings, |_, step| step)
    }

    /// The same, where `number` says how sentences number a machine step of the column with some index.
    pub(crate) fn numbered(
        host: &Host,
        program: &Program,
        configurations: &[Configuration],
        settings: Settings,
        mut number: impl FnMut(usize, u64) -> u64,
    ) -> Self {
        let headings = Heading::of_all(configurations, program);
        let run = |((index, configuration), heading): (_, Heading)| {
            let measure =
                |gauge| measure(Column::new(host, configuration, settings), program, gauge);
            let (_, scout, _) = measure(Gauge::thorough());
            let mut sampler = Gauge::planned(steps_to_sample(&scout));
            sampler.piles.clone_from(&scout.piles);
            let (_, Gauge { steps, samples, peak, piles, .. }, error) = measure(sampler);
            let peak = peak.unwrap_or_default();
            let (column, gauge, _) = measure(Gauge::for_snapshots(steps_to_study(&samples, &peak)));
            let snapshot = most_telling(gauge.snapshots.unwrap_or_default());
            let (sources, home, audience) = (&column.session.sources, &program.name, host.audience);
            let mut in_libraries = places_in(&snapshot, &piles);
            in_libraries.retain(|it| column.session.interpreter.view().is_hidden(it.place));
            let in_libraries =
                &find_callers(|| Column::new(host, configuration, settings), program, in_libraries);
            let writer = Writer { snapshot: &snapshot, in_libraries, sources, home, audience };
            let findings =
                Findings::of(&peak, piles, scout.has_seen_every_step(), &writer, |step| {
                    number(index, step)
                });
            let name = if audience == Audience::Page { heading.title } else { column.name };
            let error = error.map(|error| match audience {
                Audience::Terminal => error.summary(),
                Audience::Page => error.message,
            });
            let holders = snapshot.census.holders;
            Run { name, steps, samples, peak, error, holders, findings }
        };
        Self {
            runs: configurations.iter().enumerate().zip(headings).map(run).collect(),
            audience: host.audience,
        }
    }

    /// The most that any column has live, which is the top of every chart.
    fn most_bytes(&self) -> usize {
        self.runs.iter().map(|run| run.peak.census.total.bytes()).fold(LITTLE_BYTES, usize::max)
    }

    pub(crate) fn charts(&self) -> Charts {
        let panel = |run: &Run| Panel {
            title: run.name.clone(),
            chart: run.svg_of_plot(self.most_bytes()),
            sentences: run.sentences(self.audience).collect(),
            peak: run.peak.step,
        };
        Charts { svg: self.to_svg(), panels: self.runs.iter().map(panel).collect() }
    }
}

fn steps_to_sample(scout: &Gauge) -> Vec<u64> {
    let affordable = BYTES_WALKED / scout.peak_bytes().max(1);
    let count = affordable.clamp(FEWEST_SAMPLES, MOST_SAMPLES) as u128;
    let evenly = (0..=count).map(|index| (u128::from(scout.steps) * index / count) as u64);
    let largest_pile = scout.piles.iter().max_by_key(|pile| pile.count).map(|pile| pile.step);
    evenly.chain(scout.peak.as_ref().map(|peak| peak.step)).chain(largest_pile).collect()
}

/// Where to look for the holders. Memory that is still there at the end is best seen there, with no work
/// in progress. If memory is already falling at the peak, the variable that made it grow may just have
/// handed it on, so the sample before is looked at too.
fn steps_to_study(samples: &[Sample], peak: &Peak) -> Vec<u64> {
    let most = peak.census.total.bytes();
    // In little memory, the last tenth may be the whole of a pile.
    let is_near = |sample: &Sample| most >= LITTLE_BYTES && sample.amount.bytes() >= most / 10 * 9;
    if let Some(last) = samples.last().filter(|last| is_near(last)) {
        return vec![last.step];
    }
    let before = samples.windows(3).find_map(|three| {
        let is_falling = three[2].amount.bytes() < most - most / MOST_SAMPLES / 2;
        (three[1].step == peak.step && is_falling && is_near(&three[0])).then_some(three[0].step)
    });
    before.into_iter().chain([peak.step]).collect()
}

/// The last snapshot, unless the one before it has another holder.
fn most_telling(mut snapshots: Vec<Snapshot>) -> Snapshot {
    let holder = |snapshot: &Snapshot| {
        snapshot.census.holders.first().map(|holder| (holder.variable.clone(), holder.bound_in))
    };
    let last = snapshots.pop().unwrap_or_default();
    snapshots.pop().filter(|earlier| holder(earlier) != holder(&last)).unwrap_or(last)
}

/// The places in the code that the findings may name.
fn places_in(snapshot: &Snapshot, piles: &[Pile]) -> Vec<Sought> {
    let variables = snapshot.census.holders.iter().filter_map(|holder| {
        let is_running = matches!(holder.keepers, Some((Keeper::Call, _)));
        let part = if is_running { Part::Running } else { Part::Kept };
        Some(Sought::new(holder.bound_in?, part, snapshot.step))
    });
    let waiting =
        snapshot.waiting.iter().map(|it| Sought::new(it.site, Part::Running, snapshot.step));
    let origins = piles.iter().map(|pile| Sought::new(pile.origin, Part::Delayed, pile.step));
    variables.chain(waiting).chain(origins).collect()
}

fn find_callers(
    column: impl FnOnce() -> Column,
    program: &Program,
    sought: Vec<Sought>,
) -> Vec<Sought> {
    if sought.is_empty() {
        return sought;
    }
    let (mut column, mut gauge) =
        (column(), Gauge::planned(sought.iter().map(|it| it.step).collect()));
    let callers = Rc::new(RefCell::new(Callers::of(sought)));
    column.session.interpreter.set_observer(Some(Box::new(Watcher(callers.clone()))));
    let for_gauge = callers.clone();
    gauge.on_look = Some(Box::new(move |step| for_gauge.borrow_mut().settle(step)));
    measure(column, program, gauge);
    callers.take().sought
}

fn measure(
    mut column: Column,
    program: &Program,
    gauge: Gauge,
) -> (Column, Gauge, Option<Diagnostic>) {
    column.open(program);
    column.session.meter.gauge = Some(gauge);
    let mut first_error = None;
    for row in &Outline::of(&program.text, std::slice::from_ref(&column)).rows {
        first_error = first_error.or(column.run(row).result.err());
    }
    let gauge = column.session.meter.gauge.take().unwrap_or_default();
    (column, gauge, first_error)
}

impl Run {
    /// The findings, and then the error.
    fn sentences(&self, audience: Audience) -> impl Iterator<Item = Sentence> {
        let Findings { sentences, path } = &self.findings;
        let mut sentences = sentences.clone();
        if !path.is_empty() {
            sentences.insert(1, sentence!["path: ", path.join(" → ")]);
        }
        let start =
            if audience == Audience::Page { "It stopped with an error:" } else { "error at" };
        sentences
            .into_iter()
            .chain(self.error.iter().map(move |error| sentence![start, " ", &**error]))
    }
}
