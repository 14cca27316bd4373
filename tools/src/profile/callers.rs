//! Puts a library's memory down to the program's calls.
//!
//! The heap cannot say which call a library's frame or thunk was made for, so this watches a run.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, Shape, ThunkNumber, View};
use kamin_core::{Result, Span};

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
    /// The program's calls that a library is working for, each with the depth of the stack where that began.
    open: Vec<(usize, Span)>,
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
                sought.calls.retain(|call| self.open.iter().any(|(_, open)| open == call));
            }
        }
    }

    /// The innermost call has led to `code`, by delaying it or else by evaluating it.
    fn reach(&mut self, code: Span, is_delayed: bool) {
        let Some(&(_, call)) = self.open.last() else { return };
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

    fn enter(&mut self, depth: usize, call: Span) {
        // What began at this same depth has nothing left to do.
        self.open.pop_if(|(other, _)| *other == depth);
        self.open.push((depth, call));
    }

    fn maker_of(&self, thunk: ThunkNumber) -> Option<Span> {
        let after = self.makers.partition_point(|&(first, _)| first <= thunk);
        Some(self.makers[..after].last()?.1)
    }

    fn hear(&mut self, event: Event, view: View<'_>) {
        let (depth, exp) = (view.depth(), view.exp().map(|exp| exp.span()));
        match event {
            Event::Start => self.open.clear(),
            Event::Step if view.val().is_some() => {
                while self.open.pop_if(|(start, _)| *start >= depth).is_some() {}
                self.site = None;
            }
            Event::Step => {
                self.site = exp.filter(|_| !view.is_in_library());
                exp.filter(|_| self.site.is_none())
                    .into_iter()
                    .for_each(|it| self.reach(it, false));
            }
            Event::Jump => self.open.retain(|&(start, _)| start <= depth),
            Event::Call if let (true, Some(body)) = (view.is_in_library(), exp) => {
                self.site.into_iter().for_each(|call| self.enter(depth, call));
                self.reach(body, false);
            }
            Event::Delay(thunk)
                if let Shape::Thunk { expr, .. } = view.shape(thunk)
                    && view.is_hidden(expr.span()) =>
            {
                self.reach(expr.span(), true);
                let maker = view.thunk_number(thunk).zip(self.open.last().map(|&(_, call)| call));
                let last = self.makers.last().map(|&(_, call)| call);
                self.makers.extend(maker.filter(|&(_, call)| Some(call) != last));
            }
            Event::Force(thunk) if view.has_hidden_code(thunk) => {
                let maker = view.thunk_number(thunk).and_then(|number| self.maker_of(number));
                maker.into_iter().for_each(|call| self.enter(depth, call));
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
