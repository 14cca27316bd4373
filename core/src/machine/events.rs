//! Tells an observer of the machine's events, and counts them: a form's work, and each expression's tally.

use super::{Location, Machine, Mode, Program};
use crate::expr::{Tally, Variable};
use crate::function::Meaning;
use crate::observe::{Binding, Event, View};
use crate::{Env, Expr, Pass, Result, Symbol, Value};

/// When something is printed, each expression that is being evaluated is marked as one that has printed. To
/// keep printing quick, only the innermost so many are.
const FRAMES_THAT_PRINT: usize = 32;

impl Machine {
    /// Counts `event`, and tells the observer, if there is one.
    #[inline(always)]
    pub(crate) fn notify(&mut self, event: Event) {
        self.count(event);
        if self.host.observer.is_some() {
            self.notify_observer(event);
        }
    }

    #[cold]
    fn notify_observer(&mut self, event: Event) {
        self.host.has_unflushed_output = true;
        if let Some(mut observer) = self.host.observer.take() {
            let error = observer.observe(event, View::new(self)).err();
            self.host.observer_error = self.host.observer_error.take().or(error);
            self.host.observer = Some(observer).filter(|observer| !observer.has_seen_enough());
        }
    }

    /// The same between two steps, which is where an error of the observer can stop the machine.
    #[inline(always)]
    pub(crate) fn notify_between_steps(&mut self, event: Event) -> Result<()> {
        if self.host.observer.is_some() {
            self.host.observer_error.take().map_or(Ok(()), Err)?;
            self.notify_observer(event);
            self.host.observer_error.take().map_or(Ok(()), Err)?;
        }
        self.count(event);
        Ok(())
    }

    /// No strategy governs the operands of a built-in such as `+`, so nothing is said of those.
    #[inline]
    pub(crate) fn notify_passing(
        &mut self,
        function: Value,
        index: usize,
        operand: Expr,
        pass: Pass,
    ) {
        let is_lazy_pair = matches!(self.program.top.meaning_of(function), Some(Meaning::LazyPair));
        if function.is_builtin() && !is_lazy_pair && !self.program.top.is_constructor(function) {
            return;
        }
        self.count(Event::Pass(operand, pass));
        let is_governed =
            |(id, _)| self.program.is_governed(self.program.code.procedure(id), index);
        if self.host.observer.is_some() && self.heap.closure(function).is_none_or(is_governed) {
            self.notify_observer(Event::Pass(operand, pass));
        }
    }

    #[inline]
    pub(crate) fn notify_read(&mut self, variable: Variable, at: Expr) {
        self.notify(Event::Find(at, false));
        self.notify_binding(Event::Read, variable, self.env, at);
    }

    /// Tells the observer what the expression `at` has done with `variable`.
    #[inline]
    pub(crate) fn notify_binding(
        &mut self,
        event: fn(Binding) -> Event,
        variable: Variable,
        env: Env,
        at: Expr,
    ) {
        if self.host.observer.is_some() {
            let binding = self.binding(variable.name, self.locate(variable, env), at);
            self.notify_observer(event(binding));
        }
    }

    pub(crate) fn binding(&self, name: Symbol, location: Location, at: Expr) -> Binding {
        let (frame, value) = match location {
            Location::Slot(frame, slot) => (frame, Some(self.heap.slot(frame, slot))),
            Location::Global(name) => (Env::GLOBAL, self.program.top.variable(name)),
        };
        Binding { name, frame, value, at: self.program.code.span(at) }
    }

    pub(crate) fn notify_definition(&mut self, name: Symbol, frame: Env, value: Value) {
        let at = self.program.code.span(self.exp);
        self.notify(Event::Define(Binding { name, frame, value: Some(value), at }));
    }

    #[inline(always)]
    fn count(&mut self, event: Event) {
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
