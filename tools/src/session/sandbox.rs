//! The bounds on a program that runs unattended, as a student's does when it is graded.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use kamin_core::Span;
use kamin_core::observe::Observer;

use crate::input::{Program, Sources};

/// Gives the observer for a top-level form, if it needs one. It is told whether the form binds a name.
type Watcher = Box<dyn Fn(bool) -> Option<Box<dyn Observer>>>;

/// The forms that have run out of steps: where each starts, under the name of its source.
pub(crate) type Runaways = HashMap<String, HashSet<usize>>;

/// By default there are none.
#[derive(Default)]
pub(crate) struct Sandbox {
    /// `load` may not leave this folder.
    pub(crate) folder: Option<PathBuf>,
    /// A file that has been run already. To `load` it does nothing, unless the copy has been changed.
    pub(crate) handout: Option<Program>,
    /// Whether nobody will read the messages, so that no time need go into advice and warnings.
    pub(crate) is_unread: bool,
    pub(crate) watcher: Option<Watcher>,
    pub(crate) allowance: Option<Allowance>,
    /// The sources of the code under test, if the checks are someone else's.
    pub(crate) tested: Option<Range<u32>>,
    /// If they are wanted, the top-level forms that an unknown name has stopped, each with that name.
    pub(crate) stopped_forms: Option<Vec<(Span, String)>>,
}

/// A whole program may take this many times the steps of one form.
const FORMS_OF_STEPS: u64 = 5;
/// After that, each form gets only this many, which is enough for a definition.
const DEFINITION_STEPS: u64 = 2000;
/// Once such forms have taken this many between them, the rest of the program is skipped.
const RESERVE: u64 = 50_000_000;

/// The steps that a program's forms may take. One form that loops must not lose a student the
/// definitions after it, but many such forms must not hold up the class. So each halves the next one's.
pub(crate) struct Allowance {
    form_steps: u64,
    least_steps: u64,
    left: u64,
    /// Those of this run of the program, and of earlier ones.
    pub(crate) runaways: Runaways,
}

impl Allowance {
    pub(crate) fn new(form_steps: u64, runaways: Runaways) -> Self {
        let left = form_steps.saturating_mul(FORMS_OF_STEPS).saturating_add(RESERVE);
        Self { form_steps, least_steps: form_steps.min(DEFINITION_STEPS), left, runaways }
    }

    pub(super) fn steps_for(&self, form: Span, sources: &Sources) -> u64 {
        let known = self.runaways.get(sources.name(form.source()));
        if self.is_on_reserve() || known.is_some_and(|starts| starts.contains(&form.range().start))
        {
            self.least_steps
        } else {
            self.form_steps
        }
    }

    pub(super) fn is_on_reserve(&self) -> bool {
        self.left < RESERVE
    }

    /// Gives false if there are not that many left.
    pub(super) fn spend(&mut self, steps: u64) -> bool {
        self.left = self.left.saturating_sub(steps);
        self.left > 0
    }

    pub(super) fn note_runaway(&mut self, form: Span, sources: &Sources) {
        let starts = self.runaways.entry(sources.name(form.source()).to_owned()).or_default();
        starts.insert(form.range().start);
        self.form_steps = self.least_steps.max(self.form_steps / 2);
    }
}
