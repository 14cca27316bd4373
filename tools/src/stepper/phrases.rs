//! Values, variables and code, in the words of the stepper's sentences. Code goes between backquotes.

use std::cell::RefCell;

use kamin_core::observe::{Shape, View};
use kamin_core::syntax::Term;
use kamin_core::{Datum, DatumKind, Env, Value, abbreviate, shorten};

use super::calls::{Calls, Kind};
use crate::diagram::notation::{self, numbered, settled};
use crate::text::listed;

const CODE_CHARS: usize = 40;
pub(super) const MOST_NAMED: usize = 6;

pub(super) fn code(text: impl std::fmt::Display) -> String {
    format!("`{}`", shorten(text, CODE_CHARS))
}

pub(super) fn expression(view: View<'_>, expr: &Datum) -> String {
    code(notation::plain_code(view, expr, CODE_CHARS))
}

/// The name of a variable or a function. A derived form may make up one that no program could write,
/// such as `the value`. That is not code, and is left as words.
pub(super) fn named(name: &str) -> String {
    if name.contains(' ') { abbreviate(name) } else { code(name.trim_matches(['(', ')'])) }
}

pub(super) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Whether a derived form has been rewritten to `datum`, so that the student never wrote it.
pub(super) fn is_made_up(datum: &Datum) -> bool {
    let operator = datum.as_list().and_then(<[Datum]>::first).unwrap_or(datum);
    matches!(operator.kind(), DatumKind::Builtin(..) | DatumKind::Lambda(_))
}

pub(super) fn thunk_name(view: View<'_>, thunk: Value) -> String {
    view.thunk_number(thunk)
        .map_or("a thunk".to_owned(), |number| format!("thunk {}", numbered(number)))
}

fn function_of(params: &[&str]) -> String {
    let names: Vec<String> = params.iter().take(MOST_NAMED).map(code).collect();
    match params.len() {
        0 => "a function with no parameters".to_owned(),
        1..=MOST_NAMED => format!("a function of {}", listed(&names)),
        count => format!("a function with {count} parameters"),
    }
}

/// A variable's name, and where it lives if that is not the current frame.
pub(super) fn variable(view: View<'_>, name: &str, frame: Env) -> String {
    let name = capitalised(&named(name));
    match view.env() {
        Env::GLOBAL if frame == Env::GLOBAL => name,
        _ if frame == Env::GLOBAL => format!("{name} at the top level"),
        current if view.innermost(current) == frame => name,
        _ if view.frame(frame).is_block => name,
        _ => match view.name_of_call(frame) {
            Some(function) => format!("{name} in the frame of {}", named(function)),
            None => format!("{name} in an outer frame"),
        },
    }
}

pub(super) fn callee(calls: &Calls, kind: Kind) -> String {
    match kind {
        Kind::Function(Some(name)) => named(calls.name(name)),
        _ => "the function".to_owned(),
    }
}

/// Puts values into words, and lists the thunks that it names, for the picture to mark.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub(super) view: View<'a>,
    pub(super) named: &'a RefCell<Vec<Value>>,
}

impl Words<'_> {
    fn thunk(self, thunk: Value) -> String {
        self.named.borrow_mut().push(thunk);
        thunk_name(self.view, thunk)
    }

    fn list(self, list: Value) -> String {
        let written = notation::value(self.view, list);
        self.named.borrow_mut().extend(written.thunks);
        written.text
    }

    pub(super) fn operand(self, value: Value) -> Term {
        let (term, thunks) = notation::operand(self.view, value);
        self.named.borrow_mut().extend(thunks);
        term
    }

    pub(super) fn describe(self, value: Value) -> String {
        let view = self.view;
        let value = settled(view, value);
        match view.shape(value) {
            Shape::Thunk { .. } if view.thunk_number(value).is_some() => self.thunk(value),
            Shape::Thunk { expr, .. } => format!("the caller's {}", expression(view, expr)),
            Shape::Closure { .. } | Shape::Builtin
                if let Some(name) = view.function_name(value) =>
            {
                format!("the function {}", named(name))
            }
            Shape::Closure { .. } => self.meaning(value),
            Shape::Pair(head, tail) if view.thunk_number(settled(view, tail)).is_some() => {
                format!(
                    "a list that starts with {}, and whose rest is {}",
                    self.item(head),
                    self.item(tail)
                )
            }
            Shape::Pair(..) => format!("the list `{}`", self.list(value)),
            _ if view.is_continuation(value) => "a continuation".to_owned(),
            _ => format!("`{}`", view.show(value, CODE_CHARS)),
        }
    }

    /// The same without looking into a list, so that it does not recurse.
    fn item(self, value: Value) -> String {
        let view = self.view;
        match settled(view, value) {
            list if list.is_pair() => format!("`{}`", self.list(list)),
            other => self.describe(other),
        }
    }

    /// Such as "`n` is `3` and `sum` is thunk #2", for the parameters of the current frame.
    pub(super) fn parameters(self) -> String {
        let view = self.view;
        let frame = view.frame(view.env());
        let parameters = frame.bindings.iter().take(frame.arity.min(MOST_NAMED));
        let binding = |&(name, value): &_| format!("{} is {}", named(name), self.item(value));
        let more = (frame.arity > MOST_NAMED).then(|| "so on".to_owned());
        listed(&parameters.map(binding).chain(more).collect::<Vec<_>>())
    }

    /// A function by its parameters, for where its name would say nothing new.
    pub(super) fn meaning(self, value: Value) -> String {
        let view = self.view;
        match view.shape(value) {
            Shape::Closure { .. } if view.has_hidden_code(value) => {
                "a function from a library".to_owned()
            }
            Shape::Closure { params, .. } => function_of(&params),
            _ => self.describe(value),
        }
    }

    /// `value`, or "true" or "false" if it is one of those and is about to be tested.
    pub(super) fn answer(self, value: Value) -> String {
        let view = self.view;
        match view.as_truth(value).filter(|_| view.awaits_test()) {
            Some(truth) => truth.to_string(),
            None => self.describe(value),
        }
    }

    /// What is said of the value of a call of the built-in `function`.
    pub(super) fn outcome(self, function: Value, value: Value) -> String {
        let view = self.view;
        let (is_predicate, is_data) = (view.is_predicate(function), view.gives_data(function));
        // In the book's languages false is `()` or 0, and only its use can tell which is meant.
        match view.as_truth(value) {
            Some(truth)
                if view.awaits_test() && (is_predicate || !view.is_integer(value)) && !is_data =>
            {
                format!("is {truth}")
            }
            Some(truth) if is_predicate => {
                format!("is {truth}, which is written {}", self.describe(value))
            }
            _ if value == Value::NIL && (is_data || view.as_truth(value).is_none()) => {
                "gives the empty list, `()`".to_owned()
            }
            Some(false) if value == Value::NIL => {
                "gives `()`, which is both false and the empty list".to_owned()
            }
            _ => format!("gives {}", self.describe(value)),
        }
    }
}
