//! Writes values as text. Printing forces nothing, and keeps its own stack.

use std::fmt::{self, Formatter};
use std::io::{self, Write};
use std::mem;

use num_bigint::BigInt;

use crate::error::BRIEF;
use crate::heap::{AddressSet, BoxKind, Half};
use crate::machine::Machine;
use crate::observe::View;
use crate::{Error, Heap, Result, Value, shorten};

/// Output counts against the step limit at this rate, since a small value can print endlessly.
const BYTES_PER_STEP: u64 = 16;

/// How a dialect writes a value that it does not leave to the usual way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Spelling {
    /// As this text.
    Text(String),
    /// As these values, with spaces between, inside these brackets.
    Group(&'static str, Vec<Value>, &'static str),
}

/// Chooses a value's [`Spelling`], if it has one. The flag asks for plain text rather than the value's
/// notation, such as a string without its quotes.
pub type Speller = fn(&Heap, View<'_>, Value, bool) -> Option<Spelling>;

/// A value whose start has been written.
enum Open {
    /// `last` is the pair whose head was written last.
    List {
        first: Value,
        last: Value,
    },
    /// Stands above a list whose tail, which is not a list, is being written.
    DottedEnd,
    Group(Box<Group>),
}

struct Group {
    whole: Value,
    unwritten: std::vec::IntoIter<Value>,
    close: &'static str,
}

impl Machine {
    /// Writes `value`. An integer with more than `max_digits` is only described.
    pub(crate) fn write_value(
        &self,
        value: Value,
        max_digits: usize,
        is_plain: bool,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        // `path` has the values that are being printed. Meeting one again is a cycle.
        let (mut opened, mut path) = (Vec::new(), AddressSet::default());
        let mut next = Some(value);
        loop {
            while let Some(value) = next.take().map(|value| self.heap.settled(value)) {
                if path.contains(value) {
                    out.write_str("<cycle>")?;
                    continue;
                }
                match (self.spelling(value, is_plain), self.heap.pair(value)) {
                    (Some(Spelling::Text(text)), _) => out.write_str(&text)?,
                    (Some(Spelling::Group(open, items, close)), _) => {
                        out.write_str(open)?;
                        let mut unwritten = items.into_iter();
                        next = unwritten.next();
                        opened.push(Open::Group(Box::new(Group {
                            whole: value,
                            unwritten,
                            close,
                        })));
                        path.insert(value);
                    }
                    (None, Some((head, _))) => {
                        out.write_str("(")?;
                        opened.push(Open::List { first: value, last: value });
                        next = Some(head);
                        path.insert(value);
                    }
                    (None, None) => self.write_atom(value, max_digits, out)?,
                }
            }
            let is_ended = opened.pop_if(|open| matches!(open, Open::DottedEnd)).is_some();
            match opened.last_mut() {
                Some(Open::Group(group)) => {
                    next = group.unwritten.next();
                    out.write_str(if next.is_some() { " " } else { group.close })?;
                    if next.is_none() {
                        path.remove(group.whole);
                        opened.pop();
                    }
                }
                Some(Open::List { first, last }) => match self
                    .tail_of(*last)
                    .filter(|&tail| tail != Value::NIL && !is_ended)
                {
                    Some(tail)
                        if tail.is_pair()
                            && self.spelling(tail, is_plain).is_none()
                            && path.insert(tail) =>
                    {
                        out.write_str(" ")?;
                        (*last, next) = (tail, Some(self.heap.half(tail, Half::Head)));
                    }
                    Some(tail) => {
                        out.write_str(if self.heap.thunk(tail).is_some() { " " } else { " . " })?;
                        opened.push(Open::DottedEnd);
                        next = Some(tail);
                    }
                    None => {
                        out.write_str(")")?;
                        self.leave(*first, *last, &mut path);
                        opened.pop();
                    }
                },
                _ => return Ok(()),
            }
        }
    }

    fn spelling(&self, value: Value, is_plain: bool) -> Option<Spelling> {
        let own = self
            .top
            .speller
            .and_then(|speller| speller(&self.heap, View::new(self), value, is_plain));
        own.or_else(|| Some(Spelling::Group("var<", vec![self.heap.cell(value)?], ">")))
    }

    fn tail_of(&self, value: Value) -> Option<Value> {
        self.heap.pair(value).map(|(_, tail)| self.heap.settled(tail))
    }

    /// Takes the pairs from `first` to `last` off the path.
    fn leave(&self, first: Value, last: Value, path: &mut AddressSet) {
        let next = |&pair: &Value| self.tail_of(pair).filter(|_| pair != last);
        std::iter::successors(Some(first), next).for_each(|pair| path.remove(pair));
    }

    fn write_atom(&self, value: Value, max_digits: usize, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(n) = value.as_small() {
            write!(out, "{n}")
        } else if let Some(symbol) = value.as_symbol() {
            out.write_str(self.top.name(symbol))
        } else if let Some(builtin) = value.as_builtin() {
            write!(out, "<primitive: {}>", self.top.builtin(builtin).name())
        } else if let Some(n) =
            self.heap.object::<BigInt>(value).filter(|n| n.bits() / 4 > max_digits as u64)
        {
            write!(out, "<integer of {} bits>", n.bits())
        } else if let Some(object) = self.heap.any_object(value) {
            write!(out, "{object}")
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
        shorten(
            Written(|out: &mut Formatter<'_>| {
                self.write_value(value, chars.max(BRIEF), false, out)
            }),
            chars,
        )
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        self.show(value, BRIEF)
    }

    /// Writes `value` on a line of the output, in the dialect's way.
    pub(crate) fn print(&mut self, value: Value) -> Result<()> {
        self.write_lines(|machine, out| {
            let special =
                machine.top.printer.and_then(|printer| printer(&machine.heap, value, out));
            special.unwrap_or_else(|| {
                machine
                    .write_value(value, usize::MAX, false, out)
                    .and_then(|()| out.write_str("\n"))
            })
        })
    }

    pub(crate) fn write_lines(
        &mut self,
        text: impl Fn(&Machine, &mut Formatter<'_>) -> fmt::Result,
    ) -> Result<()> {
        self.tally_print();
        let mut output = mem::replace(&mut self.output, Box::new(io::sink()));
        let mut metered = Metered { machine: self, output: &mut *output, bytes: 0, error: None };
        let written = fmt::write(
            &mut metered,
            format_args!("{}", Written(|out: &mut Formatter<'_>| text(self, out))),
        );
        let Metered { bytes, error, .. } = metered;
        (self.output, self.has_unflushed_output) = (output, true);
        self.stats.steps += bytes / BYTES_PER_STEP;
        if written.is_err() {
            self.output.write_all(b"\n")?;
            return Err(error.unwrap_or_else(|| Error::message("this value cannot be printed")));
        }
        Ok(())
    }
}

/// Whatever the function writes.
struct Written<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> fmt::Display for Written<F> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        (self.0)(out)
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
        self.bytes += text.len() as u64;
        let allowed =
            self.machine.check_budget(self.machine.stats.steps + self.bytes / BYTES_PER_STEP);
        allowed.and_then(|()| Ok(self.output.write_all(text.as_bytes())?)).map_err(|error| {
            self.error = Some(error);
            fmt::Error
        })
    }
}
