//! Watches every step of a column, and writes its [`Testimony`]. It draws no conclusions.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Binding, Event, Frame, Next, Observer, Shape, View};
use kamin_core::syntax::TermKind;
use kamin_core::{
    Datum, DatumKind, Env, Expr, Pass, Result, Role, Scope, SourceId, Span, Symbol, Value,
    abbreviate,
};
use rustc_hash::FxHashMap;

use super::testimony::{Assignments, Caller, Effect, Finding, Home, Passing, Testimony, Values};
use crate::library_calls::LibraryCalls;

const VALUE_CHARS: usize = 30;
/// How many parts of an argument are watched for changes.
const PARTS_WATCHED: usize = 64;
/// How far down the stack an assignment is put down to the operands that are being evaluated.
const FRAMES_WITH_EFFECTS: usize = 12;
/// The same is done for the first few readings of each variable in a row, and an operand keeps a few.
const READINGS_TRACED: u32 = 16;
const READINGS_KEPT: usize = 8;

/// What a watcher is to look out for.
#[derive(Clone, Default)]
pub(super) struct Brief {
    pub(super) libraries: Vec<SourceId>,
    pub(super) compares_scopes: bool,
    pub(super) watches_parts: bool,
}

/// The last assignment to a variable.
struct Change {
    at: Span,
    /// The operands whose parameters it went through.
    through: Vec<Span>,
}

#[derive(Default)]
pub(super) struct Watcher {
    brief: Brief,
    testimony: Rc<RefCell<Testimony>>,
    /// The expression that the current step started from.
    site: Span,
    /// The call whose function is being applied.
    application: Option<Datum>,
    /// Whether the current step reads the variable `site`.
    is_reading: bool,
    /// The operands whose parameters the assignment that is under way has gone through.
    through: Vec<Span>,
    /// The program's calls of library functions that are under way, each with the depth of the stack.
    library_calls: LibraryCalls,
    /// How often this form has entered each function's body.
    calls: FxHashMap<Span, u32>,
    global_changes: FxHashMap<Symbol, Change>,
    heap: Addresses,
}

/// What is known by its address in the heap, and so only until the next collection.
#[derive(Default)]
struct Addresses {
    collections: u64,
    /// The call that made each frame, and which call of its function that was.
    frames: FxHashMap<Env, (Datum, u32)>,
    changes: FxHashMap<(Env, Symbol), Change>,
    /// The operands that have had each object in their values.
    parts: FxHashMap<Value, Vec<Span>>,
    /// The last operand to have passed each element, by its vector and its index as text.
    elements: FxHashMap<(Value, String), Span>,
}

fn span_of(view: View<'_>, expr: Expr) -> Option<Span> {
    view.written(expr).map(Datum::span)
}

/// `value` as text, unless it is a function with no name, or all or part of it has not been computed.
fn text_of(view: View<'_>, value: Value) -> Option<String> {
    let value = if let Shape::Thunk { value, .. } = view.shape(value) { value? } else { value };
    if value.is_closure() {
        return Some(format!("the function `{}`", abbreviate(view.function_name(value)?)));
    }
    let term = view.term(value, VALUE_CHARS);
    (!term.has(&TermKind::Thunk)).then(|| view.language().write(&term, VALUE_CHARS))
}

impl Observer for Watcher {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        if self.heap.collections != view.collections() {
            self.heap = Addresses { collections: view.collections(), ..Addresses::default() };
        }
        match event {
            Event::Start => (self.library_calls, self.calls) = Default::default(),
            Event::Step => self.step(view),
            Event::Call => self.call(view),
            Event::Pass(operand, pass) => self.pass(view, operand, pass),
            Event::HandOn(operand, held) => {
                let is_thunk = matches!(view.shape(held), Shape::Thunk { value: None, .. });
                self.note(view, Some(operand), |facts| {
                    *facts.handed_on_thunk.get_or_insert(false) |= is_thunk
                });
                self.note_value(view, Some(operand), held);
            }
            Event::Force(thunk) => {
                let variable = self.is_reading.then_some(self.site);
                self.note(view, view.delayed(thunk), |facts| facts.needed_by = variable);
            }
            Event::Restore => self.restore(view),
            Event::Forced(thunk) => {
                view.val().into_iter().for_each(|it| self.note_value(view, view.delayed(thunk), it))
            }
            Event::ReadElement(reference, value) => {
                self.note_value(view, view.delayed(reference), value)
            }
            Event::Reuse(thunk) => {
                self.note(view, view.delayed(thunk), |facts| facts.was_reused = true)
            }
            Event::AssignThrough(argument, value) | Event::AssignElement(argument, value) => {
                self.assign_through(view, argument, value)
            }
            Event::Assign(binding) => {
                self.note_effect(view, binding);
                self.change(binding);
            }
            Event::Define(binding) => self.change(binding),
            Event::Find(variable, is_assignment) => self.find(view, variable, is_assignment),
            _ => {}
        }
        Ok(())
    }
}

