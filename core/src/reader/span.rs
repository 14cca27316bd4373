//! Places in source text.

use std::ops::Range;

/// Names one source text. The caller keeps the texts and chooses the numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceId(pub u32);

/// A range of bytes in one source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    source: SourceId,
    start: u32,
    end: u32,
}

impl Span {
    /// The span of `bytes` in `source`. Offsets past 4 GiB saturate.
    pub fn new(source: SourceId, bytes: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { source, start: narrow(bytes.start), end: narrow(bytes.end) }
    }

    /// The text that this span is part of.
    pub fn source(self) -> SourceId {
        self.source
    }

    /// The byte offsets in that text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn through(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    /// Whether all of `inner` is within it.
    pub fn contains(self, inner: Span) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }
}
