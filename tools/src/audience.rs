//! Who a sentence is for. A terminal names columns and places as they are typed. A page heads columns
//! in words, and links to places.

use kamin_core::Span;

use crate::input::Sources;
use crate::sentence::{Piece, Sentence, sentence};
use crate::text::grouped;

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
        match self == Self::Terminal && sources.language.has_parentheses() && !sources.is_word(span)
        {
            true => sources.quote(span),
            false => format!("`{}`", sources.quote(span)),
        }
    }

    /// Where `span` starts, for a reader of the program `home`.
    pub(crate) fn place(self, sources: &Sources, span: Span, home: &str) -> Sentence {
        match (self, sources.excerpt(span)) {
            (Self::Page, Some(place)) if place.file == home => {
                let text = format!("line {}", place.line);
                Piece::Place { text, range: sources.utf16_range(span) }.into()
            }
            (Self::Page, Some(place)) => {
                format!("line {} of the {}", place.line, place.file).into()
            }
            _ => sources.place(span, home).into(),
        }
    }

    /// Such as "(tick) at 4:4".
    pub(crate) fn subject(self, sources: &Sources, span: Span, home: &str) -> Sentence {
        sentence![self.quote(sources, span), " at ", self.place(sources, span, home)]
    }
}
