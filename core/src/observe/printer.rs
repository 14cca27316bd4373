//! Writes values as text. Printing forces nothing, and keeps its own stack.

use std::fmt::{self, Formatter};
use std::io::{self, Write};
use std::mem;

use crate::error::BRIEF;
use crate::heap::{AddressSet, BoxKind, Half, write_object};
use crate::machine::Machine;
use crate::observe::View;
use crate::{Error, Heap, Result, Value, shorten};

/// Output counts against the step limit at this rate. A small value whose parts are shared can take
/// very long to print.
const BYTES_PER_STEP: u64 = 16;
/// Each piece takes time, however short it is. So in a long text, each counts as at least this many bytes.
const BYTES_PER_PIECE: u64 = 8;
const LONG_BYTES: u64 = 256;
/// Finding a number's digits takes quadratic time, so a run of n digits counts as n²/this more bytes.
const SQUARED_DIGITS_PER_BYTE: u64 = 4000;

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

/// Writes one value.
struct Writer<'a, 'f> {
    machine: &'a Machine,
    out: &'a mut Formatter<'f>,
    max_digits: usize,
    is_plain: bool,
    opened: Vec<Open>,
    /// The values that are being written. Meeting one again is a cycle.
    path: AddressSet,
}

/// What to write next, or `None` to go on with the innermost value that is open.
type Next = std::result::Result<Option<Value>, fmt::Error>;

impl Writer<'_, '_> {
    fn spelling(&self, value: Value) -> Option<Spelling> {
        let machine = self.machine;
        let speller = machine.program.top.speller;
        let own = speller
            .and_then(|spell| spell(&machine.heap, View::new(machine), value, self.is_plain));
        own.or_else(|| machine.heap.cell(value).map(|_| Spelling::Fields("var<", ">")))
    }

    /// Writes an atom, or the start of a value that has parts.
    fn start(&mut self, value: Value) -> Next {
        let heap = &self.machine.heap;
        let value = heap.value_or_thunk(value);
        if self.path.contains(value) {
            return self.out.write_str("<cycle>").map(|()| None);
        }
        let chain = Open::Chain { first: value, last: value };
        let (bracket, open, first) = match (self.spelling(value), heap.pair(value)) {
            (Some(Spelling::Text(text)), _) => return self.out.write_str(&text).map(|()| None),
            (Some(Spelling::Group(bracket, items, close)), _) => {
                let mut unwritten = items.into_iter();
                let first = unwritten.next();
                (bracket, Open::Group(Box::new(Group { whole: value, unwritten, close })), first)
            }
            (Some(Spelling::Fields(bracket, _)), _) => {
                (bracket, Open::Parts { whole: value, written: 0 }, None)
            }
            (Some(Spelling::Stream(_)), Some((head, _))) => ("{", chain, Some(head)),
            (None, Some((head, _))) => ("(", chain, Some(head)),
            _ => return self.machine.write_atom(value, self.max_digits, self.out).map(|()| None),
        };
        self.out.write_str(bracket)?;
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
                    self.out.write_str(if written > 0 { " " } else { "" })?;
                } else if let Some(Spelling::Fields(_, close)) = self.spelling(whole) {
                    self.path.remove(whole);
                    self.out.write_str(close)?;
                }
                Ok(part)
            }
            Open::Group(mut group) => {
                let item = group.unwritten.next();
                if item.is_some() {
                    self.opened.push(Open::Group(group));
                    self.out.write_str(" ")?;
                } else {
                    self.path.remove(group.whole);
                    self.out.write_str(group.close)?;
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
        if is_alike && self.path.insert(tail) {
            self.opened.push(Open::Chain { first, last: tail });
            self.out.write_str(" ")?;
            return Ok(Some(self.machine.heap.half(tail, Half::Head)));
        }
        match (is_stream, tail == Value::NIL) {
            (true, true) => self.close_chain(first, last, "}"),
            (true, false) => self.close_chain(first, last, " ...}"),
            (false, true) => self.close_chain(first, last, ")"),
            (false, false) => {
                self.opened.extend([Open::Chain { first, last }, Open::DottedEnd]);
                let is_thunk = self.machine.heap.thunk(tail).is_some();
                self.out.write_str(if is_thunk { " " } else { " . " }).map(|()| Some(tail))
            }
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
        self.out.write_str(bracket).map(|()| None)
    }
}

impl Machine {
    /// Writes `value`. A number with more than `max_digits` is only described.
    pub(crate) fn write_value(
        &self,
        value: Value,
        max_digits: usize,
        is_plain: bool,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        let (opened, path) = Default::default();
        let mut writer = Writer { machine: self, out, max_digits, is_plain, opened, path };
        let mut next = Some(value);
        loop {
            next = match next {
                Some(value) => writer.start(value)?,
                None if let Some(open) = writer.opened.pop() => writer.go_on(open)?,
                None => return Ok(()),
            };
        }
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
        } else if self.heap.thunk(value).is_some() {
            out.write_str("...")
        } else {
            out.write_str("()")
        }
    }

    /// `value` in at most `chars` characters, and `…` if there are more.
    pub(crate) fn show(&self, value: Value, chars: usize) -> String {
        shorten(fmt::from_fn(|out| self.write_value(value, chars.max(BRIEF), false, out)), chars)
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        self.show(value, BRIEF)
    }

    /// Writes `value` on a line of the output, in the dialect's way.
    pub(crate) fn print(&mut self, value: Value) -> Result<()> {
        self.write_lines(|machine, out| {
            let printer = machine.program.top.printer;
            if let Some(result) = printer.and_then(|print| print(&machine.heap, value, out)) {
                return result;
            }
            machine.write_value(value, usize::MAX, false, out)?;
            out.write_str("\n")
        })
    }

    /// Sends what `text` writes to the output, and counts that as steps.
    pub(crate) fn write_lines(
        &mut self,
        text: impl Fn(&Machine, &mut Formatter<'_>) -> fmt::Result,
    ) -> Result<()> {
        self.tally_print();
        let mut output = mem::replace(&mut self.host.output, Box::new(io::sink()));
        let mut metered = Metered { machine: self, output: &mut *output, bytes: 0, error: None };
        let written =
            fmt::write(&mut metered, format_args!("{}", fmt::from_fn(|out| text(self, out))));
        let Metered { bytes, error, .. } = metered;
        (self.host.output, self.host.has_unflushed_output) = (output, true);
        self.accounts.stats.steps += bytes / BYTES_PER_STEP;
        if written.is_err() {
            self.host.output.write_all(b"\n")?;
            return Err(error.unwrap_or_else(|| Error::message("this value cannot be printed")));
        }
        Ok(())
    }
}

/// Passes text to the output until a limit or an interrupt stops it.
struct Metered<'a> {
    machine: &'a Machine,
    output: &'a mut dyn Write,
    bytes: u64,
    error: Option<Error>,
}

impl fmt::Write for Metered<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count() as u64;
        let least = if self.bytes > LONG_BYTES { BYTES_PER_PIECE } else { 0 };
        self.bytes += least.max(text.len() as u64) + digits * digits / SQUARED_DIGITS_PER_BYTE;
        let allowed = self
            .machine
            .check_budget(self.machine.accounts.stats.steps + self.bytes / BYTES_PER_STEP);
        allowed.and_then(|()| Ok(self.output.write_all(text.as_bytes())?)).map_err(|error| {
            self.error = Some(error);
            fmt::Error
        })
    }
}
