//! Values that have parts still to be computed.

use std::collections::HashSet;

use kamin_core::Value;
use kamin_core::observe::{Shape, View};

/// How many cells are forced for someone who wants to see a lazy value, and has not said how much.
pub const CELLS_SHOWN: u32 = 20;
/// Past this many parts, nobody is reading.
const MAX_PARTS: usize = 10_000;

/// Whether `value` prints with a `...` in it.
pub(crate) fn has_unforced_part(view: View<'_>, value: Value) -> bool {
    let (mut unvisited, mut seen) = (vec![value], HashSet::new());
    while let Some(part) = unvisited.pop().filter(|_| seen.len() < MAX_PARTS) {
        match view.shape(part) {
            Shape::Thunk { value: None, .. } => return true,
            Shape::Thunk { value: Some(inner), .. } | Shape::Cell(inner) if seen.insert(part) => {
                unvisited.push(inner)
            }
            Shape::Pair(head, tail) if seen.insert(part) => unvisited.extend([tail, head]),
            _ => {}
        }
    }
    false
}
