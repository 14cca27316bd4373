//! The limits on steps and depth, and the interrupt. `memory` has the limit on memory.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::{ErrorKind, Result};

/// Output is flushed this often, so that what a program prints is seen even if it then runs for long.
const STEPS_BETWEEN_FLUSHES: u64 = 1 << 12;

impl Machine {
    /// Counts `steps`, and fails if the form must stop.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<()> {
        self.stats.steps = self.stats.steps.saturating_add(steps);
        let has_passed_multiple = self.stats.steps % STEPS_BETWEEN_FLUSHES < steps;
        if self.has_unflushed_output && has_passed_multiple {
            self.flush()?;
        }
        self.check_budget(self.stats.steps)
    }

    #[inline]
    pub(crate) fn check_budget(&self, steps: u64) -> Result<()> {
        match self.settings.max_steps {
            Some(limit) if steps > limit => Err(ErrorKind::StepLimit(limit).into()),
            _ if self.interrupt.load(Ordering::Relaxed) => Err(ErrorKind::Interrupted.into()),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn check_depth(&mut self, depth: usize) -> Result<()> {
        if depth > self.settings.max_depth {
            return Err(ErrorKind::DepthLimit(self.settings.max_depth).into());
        }
        self.stats.max_depth = self.stats.max_depth.max(depth);
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        if std::mem::take(&mut self.has_unflushed_output) {
            self.output.flush()?;
        }
        Ok(())
    }
}
