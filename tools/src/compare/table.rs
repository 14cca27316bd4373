//! The table of `kamin compare`. Each form is a heading over its cells, which leaves the whole
//! width to the columns. What does not fit in a cell goes in a note under the row.

use std::ops::Range;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::{Comparison, Paragraph, Verdict};
use crate::diagnostic::Diagnostic;
use crate::text::{fit, pad, paint, printable, wrap};

const LABEL_WIDTH: usize = 10;
/// Columns that cannot have this much go in a second band.
const MIN_CELL_WIDTH: usize = 10;
const MAX_CELL_WIDTH: usize = 35;
const MAX_NOTE_CHARS: usize = 140;

/// What is said under a row.
#[derive(PartialEq, Eq)]
struct Note {
    text: String,
    place: Option<String>,
    help: Option<String>,
}

impl Note {
    fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), place: None, help: None }
    }

    fn of_error(error: &Diagnostic, home: &str) -> Self {
        Self {
            text: error.message.clone(),
            place: error.place.as_ref().map(|place| place.seen_from(home)),
            help: error.help.clone(),
        }
    }
}

/// Lays out rows as they come.
pub struct Table<'a> {
    names: &'a [String],
    screen: usize,
    /// How many columns stand side by side.
    band: usize,
    cell_width: usize,
    colour: bool,
    has_header: bool,
    /// Definitions that have nothing to show, waiting to share a line.
    defined: Vec<String>,
}

impl<'a> Table<'a> {
    /// A table with a column for each of `names`, for a screen `width` columns wide.
    pub fn new(names: &'a [String], width: usize, colour: bool) -> Self {
        let room = width.saturating_sub(LABEL_WIDTH).max(2 * MIN_CELL_WIDTH);
        let bands = names.len().div_ceil(room / MIN_CELL_WIDTH).max(1);
        let band = names.len().div_ceil(bands).max(1);
        let cell_width = (room / band).min(MAX_CELL_WIDTH);
        Self {
            names,
            screen: LABEL_WIDTH + room,
            band,
            cell_width,
            colour,
            has_header: false,
            defined: Vec::new(),
        }
    }

    /// The text that `comparison` adds to the table.
    pub fn row(&mut self, comparison: &Comparison) -> String {
        self.results(comparison) + &self.explanation(comparison)
    }

    /// The last part of a [`row`](Self::row), which says why.
    pub fn explanation(&self, comparison: &Comparison) -> String {
        let lines = |Paragraph { text, columns, is_sequel, .. }: &Paragraph| {
            let experiment = columns.as_deref().map(|columns| self.experiment(&printable(columns)));
            self.paragraph(if *is_sequel { "" } else { "why" }, &text.plain())
                + &experiment.unwrap_or_default()
        };
        comparison.explanation.iter().map(lines).collect()
    }

    /// The `columns` are for copying, so they are never broken over lines.
    fn experiment(&self, columns: &str) -> String {
        let start = pad("", LABEL_WIDTH) + "try: --with";
        if start.width() + columns.width() < self.screen {
            return format!("{start} {columns}\n");
        }
        let indent = LABEL_WIDTH.min(self.screen.saturating_sub(columns.width()));
        format!("{start}\n{}{columns}\n", pad("", indent))
    }

    /// The rest of a [`row`](Self::row), which comes first.
    pub fn results(&mut self, comparison: &Comparison) -> String {
        let Comparison { line: source, name, verdict, .. } = comparison;
        if comparison.is_plain_definition() {
            // No more than this can fit on the line.
            let name = name.as_deref().filter(|_| self.defined.len() < self.screen);
            self.defined.extend(name.map(|name| fit(name, MAX_CELL_WIDTH)));
            return String::new();
        }
        let mut text = self.finish();
        let is_banded = self.names.len() > self.band;
        if !std::mem::replace(&mut self.has_header, true) && !is_banded {
            text += &self.header(self.names);
        }
        text += &self.heading(source, *verdict);
        let mut notes = Vec::new();
        for (names, first) in self.names.chunks(self.band).zip((0..).step_by(self.band)) {
            if is_banded {
                text += &self.header(names);
            }
            text += &self.cells(comparison, first..first + names.len(), &mut notes);
        }
        for (Note { text: note, place, help }, number) in notes.iter().zip(1..) {
            let at = place.as_ref().map(|place| format!(", at {place}")).unwrap_or_default();
            text += &self.paragraph(&format!("[{number}]"), &(fit(note, MAX_NOTE_CHARS) + &at));
            text.extend(help.iter().map(|help| self.paragraph("", &format!("help: {help}"))));
        }
        text
    }

