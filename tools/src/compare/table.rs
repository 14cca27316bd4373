//! The table of `kamin compare`. Each form is a heading over its cells, which leaves the whole
//! width to the columns. What does not fit in a cell goes in a note under the row.

use anstyle::{AnsiColor, Style};
use kamin_core::{Token, tokens};
use unicode_width::UnicodeWidthStr;

use super::{Comparison, Verdict};
use crate::column::Outcome;
use crate::help::defined_name;
use crate::text::{fit, pad, paint, printable, wrap};

const WIDTH: usize = 80;
const LABEL_WIDTH: usize = 10;
/// More columns than this go in a second band.
const MAX_COLUMNS: usize = 7;
const MAX_CELL_WIDTH: usize = 35;
const MAX_NOTE_LINES: usize = 3;

/// Lays out rows as they come.
pub struct Table<'a> {
    names: &'a [String],
    cell_width: usize,
    colour: bool,
    has_header: bool,
    /// Definitions that have nothing to show, waiting to share a line.
    defined: Vec<String>,
}

impl<'a> Table<'a> {
    /// A table with a column for each of `names`.
    pub fn new(names: &'a [String], colour: bool) -> Self {
        let cell_width =
            ((WIDTH - LABEL_WIDTH) / names.len().clamp(1, MAX_COLUMNS)).min(MAX_CELL_WIDTH);
        Self { names, cell_width, colour, has_header: false, defined: Vec::new() }
    }

    /// The text that `comparison` adds to the table.
    pub fn row(&mut self, comparison: &Comparison) -> String {
        let Comparison { source, verdict, outcomes } = comparison;
        if *verdict == Verdict::Same
            && outcomes.iter().all(|outcome| {
                outcome.is_definition && outcome.result.is_ok() && outcome.output.is_empty()
            })
        {
            // No more than this can fit on the line.
            let name = defined_name(source).filter(|_| self.defined.len() < WIDTH);
            self.defined.extend(name.map(|name| fit(name, MAX_CELL_WIDTH)));
            return String::new();
        }
        let mut text = self.finish();
        let is_banded = self.names.len() > MAX_COLUMNS;
        if !std::mem::replace(&mut self.has_header, true) && !is_banded {
            text += &self.header(self.names);
        }
        text += &self.heading(source, *verdict);
        let mut notes = Vec::new();
        for (names, outcomes) in self.names.chunks(MAX_COLUMNS).zip(outcomes.chunks(MAX_COLUMNS)) {
            if is_banded {
                text += &self.header(names);
            }
            text += &self.cells(outcomes, &mut notes);
        }
        for (index, note) in notes.iter().enumerate() {
            let note = fit(note, MAX_NOTE_LINES * (WIDTH - LABEL_WIDTH) * 2 / 3);
            let mut label = format!("  [{}]", index + 1);
            for line in wrap(&note, WIDTH - LABEL_WIDTH) {
                text += &format!("{}{line}\n", pad(&std::mem::take(&mut label), LABEL_WIDTH));
            }
        }
        text
    }

    /// The line for the definitions that are waiting.
    pub fn finish(&mut self) -> String {
        if self.defined.is_empty() {
            return String::new();
        }
        let line =
            fit(&format!("defined: {}", std::mem::take(&mut self.defined).join(", ")), WIDTH);
        let rule = if self.has_header { self.rule() } else { String::new() };
        format!("{rule}{}\n", paint(&line, Style::new().dimmed(), self.colour))
    }

    fn width(&self) -> usize {
        (LABEL_WIDTH + self.cell_width * self.names.len().min(MAX_COLUMNS)).max(WIDTH * 3 / 4)
    }

    fn rule(&self) -> String {
        paint(&"-".repeat(self.width()), Style::new().dimmed(), self.colour) + "\n"
    }

    /// A name that is too long for its column is broken at its colons.
    fn header(&self, names: &[String]) -> String {
        let fits = names.iter().all(|name| name.width() < self.cell_width);
        let parts: Vec<Vec<&str>> = names
            .iter()
            .map(|name| if fits { vec![name.as_str()] } else { name.split(':').collect() })
            .collect();
        let line = |index: usize| {
            self.line(
                "",
                parts.iter().map(|parts: &Vec<&str>| {
                    parts.get(index).copied().unwrap_or_default().to_owned()
                }),
            )
        };
        let lines = (0..parts.iter().map(Vec::len).max().unwrap_or(0)).map(line);
        lines.map(|line| paint(line.trim_end(), Style::new().bold(), self.colour) + "\n").collect()
    }

    fn heading(&self, source: &str, verdict: Verdict) -> String {
        let (mark, style) = match verdict {
            Verdict::Same => ("same", Style::new()),
            Verdict::Lazier => ("~ lazier", AnsiColor::Yellow.on_default().bold()),
            Verdict::Differs => ("** DIFFERS", AnsiColor::Red.on_default().bold()),
        };
        let room = self.width() - mark.len();
        let line = pad(&fit(&on_one_line(source), room - 2), room) + mark;
        format!("{}{}\n", self.rule(), paint(&line, style, self.colour))
    }

    fn cells(&self, outcomes: &[Outcome], notes: &mut Vec<String>) -> String {
        let mut cell = |prefix: &str, text: &str| {
            let whole =
                printable(&format!("{prefix}{}{text}", if prefix.is_empty() { "" } else { ": " }));
            if whole.width() < self.cell_width {
                return whole;
            }
            let number = 1 + notes.iter().position(|note| note == text).unwrap_or_else(|| {
                notes.push(text.to_owned());
                notes.len() - 1
            });
            format!("{prefix} [{number}]").trim_start().to_owned()
        };
        let results = outcomes.iter().map(|outcome| match &outcome.result {
            Ok(value) => cell("", value),
            Err(error) => cell("error", error),
        });
        let mut text = self.line("value", results);
        if outcomes.iter().any(|outcome| !outcome.output.is_empty()) {
            text += &self.line(
                "printed",
                outcomes
                    .iter()
                    .map(|outcome| cell("", &outcome.output.trim_end().replace('\n', "; "))),
            );
        }
        let mut counts = |label, count: fn(&Outcome) -> u64, is_always_shown: bool| {
            if is_always_shown || outcomes.iter().any(|outcome| count(outcome) > 0) {
                text += &self.line(
                    label,
                    outcomes.iter().map(|outcome| cell("", &count(outcome).to_string())),
                );
            }
        };
        counts("calls", |outcome| outcome.work.calls, true);
        counts("steps", |outcome| outcome.work.steps, true);
        counts("thunks", |outcome| outcome.work.thunks_made, false);
        counts(
            "forced",
            |outcome| outcome.work.thunks_forced,
            outcomes.iter().any(|outcome| outcome.work.thunks_made > 0),
        );
        counts("depth", |outcome| outcome.work.max_depth as u64, true);
        text
    }

    fn line(&self, label: &str, cells: impl Iterator<Item = String>) -> String {
        let cells: String =
            cells.map(|cell| pad(&fit(&cell, self.cell_width - 1), self.cell_width)).collect();
        format!("{}{cells}", pad(&format!("  {label}"), LABEL_WIDTH)).trim_end().to_owned() + "\n"
    }
}

/// `source` without its comments and line breaks.
fn on_one_line(source: &str) -> String {
    let (mut line, mut previous_end) = (String::new(), 0);
    for (token, range) in tokens(source).filter(|(token, _)| *token != Token::Comment) {
        if range.start > previous_end && token != Token::Close && !line.ends_with('(') {
            line.push(' ');
        }
        previous_end = range.end;
        line += &source[range];
    }
    line
}
