//! A sentence is a list of pieces. A terminal gets their words, and a page gets the pieces themselves.

use serde::Serialize;

use crate::edge::{TextRange, for_page};

/// Joins words, pieces and other sentences into one [`Sentence`]. A `None` adds nothing.
macro_rules! sentence {
    ($($part:expr),* $(,)?) => {
        $crate::sentence::Sentence::default()$(.and($part))*
    };
}
pub(crate) use sentence;

for_page!(
    #[derive(Clone)]
    #[serde(tag = "kind")]
    pub(crate) enum Piece {
        /// Words, with code between backquotes.
        Text { text: String },
        /// Words that link to a part of the program.
        Place { text: String, range: TextRange },
        /// The name of the column with this index.
        Column { text: String, column: usize },
        /// A new line on a page, and a space in a terminal.
        Break,
    }
);

// It has no `Display`, so that `format!` cannot lose its links by mistake.
#[derive(Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Sentence(Vec<Piece>);

impl Sentence {
    /// Text that follows text becomes one piece, so that no pair of backquotes is split.
    pub(crate) fn and(mut self, more: impl Into<Self>) -> Self {
        for piece in more.into().0 {
            match (self.0.last_mut(), piece) {
                (Some(Piece::Text { text }), Piece::Text { text: more }) => *text += &more,
                (_, piece) => self.0.push(piece),
            }
        }
        self
    }

    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        parts.into_iter().reduce(|start, part| start.and(separator).and(part)).unwrap_or_default()
    }

    /// Such as "a, b and c".
    pub(crate) fn listed(mut parts: Vec<Self>) -> Self {
        let last = if parts.len() > 1 { parts.pop() } else { None };
        Self::join(parts, ", ").and(last.map(|last| sentence![" and ", last]))
    }

    /// Its words alone.
    pub(crate) fn plain(&self) -> String {
        let words = self.0.iter().map(|piece| match piece {
            Piece::Text { text } | Piece::Place { text, .. } | Piece::Column { text, .. } => text,
            Piece::Break => " ",
        });
        words.collect()
    }
}

impl From<Piece> for Sentence {
    fn from(piece: Piece) -> Self {
        Self(vec![piece])
    }
}

impl From<String> for Sentence {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::default() } else { Piece::Text { text }.into() }
    }
}

impl From<&str> for Sentence {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Self>> From<Option<T>> for Sentence {
    fn from(part: Option<T>) -> Self {
        part.map(T::into).unwrap_or_default()
    }
}
