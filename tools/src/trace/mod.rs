//! Traces: observers that write what the machine does.

mod calls;
mod machine;
pub mod throttle;

use std::io::Write;

use kamin_core::observe::{Observer, Shape, View};
use kamin_core::{Env, Value, shorten};

pub(crate) use self::machine::registers;
use crate::throttle::{Screenful, Throttle};

/// What to trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trace {
    /// Calls and thunks.
    Calls,
    /// Every step.
    Machine,
}

impl Trace {
    /// Each trace, after its name and what it shows.
    pub const CHOICES: &[(&str, &str, Self)] = &[
        (
            "calls",
            "Calls and their results, and thunks being delayed, forced and reused",
            Self::Calls,
        ),
        (
            "machine",
            "Every step of the explicit-control evaluator, with its registers",
            Self::Machine,
        ),
    ];

    /// An observer that writes this trace to `out`.
    pub fn observer(
        self,
        out: impl Write + 'static,
        limit: Option<Screenful>,
    ) -> Box<dyn Observer> {
        let out = Throttle::new(out, limit);
        match self {
            Self::Calls => Box::new(calls::CallTrace::new(out)),
            Self::Machine => Box::new(machine::MachineTrace::new(out)),
        }
    }
}

/// How much of one value or expression a trace shows.
const SHOWN_CHARS: usize = 40;

/// The call that made `frame`, with the arguments in place of the operands: `(fact 3)`.
pub(crate) fn show_call(view: View<'_>, env: Env) -> String {
    let frame = view.frame(env);
    let arguments =
        frame.bindings.iter().take(frame.arity).map(|&(_, value)| show_argument(view, value));
    let words: Vec<String> =
        frame.function.map(kamin_core::abbreviate).into_iter().chain(arguments.take(12)).collect();
    format!("({})", words.join(" "))
}

/// The first `limit` of `arguments`, in parentheses.
pub(crate) fn show_arguments(view: View<'_>, arguments: &[Value], limit: usize) -> String {
    let shown: Vec<String> =
        arguments.iter().take(limit).map(|&value| show_argument(view, value)).collect();
    format!("({})", shown.join(" "))
}

/// A value, or for a thunk that has none yet what [`show_thunk`] gives.
fn show_argument(view: View<'_>, value: Value) -> String {
    match view.shape(value) {
        Shape::Thunk { value: None, .. } => show_thunk(view, value),
        _ => view.show(value, SHOWN_CHARS),
    }
}

/// A thunk's number and expression: `#2[(+ 1 2)]`.
fn show_thunk(view: View<'_>, thunk: Value) -> String {
    let number =
        view.thunk_number(thunk).map(|number| format!("#{}", number.0)).unwrap_or_default();
    match view.shape(thunk) {
        Shape::Thunk { expr, .. } => format!("{number}[{}]", shorten(expr, SHOWN_CHARS)),
        _ => view.show(thunk, SHOWN_CHARS),
    }
}
