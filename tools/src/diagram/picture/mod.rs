//! The picture of a state: the calls in one stack on the left, and lists in rows on the right.
//!
//! A thunk is written in the slot that holds it, and known elsewhere by its number. `stack` and `rows`
//! make a `sketch` of what to show, `layout` and `arrows` say where, and `svg` draws it.

mod arrows;
mod layout;
mod rows;
mod sketch;
mod stack;
mod svg;

use kamin_core::observe::{ThunkNumber, View};
use kamin_core::{Datum, Env, Symbol, Value};

/// What a picture is of, besides the global variables.
#[derive(Default)]
pub(crate) struct Subject {
    /// What the top-level form is doing, such as `waits: (+ 1 □)`.
    pub(crate) waiting: Option<String>,
    /// How many calls there are before those in `calls`.
    pub(crate) calls_left_out: usize,
    /// The outermost first.
    pub(crate) calls: Vec<Call>,
    /// Values that may be in no variable, each with a word for what it is.
    pub(crate) in_hand: Vec<(&'static str, Value)>,
    pub(crate) marks: Vec<Mark>,
    /// Whether it has a page to itself, and so has room for more.
    pub(crate) is_alone: bool,
}

/// A call of a function, the forcing of a thunk, or a block at the top level.
pub(crate) struct Call {
    pub(crate) title: Title,
    /// Its environment, unless that could not be kept.
    pub(crate) env: Option<Env>,
    /// The environment of the innermost block, such as a `let`, that it has entered.
    pub(crate) block: Option<Env>,
    pub(crate) waiting: Option<String>,
    /// Its value, if it has ended in the last step.
    pub(crate) result: Option<Value>,
}

pub(crate) enum Title {
    /// A function's name, and how many calls it has replaced by being called last.
    Function(String, u32),
    /// A call of a library's function, as the program wrote it.
    Library(String),
    Thunk(ThunkNumber, Option<Datum>),
}

/// Something that the sentence beside the picture speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    /// The newest frame, with its parameters.
    Call,
    /// A variable, with the [`id`](kamin_core::observe::Frame::id) of its frame.
    Variable(Env, Symbol),
    Thunk(Value),
    /// A value in hand.
    Value(Value),
}

/// The lines of an SVG document.
pub(crate) fn draw(view: View<'_>, subject: &Subject) -> Vec<String> {
    let sketch = sketch::Sketcher::new(view, subject).finish();
    svg::render(&sketch, &layout::arrange(&sketch))
}
