//! Measures live memory while forms run, by pausing them now and then.

use kamin_core::observe::{Amount, Census, View, Waiting};
use kamin_core::{Handle, Interpreter, Result, Span};

/// Memory is measured each time that a form's steps have grown by one part in this many.
const GROWTH_BETWEEN_LOOKS: u64 = 8;
/// A census of this many bytes takes about as long as a step.
const BYTES_PER_STEP: usize = 32;

/// A census as cheap as this many steps is always affordable.
const FREE_STEPS: usize = 64;
/// A thorough gauge looks at every step, until that has taken as long as a census of this many bytes.
const THOROUGH_BYTES: usize = 32 << 20;

/// This many thunks from one place, or calls that wait at one, are a pile. One or two are usual.
pub(crate) const SMALLEST_PILE: usize = 3;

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
    pub(crate) census: Census,
}

/// The most thunks from one place that were seen without values at once.
#[derive(Clone, Copy)]
pub(crate) struct Pile {
    pub(crate) origin: Span,
    pub(crate) count: usize,
    pub(crate) step: u64,
}

/// A close look at one step, which finds what holds the memory too.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub(crate) step: u64,
    pub(crate) depth: usize,
    pub(crate) census: Census,
    pub(crate) waiting: Vec<Waiting>,
}

/// By default it looks often enough to find the peak, at about the cost of the run itself.
#[derive(Default)]
pub(crate) struct Gauge {
    /// If given, the only steps at which to look, in reverse order. A sample is kept at each.
    plan: Option<Vec<u64>>,
    /// The steps of the forms that have ended.
    pub(crate) steps: u64,
    last_bytes: usize,
    /// Measuring must not take longer than running does, so the next look waits for this step.
    affordable_at: u64,
    /// What is left of [`THOROUGH_BYTES`].
    spare_bytes: usize,
    /// A pile need not be largest when the memory is, so each is kept apart from the peak.
    pub(crate) piles: Vec<Pile>,
    pub(crate) samples: Vec<Sample>,
    pub(crate) peak: Option<Peak>,
    /// If given, each look adds one of these instead of a sample.
    pub(crate) snapshots: Option<Vec<Snapshot>>,
    /// It is told the step of each look.
    pub(crate) on_look: Option<Box<dyn Fn(u64)>>,
}

impl Gauge {
    /// A gauge that misses nothing in a short run.
    pub(crate) fn thorough() -> Self {
        Self { spare_bytes: THOROUGH_BYTES, ..Self::default() }
    }

    pub(crate) fn has_seen_every_step(&self) -> bool {
        self.spare_bytes > 0
    }

    /// A gauge that keeps a sample at each of `steps`.
    pub(crate) fn planned(mut steps: Vec<u64>) -> Self {
        steps.sort_unstable_by(|one, other| other.cmp(one));
        steps.dedup();
        Self { plan: Some(steps), ..Self::default() }
    }

    /// A gauge that keeps a snapshot at each of `steps`.
    pub(crate) fn for_snapshots(steps: Vec<u64>) -> Self {
        Self { snapshots: Some(Vec::new()), ..Self::planned(steps) }
    }

    /// The most that has been seen, or if there has been no look since the peak was taken, the last.
    pub(crate) fn peak_bytes(&self) -> usize {
        self.peak.as_ref().map_or(self.last_bytes, |peak| peak.census.total.bytes())
    }

    /// Runs the form that has been started.
    pub(crate) fn run(&mut self, interpreter: &mut Interpreter) -> Result<Handle> {
        let mut has_looked_midway = false;
        loop {
            let done = interpreter.stats().steps;
            let now = self.steps + done;
            let next = match &self.plan {
                Some(plan) => plan.last().copied().unwrap_or(u64::MAX),
                None if self.has_seen_every_step() => now + 1,
                None => self.affordable_at.max(now + done / GROWTH_BETWEEN_LOOKS + 1),
            };
            let result = interpreter.advance(next.saturating_sub(now)).transpose();
            let now = self.steps + interpreter.stats().steps;
            let is_due = now >= next || (self.plan.is_none() && now >= self.affordable_at);
            if is_due && !matches!(result, Some(Err(_))) {
                self.look(interpreter.view(), now);
                has_looked_midway = result.is_none();
            }
            if let Some(result) = result {
                // What the form held on the way is gone now, and must not be put down to the next one.
                if has_looked_midway && self.plan.is_none() {
                    self.note(interpreter.view().census_without_holders().total.bytes(), now);
                }
                self.steps = now;
                return result;
            }
        }
    }

    fn look(&mut self, view: View<'_>, step: u64) {
        let depth = view.depth();
        self.on_look.iter().for_each(|tell| tell(step));
        if let Some(plan) = &mut self.plan {
            while plan.pop_if(|planned| *planned <= step).is_some() {}
        }
        if let Some(snapshots) = &mut self.snapshots {
            snapshots.push(Snapshot {
                step,
                depth,
                census: view.census(),
                waiting: view.waiting(),
            });
            return;
        }
        let census = view.census_without_holders();
        if self.plan.is_some() {
            self.samples.push(Sample { step, amount: census.total, depth });
        }
        for &(origin, count) in census.thunk_origins.iter().filter(|it| it.1 >= SMALLEST_PILE) {
            match self.piles.iter_mut().find(|pile| pile.origin == origin) {
                Some(pile) if pile.count >= count => {}
                Some(pile) => (pile.count, pile.step) = (count, step),
                None => self.piles.push(Pile { origin, count, step }),
            }
        }
        let live_bytes = census.total.bytes();
        self.spare_bytes =
            self.spare_bytes.saturating_sub(live_bytes + FREE_STEPS * BYTES_PER_STEP);
        if self.peak.is_none() || live_bytes > self.peak_bytes() {
            self.peak = Some(Peak { step, census });
        }
        self.note(live_bytes, step);
    }

    fn note(&mut self, live_bytes: usize, step: u64) {
        self.last_bytes = live_bytes;
        self.affordable_at = step + (live_bytes / BYTES_PER_STEP).saturating_sub(FREE_STEPS) as u64;
    }
}
