//! The counts of work, as `--stats` and `kamin compare` name them.

use kamin_core::Stats;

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

/// The counts on one line.
pub fn describe(work: Stats) -> String {
    counts(work).map(|(key, count)| format!("{}: {count}", key.replace('_', " "))).join(", ")
}
