//! Values and thunks written briefly, in the same way for a picture and for the sentence beside it.

use kamin_core::observe::{Shape, ThunkNumber, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, Env, Value, shorten};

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

/// The local frames in which a variable is looked for, from `env` outwards. A library's are left out.
pub(crate) fn frames_from(view: View<'_>, env: Option<Env>) -> impl Iterator<Item = Env> {
    let is_local = |&env: &Env| env != Env::GLOBAL;
    let parent = move |&env: &Env| view.frame(env).parent.filter(is_local);
    std::iter::successors(env.filter(is_local), parent)
        .filter(move |&env| !is_hidden_frame(view, env))
}

/// Whether the innermost frame of `env` is a library's, and is not to be shown.
pub(crate) fn is_hidden_frame(view: View<'_>, env: Env) -> bool {
    env != Env::GLOBAL && view.is_hidden(view.origin(view.innermost(env)))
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
    let term = writer.value(value, NESTING);
    writer.finish(&term, usize::MAX)
}

/// `value` as it would stand in a program, and the thunks that this names.
pub(crate) fn operand(view: View<'_>, value: Value) -> (Term, Vec<Value>) {
    let mut writer = Writer::new(view, ITEMS_IN_CODE);
    (writer.operand(value), writer.written.thunks)
}

/// `expr` as it was written, in at most `chars` characters. A library's code is only `…`.
pub(crate) fn plain_code(view: View<'_>, expr: &Datum, chars: usize) -> String {
    if view.is_hidden(expr.span()) {
        return view.language().write(&TermKind::Cut.into(), chars);
    }
    view.language().write_code(expr, chars)
}

/// `expr` with the values of the local variables of `env` put in.
pub(crate) fn code(view: View<'_>, expr: &Datum, env: Option<Env>) -> Written {
    if view.is_hidden(expr.span()) {
        return Written { text: plain_code(view, expr, CODE_CHARS), ..Written::default() };
    }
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
    // There is room for more terms than this many characters could show, so no more is lost by halving it.
    let term = Term::of_code(expr, CODE_CHARS / 2, |part| match known(part) {
        Some(value) => Some(writer.in_code(value)),
        None if part.as_list().is_some() => None,
        None => Some(writer.text(&view.language().write_code(part, CODE_CHARS))),
    });
    let mut written = writer.finish(&term, CODE_CHARS);
    // A value alone would look like a thunk that had been forced.
    if let Some(name) = expr.as_symbol().filter(|_| known(expr).is_some()) {
        written.text = shorten(format_args!("{name}={}", written.text), CODE_CHARS);
    }
    written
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

    fn finish(self, term: &Term, chars: usize) -> Written {
        Written { text: self.view.language().write(term, chars), ..self.written }
    }

    fn text(&self, text: &str) -> Term {
        Term::atom(text.replace(LIST, "\u{fffd}"))
    }

    /// Text that stands for more than it says.
    fn hint(&mut self, text: &str) -> Term {
        self.written.is_whole = false;
        self.text(text)
    }

    fn cut(&mut self) -> Term {
        self.written.is_whole = false;
        TermKind::Cut.into()
    }

    /// `value` as an operand, or [`LIST`] for a list that cannot be written whole.
    fn in_code(&mut self, value: Value) -> Term {
        let (mut trial, list) = (Self::new(self.view, self.most_items), settled(self.view, value));
        trial.operand(value);
        if list.is_pair() && !trial.written.is_whole {
            self.written.lists.push(list);
            return Term::atom(LIST.to_string());
        }
        self.operand(value)
    }

    fn operand(&mut self, value: Value) -> Term {
        let value = settled(self.view, value);
        let term = self.value(value, 1);
        if self.view.needs_quote(value) { Term::new(TermKind::Quote, [term]) } else { term }
    }

    fn value(&mut self, value: Value, nesting: usize) -> Term {
        let (view, value) = (self.view, settled(self.view, value));
        match view.shape(value) {
            Shape::Pair(..) => self.list(value, nesting),
            Shape::Thunk { .. } if let Some(number) = view.thunk_number(value) => {
                self.written.thunks.push(value);
                self.hint(&numbered(number))
            }
            Shape::Thunk { expr, .. } => self.hint(&plain_code(view, expr, ATOM_CHARS)),
            Shape::Closure { .. } | Shape::Builtin => {
                self.hint(&shorten(view.function_name(value).unwrap_or("function"), ATOM_CHARS))
            }
            Shape::Atom => {
                let atom =
                    view.language().lay_out(&view.term(value, ATOM_CHARS), ATOM_CHARS, usize::MAX);
                if atom.is_cut { self.hint(&atom.text) } else { self.text(&atom.text) }
            }
            _ => self.hint(&view.show(value, ATOM_CHARS)),
        }
    }

    fn list(&mut self, mut rest: Value, nesting: usize) -> Term {
        let (mut items, mut bytes) = (Vec::new(), 0);
        while let Shape::Pair(head, tail) = self.view.shape(rest)
            && nesting > 0
            && items.len() < self.most_items
            && bytes < ATOM_CHARS
        {
            let item = self.value(head, nesting - 1);
            bytes += self.view.language().write(&item, usize::MAX).len() + usize::from(bytes > 0);
            items.push(item);
            rest = settled(self.view, tail);
        }
        let is_cut = matches!(self.view.shape(rest), Shape::Pair(..) | Shape::Thunk { .. });
        let is_dotted = !is_cut && rest != Value::NIL;
        items.extend(is_cut.then(|| self.cut()));
        items.extend(is_dotted.then(|| self.value(rest, 0)));
        Term::new(TermKind::List { is_dotted }, items)
    }
}
