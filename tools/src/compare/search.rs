//! Finds a cause: a smallest set of places at which one column must follow another to give its result.
//!
//! Each experiment runs the program from its start, with some places changed. `narrowing` chooses which.

use kamin_core::{Span, Strategy};

use super::ending::Ending;
use super::script::{Budget, ColumnIndex, Halt, Script};

/// A lazy value may take this many steps to show what it holds.
const STEPS_FOR_PREVIEW: u64 = 2_000_000;

/// One place, and the strategy that it is to follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) place: Span,
    pub(super) strategy: Strategy,
    pub(super) is_in_library: bool,
}

/// What a row costs, in steps or in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cost {
    Steps(u64),
    Bytes(u64),
}

impl Cost {
    pub(super) fn amount(self) -> u64 {
        let (Self::Steps(amount) | Self::Bytes(amount)) = self;
        amount
    }
}

/// What an experiment on the column `from` must give: the ending of `to`, and perhaps at a low cost.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub(super) from: ColumnIndex,
    pub(super) to: ColumnIndex,
    pub(super) ending: &'a Ending,
    pub(super) most_cost: Option<Cost>,
}

/// An experiment that has met its goal.
#[derive(Clone)]
pub(super) struct Cause {
    pub(super) from: ColumnIndex,
    pub(super) to: ColumnIndex,
    pub(super) changes: Vec<Change>,
    pub(super) cost: Option<Cost>,
    /// If it was stopped sooner than the user's own limit would have stopped it, after how many steps.
    pub(super) cut_after: Option<u64>,
}

impl Cause {
    /// Fewer places make a better cause, and so do the program's own.
    pub(super) fn rank(&self) -> (usize, usize) {
        (self.changes.len(), self.changes.iter().filter(|change| change.is_in_library).count())
    }
}

/// How one experiment came out.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) is_met: bool,
    pub(super) cut_after: Option<u64>,
    pub(super) cost: Option<Cost>,
}

impl Goal<'_> {
    /// Runs one experiment. A row that takes far more steps than the columns did, and more than
    /// `least_steps`, is stopped, and counts as one that has reached the limit.
    pub(super) fn run(
        &self,
        script: &Script,
        changes: &[Change],
        least_steps: u64,
        budget: &mut Budget,
    ) -> Result<Trial, Halt> {
        let (goal, columns) = (self, [self.from, self.to]);
        script.experiment((columns, changes), least_steps, budget, |replay, budget| {
            let most_steps = match goal.most_cost {
                Some(Cost::Steps(most)) => most,
                _ => script.entries[replay.rows_done].ample_steps(columns).max(least_steps),
            };
            if matches!(goal.most_cost, Some(Cost::Bytes(_))) {
                replay.column.session.start_counting();
            }
            let outcome = replay.run_row(script, most_steps, budget)?;
            let steps = script.settings.max_steps.unwrap_or(u64::MAX).min(STEPS_FOR_PREVIEW);
            replay.column.configure(|settings| settings.max_steps = Some(steps));
            let (ending, preview) = Ending::of(&replay.column, &outcome);
            let error = preview.as_ref().and_then(|preview| preview.error.as_ref());
            if error.is_some_and(|error| error.is_cutoff()) || ending.is_cut() {
                budget.spend(steps)?;
            }
            let cost = goal.most_cost.map(|most| match most {
                Cost::Steps(_) => Cost::Steps(outcome.work.steps),
                Cost::Bytes(_) => Cost::Bytes(outcome.peak_bytes as u64),
            });
            let is_cheap = cost.map(Cost::amount) <= goal.most_cost.map(Cost::amount);
            let is_met = ending.reproduces(goal.ending) && is_cheap;
            Ok(Trial { is_met, cut_after: replay.cut_after, cost })
        })
    }
}
