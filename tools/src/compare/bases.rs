//! Replays that are kept from one experiment to the next, so that each need not run the whole program again.
//!
//! A place in the text of the last row cannot matter to the rows before it. So experiments that differ only in
//! such places share a *base*: a replay that has run those rows. Each runs the last row on a copy of it.

use std::cell::RefCell;

use kamin_core::Strategy;

use super::script::{Budget, ColumnIndex, Halt, Replay, Script};
use super::search::Change;

const MOST_BASES: usize = 8;
/// A base that holds more than this is used once, and not copied.
const MOST_BYTES: usize = 4 << 20;
/// What it costs to use a base again, in steps of the budget.
const STEPS_PER_COPY: u64 = 10_000;

/// All that decides how the rows before the last are run.
#[derive(Clone, PartialEq, Eq)]
struct Setup {
    /// The column that is changed, and the one that it is compared with.
    columns: [ColumnIndex; 2],
    least_steps: u64,
    changes: Vec<Change>,
    keeps_callers: bool,
}

/// The one that was used last comes last.
#[derive(Default)]
pub(super) struct Bases(RefCell<Vec<(Setup, Replay)>>);

impl Script {
    /// Gives `last_row` a replay of the first of `columns` with these `changes`, which has run every other
    /// row. One of those is stopped if it takes far more steps than the columns did, and more than `least_steps`.
    pub(super) fn experiment<T>(
        &self,
        (columns, changes): ([ColumnIndex; 2], &[Change]),
        least_steps: u64,
        budget: &mut Budget,
        last_row: impl FnOnce(&mut Replay, &mut Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let is_late =
            |change: &&Change| self.entries.last().is_some_and(|it| it.span.contains(change.place));
        let (late, early): (Vec<Change>, Vec<Change>) = changes.iter().partition(is_late);
        let keeps_callers = changes.iter().any(|it| matches!(it.strategy, Strategy::Scope(_)));
        let setup = Setup { columns, least_steps, changes: early, keeps_callers };
        let mut replay = self.base(&setup, budget)?;

        let mark = replay.mark(MOST_BYTES);
        impose(&mut replay, &late);
        let result = last_row(&mut replay, budget)?;
        if mark.is_some_and(|mark| replay.go_back(mark)) {
            let mut bases = self.bases.0.borrow_mut();
            let too_many = (bases.len() + 1).saturating_sub(MOST_BASES);
            bases.drain(..too_many);
            bases.push((setup, replay));
        }
        Ok(result)
    }

    /// A replay that is ready for the last row.
    fn base(&self, setup: &Setup, budget: &mut Budget) -> Result<Replay, Halt> {
        let kept = self.bases.0.borrow_mut().extract_if(.., |(other, _)| other == setup).next();
        let mut replay = match kept {
            Some((_, replay)) => budget.spend(STEPS_PER_COPY).map(|()| replay)?,
            None => {
                let mut replay = Replay::new(self, setup.columns[0], budget)?;
                impose(&mut replay, &setup.changes);
                if setup.keeps_callers {
                    replay.column.session.interpreter.keep_callers();
                }
                replay
            }
        };
        while replay.rows_done + 1 < self.entries.len() {
            let ample = self.entries[replay.rows_done].ample_steps(setup.columns);
            replay.run_row(self, ample.max(setup.least_steps), budget)?;
        }
        replay.open_programs(self);
        Ok(replay)
    }
}

fn impose(replay: &mut Replay, changes: &[Change]) {
    for change in changes {
        replay.column.session.interpreter.impose(change.place, change.strategy);
    }
}
