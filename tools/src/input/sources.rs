//! Every text that has been read, so that a span can be shown.

use std::fmt;
use std::ops::Range;

use kamin_core::{SourceId, Span, shorten};

use crate::text::printable;

/// How many characters of a long line are shown before a marked place, and from it on.
const CHARS_BEFORE: usize = 50;
const CHARS_AFTER: usize = 70;

struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Sources(Vec<Source>);

/// A place in a source, with as much of its line as a message needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    pub(crate) file: String,
    /// Counted from 1.
    pub(crate) line: usize,
    /// Counted in characters, from 1.
    pub(crate) column: usize,
    pub(crate) text: String,
    pub(crate) marked: Range<usize>,
}

impl fmt::Display for Excerpt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Sources {
    /// Starts an empty source.
    pub(crate) fn add(&mut self, name: &str) -> SourceId {
        self.0.push(Source {
            name: printable(&shorten(name, 200)),
            text: String::new(),
            line_starts: vec![0],
        });
        SourceId(self.0.len() as u32 - 1)
    }

    pub(crate) fn append(&mut self, id: SourceId, text: &str) {
        if let Some(source) = self.0.get_mut(id.0 as usize) {
            source
                .line_starts
                .extend(text.match_indices('\n').map(|(offset, _)| source.text.len() + offset + 1));
            source.text.push_str(text);
        }
    }

    /// The text that `span` covers.
    pub(crate) fn text(&self, span: Span) -> &str {
        self.0
            .get(span.source().0 as usize)
            .and_then(|source| source.text.get(span.range()))
            .unwrap_or_default()
    }

    /// The first line of `span`.
    pub(crate) fn excerpt(&self, span: Span) -> Option<Excerpt> {
        let source = self.0.get(span.source().0 as usize)?;
        let start = span.range().start;
        let line = source.line_starts.partition_point(|&line_start| line_start <= start);
        let before = source.text.get(source.line_starts[line - 1]..start)?;
        let line_end = source.line_starts.get(line).map_or(source.text.len(), |next| next - 1);
        let (marked, after) = source
            .text
            .get(start..line_end)?
            .split_at_checked(span.range().end.min(line_end) - start)?;

        let mut text = match before.char_indices().rev().nth(CHARS_BEFORE) {
            Some((offset, _)) => format!("…{}", printable(&before[offset..])),
            None => printable(before),
        };
        let mark_start = text.len();
        text += &printable(&shorten(marked, CHARS_AFTER));
        let mark_end = text.len();
        if let Some(room) = CHARS_AFTER.checked_sub(text[mark_start..].chars().count()) {
            text += &printable(&shorten(after, room));
        }
        let column = before.chars().count() + 1;
        Some(Excerpt {
            file: source.name.clone(),
            line,
            column,
            text,
            marked: mark_start..mark_end,
        })
    }
}
