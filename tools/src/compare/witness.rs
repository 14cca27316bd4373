//! A second run of a column, which is watched.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::{Pass, Scope, Strategy};

use super::script::{Budget, ColumnIndex, Halt, Replay, Script};
use super::testimony::Testimony;
use super::watcher::{Brief, Watcher};
use crate::lazy::CELLS_SHOWN;

/// A watched step costs as much as this many more.
const COST_OF_WATCHING: u64 = 2;

/// A second run of one column, which is brought up to date when a row needs explaining.
pub(super) struct Witness {
    replay: Replay,
    brief: Brief,
    pub(super) testimony: Rc<RefCell<Testimony>>,
}

impl Witness {
    pub(super) fn new(
        script: &Script,
        column: ColumnIndex,
        budget: &mut Budget,
    ) -> Result<Self, Halt> {
        let (mut replay, testimony) = (Replay::new(script, column, budget)?, Rc::default());
        let interpreter = &mut replay.column.session.interpreter;
        let is_used = |strategy| script.configurations.iter().any(|column| column.uses(strategy));
        let brief = Brief {
            libraries: interpreter.environment().libraries().map(|(source, _)| source).collect(),
            compares_scopes: is_used(Strategy::Scope(Scope::Dynamic)),
            watches_parts: is_used(Strategy::Pass(Pass::Value)),
        };
        if brief.compares_scopes {
            interpreter.keep_callers();
        }
        interpreter
            .set_observer(Some(Box::new(Watcher::new(brief.clone(), Rc::clone(&testimony)))));
        Ok(Self { replay, brief, testimony })
    }

    /// Runs the rows that it has not seen. One that ran into a limit is stopped much sooner.
    pub(super) fn catch_up(
        &mut self,
        script: &Script,
        column: ColumnIndex,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        while let Some(entry) = script.entries.get(self.replay.rows_done) {
            self.testimony.borrow_mut().row = self.replay.rows_done;
            let most_steps = entry.enough_steps((0..entry.steps.len()).map(ColumnIndex));
            let most_steps = if entry.steps[column.0].is_some() { u64::MAX } else { most_steps };
            let outcome = self.replay.run_row(script, most_steps, budget)?;
            let mut steps = outcome.work.steps;
            if let Some(value) = outcome.handle.filter(|_| entry.differs_when_forced) {
                let watcher = Box::new(Watcher::new(self.brief.clone(), self.testimony.clone()));
                let interpreter = &self.replay.column.session.interpreter;
                let forcing =
                    interpreter
                        .look_ahead(&value, CELLS_SHOWN, Some(watcher), |view, _| view.steps());
                steps += forcing.map_or(0, |(steps, _)| steps);
            }
            budget.spend(steps.saturating_mul(COST_OF_WATCHING))?;
        }
        Ok(())
    }

    /// Whether it has seen every step that the column took.
    pub(super) fn is_complete(&self) -> bool {
        self.replay.cut_after.is_none()
    }
}
