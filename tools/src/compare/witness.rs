//! Notes what each variable held when it was read, and how it came to.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use kamin_core::observe::{Binding, Event, Observer, Shape, View};
use kamin_core::{Env, Result, Role, Span, Value, abbreviate};

/// Watching is slow, and columns that differ have nearly always begun to by then.
const STEPS_WATCHED: u64 = 500_000;
const READS_KEPT_AT_A_PLACE: usize = 50;
const VALUE_CHARS: usize = 40;

/// Where a variable lives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Home {
    Global,
    /// The frame of this function.
    Call(String),
    /// The frame of this kind of block, in this function.
    Block(String, Option<String>),
}

impl Home {
    fn of(view: View<'_>, frame: Env) -> Self {
        if frame == Env::GLOBAL {
            return Self::Global;
        }
        let frame = view.frame(frame);
        let name = frame.function.map(abbreviate).unwrap_or_default();
        if frame.is_block {
            Self::Block(name, frame.within.map(abbreviate))
        } else {
            Self::Call(name)
        }
    }
}

/// A change to a variable or a cell.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) at: Span,
    pub(super) is_definition: bool,
    value: String,
}

pub(super) struct Read {
    pub(super) name: String,
    /// How many reads of the row came before.
    pub(super) order: usize,
    /// `None` if the variable was unknown.
    pub(super) value: Option<String>,
    pub(super) is_built_in: bool,
    pub(super) home: Home,
    pub(super) change: Option<Change>,
    /// For a value that has parts, the last assignment to any cell.
    pub(super) cell_change: Option<Span>,
}

/// What one column has seen. The reads are those of the current row.
#[derive(Default)]
pub(crate) struct Testimony {
    /// `None` stands for a read of something that had no value yet.
    pub(super) reads: HashMap<Span, Vec<Option<Read>>>,
    count: usize,
    changes: HashMap<Home, HashMap<String, Change>>,
    cell_change: Option<Span>,
}

pub(super) struct Witness {
    testimony: Rc<RefCell<Testimony>>,
    steps: u64,
}

impl Witness {
    /// A witness for the next row.
    pub(super) fn new(testimony: &Rc<RefCell<Testimony>>) -> Self {
        testimony.borrow_mut().reads.clear();
        Self { testimony: testimony.clone(), steps: 0 }
    }
}

impl Observer for Witness {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        let testimony = &mut *self.testimony.borrow_mut();
        match event {
            Event::Read(binding) => testimony.read(view, binding),
            Event::Assign(binding) => testimony.change(view, binding, false),
            Event::Define(binding) => testimony.change(view, binding, true),
            // Frames are known only by their function, so a new one must not inherit a past.
            Event::Call if testimony.changes.len() > 1 => {
                let called = view.frame(view.env()).function;
                testimony.changes.retain(|home, _| match home {
                    Home::Call(name) | Home::Block(_, Some(name)) => Some(name.as_str()) != called,
                    _ => true,
                });
            }
            Event::Step => {
                self.steps += 1;
                let role =
                    view.application().and_then(|(function, _)| view.builtin(function)?.role());
                if role == Some(Role::Mutates) {
                    testimony.cell_change = view.exp().map(|call| call.span());
                }
                if self.steps == STEPS_WATCHED {
                    *testimony = Testimony {
                        reads: std::mem::take(&mut testimony.reads),
                        ..Testimony::default()
                    };
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.steps >= STEPS_WATCHED
    }
}

impl Testimony {
    fn read(&mut self, view: View<'_>, binding: Binding) {
        let reads = self.reads.entry(binding.at).or_default();
        if reads.len() >= READS_KEPT_AT_A_PLACE {
            return;
        }
        if binding
            .value
            .is_some_and(|value| matches!(view.shape(value), Shape::Thunk { value: None, .. }))
        {
            return reads.push(None);
        }
        let (name, home) = (view.name(binding.name), Home::of(view, binding.frame));
        let value = binding.value.map(|value| view.show(value, VALUE_CHARS));
        let cell_change =
            self.cell_change.filter(|_| binding.value.is_some_and(|value| has_parts(view, value)));
        let change = self.changes.get(&home).and_then(|changes| changes.get(name));
        let change = change.filter(|change| Some(&change.value) == value.as_ref()).cloned();
        self.count += 1;
        reads.push(Some(Read {
            name: abbreviate(name),
            order: self.count,
            value,
            is_built_in: binding.value.is_some_and(Value::is_builtin),
            home,
            change,
            cell_change,
        }));
    }

    fn change(&mut self, view: View<'_>, binding: Binding, is_definition: bool) {
        let value = binding.value.map(|value| view.show(value, VALUE_CHARS)).unwrap_or_default();
        self.changes.entry(Home::Global).or_default();
        let changes = self.changes.entry(Home::of(view, binding.frame)).or_default();
        changes.insert(
            view.name(binding.name).to_owned(),
            Change { at: binding.at, is_definition, value },
        );
    }
}

fn has_parts(view: View<'_>, value: Value) -> bool {
    matches!(view.shape(value), Shape::Cell(_) | Shape::Pair(..) | Shape::Object(_))
}
