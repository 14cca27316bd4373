//! What a session's forms cost: their work, their memory, and how often each expression is evaluated.

use std::collections::HashMap;

use kamin_core::observe::{Places, Tally};
use kamin_core::{Handle, Interpreter, Result, Span, Stats};

use super::Session;
use super::gauge::Gauge;
use crate::text::size;

#[derive(Default)]
pub(crate) struct Meter {
    pub(crate) work: Stats,
    /// Without one, memory is not measured.
    pub(crate) gauge: Option<Gauge>,
    /// Without these, expressions are not counted.
    pub(crate) tallies: Option<Tallies>,
    /// If they are wanted, the places of each form on which a strategy can be imposed.
    pub(crate) places: Option<Vec<Places>>,
}

impl Meter {
    /// Runs the form that has been started.
    pub(super) fn run(&mut self, interpreter: &mut Interpreter) -> Result<Handle> {
        match &mut self.gauge {
            Some(gauge) => gauge.run(interpreter),
            None => interpreter.finish(),
        }
    }

    /// Adds the counts of the form that has just ended.
    pub(super) fn count(&mut self, interpreter: &mut Interpreter) {
        if let Some(places) = &mut self.places {
            places.push(interpreter.places(false));
        }
        self.work.include(interpreter.stats());
        if let Some(tallies) = &mut self.tallies {
            tallies.add(interpreter.view().tallies());
        }
    }

    pub(crate) fn peak_bytes(&self) -> usize {
        self.gauge.as_ref().map_or(0, Gauge::peak_bytes)
    }
}

/// How often each place in the text has been evaluated.
#[derive(Default)]
pub(crate) struct Tallies(HashMap<Span, Tally>);

impl Tallies {
    pub(crate) fn add(&mut self, more: impl Iterator<Item = (Span, Tally)>) {
        for (span, tally) in more {
            self.0.entry(span).or_default().add(tally);
        }
    }

    pub(crate) fn at(&self, span: Span) -> Tally {
        self.0.get(&span).copied().unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Span, Tally)> {
        self.0.iter().map(|(&span, &tally)| (span, tally))
    }
}

impl Session {
    /// Starts counting work and measuring memory afresh.
    pub fn start_counting(&mut self) {
        self.meter.work = Stats::default();
        self.meter.gauge.get_or_insert_default().peak = None;
    }

    /// The counts since then, on one line.
    pub fn counts(&self) -> String {
        let Stats { steps, calls, thunks_made, thunks_forced, max_depth, .. } = self.meter.work;
        format!(
            "steps: {steps}, calls: {calls}, thunks made: {thunks_made}, thunks forced: {thunks_forced}, \
             max depth: {max_depth}, peak memory: {}",
            size(self.meter.peak_bytes())
        )
    }
}
