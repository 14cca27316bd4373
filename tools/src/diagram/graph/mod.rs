//! The full graph: a box for every frame, pair, closure and thunk, and an arrow for every pointer.
//!
//! `boxes` says what to draw, `layout` and `route` where, and `svg` how.

mod boxes;
mod layout;
mod route;
mod svg;

use kamin_core::observe::View;

pub(crate) use self::boxes::Subject;
pub(crate) use self::layout::Places;

/// The lines of an SVG document.
pub(crate) fn draw(view: View<'_>, subject: &Subject, places: &mut Places) -> Vec<String> {
    let graph = boxes::build(view, subject);
    svg::render(&graph, &places.arrange(&graph.nodes))
}
