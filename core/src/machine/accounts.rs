//! What a run has used so far, and the limits on its steps and depth. `memory` has the limit on memory.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::{ErrorKind, Result, Stats};

/// Output is flushed this often, so that what a program prints is seen even if it then runs for long.
const STEPS_BETWEEN_FLUSHES: u64 = 1 << 12;

/// A step takes longer in a program that is very wide or very deep, and then counts as more. These say how much.
const FREE_OPERANDS: usize = 256;
const OPERANDS_PER_STEP: usize = 16;
const SCOPES_PER_STEP: usize = 256;
const SLOTS_PER_STEP: usize = 128;

#[derive(Clone, Copy, Default)]
pub(crate) struct Accounts {
    /// The work of the current form.
    pub(crate) stats: Stats,
    /// How often it has forced a promise from within itself, and read at the end of its input.
    pub(crate) reentries: u32,
    pub(crate) reads_at_end: u32,
    /// Whether a thunk on the stack may have let go of its environment: see `release`.
    pub(super) has_released: bool,
    /// How many times the program has printed.
    pub(crate) prints: u32,
    /// A program's clock counts steps. Once it has been read, this is its reading when the form began.
    pub(crate) clock: Option<u64>,
    /// Where a program's random numbers have got to.
    pub(crate) random_seed: u64,
    /// The memory that was counted after the last full collection.
    pub(super) live_bytes: usize,
    /// What a dialect keeps in tables of its own.
    pub(super) stored_bytes: usize,
}

impl Accounts {
    /// The same with nothing counted for the form.
    pub(crate) fn for_next_form(&self) -> Self {
        let clock = self.clock.map(|clock| clock.wrapping_add(self.stats.steps));
        let (stats, reentries, reads_at_end, has_released) = Default::default();
        Self { stats, reentries, reads_at_end, has_released, clock, ..*self }
    }
}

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
        self.accounts.stats.steps += (slots / SLOTS_PER_STEP) as u64;
    }

    /// Counts `steps`, and fails if the form must stop.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<()> {
        self.accounts.stats.steps = self.accounts.stats.steps.saturating_add(steps);
        let has_passed_multiple = self.accounts.stats.steps % STEPS_BETWEEN_FLUSHES < steps;
        if self.host.has_unflushed_output && has_passed_multiple {
            self.host.flush()?;
        }
        self.check_budget(self.accounts.stats.steps)
    }

    #[inline]
    pub(crate) fn check_budget(&self, steps: u64) -> Result<()> {
        match self.policy.settings.max_steps {
            Some(limit) if steps > limit => Err(ErrorKind::StepLimit(limit).into()),
            _ if self.host.interrupt.load(Ordering::Relaxed) => Err(ErrorKind::Interrupted.into()),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn check_depth(&mut self, depth: usize) -> Result<()> {
        if depth > self.policy.settings.max_depth {
            return Err(ErrorKind::DepthLimit(self.policy.settings.max_depth).into());
        }
        self.accounts.stats.max_depth = self.accounts.stats.max_depth.max(depth);
        Ok(())
    }
}