impl Watcher {
    pub(super) fn new(brief: Brief, testimony: Rc<RefCell<Testimony>>) -> Self {
        Self { brief, testimony, ..Self::default() }
    }

    fn note(&self, view: View<'_>, operand: Option<Expr>, note: impl Fn(&mut Passing)) {
        if let Some(place) = operand.and_then(|operand| span_of(view, operand)) {
            self.testimony.borrow_mut().note_operand(place, note);
        }
    }

    fn note_value(&self, view: View<'_>, operand: Option<Expr>, value: Value) {
        self.note(view, operand, |facts| facts.values.add(|| text_of(view, value)));
    }

    fn assign_through(&mut self, view: View<'_>, argument: Value, value: Value) {
        let Some(operand) = view.delayed(argument).and_then(|it| span_of(view, it)) else { return };
        let Some((old, index)) = view.place(argument) else { return };
        let at = view.exp().map(Datum::span).unwrap_or_default();
        let first = || Assignments {
            first: at,
            is_to_element: index.is_some(),
            overwritten: text_of(view, old),
            ..Assignments::default()
        };
        let stored = || {
            let text = view.show(value, VALUE_CHARS);
            Some(index.map(|(_, index)| format!("element {index} to {text}")).unwrap_or(text))
        };
        self.testimony.borrow_mut().note_operand(operand, |facts| {
            let assignments = facts.assignments.get_or_insert_with(first);
            assignments.has_others |= assignments.first != at;
            assignments.stored.add(stored);
        });
        // Only a variable's assignment is followed by an `Event::Assign`, which takes these.
        if index.is_some() {
            self.through.clear();
        } else if !self.through.contains(&operand) {
            self.through.push(operand);
        }
    }

    /// Of the assignments that evaluating an operand makes, one to a global is the most likely to matter.
    fn note_effect(&self, view: View<'_>, Binding { frame, value, at, .. }: Binding) {
        let is_global = frame == Env::GLOBAL;
        for operand in view.all_awaited().take(FRAMES_WITH_EFFECTS) {
            self.note(view, Some(operand), |facts| {
                facts.effect.take_if(|effect| is_global && !effect.is_global);
                let new = || Effect { at, is_global, stored: Values::default() };
                let effect = facts.effect.get_or_insert_with(new);
                if effect.at == at {
                    effect.stored.add(|| text_of(view, value?));
                }
            });
        }
    }

    fn change(&mut self, Binding { name, frame, at, .. }: Binding) {
        let change = Change { at, through: std::mem::take(&mut self.through) };
        if frame == Env::GLOBAL {
            self.global_changes.insert(name, change);
        } else {
            self.heap.changes.insert((frame, name), change);
        }
    }

    fn last_change(&self, Binding { name, frame, .. }: Binding) -> Option<&Change> {
        if frame == Env::GLOBAL {
            self.global_changes.get(&name)
        } else {
            self.heap.changes.get(&(frame, name))
        }
    }

    fn is_in_library(&self, span: Span) -> bool {
        self.brief.libraries.contains(&span.source())
    }

    /// The program's call that has led to `place`, if that is in a library.
    fn caller(&self, place: Span) -> Option<Span> {
        self.library_calls.innermost().filter(|_| self.is_in_library(place))
    }

