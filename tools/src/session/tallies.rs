//! How often each place in the text has been evaluated.

use std::collections::HashMap;

use kamin_core::Span;
use kamin_core::observe::Tally;

#[derive(Default)]
pub(crate) struct Tallies(HashMap<Span, Tally>);

impl Tallies {
    pub(crate) fn add(&mut self, more: impl Iterator<Item = (Span, Tally)>) {
        for (span, tally) in more {
            let sum = self.0.entry(span).or_default();
            sum.count = sum.count.saturating_add(tally.count);
            sum.is_operand |= tally.is_operand;
            sum.was_delayed |= tally.was_delayed;
            sum.has_printed |= tally.has_printed;
            if sum.failed_at_depth == 0 {
                sum.failed_at_depth = tally.failed_at_depth;
            }
        }
    }

    pub(crate) fn at(&self, span: Span) -> Tally {
        self.0.get(&span).copied().unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Span, Tally)> {
        self.0.iter().map(|(&span, &tally)| (span, tally))
    }
}
