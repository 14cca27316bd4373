//! Who a sentence is for. A terminal names columns and places as they are typed. A page heads columns
//! in words, and links to places.

use kamin_core::Span;
use serde_json::{Value, json};

use crate::input::Sources;
use crate::text::grouped;

/// A link in a sentence for a page is START, its target as JSON, MIDDLE, its text, and END.
const START: char = '\u{1}';
const MIDDLE: char = '\u{2}';
const END: char = '\u{3}';

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    Terminal,
    Page,
}

impl Audience {
    /// A count of the machine's steps. On a page, a step is one of the stepper's, which takes several.
    pub(crate) fn steps(self, count: u64) -> String {
        format!("{} {}", grouped(count), if self == Self::Page { "operations" } else { "steps" })
    }

    /// The code at `span`. In a terminal a list needs no backquotes, since its brackets set it off.
    pub(crate) fn quote(self, sources: &Sources, span: Span) -> String {
        match self == Self::Terminal && !sources.is_word(span) {
            true => sources.quote(span),
            false => format!("`{}`", sources.quote(span)),
        }
    }

    /// Where `span` starts, for a reader of the program `home`.
    pub(crate) fn place(self, sources: &Sources, span: Span, home: &str) -> String {
        match (self, sources.excerpt(span)) {
            (Self::Page, Some(place)) if place.file == home => {
                link(json!({ "range": sources.utf16_range(span) }), &format!("line {}", place.line))
            }
            (Self::Page, Some(place)) => format!("line {} of the {}", place.line, place.file),
            _ => sources.place(span, home),
        }
    }
}

/// The `title` of a column, as a sentence for a page names it.
pub(crate) fn column_link(index: usize, title: &str) -> String {
    link(json!({ "column": index }), title)
}

fn link(target: Value, text: &str) -> String {
    format!("{START}{target}{MIDDLE}{text}{END}")
}

/// A sentence for a page, in pieces. Each has its `text`, and a link has a `range` or a `column` too.
pub(crate) fn pieces(sentence: &str) -> Vec<Value> {
    let piece = |text: &str| {
        let link = text.split_once(MIDDLE).and_then(|(target, text)| {
            let mut link = serde_json::from_str::<Value>(target).ok().filter(Value::is_object)?;
            link["text"] = text.into();
            Some(link)
        });
        link.unwrap_or_else(|| json!({ "text": text }))
    };
    sentence.split([START, END]).filter(|text| !text.is_empty()).map(piece).collect()
}

/// The same sentence with no links.
pub(crate) fn plain(sentence: &str) -> String {
    pieces(sentence).iter().filter_map(|piece| piece["text"].as_str()).collect()
}
