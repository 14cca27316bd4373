//! The counts of work, as `--stats` and `kamin compare` name them.

use kamin_core::Stats;

use crate::session::Session;
use crate::session::gauge::Gauge;
use crate::text::size;

/// Each count, under its key in JSON.
pub(crate) fn counts(work: Stats) -> [(&'static str, u64); 5] {
    [
        ("steps", work.steps),
        ("calls", work.calls),
        ("thunks_made", work.thunks_made),
        ("thunks_forced", work.thunks_forced),
        ("max_depth", work.max_depth as u64),
    ]
}

impl Session {
    /// Starts counting work and measuring memory afresh.
    pub fn start_counting(&mut self) {
        self.work = Stats::default();
        self.gauge.get_or_insert_default().peak = None;
    }

    /// The counts since then, on one line.
    pub fn counts(&self) -> String {
        let counts =
            counts(self.work).map(|(key, count)| format!("{}: {count}", key.replace('_', " ")));
        format!(
            "{}, peak memory: {}",
            counts.join(", "),
            size(self.gauge.as_ref().map_or(0, Gauge::peak_bytes))
        )
    }
}