    fn step(&mut self, view: View<'_>) {
        self.site = view.exp().map(Datum::span).unwrap_or_default();
        self.is_reading = view.exp().is_some_and(|exp| exp.as_symbol().is_some())
            && matches!(view.next(), Next::Evaluate | Next::Global(_));
        self.through.clear();
        if view.val().is_some() {
            self.library_calls.leave(view.depth());
        }
        self.application = view.application().and(view.exp()).cloned();
        if let Some((function, arguments)) = view.application()
            && view.builtin(function).and_then(|builtin| builtin.role()) == Some(Role::Mutates)
        {
            self.mutate(view, arguments);
        }
    }

    /// A built-in such as `set-car!` is about to change its first argument.
    fn mutate(&self, view: View<'_>, arguments: &[Value]) {
        let owners = arguments.first().and_then(|changed| self.heap.parts.get(changed));
        let element = match *arguments {
            [vector, index, _] => self.heap.elements.get(&(vector, view.show(index, VALUE_CHARS))),
            _ => None,
        };
        for &operand in owners.into_iter().flatten().chain(element) {
            let note = |facts: &mut Passing| facts.mutation = facts.mutation.or(Some(self.site));
            self.testimony.borrow_mut().note_operand(operand, note);
        }
    }

    fn call(&mut self, view: View<'_>) {
        let body = view.exp().map(Datum::span).unwrap_or_default();
        if self.is_in_library(body) && !self.is_in_library(self.site) {
            self.library_calls.enter(view.depth(), self.site);
        }
        let count = self.calls.entry(body).or_default();
        *count = count.saturating_add(1);
        if let Some(call) = self.application.take() {
            self.heap.frames.insert(view.innermost(view.env()), (call, *count));
        }
    }

    fn pass(&mut self, view: View<'_>, operand: Expr, pass: Pass) {
        let Some(datum) = view.written(operand) else { return };
        let operator = view.exp().and_then(|call| call.as_list()?.first());
        let is_written =
            |it: &&Datum| !matches!(it.kind(), DatumKind::Lambda(_) | DatumKind::Builtin(..));
        let operator = operator.filter(is_written).map(Datum::span);
        let caller = self.caller(datum.span());
        let testimony = &mut *self.testimony.borrow_mut();
        let row = testimony.row;
        testimony.at_operand(datum.span()).note(row, |facts| {
            // One call may go to several functions. Only some can then be passed to in an unusual way.
            facts.pass = if pass == Pass::Eager { facts.pass } else { pass };
            (facts.times, facts.operator) = (facts.times.saturating_add(1), operator);
            facts.is_place |= datum.as_symbol().is_some();
            if let Some(call) = caller {
                let first = facts.reached_from.get_or_insert(Caller { call, has_others: false });
                first.has_others |= first.call != call;
            }
        });
    }

    /// A value is about to reach the work that waits for it, which may be the call of an operand.
    fn restore(&mut self, view: View<'_>) {
        let (Some(operand), Some(value)) = (view.awaited(), view.val()) else { return };
        let Some(place) = span_of(view, operand) else { return };
        if view.delayed(value) == Some(operand) && view.thunk_number(value).is_none() {
            self.note(view, Some(operand), |facts| facts.is_place = true);
            if view.copied_in(value).is_none() {
                // The operand has given a reference, and no value yet.
                if let Some((_, Some((vector, index)))) = view.place(value) {
                    self.heap.elements.insert((vector, index.to_string()), place);
                }
                return;
            }
        }
        self.note_value(view, Some(operand), view.copied_in(value).unwrap_or(value));
        if self.brief.watches_parts && self.testimony.borrow().operands.contains_key(&place) {
            self.watch_parts(view, value, place);
        }
    }

    fn watch_parts(&mut self, view: View<'_>, argument: Value, place: Span) {
        let mut unvisited = vec![argument];
        for _ in 0..PARTS_WATCHED {
            let Some(part) = unvisited.pop() else { return };
            match view.shape(part) {
                Shape::Pair(head, tail) => unvisited.extend([tail, head]),
                Shape::Cell(content) => unvisited.push(content),
                Shape::Object(fields) => unvisited.extend(fields.iter().take(PARTS_WATCHED)),
                _ => continue,
            }
            let places = self.heap.parts.entry(part).or_default();
            places.extend((!places.contains(&place)).then_some(place));
        }
    }

