//! Walks over a value, to make a term of it or to print it. That forces nothing, and keeps its own stack.
//!
//! A program's own output goes straight from the heap to text, since it may be far too large for a term.

use std::fmt::{self, Formatter};
use std::hash::{DefaultHasher, Hasher};
use std::mem;

use crate::error::BRIEF;
use crate::heap::{AddressSet, BoxKind, Half, write_object};
use crate::machine::Machine;
use crate::observe::View;
use crate::syntax::{Builder, Term, TermKind};
use crate::{Heap, Value, shorten};

/// How a dialect writes a value that it does not leave to the usual way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Spelling {
    /// As this text.
    Text(String),
    /// As these values, with spaces between, inside these brackets.
    Group(&'static str, Vec<Value>, &'static str),
    /// As the [fields](Heap::fields) of the object, likewise. They are not copied.
    Fields(&'static str, &'static str),
    /// As a stream: the heads of a chain of pairs, in curly brackets. The function gives what follows
    /// one of the pairs, and `None` for anything else. Unless the chain ends in `()`, `...` comes last.
    Stream(fn(&Heap, Value) -> Option<Value>),
}

/// Chooses a value's [`Spelling`], if it has one. The flag asks for plain text rather than the value's
/// notation, such as a string without its quotes.
pub type Speller = fn(&Heap, View<'_>, Value, bool) -> Option<Spelling>;

/// A value whose start has been written. Data can be nested millions deep, so this is kept small.
enum Open {
    /// A list or a stream. `last` is the pair whose head was written last.
    Chain {
        first: Value,
        last: Value,
    },
    /// Stands above a list whose tail, which is not a list, is being written.
    DottedEnd,
    /// A cell or an object, and how many of its parts have been written.
    Parts {
        whole: Value,
        written: usize,
    },
    Group(Box<Group>),
}

struct Group {
    whole: Value,
    unwritten: std::vec::IntoIter<Value>,
    close: &'static str,
}

/// Whatever is told of a value's parts, in order. It fails when it wants no more.
trait Sink {
    fn open(&mut self, kind: TermKind) -> fmt::Result;
    /// The next part is what the open list ends in.
    fn dot(&mut self, is_thunk: bool) -> fmt::Result;
    fn close(&mut self, bracket: &str) -> fmt::Result;
    fn atom(&mut self, text: &dyn fmt::Display) -> fmt::Result;
    /// A thunk, or a cycle.
    fn mark(&mut self, kind: TermKind, text: &str) -> fmt::Result;
}

/// Prints in parentheses.
struct Printing<'a, 'f> {
    out: &'a mut Formatter<'f>,
    /// What goes before the next part.
    gap: &'static str,
    refuses_thunks: bool,
}

impl<'a, 'f> Printing<'a, 'f> {
    fn to(out: &'a mut Formatter<'f>) -> Self {
        Self { out, gap: "", refuses_thunks: false }
    }
}

impl Sink for Printing<'_, '_> {
    fn open(&mut self, kind: TermKind) -> fmt::Result {
        self.out.write_str(mem::take(&mut self.gap))?;
        self.out.write_str(if let TermKind::Group(open, _) = kind { open } else { "(" })
    }

    fn dot(&mut self, is_thunk: bool) -> fmt::Result {
        self.gap = if is_thunk { " " } else { " . " };
        Ok(())
    }

    fn close(&mut self, bracket: &str) -> fmt::Result {
        self.gap = " ";
        self.out.write_str(bracket)
    }

    fn atom(&mut self, text: &dyn fmt::Display) -> fmt::Result {
        self.out.write_str(mem::replace(&mut self.gap, " "))?;
        text.fmt(self.out)
    }

    fn mark(&mut self, kind: TermKind, text: &str) -> fmt::Result {
        if self.refuses_thunks && kind == TermKind::Thunk {
            Err(fmt::Error)
        } else {
            self.atom(&text)
        }
    }
}

/// Makes a term, whose atoms have at most so many characters.
struct Reading(Builder, usize);

impl Reading {
    fn room(&self) -> fmt::Result {
        if self.0.is_full() { Err(fmt::Error) } else { Ok(()) }
    }
}

impl Sink for Reading {
    fn open(&mut self, kind: TermKind) -> fmt::Result {
        self.room().map(|()| self.0.open(kind, None))
    }

    fn dot(&mut self, _: bool) -> fmt::Result {
        self.room().map(|()| self.0.dot())
    }

    fn close(&mut self, _: &str) -> fmt::Result {
        self.0.close();
        Ok(())
    }

    fn atom(&mut self, text: &dyn fmt::Display) -> fmt::Result {
        self.room()?;
        let text = shorten(text, self.1);
        // Many long atoms use up the room, as many short ones do.
        self.0.use_room(text.len() / 2);
        self.0.add(TermKind::Atom(text.into()).into());
        Ok(())
    }

    fn mark(&mut self, kind: TermKind, _: &str) -> fmt::Result {
        self.room().map(|()| self.0.add(kind.into()))
    }
}

/// Hashes text, up to so many bytes.
struct Hashing(DefaultHasher, usize);

impl fmt::Write for Hashing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.1 = self.1.checked_sub(text.len()).ok_or(fmt::Error)?;
        self.0.write(text.as_bytes());
        Ok(())
    }
}

