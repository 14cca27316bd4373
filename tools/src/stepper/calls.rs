//! Which calls have not returned, at each step of one form.
//!
//! The machine cannot say. It keeps nothing for a call whose variables it no longer needs, so this log
//! is made by watching. It has the forcing of thunks too, and blocks such as `let`. A library's
//! function is one entry, and of what it does only the program's own functions and thunks are logged.

use std::num::NonZeroU32;

use kamin_core::Span;
use kamin_core::observe::{Event, Next, ThunkNumber, View};
use rustc_hash::FxHashMap;

/// A position in the log, from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CallId(NonZeroU32);

#[derive(Clone, Copy)]
pub(super) struct NameId(u32);

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// It has no name if it was called by none.
    Function(Option<NameId>),
    /// A library's function, with the program's call of it.
    Library(Span),
    Thunk(ThunkNumber),
    Block,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) kind: Kind,
    /// After this step, the machine's environment is this call's.
    pub(super) step: u32,
    /// The depth of the machine's stack then. It ends when a value comes back to that depth.
    pub(super) depth: u32,
    /// How many calls and forces are under way, with this one. Only those that have steps of their own count.
    pub(super) level: u32,
    /// How many calls it has taken the place of, each of which called the next last.
    pub(super) replaced: u32,
    caller: Option<CallId>,
}

impl Kind {
    /// Whether a student can step into it, and is told when it ends.
    fn is_a_level(self) -> bool {
        matches!(self, Self::Function(_) | Self::Thunk(_))
    }
}

impl Call {
    pub(super) fn is_block(self) -> bool {
        matches!(self.kind, Kind::Block)
    }
}

/// A step after which another call is the innermost.
#[derive(Clone, Copy)]
struct Change {
    step: u32,
    innermost: Option<CallId>,
    /// The outermost call or force that gave its value in this step.
    ended: Option<CallId>,
}

#[derive(Default)]
pub(super) struct Calls {
    all: Vec<Call>,
    changes: Vec<Change>,
    names: Vec<String>,
    name_ids: FxHashMap<String, NameId>,
    /// The step that is being taken.
    step: u32,
    /// The expression that it starts from, unless that is a library's.
    site: Option<Span>,
    /// Whether the step before it was a built-in's, which may call a function that the text does not name.
    follows_builtin: bool,
    /// The name of the function that it applies.
    callee: Option<NameId>,
    /// The step at which the continuation that it applies was captured.
    captured_at: Option<u64>,
}

impl Calls {
    pub(super) fn get(&self, id: CallId) -> Call {
        self.all[id.0.get() as usize - 1]
    }

    pub(super) fn name(&self, id: NameId) -> &str {
        &self.names[id.0 as usize]
    }

    fn last_change(&self, step: u64) -> Option<Change> {
        let is_reached = |change: &Change| u64::from(change.step) <= step;
        let latest = self.changes.last().copied().filter(is_reached);
        latest.or_else(|| self.changes[..self.changes.partition_point(is_reached)].last().copied())
    }

    /// `id`, and then the call that it is inside, and so on.
    pub(super) fn outwards(&self, id: Option<CallId>) -> impl Iterator<Item = CallId> {
        std::iter::successors(id, |&id| self.get(id).caller)
    }

    /// The innermost call, force or block after `step`.
    pub(super) fn innermost(&self, step: u64) -> Option<CallId> {
        self.last_change(step)?.innermost
    }

    /// The program's call of the library function that the next step is part of, and the stack's depth there.
    pub(super) fn library_call(&self, view: View<'_>) -> Option<(Span, usize)> {
        let is_over = |call: &Call| view.val().is_some() && call.depth as usize >= view.depth();
        let before = self.outwards(self.innermost(view.steps().checked_sub(1)?));
        let call = before.map(|id| self.get(id)).find(|call| !is_over(call))?;
        if let Kind::Library(site) = call.kind { Some((site, call.depth as usize)) } else { None }
    }

    pub(super) fn level(&self, step: u64) -> u32 {
        self.innermost(step).map_or(0, |id| self.get(id).level)
    }

