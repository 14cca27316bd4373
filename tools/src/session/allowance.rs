//! The steps that the forms of an unattended program may take.
//!
//! A form that loops must not cost the definitions after it, and many must not hold up a class. So
//! each leaves less for the next, but never less than a definition needs.

use std::collections::HashSet;

use kamin_core::Span;

/// A whole program may take this many times the steps of one form, and then only definitions' worth.
const FORMS_OF_STEPS: u64 = 5;
const DEFINITION_STEPS: u64 = 2000;
/// What those may come to, before the rest of the program is skipped.
const OVERDRAFT: u64 = 50_000_000;

pub(crate) struct Allowance {
    form_steps: u64,
    least_steps: u64,
    left: u64,
    /// The forms that have run out of steps, in this run of the program or in an earlier one.
    pub(crate) runaways: HashSet<Span>,
}

impl Allowance {
    pub(crate) fn new(form_steps: u64, runaways: HashSet<Span>) -> Self {
        let left = form_steps.saturating_mul(FORMS_OF_STEPS).saturating_add(OVERDRAFT);
        Self { form_steps, least_steps: form_steps.min(DEFINITION_STEPS), left, runaways }
    }

    pub(super) fn steps_for(&self, form: Span) -> u64 {
        if self.is_overdrawn() || self.runaways.contains(&form) {
            self.least_steps
        } else {
            self.form_steps
        }
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.left < OVERDRAFT
    }

    /// Gives false if there are not that many left.
    pub(super) fn spend(&mut self, steps: u64) -> bool {
        self.left = self.left.saturating_sub(steps);
        self.left > 0
    }

    pub(super) fn note_runaway(&mut self, form: Span) {
        self.runaways.insert(form);
        self.form_steps = self.least_steps.max(self.form_steps / 2);
    }
}
