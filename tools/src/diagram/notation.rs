//! Values and thunks written briefly, in the same way for a picture and for the sentence beside it.

use std::collections::VecDeque;

use kamin_core::observe::{Shape, ThunkNumber, View};
use kamin_core::{Datum, DatumKind, Env, Value, shorten};

const ATOM_CHARS: usize = 24;
const CODE_CHARS: usize = 90;
/// How many items of a list are written before `…`: in code, and where the list stands alone.
const ITEMS_IN_CODE: usize = 4;
const ITEMS_ALONE: usize = 8;
/// Lists inside lists are written to this depth.
const NESTING: usize = 2;

/// In a thunk's code, this stands for a list that cannot be written whole. A picture puts a letter there.
pub(crate) const LIST: char = '\u{fffc}';

/// The thunk that `value` is, or that it wraps if it is a promise. Anything else is given as it is.
pub(crate) fn unwrapped(view: View<'_>, value: Value) -> Value {
    view.promised(value).unwrap_or(value)
}

/// What `value` has come to, if it is a thunk or a promise that has been forced.
pub(crate) fn settled(view: View<'_>, value: Value) -> Value {
    let result = |thunk| match view.shape(thunk) {
        Shape::Thunk { value: Some(result), .. } => result,
        _ => thunk,
    };
    // A thunk can give a promise.
    result(unwrapped(view, result(value)))
}

/// The first few thunks with no value yet that `value` is, or has in it.
pub(crate) fn thunks_in(view: View<'_>, value: Value) -> Vec<Value> {
    let (mut thunks, mut unvisited) = (Vec::new(), VecDeque::from([value]));
    for _ in 0..2 * ITEMS_ALONE * ITEMS_ALONE {
        let Some(value) = unvisited.pop_front().map(|value| settled(view, value)) else { break };
        match view.shape(value) {
            Shape::Pair(head, tail) => unvisited.extend([head, tail]),
            Shape::Thunk { .. } => thunks.push(value),
            _ => {}
        }
    }
    thunks
}

/// Such as `#7`.
pub(crate) fn numbered(ThunkNumber(number): ThunkNumber) -> String {
    format!("#{number}")
}

/// Some text, and what it names without saying what is in it.
#[derive(Default)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) thunks: Vec<Value>,
    /// One for each [`LIST`].
    pub(crate) lists: Vec<Value>,
    /// Whether it says all that there is to say: nothing is left out, or is only named.
    pub(crate) is_whole: bool,
}

/// `value` on its own. A thunk is its number, and `…` stands for the rest of a list.
pub(crate) fn value(view: View<'_>, value: Value) -> Written {
    let mut writer = Writer::new(view, ITEMS_ALONE);
    writer.value(value, NESTING);
    writer.written
}

/// `value` as it would stand in a program.
pub(crate) fn operand(view: View<'_>, value: Value) -> String {
    let mut writer = Writer::new(view, ITEMS_IN_CODE);
    writer.operand(value);
    writer.written.text
}

/// `expr` with the values of the local variables of `env` put in.
pub(crate) fn code(view: View<'_>, expr: &Datum, env: Option<Env>) -> Written {
    let locals = env.map(|env| view.locals_in(expr, env)).unwrap_or_default();
    let known = |name: &Datum| {
        let is_this = |at, symbol| at == name.span() && name.as_symbol() == Some(view.name(symbol));
        let value = locals.iter().find(|local| is_this(local.at, local.name))?.value?;
        // An object, or a function with no name, is better known by its variable than by how it prints.
        let is_telling = match view.shape(settled(view, value)) {
            Shape::Atom | Shape::Pair(..) => true,
            Shape::Thunk { .. } => view.thunk_number(settled(view, value)).is_some(),
            _ => view.function_name(settled(view, value)).is_some(),
        };
        is_telling.then_some(value)
    };
    let mut writer = Writer::new(view, ITEMS_IN_CODE);
    // A value alone would look like a thunk that had been forced.
    if let Some(name) = expr.as_symbol().filter(|_| known(expr).is_some()) {
        writer.push(&format!("{name}="));
    }
    writer.code(expr, &known);
    Written { text: shorten(writer.written.text, CODE_CHARS), ..writer.written }
}

