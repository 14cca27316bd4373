//! A program's output, which counts against the limit on steps.

use std::fmt::{self, Formatter};
use std::io::{self, Write};
use std::mem;

use super::Machine;
use crate::{Error, Result, Value};

/// Output counts against the step limit at this rate. A small value whose parts are shared can take
/// very long to print.
const BYTES_PER_STEP: u64 = 16;
/// Each piece takes time, however short it is. So in a long text, each counts as at least this many bytes.
const BYTES_PER_PIECE: u64 = 8;
const LONG_BYTES: u64 = 256;
/// Finding a number's digits takes quadratic time, so a run of n digits counts as n²/this more bytes.
const SQUARED_DIGITS_PER_BYTE: u64 = 4000;

impl Machine {
    /// Writes `value` on a line of the output, in the dialect's way.
    pub(crate) fn print(&mut self, value: Value) -> Result<()> {
        self.write_lines(|machine, out| {
            let printer = machine.program.top.printer;
            if let Some(result) = printer.and_then(|print| print(&machine.heap, value, out)) {
                return result;
            }
            machine.write_value(value, false, out)?;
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
        if text.is_empty() {
            return Ok(());
        }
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
