//! Measures live memory while forms run, by pausing them now and then.

use kamin_core::observe::{Amount, Census};
use kamin_core::{Handle, Interpreter, Result};

/// Memory is measured each time that a form's steps have grown by one part in this many.
const GROWTH_BETWEEN_LOOKS: u64 = 8;
/// A census of this many bytes takes about as long as a step.
const BYTES_PER_STEP: usize = 32;

/// A census as cheap as this many steps is always taken, so that small programs are measured exactly.
const FREE_STEPS: usize = 64;

/// The live memory at one step, which is counted from the start of the program.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) step: u64,
    pub(crate) amount: Amount,
    pub(crate) depth: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Peak {
    pub(crate) step: u64,
    pub(crate) depth: usize,
    pub(crate) census: Census,
}

/// By default it looks often enough to find the peak, at about the cost of the run itself.
#[derive(Default)]
pub(crate) struct Gauge {
    /// If given, the only steps at which to look, in reverse order. A sample is kept at each.
    plan: Option<Vec<u64>>,
    /// The steps of the forms that have ended.
    pub(crate) steps: u64,
    last: Census,
    /// Measuring must not take longer than running does, so the next look waits for this step.
    affordable_at: u64,
    pub(crate) samples: Vec<Sample>,
    pub(crate) peak: Option<Peak>,
}

impl Gauge {
    /// A gauge that keeps a sample at each of `steps`.
    pub(crate) fn planned(mut steps: Vec<u64>) -> Self {
        steps.sort_unstable_by(|one, other| other.cmp(one));
        steps.dedup();
        Self { plan: Some(steps), ..Self::default() }
    }

    /// The most that has been seen, or if there has been no look since the peak was taken, the last.
    pub(crate) fn peak_bytes(&self) -> usize {
        self.peak.as_ref().map_or(self.last.total.bytes(), |peak| peak.census.total.bytes())
    }

    /// Runs the form that has been started.
    pub(crate) fn run(&mut self, interpreter: &mut Interpreter) -> Result<Handle> {
        loop {
            let done = interpreter.stats().steps;
            let now = self.steps + done;
            let next = match &self.plan {
                Some(plan) => plan.last().copied().unwrap_or(u64::MAX),
                None => self.affordable_at.max(now + done / GROWTH_BETWEEN_LOOKS + 1),
            };
            let result = interpreter.advance(next.saturating_sub(now)).transpose();
            let now = self.steps + interpreter.stats().steps;
            let is_due = now >= next || (self.plan.is_none() && now >= self.affordable_at);
            if is_due && !matches!(result, Some(Err(_))) {
                self.look(interpreter, now);
            }
            if let Some(result) = result {
                self.steps = now;
                return result;
            }
        }
    }

    fn look(&mut self, interpreter: &Interpreter, step: u64) {
        let (census, depth) = (interpreter.view().census(), interpreter.view().depth());
        if let Some(plan) = &mut self.plan {
            while plan.pop_if(|planned| *planned <= step).is_some() {}
            self.samples.push(Sample { step, amount: census.total, depth });
        }
        let live_bytes = census.total.bytes();
        self.affordable_at = step + (live_bytes / BYTES_PER_STEP).saturating_sub(FREE_STEPS) as u64;
        let before = std::mem::replace(&mut self.last, census.clone());
        if self.peak.is_none() || live_bytes > self.peak_bytes() {
            let mut census = census;
            // A look may fall just after the variable at fault has handed on all that it held.
            let culprit = |census: &Census| {
                census.holders.first().map(|holder| (holder.variable.clone(), holder.bound_in))
            };
            if culprit(&before) != culprit(&census) && before.total.bytes() > live_bytes / 10 * 9 {
                census.holders = before.holders;
            }
            self.peak = Some(Peak { step, depth, census });
        }
    }
}