    /// The line for the definitions that are waiting.
    pub fn finish(&mut self) -> String {
        if self.defined.is_empty() {
            return String::new();
        }
        let line =
            fit(&format!("defined: {}", std::mem::take(&mut self.defined).join(", ")), self.screen);
        let rule = if self.has_header { self.rule() } else { String::new() };
        format!("{rule}{}\n", paint(&line, Style::new().dimmed(), self.colour))
    }

    fn width(&self) -> usize {
        (LABEL_WIDTH + self.cell_width * self.names.len().min(self.band)).max(self.screen.min(60))
    }

    fn rule(&self) -> String {
        paint(&"-".repeat(self.width()), Style::new().dimmed(), self.colour) + "\n"
    }

    /// A name that is too long for its column is broken into its parts.
    fn header(&self, names: &[String]) -> String {
        let fits = names.iter().all(|name| name.width() < self.cell_width);
        let parts: Vec<Vec<&str>> = names
            .iter()
            .map(|name| if fits { vec![name.as_str()] } else { parts_of(name) })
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
            Verdict::Unknown => ("? unknown", AnsiColor::Yellow.on_default().bold()),
            Verdict::Interrupted => ("interrupted", Style::new().bold()),
            Verdict::Differs => ("** DIFFERS", AnsiColor::Red.on_default().bold()),
        };
        let room = self.width() - mark.len();
        let line = pad(&fit(source, room - 2), room) + mark;
        format!("{}{}\n", self.rule(), paint(&line, style, self.colour))
    }

    /// `text` beside a label, over as many lines as it needs.
    fn paragraph(&self, label: &str, text: &str) -> String {
        let (text, mut label) = (printable(text), format!("  {label}"));
        let line = |line| format!("{}{line}\n", pad(&std::mem::take(&mut label), LABEL_WIDTH));
        wrap(&text, self.screen - LABEL_WIDTH).map(line).collect()
    }

    /// `text` after `prefix` if that fits in a cell and has no place, and otherwise a note's number.
    fn cell(&self, prefix: &str, note: Note, notes: &mut Vec<Note>) -> String {
        let whole = printable(&format!(
            "{prefix}{}{}",
            if prefix.is_empty() { "" } else { ": " },
            note.text
        ));
        if whole.width() < self.cell_width && note.place.is_none() {
            return whole;
        }
        let number = 1 + notes.iter().position(|other| *other == note).unwrap_or_else(|| {
            notes.push(note);
            notes.len() - 1
        });
        let marked = format!("{whole} [{number}]");
        if marked.width() < self.cell_width {
            marked
        } else {
            format!("{prefix} [{number}]").trim_start().to_owned()
        }
    }

    fn cells(&self, comparison: &Comparison, band: Range<usize>, notes: &mut Vec<Note>) -> String {
        let (outcomes, home) = (&comparison.outcomes[band.clone()], &comparison.home);
        let results = outcomes.iter().map(|outcome| match &outcome.result {
            Ok(value) => self.cell("", Note::plain(value), notes),
            Err(error) => self.cell("error", Note::of_error(error, home), notes),
        });
        let mut text = self.line("value", results);
        let mut cell = |text: &str| self.cell("", Note::plain(text), notes);
        if outcomes.iter().any(|outcome| outcome.preview.is_some()) {
            let previews =
                outcomes.iter().map(|outcome| cell(&outcome.preview_text().unwrap_or_default()));
            text += &self.line("holds", previews);
        }
        if outcomes.iter().any(|outcome| !outcome.output.is_empty()) {
            let outputs =
                outcomes.iter().map(|outcome| cell(&outcome.output.trim_end().replace('\n', "; ")));
            text += &self.line("printed", outputs);
        }
        for (label, counts) in comparison.work() {
            text += &self.line(label, counts[band.clone()].iter().map(|count| cell(count)));
        }
        text
    }

    fn line(&self, label: &str, cells: impl Iterator<Item = String>) -> String {
        let cells: String =
            cells.map(|cell| pad(&fit(&cell, self.cell_width - 1), self.cell_width)).collect();
        format!("{}{cells}", pad(&format!("  {label}"), LABEL_WIDTH)).trim_end().to_owned() + "\n"
    }
}

/// The dialect, the pass, the scope and each place in a column's name.
fn parts_of(name: &str) -> Vec<&str> {
    let mut starts: Vec<usize> = name.match_indices('+').map(|(start, _)| start).collect();
    starts.push(name.len());
    let places = starts.windows(2).map(|ends| &name[ends[0]..ends[1]]);
    name[..starts[0]].split(':').chain(places).collect()
}
