//! Diagrams of the calls that are under way, and of the data that they can reach.
//!
//! A `picture` writes down whatever can be written, and is for reading. The `graph` draws every pointer.

mod geometry;
pub(crate) mod graph;
pub(crate) mod notation;
pub(crate) mod picture;

use kamin_core::observe::View;
use kamin_core::{Env, Value};

/// The most boxes in a graph that stands alone.
const MAX_BOXES: usize = 100;

/// An SVG document of the global variables, and of the last `result` if it has no name.
pub fn of_globals(view: View<'_>, result: Option<Value>) -> String {
    let in_hand = unnamed(view, result);
    picture::draw(view, &picture::Subject { in_hand, is_alone: true, ..Default::default() })
        .join("\n")
}

/// The same as a full graph, with a box for each frame, pair, closure and thunk.
pub fn graph_of_globals(view: View<'_>, result: Option<Value>) -> String {
    let subject = graph::Subject {
        frames: Vec::new(),
        values: unnamed(view, result),
        shows_forced_thunks: false,
        max_boxes: MAX_BOXES,
    };
    graph::draw(view, &subject, &mut graph::Places::default()).join("\n")
}

fn unnamed(view: View<'_>, result: Option<Value>) -> Vec<(&'static str, Value)> {
    let globals = view.frame(Env::GLOBAL).bindings;
    let result = result.filter(|&result| globals.iter().all(|&(_, value)| value != result));
    result.map(|result| ("result", result)).into_iter().collect()
}
