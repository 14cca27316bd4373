//! Chooses the experiments that lead to a cause. It knows only how each came out, and runs no program.
//!
//! It begins with every place at which two columns were seen to differ, and narrows that down, as delta
//! debugging does.

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use kamin_core::Span;

use super::script::{Budget, ColumnIndex, Halt};
use super::search::{Cause, Change, Trial};

/// Narrowing finds a set from which no place can be left out. A smaller one may still lie elsewhere, so
/// all the smaller sets are tried, if that takes no more than this many steps, or this many experiments.
const STEPS_FOR_SMALLER_SETS: u64 = 30_000_000;
const EXPERIMENTS_FOR_SMALLER_SETS: u64 = 8;
/// An experiment that has been stopped early may only have been slow. Before it is given as a cause, it is
/// run again with this many steps for each row.
const STEPS_FOR_CONFIRMING: u64 = 1_000_000;

/// The positions of some of the candidates, in order.
type Choice = Vec<usize>;

/// Runs the program with some changes and at least so many steps for each row, and pays for that.
type Experiment<'a> = dyn Fn(&[Change], u64, &mut Budget) -> Result<Trial, Halt> + 'a;

pub(super) struct Search<'a> {
    /// The column that is changed, and the one that it follows.
    columns: [ColumnIndex; 2],
    experiment: Box<Experiment<'a>>,
    /// The most preferred come first, and those in libraries last.
    candidates: Vec<Change>,
    trials: HashMap<Choice, Trial>,
    /// What all the trials have taken from the budget.
    spent: u64,
    best: Option<Choice>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        columns: [ColumnIndex; 2],
        candidates: Vec<Change>,
        experiment: Box<Experiment<'a>>,
    ) -> Self {
        Self { columns, experiment, candidates, trials: HashMap::new(), spent: 0, best: None }
    }

    fn changes(&self, choice: &Choice) -> Vec<Change> {
        choice.iter().map(|&index| self.candidates[index]).collect()
    }

    /// Makes `choice` the best so far, if it meets the goal.
    fn attempt(&mut self, choice: Choice, budget: &mut Budget) -> Result<bool, Halt> {
        if !self.trials.contains_key(&choice) {
            let before = budget.0;
            let trial = (self.experiment)(&self.changes(&choice), 0, budget)?;
            self.trials.insert(choice.clone(), trial);
            self.spent += before - budget.0;
        }
        let is_met = self.trials[&choice].is_met;
        if is_met {
            self.best = Some(choice);
        }
        Ok(is_met)
    }

    /// Tries just `places`, which are likely to be the cause.
    pub(super) fn try_only(&mut self, places: &[Span], budget: &mut Budget) -> Result<bool, Halt> {
        let position = |&place| self.candidates.iter().position(|change| change.place == place);
        let Some(mut choice) = places.iter().map(position).collect::<Option<Choice>>() else {
            return Ok(false);
        };
        choice.sort_unstable();
        self.attempt(choice, budget)
    }

    /// Starts from every candidate, and leaves out all that it can.
    pub(super) fn narrow(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        if self.best.is_none() && !self.attempt((0..self.candidates.len()).collect(), budget)? {
            return Ok(());
        }
        let mut length = self.size().div_ceil(2);
        while self.size() > 1 {
            let has_shrunk = self.leave_out_stretches(length, budget)?;
            if length == 1 && !has_shrunk {
                break;
            }
            length = length.div_ceil(2).min(self.size().div_ceil(2));
        }
        Ok(())
    }

    /// Tries the best choice without each stretch of `length` places, the least preferred first.
    fn leave_out_stretches(&mut self, length: usize, budget: &mut Budget) -> Result<bool, Halt> {
        let before = self.size();
        for start in (0..before).step_by(length).rev() {
            let mut choice = self.best.clone().unwrap_or_default();
            choice.drain(start..(start + length).min(choice.len()));
            if !choice.is_empty() {
                self.attempt(choice, budget)?;
            }
        }
        Ok(self.size() < before)
    }

    fn size(&self) -> usize {
        self.best.as_ref().map_or(0, Vec::len)
    }

    /// Tries all the sets that would be better than the best so far, the smallest first.
    pub(super) fn try_smaller_sets(searches: &mut [Self], budget: &mut Budget) -> Result<(), Halt> {
        let ranks = searches.iter().filter_map(|search| Some(search.cause()?.rank()));
        let Some((best_size, in_libraries)) = ranks.min() else { return Ok(()) };
        for size in 1..best_size + usize::from(in_libraries > 0) {
            for search in searches.iter_mut() {
                if search.try_all_of_size(size, size == best_size, budget)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Tries every set of `size` places, if that is affordable. Gives whether one has met the goal.
    fn try_all_of_size(
        &mut self,
        size: usize,
        own_only: bool,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        let count =
            self.candidates.iter().filter(|change| !(own_only && change.is_in_library)).count();
        let sets = (0..size as u64).fold(1, |sets: u64, taken| {
            sets.saturating_mul((count as u64).saturating_sub(taken)) / (taken + 1)
        });
        let steps = sets.saturating_mul(self.spent / self.trials.len().max(1) as u64);
        let is_affordable = steps <= STEPS_FOR_SMALLER_SETS || sets <= EXPERIMENTS_FOR_SMALLER_SETS;
        if self.best.is_none() || sets == 0 || !is_affordable || steps > budget.0 / 2 {
            return Ok(false);
        }
        let mut choice: Choice = (0..size).collect();
        while !self.attempt(choice.clone(), budget)? {
            // Move on the last place that can move, and put those after it just behind it.
            let Some(moved) = (0..size).rfind(|&at| choice[at] + (size - at) < count) else {
                return Ok(false);
            };
            let first = choice[moved] + 1;
            choice.splice(moved.., first..first + size - moved);
        }
        Ok(true)
    }

    /// Whether it has been seen that even all the candidates together do not meet the goal.
    pub(super) fn is_hopeless(&self) -> bool {
        let all: Choice = (0..self.candidates.len()).collect();
        self.trials.get(&all).is_some_and(|trial| !trial.is_met && trial.cut_after.is_none())
    }

    /// The best that has been found.
    pub(super) fn cause(&self) -> Option<Cause> {
        let choice = self.best.as_ref().filter(|choice| !choice.is_empty())?;
        let ([from, to], Trial { cost, cut_after, .. }) = (self.columns, self.trials[choice]);
        Some(Cause { from, to, changes: self.changes(choice), cost, cut_after })
    }

    /// The same, unless it was stopped early, and comes out otherwise when it is given more steps.
    pub(super) fn confirmed_cause(&self, budget: &mut Budget) -> Result<Option<Cause>, Halt> {
        match self.cause() {
            Some(cause) if cause.cut_after.is_some_and(|steps| steps < STEPS_FOR_CONFIRMING) => {
                let Trial { is_met, cut_after, .. } =
                    (self.experiment)(&cause.changes, STEPS_FOR_CONFIRMING, budget)?;
                Ok(is_met.then_some(Cause { cut_after, ..cause }))
            }
            cause => Ok(cause),
        }
    }
}
