//! `--trace calls`.

use std::io::Write;

use kamin_core::Result;
use kamin_core::observe::{Event, Observer, View};

use super::{SHOWN_CHARS, show_call, show_code, show_thunk};
use crate::text::printable;
use crate::throttle::Throttle;

/// Past this many levels the indentation stops growing, and the level is written as a number.
const MAX_INDENT: usize = 20;

pub(super) struct CallTrace<W> {
    out: Throttle<W>,
    /// For each call or thunk that has not given its value yet, the depth of the machine's stack
    /// when it began. Calls push nothing, so their returns are known only by that.
    open: Vec<Open>,
    /// Whether the last call to be applied is written in a library.
    is_called_by_library: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Call { depth: usize },
    Thunk { depth: usize },
}

impl Open {
    fn depth(self) -> usize {
        let (Self::Call { depth } | Self::Thunk { depth }) = self;
        depth
    }
}

impl<W: Write> CallTrace<W> {
    pub(super) fn new(out: Throttle<W>) -> Self {
        Self { out, open: Vec::new(), is_called_by_library: false }
    }

    fn line(&mut self, text: &str) -> Result<()> {
        let level = self.open.len();
        let number = if level > MAX_INDENT { format!("[{level}] ") } else { String::new() };
        Ok(self.out.line(&format!(
            "{}{number}{}",
            "| ".repeat(level.min(MAX_INDENT)),
            printable(text)
        ))?)
    }

    /// Ends what was waiting for the value in the `val` register.
    fn close(&mut self, view: View<'_>) -> Result<()> {
        let Some(value) = view.val() else { return Ok(()) };
        while self.open.pop_if(|open| open.depth() >= view.depth()).is_some() {
            self.line(&format!("=> {}", view.show(value, SHOWN_CHARS)))?;
        }
        Ok(())
    }
}

/// What has just demanded a thunk: a variable, with the form that waits for it, or else a call.
fn demand(view: View<'_>) -> String {
    let mut pending = view.pending();
    let Some(site) = pending.next().map(|frame| frame.site) else { return String::new() };
    if view.is_hidden(site.span()) {
        return "a library function".to_owned();
    }
    let waiting = pending
        .next()
        .filter(|frame| frame.thunk.is_none() && frame.awaiting.span() == site.span());
    let within = waiting
        .filter(|_| site.as_symbol().is_some())
        .map(|frame| format!(" in {}", show_code(view, frame.site)));
    format!("{}{}", show_code(view, site), within.unwrap_or_default())
}

impl<W: Write> Observer for CallTrace<W> {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        let depth = view.depth();
        match event {
            Event::Start => {
                self.open.clear();
                self.out.restart();
            }
            _ if self.out.is_cut() => {}
            Event::Step if view.application().is_some() => {
                self.is_called_by_library = view.is_in_library();
            }
            Event::Step | Event::Finish => self.close(view)?,
            Event::Call if self.is_called_by_library && view.is_in_library() => {}
            Event::Delay(thunk) | Event::Force(thunk) | Event::Reuse(thunk)
                if view.has_hidden_code(thunk) => {}
            Event::Call => {
                let is_tail = self.open.pop_if(|open| *open == Open::Call { depth }).is_some();
                self.line(&format!(
                    "{}{}",
                    show_call(view, view.env()),
                    if is_tail { "  ; tail call" } else { "" }
                ))?;
                self.open.push(Open::Call { depth });
            }
            Event::Delay(thunk) => self.line(&format!("delay {}", show_thunk(view, thunk)))?,
            Event::Force(thunk) => {
                // In another thunk's tail position it has taken that one's frame, as a tail call does.
                let shared = self
                    .open
                    .iter()
                    .rposition(|open| open.depth() < depth)
                    .map_or(0, |outer| outer + 1);
                let note =
                    if self.open.drain(shared..).count() > 0 { "  ; in tail position" } else { "" };
                self.line(&format!(
                    "force {} for {}{note}",
                    show_thunk(view, thunk),
                    demand(view)
                ))?;
                self.open.push(Open::Thunk { depth });
            }
            Event::Reuse(thunk) => self.line(&format!(
                "reuse {} => {}",
                show_thunk(view, thunk),
                view.show(thunk, SHOWN_CHARS)
            ))?,
            Event::Jump => {
                self.line("jump to a continuation")?;
                self.open.retain(|open| open.depth() <= depth);
            }
            _ => {}
        }
        Ok(())
    }
}
