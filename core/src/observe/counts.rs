//! The counts that are kept of the machine's events: a form's work, and each expression's tally.

use super::Event;
use crate::Expr;
use crate::expr::Tally;
use crate::machine::{Machine, Mode, Program};

/// When something is printed, each expression that is being evaluated is marked as one that has printed. To
/// keep printing quick, only the innermost so many are.
const FRAMES_THAT_PRINT: usize = 32;

impl Machine {
    #[inline(always)]
    pub(super) fn count(&mut self, event: Event) {
        match event {
            Event::Step if self.mode == Mode::Eval => self.count_evaluation(self.exp),
            Event::Call => self.accounts.stats.calls += 1,
            Event::Pass(operand, _) => self.program.code.node_mut(operand).notes.is_operand = true,
            Event::Delay(_) => self.accounts.stats.thunks_made += 1,
            Event::Force(_) => {
                self.accounts.stats.thunks_forced += 1;
                self.program.code.node_mut(self.exp).notes.was_delayed = true;
            }
            Event::Fail => {
                self.mark_awaited(usize::MAX, |tally, depth| tally.failed_at_depth = depth as u32)
            }
            _ => {}
        }
    }

    #[inline]
    pub(crate) fn count_evaluation(&mut self, expr: Expr) {
        let tally = &mut self.program.code.node_mut(expr).notes.tally;
        tally.count = tally.count.saturating_add(1);
        if tally.count == 1 {
            self.program.code.evaluated.push(expr);
        }
    }

    pub(crate) fn forget_tallies(&mut self) {
        self.program.code.freed_tallies.clear();
        while let Some(expr) = self.program.code.evaluated.pop() {
            self.program.code.node_mut(expr).notes.tally = Tally::default();
        }
    }

    /// Changes the tallies of what the innermost `frames` wait for, each with its depth.
    fn mark_awaited(&mut self, frames: usize, mark: impl Fn(&mut Tally, usize)) {
        let Self { stack, heap, program: Program { code, .. }, .. } = self;
        for (frame, depth) in stack.iter(heap).take(frames).zip((1..=stack.depth()).rev()) {
            let thunks = frame.thunks(heap).take(frames).chain([frame.held]);
            let delayed = thunks.filter_map(|thunk| Some(heap.thunk(thunk)?.expr));
            for expr in delayed.chain([frame.awaiting]) {
                let tally = &mut code.node_mut(expr).notes.tally;
                if tally.count > 0 {
                    mark(tally, depth);
                }
            }
        }
    }

    pub(crate) fn tally_print(&mut self) {
        self.accounts.prints = self.accounts.prints.wrapping_add(1);
        self.mark_awaited(FRAMES_THAT_PRINT, |tally, _| tally.has_printed = true);
    }
}