    /// The outermost call or force that gave its value in the step that began as `step`.
    pub(super) fn ended_in(&self, step: u64) -> Option<CallId> {
        self.last_change(step).filter(|change| u64::from(change.step) == step)?.ended
    }

    pub(super) fn hear(&mut self, event: Event, view: View<'_>) {
        match event {
            Event::Step => self.begin_step(view),
            Event::Call if view.is_in_library() => {
                if let Some(site) = self.site {
                    self.enter(Kind::Library(site), view.depth());
                }
            }
            Event::Call => self.enter(Kind::Function(self.callee), view.depth()),
            Event::Force(thunk) if self.site.is_none() && view.has_hidden_code(thunk) => {}
            Event::Force(thunk) if let Some(number) = view.thunk_number(thunk) => {
                self.enter(Kind::Thunk(number), view.depth());
            }
            // The calls of an earlier form are not known here.
            Event::Jump => {
                self.change(self.captured_at.and_then(|step| self.innermost(step)), None)
            }
            _ => {}
        }
    }

    fn begin_step(&mut self, view: View<'_>) {
        self.step = view.steps() as u32;
        self.site = view.exp().map(|exp| exp.span()).filter(|_| !view.is_in_library());
        if view.val().is_some() {
            self.leave(view.depth() as u32);
        }
        let (next, applied) = (view.next(), view.application().map(|(function, _)| function));
        match (next, applied) {
            (Next::Bind, _) if self.site.is_some() => self.enter(Kind::Block, view.depth()),
            (Next::Apply, Some(function)) if function.is_closure() => {
                let operator = view.exp().and_then(|site| site.as_form()).map(|(name, _)| name);
                let is_written = self.site.is_some() && !self.follows_builtin;
                let name = view.function_name(function).or(operator.filter(|_| is_written));
                self.callee = name.map(|name| self.intern(name));
            }
            (Next::Apply, Some(function)) => self.captured_at = view.capture_step(function),
            _ => {}
        }
        self.follows_builtin = match next {
            Next::Operate(function) | Next::Decide(function) => function.is_builtin(),
            _ => applied.is_some_and(|function| function.is_builtin()),
        };
    }

    fn intern(&mut self, name: &str) -> NameId {
        self.name_ids.get(name).copied().unwrap_or_else(|| {
            let id = NameId(self.names.len() as u32);
            self.names.push(name.to_owned());
            self.name_ids.insert(name.to_owned(), id);
            id
        })
    }

    /// Whatever began at this depth, or deeper, now has its value.
    fn leave(&mut self, depth: u32) {
        let (mut innermost, mut ended) = (self.innermost(self.step.into()), None);
        let before = innermost;
        while let Some(id) = innermost.filter(|&id| self.get(id).depth >= depth) {
            ended = if self.get(id).kind.is_a_level() { Some(id) } else { ended };
            innermost = self.get(id).caller;
        }
        if innermost != before {
            self.change(innermost, ended);
        }
    }

    fn enter(&mut self, kind: Kind, depth: usize) {
        let (mut caller, mut replaced) = (self.innermost(self.step.into()), 0);
        // What began at this same depth has nothing left to do. A call takes the place of such a call.
        // A block takes that of such a block, whose variables are still found from the new one.
        while let Some(last) = caller.map(|id| self.get(id)).filter(|it| it.depth as usize >= depth)
        {
            match (kind, last.kind) {
                (Kind::Function(_), Kind::Function(_)) => replaced = last.replaced + 1,
                (Kind::Function(_) | Kind::Block, Kind::Block)
                | (Kind::Function(_), Kind::Library(_)) => {}
                _ => break,
            }
            caller = last.caller;
        }
        let level = caller.map_or(0, |id| self.get(id).level) + u32::from(kind.is_a_level());
        self.all.push(Call { kind, step: self.step, depth: depth as u32, level, replaced, caller });
        self.change(NonZeroU32::new(self.all.len() as u32).map(CallId), None);
    }

    fn change(&mut self, innermost: Option<CallId>, ended: Option<CallId>) {
        let earlier = self.changes.pop_if(|change| change.step == self.step);
        let ended = ended.or(earlier.and_then(|change| change.ended));
        self.changes.push(Change { step: self.step, innermost, ended });
    }
}