/// The walk over one value.
struct Walk<'a, S> {
    machine: &'a Machine,
    sink: &'a mut S,
    manner: Manner,
    opened: Vec<Open>,
    /// The values that the walk is inside. Meeting one again is a cycle.
    path: AddressSet,
}

/// How values are to be written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Manner {
    /// A number with more digits than this is only described.
    pub(crate) max_digits: usize,
    /// See [`Speller`].
    pub(crate) is_plain: bool,
    /// Whether a promise is written with what it holds.
    pub(crate) opens_promises: bool,
    /// Whether to go round a cycle for as long as the sink takes more.
    pub(crate) unrolls_cycles: bool,
}

impl Manner {
    /// With nothing left out.
    pub(crate) const WHOLE: Self = Self {
        max_digits: usize::MAX,
        is_plain: false,
        opens_promises: true,
        unrolls_cycles: false,
    };
}

/// The value to start on next, or `None` to go on with the innermost that is open.
type Next = std::result::Result<Option<Value>, fmt::Error>;

const LIST: TermKind = TermKind::List { is_dotted: false };

impl<S: Sink> Walk<'_, S> {
    fn spelling(&self, value: Value) -> Option<Spelling> {
        let Machine { heap, program, .. } = self.machine;
        if self.manner.opens_promises && heap.promised(value).is_some() {
            return Some(Spelling::Fields("#[promise ", "]"));
        }
        let (speller, view) = (program.top.speller, View::new(self.machine));
        let own = speller.and_then(|spell| spell(heap, view, value, self.manner.is_plain));
        own.or_else(|| heap.cell(value).map(|_| Spelling::Fields("var<", ">")))
    }

    /// Tells of an atom, or of the start of a value that has parts.
    fn start(&mut self, value: Value) -> Next {
        let (machine, max_digits) = (self.machine, self.manner.max_digits);
        let value = machine.heap.value_or_thunk(value);
        if self.path.contains(value) && !self.manner.unrolls_cycles {
            return self.sink.mark(TermKind::Cycle, "<cycle>").map(|()| None);
        } else if machine.heap.thunk(value).is_some() {
            return self.sink.mark(TermKind::Thunk, "...").map(|()| None);
        }
        let chain = Open::Chain { first: value, last: value };
        let (kind, open, first) = match (self.spelling(value), machine.heap.pair(value)) {
            (Some(Spelling::Text(text)), _) => return self.sink.atom(&text).map(|()| None),
            (Some(Spelling::Group(open, items, close)), _) => {
                let group = Group { whole: value, unwritten: items.into_iter(), close };
                (TermKind::Group(open, close), Open::Group(Box::new(group)), None)
            }
            (Some(Spelling::Fields(open, close)), _) => {
                (TermKind::Group(open, close), Open::Parts { whole: value, written: 0 }, None)
            }
            (Some(Spelling::Stream(_)), Some((head, _))) => (TermKind::STREAM, chain, Some(head)),
            (None, Some((head, _))) => (LIST, chain, Some(head)),
            _ if value == Value::NIL => {
                return self.sink.open(LIST).and(self.sink.close(")")).map(|()| None);
            }
            _ => {
                let text = fmt::from_fn(|out| machine.write_atom(value, max_digits, out));
                return self.sink.atom(&text).map(|()| None);
            }
        };
        self.sink.open(kind)?;
        self.opened.push(open);
        self.path.insert(value);
        Ok(first)
    }

    /// Goes on with `open`, which has been popped: it is pushed again unless it has ended.
    fn go_on(&mut self, open: Open) -> Next {
        let heap = &self.machine.heap;
        match open {
            Open::Chain { first, last } => self.go_on_with_chain(first, last),
            Open::DottedEnd => match self.opened.pop() {
                Some(Open::Chain { first, last }) => self.close_chain(first, last, ")"),
                _ => Ok(None),
            },
            Open::Parts { whole, written } => {
                let content = heap.cell(whole).filter(|_| written == 0);
                let part = content.or(heap.fields(whole).get(written).copied());
                if part.is_some() {
                    self.opened.push(Open::Parts { whole, written: written + 1 });
                } else if let Some(Spelling::Fields(_, close)) = self.spelling(whole) {
                    self.path.remove(whole);
                    self.sink.close(close)?;
                }
                Ok(part)
            }
            Open::Group(mut group) => {
                let item = group.unwritten.next();
                if item.is_some() {
                    self.opened.push(Open::Group(group));
                } else {
                    self.path.remove(group.whole);
                    self.sink.close(group.close)?;
                }
                Ok(item)
            }
        }
    }

    fn go_on_with_chain(&mut self, first: Value, last: Value) -> Next {
        let (tail, is_stream) = self.tail_of(last);
        let is_alike = tail.is_pair()
            && match self.spelling(tail) {
                Some(spelling) => is_stream && matches!(spelling, Spelling::Stream(_)),
                None => !is_stream,
            };
        if is_alike && (self.path.insert(tail) || self.manner.unrolls_cycles) {
            self.opened.push(Open::Chain { first, last: tail });
            return Ok(Some(self.machine.heap.half(tail, Half::Head)));
        }
        if tail == Value::NIL {
            self.close_chain(first, last, if is_stream { "}" } else { ")" })
        } else if is_stream {
            self.sink.mark(TermKind::Thunk, "...")?;
            self.close_chain(first, last, "}")
        } else {
            self.opened.extend([Open::Chain { first, last }, Open::DottedEnd]);
            self.sink.dot(self.machine.heap.thunk(tail).is_some()).map(|()| Some(tail))
        }
    }

    /// What follows `pair`, and whether that is as a stream.
    fn tail_of(&self, pair: Value) -> (Value, bool) {
        let heap = &self.machine.heap;
        match self.spelling(pair) {
            Some(Spelling::Stream(next)) => (next(heap, pair).unwrap_or(Value::NIL), true),
            _ => (heap.value_or_thunk(heap.half(pair, Half::Tail)), false),
        }
    }

    /// Ends a chain, and takes its pairs off the path.
    fn close_chain(&mut self, mut pair: Value, last: Value, bracket: &str) -> Next {
        while pair != last {
            self.path.remove(pair);
            pair = self.tail_of(pair).0;
        }
        self.path.remove(last);
        self.sink.close(bracket).map(|()| None)
    }
}

