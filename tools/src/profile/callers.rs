//! Puts a library's memory down to the program's calls.
//!
//! The heap cannot say which call a library's frame or thunk was made for, so this watches a run.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, Shape, ThunkNumber, View};
use kamin_core::{Result, Span};

use crate::library_calls::LibraryCalls;

/// What a place in a library has to do with the memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// It is running, or waits on the stack.
    Running,
    /// It has made a frame that something else keeps.
    Kept,
    /// It is the code of thunks.
    Delayed,
}

/// A place in a library, and the program's calls that have led to it by some step.
pub(super) struct Sought {
    pub(super) place: Span,
    pub(super) part: Part,
    pub(super) step: u64,
    pub(super) calls: Vec<Span>,
    is_settled: bool,
}

impl Sought {
    pub(super) fn new(place: Span, part: Part, step: u64) -> Self {
        Self { place, part, step, calls: Vec::new(), is_settled: false }
    }
}

#[derive(Default)]
pub(super) struct Callers {
    pub(super) sought: Vec<Sought>,
    open: LibraryCalls,
    /// The call that a library's thunks were made for, from each number up to the next.
    makers: Vec<(ThunkNumber, Span)>,
    /// The expression that the step started from, if that is the program's.
    site: Option<Span>,
}

impl Callers {
    pub(super) fn of(sought: Vec<Sought>) -> Self {
        Self { sought, ..Self::default() }
    }

    /// The run has come to `step`, and what happens later does not count for the places that were seen there.
    pub(super) fn settle(&mut self, step: u64) {
        for sought in self.sought.iter_mut().filter(|it| it.step <= step && !it.is_settled) {
            sought.is_settled = true;
            if sought.part == Part::Running {
                sought.calls.retain(|&call| self.open.contains(call));
            }
        }
    }

    /// The innermost call has led to `code`, by delaying it or else by evaluating it.
    fn reach(&mut self, code: Span, is_delayed: bool) {
        let Some(call) = self.open.innermost() else { return };
        for sought in self.sought.iter_mut().filter(|sought| !sought.is_settled) {
            let is_reached = match sought.part {
                Part::Delayed => is_delayed && sought.place == code,
                Part::Running | Part::Kept => sought.place.contains(code),
            };
            if is_reached && !sought.calls.contains(&call) {
                sought.calls.push(call);
            }
        }
    }

    fn maker_of(&self, thunk: ThunkNumber) -> Option<Span> {
        let after = self.makers.partition_point(|&(first, _)| first <= thunk);
        Some(self.makers[..after].last()?.1)
    }

    fn hear(&mut self, event: Event, view: View<'_>) {
        let (depth, exp) = (view.depth(), view.exp().map(|exp| exp.span()));
        match event {
            Event::Start => self.open = LibraryCalls::default(),
            Event::Step if view.val().is_some() => {
                self.open.leave(depth);
                self.site = None;
            }
            Event::Step => {
                self.site = exp.filter(|_| !view.is_in_library());
                if let (None, Some(code)) = (self.site, exp) {
                    self.reach(code, false);
                }
            }
            Event::Jump => self.open.leave(depth + 1),
            Event::Call if let (true, Some(body)) = (view.is_in_library(), exp) => {
                if let Some(call) = self.site {
                    self.open.enter(depth, call);
                }
                self.reach(body, false);
            }
            Event::Delay(thunk)
                if let Shape::Thunk { expr, .. } = view.shape(thunk)
                    && view.is_hidden(expr.span()) =>
            {
                self.reach(expr.span(), true);
                let maker = view.thunk_number(thunk).zip(self.open.innermost());
                let last = self.makers.last().map(|&(_, call)| call);
                self.makers.extend(maker.filter(|&(_, call)| Some(call) != last));
            }
            Event::Force(thunk) if view.has_hidden_code(thunk) => {
                let maker = view.thunk_number(thunk).and_then(|number| self.maker_of(number));
                if let Some(call) = maker {
                    self.open.enter(depth, call);
                }
            }
            _ => {}
        }
    }
}

pub(super) struct Watcher(pub(super) Rc<RefCell<Callers>>);

impl Observer for Watcher {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        self.0.borrow_mut().hear(event, view);
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.0.borrow().sought.iter().all(|sought| sought.is_settled)
    }
}
