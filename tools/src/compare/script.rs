//! All that the columns have run so far, so that a fresh column can run it again.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use kamin_core::{Interpreter, Settings, Span};

use super::bases::Bases;
use crate::column::{Column, Outcome, Row};
use crate::host::Host;
use crate::input::Program;
use crate::strategy::Configuration;

/// An experiment may take twice the steps of the slowest column that finished. In a short run the strategies
/// matter more, so it may take four times as many, up to this many more.
const MORE_FOR_SHORT_RUNS: u64 = 500_000;
const SPARE_STEPS: u64 = 5000;

/// The budget is in steps. To start a column, or a row, costs about as much as so many.
const STEPS_PER_COLUMN: u64 = 20_000;
const STEPS_PER_ROW: u64 = 500;
const STEPS_PER_BYTE: u64 = 10;

/// Which column this is, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ColumnIndex(pub(super) usize);

/// Why a search has had to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    OutOfBudget,
    Interrupted,
}

pub(super) struct Entry {
    /// The programs that were opened just before the row.
    pub(super) programs: Vec<Program>,
    pub(super) row: Row,
    /// Where it is written.
    pub(super) span: Span,
    /// Whether its values differ only in parts that the row itself has not forced.
    pub(super) differs_when_forced: bool,
    pub(super) cells_forced: u32,
    /// For each column the steps that it took, or `None` if a limit stopped it.
    pub(super) steps: Vec<Option<u64>>,
}

impl Entry {
    /// A limit on steps within which those of `columns` that finished did so.
    pub(super) fn enough_steps(&self, columns: impl IntoIterator<Item = ColumnIndex>) -> u64 {
        let most = columns.into_iter().filter_map(|column| self.steps[column.0]).max();
        most.unwrap_or(0).saturating_add(SPARE_STEPS)
    }

    /// A limit that is ample for a mixture of their strategies.
    pub(super) fn ample_steps(&self, columns: [ColumnIndex; 2]) -> u64 {
        let twice = self.enough_steps(columns).saturating_mul(2);
        twice.saturating_add(twice.min(MORE_FOR_SHORT_RUNS))
    }
}

pub(super) struct Script {
    pub(super) host: Host,
    pub(super) configurations: Vec<Configuration>,
    pub(super) settings: Settings,
    pub(super) interrupt: Arc<AtomicBool>,
    pub(super) entries: Vec<Entry>,
    pub(super) bases: Bases,
}

/// The steps that are left for finding causes.
pub(super) struct Budget(pub(super) u64);

impl Budget {
    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Halt::OutOfBudget)
    }
}

/// A column that runs the script from its start.
pub(super) struct Replay {
    pub(super) column: Column,
    pub(super) rows_done: usize,
    /// How many rows have had their programs opened.
    rows_opened: usize,
    /// If a row was stopped sooner than the user's own limit would have stopped it, after how many steps.
    pub(super) cut_after: Option<u64>,
}

/// What a replay needs in order to go back to an earlier moment.
pub(super) struct Mark {
    interpreter: Interpreter,
    rows_done: usize,
    cut_after: Option<u64>,
    loads: usize,
}

impl Replay {
    pub(super) fn new(
        script: &Script,
        like: ColumnIndex,
        budget: &mut Budget,
    ) -> Result<Self, Halt> {
        budget.spend(STEPS_PER_COLUMN)?;
        let mut column = Column::new(&script.host, &script.configurations[like.0], script.settings);
        column.session.interpreter.set_interrupt(script.interrupt.clone());
        Ok(Self { column, rows_done: 0, rows_opened: 0, cut_after: None })
    }

    /// Goes on with a copy of the interpreter, unless that has more than `max_bytes`.
    pub(super) fn mark(&mut self, max_bytes: usize) -> Option<Mark> {
        let Column { session, output, .. } = &mut self.column;
        let copy = session.interpreter.trial(max_bytes, output.clone())?;
        let interpreter = std::mem::replace(&mut session.interpreter, copy);
        let (rows_done, cut_after, loads) = (self.rows_done, self.cut_after, session.loads);
        Some(Mark { interpreter, rows_done, cut_after, loads })
    }

    /// Gives false if something has happened since `mark` that cannot be undone.
    pub(super) fn go_back(&mut self, mark: Mark) -> bool {
        let session = &mut self.column.session;
        (session.interpreter, session.meter.gauge) = (mark.interpreter, None);
        (self.rows_done, self.cut_after) = (mark.rows_done, mark.cut_after);
        session.interpreter.is_untouched() && session.loads == mark.loads
    }

    /// Opens the programs that come just before the next row, unless that has been done.
    pub(super) fn open_programs(&mut self, script: &Script) {
        if self.rows_opened == self.rows_done {
            script.entries[self.rows_done].programs.iter().for_each(|it| self.column.open(it));
            self.rows_opened += 1;
        }
    }

    /// Runs the next row, for at most `most_steps`.
    pub(super) fn run_row(
        &mut self,
        script: &Script,
        most_steps: u64,
        budget: &mut Budget,
    ) -> Result<Outcome, Halt> {
        let entry = &script.entries[self.rows_done];
        budget.spend(STEPS_PER_ROW + STEPS_PER_BYTE * entry.row.bytes.len() as u64)?;
        let own_limit = script.settings.max_steps.unwrap_or(u64::MAX);
        let limit = most_steps.min(own_limit).min(budget.0.max(1));
        self.column.configure(|settings| {
            (settings.max_steps, settings.force) = (Some(limit), entry.cells_forced)
        });
        self.open_programs(script);
        let outcome = self.column.run(&entry.row);
        self.rows_done += 1;
        if limit < own_limit && outcome.work.steps > limit {
            self.cut_after = Some(self.cut_after.map_or(limit, |earlier| earlier.min(limit)));
        }
        if outcome.is_interrupted {
            return Err(Halt::Interrupted);
        }
        budget.spend(outcome.work.steps).map(|()| outcome)
    }
}