struct Writer<'a> {
    view: View<'a>,
    most_items: usize,
    written: Written,
}

impl<'a> Writer<'a> {
    fn new(view: View<'a>, most_items: usize) -> Self {
        Self { view, most_items, written: Written { is_whole: true, ..Written::default() } }
    }

    fn push(&mut self, text: &str) {
        self.written.text += &text.replace(LIST, "\u{fffd}");
    }

    /// Adds text that stands for more than it says.
    fn hint(&mut self, text: &str) {
        self.written.is_whole = false;
        self.push(text);
    }

    /// It recurses no deeper than a line is long, since each level writes a bracket.
    fn code(&mut self, expr: &Datum, known: &dyn Fn(&Datum) -> Option<Value>) {
        match (expr.kind(), known(expr)) {
            (_, Some(list)) if self.is_unwritable_list(list) => {
                self.written.lists.push(settled(self.view, list));
                self.written.text.push(LIST);
            }
            (_, Some(value)) => self.operand(value),
            (DatumKind::List(items), _) => {
                self.push("(");
                for (index, item) in items.iter().enumerate() {
                    if self.written.text.chars().count() > CODE_CHARS {
                        return;
                    }
                    self.push(if index > 0 { " " } else { "" });
                    self.code(item, known);
                }
                self.push(")");
            }
            _ => self.push(&shorten(expr, CODE_CHARS)),
        }
    }

    fn is_unwritable_list(&self, value: Value) -> bool {
        let mut trial = Self::new(self.view, self.most_items);
        trial.operand(value);
        settled(self.view, value).is_pair() && !trial.written.is_whole
    }

    fn operand(&mut self, value: Value) {
        let value = settled(self.view, value);
        self.push(if self.view.needs_quote(value) { "'" } else { "" });
        self.value(value, 1);
    }

    fn value(&mut self, value: Value, nesting: usize) {
        let (view, value) = (self.view, settled(self.view, value));
        match view.shape(value) {
            Shape::Pair(..) if nesting == 0 => self.hint("(…)"),
            Shape::Pair(..) => self.list(value, nesting),
            Shape::Thunk { .. } if let Some(number) = view.thunk_number(value) => {
                self.written.thunks.push(value);
                self.hint(&numbered(number));
            }
            Shape::Thunk { expr, .. } => self.hint(&shorten(expr, ATOM_CHARS)),
            Shape::Closure { .. } | Shape::Builtin => {
                self.hint(&shorten(view.function_name(value).unwrap_or("function"), ATOM_CHARS));
            }
            Shape::Atom => {
                let text = view.show(value, ATOM_CHARS);
                if text.ends_with('…') { self.hint(&text) } else { self.push(&text) }
            }
            _ => self.hint(&view.show(value, ATOM_CHARS)),
        }
    }

    fn list(&mut self, mut rest: Value, nesting: usize) {
        self.push("(");
        let start = self.written.text.len();
        for count in 0.. {
            let has_room = count < self.most_items && self.written.text.len() - start < ATOM_CHARS;
            match self.view.shape(rest) {
                Shape::Pair(head, tail) if has_room => {
                    self.push(if count > 0 { " " } else { "" });
                    self.value(head, nesting - 1);
                    rest = settled(self.view, tail);
                    continue;
                }
                Shape::Pair(..) | Shape::Thunk { .. } => self.hint(" …"),
                _ if rest == Value::NIL => {}
                _ => {
                    self.push(" . ");
                    self.value(rest, 0);
                }
            }
            break;
        }
        self.push(")");
    }
}