impl Machine {
    fn walk(&self, value: Value, manner: Manner, sink: &mut impl Sink) -> fmt::Result {
        let (opened, path) = Default::default();
        let (mut walk, mut next) =
            (Walk { machine: self, sink, manner, opened, path }, Some(value));
        loop {
            next = match next {
                Some(value) => walk.start(value)?,
                None if let Some(open) = walk.opened.pop() => walk.go_on(open)?,
                None => return Ok(()),
            };
        }
    }

    /// As much of `value` as `chars` characters could show.
    pub(crate) fn term_of(&self, value: Value, chars: usize, manner: Manner) -> Term {
        let mut reading = Reading(Builder::for_chars(chars), chars);
        // It fails only for want of room, and the term then ends in a cut.
        let _ = self.walk(
            value,
            Manner { max_digits: manner.max_digits.max(chars).max(BRIEF), ..manner },
            &mut reading,
        );
        reading.0.finish()
    }

    /// The start of what `value` prints as. It makes no term, so a running program can afford it.
    pub(crate) fn start_of_print(&self, value: Value) -> String {
        let manner = Manner { max_digits: BRIEF, ..Manner::default() };
        shorten(fmt::from_fn(|out| self.walk(value, manner, &mut Printing::to(out))), BRIEF)
    }

    /// Writes the whole of `value`, as a program's output.
    pub(crate) fn write_value(
        &self,
        value: Value,
        is_plain: bool,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        let (manner, language) = (
            Manner { max_digits: usize::MAX, is_plain, ..Manner::default() },
            self.program.top.language(),
        );
        if language.has_parentheses() {
            return self.walk(value, manner, &mut Printing::to(out));
        }
        let chars = self.memory_limit() / (4 * size_of::<Term>());
        out.write_str(&language.write(&self.term_of(value, chars, manner), chars))
    }

    /// A hash of all that `value` prints as, unless that is more than `max_bytes` or has a thunk in it.
    pub(crate) fn fingerprint(&self, value: Value, max_bytes: usize) -> Option<u64> {
        let mut hashing = Hashing(DefaultHasher::new(), max_bytes);
        let text = fmt::from_fn(|out| {
            self.walk(
                value,
                Manner::WHOLE,
                &mut Printing { refuses_thunks: true, ..Printing::to(out) },
            )
        });
        fmt::write(&mut hashing, format_args!("{text}")).ok().map(|()| hashing.0.finish())
    }

    fn write_atom(&self, value: Value, max_digits: usize, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(n) = value.as_small() {
            write!(out, "{n}")
        } else if let Some(symbol) = value.as_symbol() {
            out.write_str(self.program.top.name(symbol))
        } else if let Some(builtin) = value.as_builtin() {
            write!(out, "<primitive: {}>", self.program.top.builtin(builtin).name())
        } else if let Some(x) = self.heap.float(value) {
            write!(out, "{x:?}")
        } else if let Some(object) = self.heap.any_object(value) {
            write_object(object, max_digits, out)
        } else if value.is_closure() {
            out.write_str("<closure>")
        } else if self.heap.unbox(value, BoxKind::Continuation).is_some() {
            out.write_str("<continuation>")
        } else {
            out.write_str("()")
        }
    }

    /// `value` in at most `chars` characters, and `…` if there are more.
    pub(crate) fn show(&self, value: Value, chars: usize) -> String {
        self.program.top.language().write(&self.term_of(value, chars, Manner::default()), chars)
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        self.show(value, BRIEF)
    }
}