    fn find(&self, view: View<'_>, variable: Expr, is_assignment: bool) {
        let (Some(place), scope) = (span_of(view, variable), view.scope_of(variable)) else {
            return;
        };
        let Some(binding) = view.find(variable, scope) else { return };
        let other_scope = if scope == Scope::Static { Scope::Dynamic } else { Scope::Static };
        let other = self.brief.compares_scopes.then(|| view.find(variable, other_scope)).flatten();
        let rival = other.filter(|other| other.frame != binding.frame);
        let is_decisive = rival.is_some_and(|rival| is_assignment || rival.value != binding.value);

        let finding = || self.finding(view, binding, scope, is_assignment);
        let uses = self.testimony.borrow_mut().note_variable(place, |lookup| {
            lookup.uses = lookup.uses.saturating_add(1);
            lookup.first.get_or_insert_with(finding);
            if rival.is_some() {
                lookup.disputed.get_or_insert_with(finding);
            }
            if is_decisive {
                lookup.decisive.get_or_insert_with(finding);
            }
        });
        if is_assignment {
            self.note_parameter_assignment(view, binding);
        } else if let Some(value) = binding.value {
            self.note_aliases(view, binding, value);
            if uses <= READINGS_TRACED && self.last_change(binding).is_some() && !value.is_closure()
            {
                self.note_reading(view, place, finding);
            }
        }
    }

    /// If `binding` is a parameter, tells the operand that it came from that it is being assigned.
    fn note_parameter_assignment(&self, view: View<'_>, Binding { name, frame, .. }: Binding) {
        let Some((call, _)) = self.heap.frames.get(&frame) else { return };
        let Frame { bindings, arity, .. } = view.frame(frame);
        let position = bindings.iter().take(arity).position(|&(it, _)| it == view.name(name));
        if let Some(operand) = position.and_then(|position| call.as_list()?.get(position + 1)) {
            let at = view.exp().map(Datum::span);
            self.testimony.borrow_mut().note_operand(operand.span(), |facts| {
                facts.parameter_assignment = facts.parameter_assignment.or(at);
            });
        }
    }

    /// `binding` is being read. It may be an operand by reference, or have been changed through one.
    fn note_aliases(&self, view: View<'_>, binding: Binding, value: Value) {
        let testimony = &mut *self.testimony.borrow_mut();
        testimony.note_operand(binding.at, |facts| {
            if facts.pass == Pass::Reference {
                facts.values.add(|| text_of(view, value));
            }
        });
        let through = self.last_change(binding).map_or(&[][..], |change| &change.through);
        if !through.contains(&binding.at) {
            for &operand in through {
                testimony.note_reader(operand, || Some((binding.at, text_of(view, value)?)));
            }
        }
    }

    /// Tells the operands that are being evaluated what the variable at `place` has given them.
    fn note_reading(&self, view: View<'_>, place: Span, finding: impl Fn() -> Finding) {
        for operand in view.all_awaited().take(FRAMES_WITH_EFFECTS) {
            self.note(view, Some(operand), |Passing { readings, .. }| {
                if readings.len() < READINGS_KEPT && readings.iter().all(|(at, _)| *at != place) {
                    readings.push((place, finding()));
                }
            });
        }
    }

    fn finding(
        &self,
        view: View<'_>,
        binding: Binding,
        scope: Scope,
        is_assignment: bool,
    ) -> Finding {
        let Binding { frame, value, at, .. } = binding;
        let home = match (frame != Env::GLOBAL).then(|| view.frame(frame)) {
            None => Home::Global,
            Some(Frame { is_block: true, .. }) => Home::Block(view.origin(frame)),
            Some(Frame { function, .. }) => {
                let call =
                    self.heap.frames.get(&frame).map(|(call, number)| (call.span(), *number));
                Home::Call(function.map(abbreviate).unwrap_or_default(), call)
            }
        };
        Finding {
            is_assignment,
            scope,
            home: (value.is_some() || is_assignment).then_some(home),
            value: value.and_then(|value| text_of(view, value)),
            last_assignment: self.last_change(binding).map(|change| change.at),
            reached_from: self.caller(at),
        }
    }
}
