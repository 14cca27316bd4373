//! Keeps a runaway program's lines from flooding a screen.

use std::io::{self, Write};

/// A long line counts as the rows that it fills on a screen this wide.
const ROW_CHARS: usize = 100;

/// How much of each top-level form to show.
#[derive(Clone, Copy, Debug)]
pub struct Screenful {
    /// How many lines.
    pub lines: usize,
    /// How to get more, to be said where they stop.
    pub advice: &'static str,
}

/// Writes lines until a [`Screenful`] is used up.
pub(crate) struct Throttle<W> {
    out: W,
    limit: Option<Screenful>,
    used: usize,
    is_cut: bool,
}

impl<W: Write> Throttle<W> {
    pub(crate) fn new(out: W, limit: Option<Screenful>) -> Self {
        Self { out, limit, used: 0, is_cut: false }
    }

    /// Starts the next form.
    pub(crate) fn restart(&mut self) {
        (self.used, self.is_cut) = (0, false);
    }

    /// Whether lines are being dropped, and so need not be made.
    pub(crate) fn is_cut(&self) -> bool {
        self.is_cut
    }

    pub(crate) fn line(&mut self, line: &str) -> io::Result<()> {
        match self.limit {
            _ if self.is_cut => Ok(()),
            Some(Screenful { lines, advice }) if self.used >= lines => {
                self.is_cut = true;
                writeln!(self.out, "… the rest is not shown. {advice}")
            }
            _ => {
                self.used += line.chars().count() / ROW_CHARS + 1;
                writeln!(self.out, "{line}")
            }
        }
    }
}
