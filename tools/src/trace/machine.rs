//! `--trace machine`: a line for each step, with the registers as the step finds them.

use std::io::Write;

use kamin_core::observe::{Event, Observer, View};
use kamin_core::{Env, Result, shorten};

use super::{SHOWN_CHARS, show_argument, show_arguments, show_code};
use crate::text::printable;
use crate::throttle::Throttle;

pub(super) struct MachineTrace<W> {
    out: Throttle<W>,
    /// The current step, to which its saves and restores are added.
    line: String,
}

impl<W: Write> MachineTrace<W> {
    pub(super) fn new(out: Throttle<W>) -> Self {
        Self { out, line: String::new() }
    }

    fn end_line(&mut self) -> Result<()> {
        if !self.line.is_empty() {
            self.out.line(&printable(&std::mem::take(&mut self.line)))?;
        }
        Ok(())
    }
}

/// The next step's label, and the registers as it finds them.
pub(crate) fn registers(view: View<'_>) -> String {
    let exp = view.exp().map(|exp| show_code(view, exp)).unwrap_or_default();
    let val = view.val().map_or("-".to_owned(), |value| view.show(value, SHOWN_CHARS));
    let next = view.pending().next().map_or("done".to_owned(), |pending| pending.label);
    let mut line = format!(
        "{:<22} depth={} exp={exp} env={} val={val} continue={next}",
        view.label(),
        view.depth(),
        environment(view)
    );
    if let Some((function, arguments)) = view.application() {
        let arguments = show_arguments(view, arguments);
        line += &format!(" proc={} argl={arguments}", view.show(function, SHOWN_CHARS));
    }
    line
}

/// The innermost frame: `{n:3}`.
fn environment(view: View<'_>) -> String {
    if view.env() == Env::GLOBAL {
        return "global".to_owned();
    }
    let bindings = view.frame(view.env()).bindings.into_iter().take(12);
    let bindings: Vec<String> = bindings
        .map(|(name, value)| {
            format!("{}:{}", shorten(name, SHOWN_CHARS), show_argument(view, value))
        })
        .collect();
    format!("{{{}}}", bindings.join(" "))
}

impl<W: Write> Observer for MachineTrace<W> {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        match (event, view.pending().next()) {
            (Event::Start, _) => self.out.restart(),
            _ if self.out.is_cut() => self.line.clear(),
            (Event::Step | Event::Finish, _) => {
                self.end_line()?;
                self.line = registers(view);
            }
            (Event::Goto(label), _) => self.line += &format!(" | goto {label}"),
            (Event::Save, Some(frame)) => self.line += &format!(" | save {}", frame.registers),
            (Event::Restore, Some(frame)) => {
                self.line += &format!(" | restore {}", frame.registers)
            }
            _ => {}
        }
        // A built-in may print, and what it prints should follow its line.
        if matches!(event, Event::Finish | Event::Fail)
            || (event == Event::Step
                && view.application().is_some_and(|(function, _)| function.is_builtin()))
        {
            self.end_line()?;
        }
        Ok(())
    }
}
