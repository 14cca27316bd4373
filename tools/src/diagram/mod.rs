//! Environment diagrams. `graph` says what to draw, `layout` where, and `svg` how.

mod graph;
mod layout;
mod svg;

use kamin_core::observe::View;
use kamin_core::{Env, Value};

pub(crate) use self::graph::Subject;
pub(crate) use self::svg::{Picture, STYLE};

/// The most boxes in a diagram that stands alone.
const MAX_BOXES: usize = 100;

pub(crate) fn draw(view: View<'_>, subject: &Subject) -> Picture {
    svg::render(&layout::arrange(graph::build(view, subject)))
}

/// An SVG document of the global frame, and of the last `result` if it has no name.
pub fn of_globals(view: View<'_>, result: Option<Value>) -> String {
    let globals = view.frame(Env::GLOBAL).bindings;
    let result = result.filter(|&result| globals.iter().all(|&(_, value)| value != result));
    let subject =
        Subject { current: None, frames: vec![Env::GLOBAL], value: result, max_boxes: MAX_BOXES };
    draw(view, &subject).to_document()
}
