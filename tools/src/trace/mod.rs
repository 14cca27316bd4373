//! Traces: observers that write what the machine does.

mod calls;
mod machine;
pub mod throttle;

use std::io::Write;

use kamin_core::observe::{Observer, Shape, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, Env, Value};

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

/// The most arguments of one call that a trace shows.
const SHOWN_ARGUMENTS: usize = 12;

/// The call that made the frame of `env`, with the arguments in place of the operands: `(fact 3)`.
fn show_call(view: View<'_>, env: Env) -> String {
    let frame = view.frame(env);
    let mut arguments: Vec<Value> =
        frame.bindings.iter().take(frame.arity).map(|&(_, value)| value).collect();
    if let Some(mut rest) = arguments.pop_if(|_| frame.has_rest) {
        while let Shape::Pair(head, tail) = view.shape(rest)
            && arguments.len() <= SHOWN_ARGUMENTS
        {
            arguments.push(head);
            rest = tail;
        }
    }
    let name = kamin_core::abbreviate(frame.function.unwrap_or_default());
    view.language().write(&Term::call(&name, argument_terms(view, &arguments)), usize::MAX)
}

/// `arguments` as a list.
fn show_arguments(view: View<'_>, arguments: &[Value]) -> String {
    let list = Term::new(TermKind::List { is_dotted: false }, argument_terms(view, arguments));
    view.language().write(&list, usize::MAX)
}

fn argument_terms(view: View<'_>, arguments: &[Value]) -> impl Iterator<Item = Term> {
    let shown = arguments.iter().take(SHOWN_ARGUMENTS);
    let shown = shown.map(move |&value| Term::atom(show_argument(view, value)));
    shown.chain((arguments.len() > SHOWN_ARGUMENTS).then(|| TermKind::Cut.into()))
}

fn show_code(view: View<'_>, code: &Datum) -> String {
    view.language().write_code(code, SHOWN_CHARS)
}

/// A value, or for a thunk that has none yet what [`show_thunk`] gives.
fn show_argument(view: View<'_>, value: Value) -> String {
    match view.shape(value) {
        Shape::Thunk { value: None, .. } if !view.has_hidden_code(value) => show_thunk(view, value),
        _ => view.show(value, SHOWN_CHARS),
    }
}

/// A thunk's number and expression: `#2[(+ 1 2)]`.
fn show_thunk(view: View<'_>, thunk: Value) -> String {
    let number =
        view.thunk_number(thunk).map(|number| format!("#{}", number.0)).unwrap_or_default();
    match view.shape(thunk) {
        Shape::Thunk { expr, .. } => format!("{number}[{}]", show_code(view, expr)),
        _ => view.show(thunk, SHOWN_CHARS),
    }
}
