//! Writes values as text. Printing forces nothing, and keeps its own stack.

use std::fmt::{self, Formatter};
use std::io::{self, Write};
use std::mem;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::error::BRIEF;
use crate::heap::BoxKind;
use crate::machine::Machine;
use crate::{Error, Result, Value, shorten};

/// Output counts against the step limit at this rate, since a small value can print endlessly.
const BYTES_PER_STEP: u64 = 16;

enum Task {
    Value(Value),
    /// What follows the items of a list that are already written.
    Tail(Value),
    /// The end of a list or cell, which was begun when the path was this long.
    Close(&'static str, usize),
}

/// The pairs and cells that are being printed. Meeting one of them again is a cycle.
#[derive(Default)]
struct Path {
    members: FxHashSet<Value>,
    order: Vec<Value>,
}

impl Path {
    fn enter(&mut self, value: Value) {
        self.members.insert(value);
        self.order.push(value);
    }

    fn shorten_to(&mut self, length: usize) {
        for value in self.order.drain(length..) {
            self.members.remove(&value);
        }
    }
}

impl Machine {
    /// Writes `value`. An integer with more than `max_digits` is only described.
    fn write_value(&self, value: Value, max_digits: usize, out: &mut Formatter<'_>) -> fmt::Result {
        let (mut tasks, mut path) = (vec![Task::Value(value)], Path::default());
        while let Some(task) = tasks.pop() {
            let (value, is_tail) = match task {
                Task::Value(value) => (self.heap.settled(value), false),
                Task::Tail(value) => (self.heap.settled(value), true),
                Task::Close(bracket, length) => {
                    out.write_str(bracket)?;
                    path.shorten_to(length);
                    continue;
                }
            };
            let is_cycle = path.members.contains(&value);
            if let Some((head, tail)) = self.heap.pair(value).filter(|_| !is_cycle) {
                out.write_str(if is_tail { " " } else { "(" })?;
                tasks.extend((!is_tail).then_some(Task::Close(")", path.order.len())));
                tasks.extend([Task::Tail(tail), Task::Value(head)]);
                path.enter(value);
            } else if is_tail {
                if value != Value::NIL {
                    out.write_str(if self.heap.thunk(value).is_some() { " " } else { " . " })?;
                    tasks.push(Task::Value(value));
                }
            } else if is_cycle {
                out.write_str("<cycle>")?;
            } else if let Some(content) = self.heap.cell(value) {
                out.write_str("var<")?;
                tasks.extend([Task::Close(">", path.order.len()), Task::Value(content)]);
                path.enter(value);
            } else {
                self.write_atom(value, max_digits, out)?;
            }
        }
        Ok(())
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
            Written(|out: &mut Formatter<'_>| self.write_value(value, chars.max(BRIEF), out)),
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
                machine.write_value(value, usize::MAX, out).and_then(|()| out.write_str("\n"))
            })
        })
    }

    pub(crate) fn write_lines(
        &mut self,
        text: impl Fn(&Machine, &mut Formatter<'_>) -> fmt::Result,
    ) -> Result<()> {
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
