//! The limits on steps and depth, and the interrupt. `memory` has the limit on memory.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::{ErrorKind, Result};

/// Output is flushed this often, so that what a program prints is seen even if it then runs for long.
const STEPS_BETWEEN_FLUSHES: u64 = 1 << 12;

/// A step takes longer in a program that is very wide or very deep, and then counts as more. These say how much.
const FREE_OPERANDS: usize = 256;
const OPERANDS_PER_STEP: usize = 16;
const SCOPES_PER_STEP: usize = 256;
const SLOTS_PER_STEP: usize = 128;

impl Machine {
    /// The further steps that it counts as to start on an expression with so many `operands`, inside so many
    /// `scopes`. Any of its parts may be a variable of the outermost.
    pub(crate) fn toll_for(operands: usize, scopes: usize) -> u32 {
        let toll = operands.saturating_sub(FREE_OPERANDS) / OPERANDS_PER_STEP
            + (1 + operands) * (scopes / SCOPES_PER_STEP);
        u32::try_from(toll).unwrap_or(u32::MAX)
    }

    /// Counts the further steps for a new frame of so many `slots`. The next step will check the limit.
    #[inline]
    pub(crate) fn pay_for_frame(&mut self, slots: usize) {
        self.stats.steps += (slots / SLOTS_PER_STEP) as u64;
    }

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
