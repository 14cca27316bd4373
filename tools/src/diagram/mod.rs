//! Environment diagrams.

pub(crate) mod graph;

use kamin_core::observe::View;
use kamin_core::{Env, Value};

pub(crate) use self::graph::{Places, Subject, draw};

/// The most boxes in a diagram that stands alone.
const MAX_BOXES: usize = 100;

/// An SVG document of the global frame, and of the last `result` if it has no name.
pub fn of_globals(view: View<'_>, result: Option<Value>) -> String {
    let globals = view.frame(Env::GLOBAL).bindings;
    let result = result.filter(|&result| globals.iter().all(|&(_, value)| value != result));
    let values = result.map(|result| ("result", result)).into_iter().collect();
    let subject =
        Subject { frames: Vec::new(), values, shows_forced_thunks: false, max_boxes: MAX_BOXES };
    draw(view, &subject, &mut Places::default()).join("\n")
}
